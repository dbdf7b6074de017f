using Ual.Engine.Meshes;

namespace Ual.Engine.Formats;

/// <summary>A mesh read from a user's file.</summary>
/// <param name="Mesh">Its elements of the highest dimension, and their nodes. A named edge, face or point has a set of
/// its nodes.</param>
/// <param name="Warnings">What was mended or left out.</param>
internal sealed record MeshFile(Mesh Mesh, IReadOnlyList<string> Warnings)
{
    /// <summary>The full paths of the other files that were read, which must be kept with this one.</summary>
    internal IReadOnlyList<string> Includes { get; private init; } = [];

    /// <summary>
    /// Reads Gmsh 2.2 or 4.1 (text or binary), Abaqus input, VTK's .vtu, the authors' mesh format or a case's
    /// mesh.json, telling them apart by their content.
    /// </summary>
    /// <exception cref="InputException">The file is none of these, or is not a valid mesh.</exception>
    public static MeshFile Read(string path)
    {
        var file = new SniffedFile(path);
        return file.Kind == FileKind.Json ? new(MeshJson.Read(new(path, file.Text)), []) : Import(file);
    }

    internal static MeshFile Import(SniffedFile file)
    {
        var builder = new MeshBuilder(file.Path) { TellsOfInnerLines = file.Kind == FileKind.Gmsh };
        switch (file.Kind)
        {
            case FileKind.Gmsh:
                GmshReader.Read(file.Binary is { } bytes ? new(file.Path, bytes) : new(file.Path, file.Text), builder);
                return new(builder.Build(), builder.Warnings);
            case FileKind.Abaqus:
                string[] includes = AbaqusReader.Read(file.Path, file.Text, builder);
                return new(builder.Build(), builder.Warnings) { Includes = includes };
            case FileKind.Vtu:
                VtuReader.Read(file.Path, file.Binary ?? [], builder);
                return new(builder.Build(), builder.Warnings);
            case FileKind.AuthorsMesh:
                var authors = new AuthorsMesh(file.Path, file.Text);
                return new(authors.Mesh, authors.Warnings);
            default:
                throw new Location(file.Path).Error(
                    "this is not a mesh that Ual reads. Save it as Gmsh 4.1 or 2.2 (.msh), as Abaqus input (.inp) or "
                        + "as .vtu."
                );
        }
    }
}
