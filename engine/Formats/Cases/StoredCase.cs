using Ual.Engine.Continuation;

namespace Ual.Engine.Formats;

/// <summary>The files that define a case, made ready for one folder without touching it.</summary>
internal sealed class StoredCase
{
    private const int HashDigitsInName = 24;

    private readonly CaseDefinition definition;
    private readonly string folder,
        casePath,
        meshPath;
    private readonly byte[] caseBytes;

    // A shared mesh is named by its hash, so its bytes are needed only by the first case to write it.
    private readonly byte[]? ownMeshBytes;

    public StoredCase(CaseDefinition definition, string folder, string? meshFolder)
    {
        var mesh = definition.Problem.Mesh;
        (this.definition, this.folder, casePath) = (definition, folder, Path.Combine(folder, CaseFile.Name));
        ownMeshBytes = meshFolder is null ? MeshJson.BytesAndHash(mesh) : null;
        meshPath = meshFolder is null
            ? Path.Combine(folder, MeshJson.Name)
            : Path.Combine(meshFolder, $"{MeshJson.Hash(mesh)[..HashDigitsInName]}.json");
        caseBytes = CaseJson.Bytes(definition, Path.GetRelativePath(folder, meshPath).Replace('\\', '/'));
        Identity = CaseFile.Identity(definition);
    }

    public string Identity { get; }

    public void Write()
    {
        OutputFile.CreateFolder(folder);

        // The case goes first: it marks the folder as ours, should the process die between the two.
        OutputFile.Write(casePath, caseBytes);
        if (ownMeshBytes is not null || !File.Exists(meshPath))
        {
            WriteMesh();
        }
    }

    /// <summary>
    /// Whether the folder's case.json is this very case, however it is laid out. Restores its mesh if that is missing.
    /// </summary>
    public bool IsInFolder()
    {
        if (
            Holds(casePath, caseBytes)
            && (!File.Exists(meshPath) || ownMeshBytes is null || Holds(meshPath, ownMeshBytes))
        )
        {
            if (!File.Exists(meshPath))
            {
                WriteMesh();
            }

            return true;
        }

        try
        {
            return File.Exists(casePath) && CaseFile.Identity(CaseFile.Read(casePath)) == Identity;
        }
        catch (InputException)
        {
            return false;
        }
    }

    private static bool Holds(string path, byte[] bytes) =>
        new FileInfo(path) is { Exists: true } file
        && file.Length == bytes.Length
        && TextFile.ReadBytes(path).AsSpan().SequenceEqual(bytes);

    private void WriteMesh()
    {
        OutputFile.CreateFolder(Path.GetDirectoryName(Path.GetFullPath(meshPath)) ?? folder);
        OutputFile.Write(meshPath, ownMeshBytes ?? MeshJson.BytesAndHash(definition.Problem.Mesh));
    }
}
