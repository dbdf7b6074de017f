namespace Ual.Engine.Formats;

/// <summary>The kinds of file that users bring.</summary>
internal enum FileKind
{
    Gmsh,
    Abaqus,
    AuthorsMesh,
    Json,
    Vtu,

    /// <summary>Any other text, such as the authors' parameters.</summary>
    Other,
}

/// <summary>A user's file with the kind that its first line shows, or failing that its extension.</summary>
internal sealed class SniffedFile
{
    public SniffedFile(string path)
    {
        byte[] bytes = TextFile.ReadBytes(Path = path);
        if (VtuDocument.Recognises(bytes))
        {
            (Kind, Binary, Text) = (FileKind.Vtu, bytes, "");
            return;
        }

        Binary = GmshSource.StartsBinary(bytes) ? bytes : null;
        Text = Binary is null ? TextFile.Decode(bytes, path) : "$MeshFormat";
        var lines = new LineReader(path, Text, "%#");
        char first = lines.NextLine()
            ? lines.Rest[0]
            : throw lines.Here.Error("the file is empty, or holds only comments.");
        Kind = (first, System.IO.Path.GetExtension(path).ToLowerInvariant()) switch
        {
            ('$', _) => FileKind.Gmsh,
            ('*', _) or (_, ".inp") => FileKind.Abaqus,
            ('{', _) or (_, ".json") => FileKind.Json,
            (_, ".msh") => FileKind.Gmsh,
            _ => AuthorsMesh.Recognises(lines.Rest) ? FileKind.AuthorsMesh : FileKind.Other,
        };
    }

    public string Path { get; }

    public FileKind Kind { get; }

    public string Text { get; }

    /// <summary>The content of a binary file, in place of <see cref="Text"/>.</summary>
    public byte[]? Binary { get; }
}
