using Ual.Engine.Continuation;
using Ual.Engine.Meshes;

namespace Ual.Engine.Formats;

/// <summary>Whatever file the tool is given: a case in either format, or only a mesh.</summary>
/// <param name="Mesh">The mesh.</param>
/// <param name="Definition">The case, if the file is one.</param>
/// <param name="Notes">What was assumed, mended or left out.</param>
internal sealed record InputFile(Mesh Mesh, CaseDefinition? Definition, IReadOnlyList<string> Notes)
{
    /// <summary>Reads a file, or the case in a folder. <paramref name="solver"/> replaces the case's own.</summary>
    public static InputFile Read(string path, SolverKind? solver)
    {
        var file = new SniffedFile(
            Path.Combine(path, CaseFile.Name) is var inside && File.Exists(inside) ? inside : path
        );
        switch (file.Kind)
        {
            case FileKind.Json:
                return Read(new JsonInput(file.Path, file.Text), solver);
            case FileKind.Other:
                var authors = AuthorsCase.Read(file.Path, solver);
                return new(authors.Definition.Problem.Mesh, authors.Definition, authors.Notes);
            default:
                var imported = MeshFile.Import(file);
                return new(imported.Mesh, null, imported.Warnings);
        }
    }

    private static InputFile Read(JsonInput json, SolverKind? solver)
    {
        if (json.Root.Has("elements"))
        {
            return new(MeshJson.Read(json), null, []);
        }

        List<string> notes = [];
        var definition = CaseJson.Read(json, notes);
        var chosen = solver is { } kind ? SolverSwitch.To(kind, definition.Solver) : definition.Solver;
        return new(definition.Problem.Mesh, definition with { Solver = chosen }, notes);
    }
}
