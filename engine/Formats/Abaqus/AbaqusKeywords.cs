namespace Ual.Engine.Formats;

/// <summary>The keywords of Abaqus that make or change a mesh, in lower case and without blanks.</summary>
internal static class AbaqusKeywords
{
    /// <summary>Those that make or move nodes and elements by rules or from other files, and are refused.</summary>
    public static readonly string[] Generators =
    [
        "ngen",
        "nfill",
        "ncopy",
        "nmap",
        "elgen",
        "elcopy",
        "adjust",
        "import",
        "symmetricmodelgeneration",
        "parametershapevariation",
    ];

    /// <summary>Those for which a word with one slip is taken.</summary>
    public static readonly string[] Common =
    [
        "node",
        "element",
        "nset",
        "elset",
        "include",
        "part",
        "instance",
        "surface",
        "system",
    ];

    private static readonly string[] All =
    [
        .. Common,
        .. Generators,
        "userelement",
        "assembly",
        "endpart",
        "endassembly",
        "endinstance",
        "imperfection",
    ];

    /// <summary>Abaqus lets a keyword be cut short, as long as it stays clear.</summary>
    public static string Completed(string name, Location source) =>
        (
            name == "" || All.Contains(name)
                ? []
                : Array.FindAll(All, known => known.StartsWith(name, StringComparison.Ordinal))
        ) switch
        {
            [] => name,
            [var only] => only,
            var several => throw source.Error(
                $"*{name.ToUpperInvariant()} could be "
                    + $"{string.Join(" or ", several.Select(known => $"*{known.ToUpperInvariant()}"))}. Write it out."
            ),
        };
}
