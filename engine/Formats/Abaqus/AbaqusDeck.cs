namespace Ual.Engine.Formats;

/// <summary>A keyword line. Its name and its parameters' names are in lower case, without blanks.</summary>
internal sealed record AbaqusKeyword(string Name, Dictionary<string, string> Parameters, Location Source)
{
    public string Title => $"*{Name.ToUpperInvariant()}";

    /// <summary>The keyword as the file has it, with its blanks.</summary>
    public required string Written { get; init; }

    /// <summary>
    /// A parameter's value, empty if it has none, or null if it is absent. Abaqus lets its name be cut short.
    /// </summary>
    public string? this[string parameter] =>
        Parameters.FirstOrDefault(given => Abbreviates(given.Key, parameter)).Value;

    public string Required(string parameter) =>
        this[parameter] is { Length: > 0 } value
            ? value
            : throw Source.Error($"{Title} needs {parameter.ToUpperInvariant()}=...; add it.");

    /// <summary>Refuses any other parameter, since ignoring it could change the mesh.</summary>
    public void Allow(params string[] known)
    {
        if (
            Parameters.Keys.FirstOrDefault(given => !known.Any(parameter => Abbreviates(given, parameter))) is
            { } unknown
        )
        {
            throw Source.Error(
                $"{Title} has the unknown or unsupported parameter {Spelling.Quote(unknown)}. "
                    + $"{Spelling.Suggest(unknown, known)}"
            );
        }
    }

    private static bool Abbreviates(string given, string parameter) =>
        given.Length >= 3 && parameter.StartsWith(given, StringComparison.Ordinal);
}

/// <summary>The keyword and data lines of an Abaqus input file, with the files that it includes spliced in.</summary>
internal sealed class AbaqusDeck
{
    private const int MaxDepth = 32,
        MaxFiles = 10_000;

    private readonly Stack<LineReader> open = [];
    private readonly string path;
    private long characters;
    private bool lookedAhead;

    public AbaqusDeck(string path, string text)
    {
        this.path = path;
        open.Push(new(path, text));
    }

    /// <summary>The full path of each file included so far, as often as it was.</summary>
    public List<string> Includes { get; } = [];

    /// <summary>The current data line.</summary>
    public LineReader Line => open.Peek();

    /// <summary>Moves past any data lines to the next keyword; null at the end.</summary>
    public AbaqusKeyword? NextKeyword()
    {
        while (Advance())
        {
            if (Line.Rest[0] == '*')
            {
                return ReadKeyword();
            }
        }

        return null;
    }

    /// <summary>Moves to the next data line of the current keyword, if there is one.</summary>
    public bool NextData()
    {
        bool more = Advance();
        lookedAhead = more && Line.Rest[0] == '*';
        return more && !lookedAhead;
    }

    /// <summary>Reads on in the file that a keyword's INPUT names.</summary>
    public void Include(AbaqusKeyword keyword)
    {
        string name = keyword.Required("input");
        string file = TextFile.Beside(keyword.Source.Path, name)
            ?? TextFile.Beside(path, name)
            ?? throw keyword.Source.Error(
                $"the included file {Spelling.Quote(name)} was not found. Put it beside this one."
            );
        if (open.Any(reader => Path.GetFullPath(reader.Here.Path) == Path.GetFullPath(file)))
        {
            throw keyword.Source.Error(
                $"{Spelling.Quote(name)} includes itself, directly or through other files. Remove this line."
            );
        }

        string text = TextFile.Read(file);
        if (open.Count >= MaxDepth || Includes.Count >= MaxFiles || (characters += text.Length) > TextFile.MaxBytes)
        {
            throw keyword.Source.Error(
                $"includes go beyond the limits of {MaxDepth} levels, {MaxFiles} files and {TextFile.MaxBytes} "
                    + "bytes. Merge some of the files."
            );
        }

        Includes.Add(Path.GetFullPath(file));
        open.Push(new(file, text));
    }

    /// <summary>Splits at the commas that are not between quotes.</summary>
    private static List<string> Split(string line)
    {
        List<string> parts = [];
        bool quoted = false;
        for (int i = 0, start = 0; i <= line.Length; i++)
        {
            quoted ^= i < line.Length && line[i] == '"';
            if (i == line.Length || (line[i] == ',' && !quoted))
            {
                parts.Add(line[start..i]);
                start = i + 1;
            }
        }

        return parts;
    }

    private bool IsInclude() =>
        Line.Rest is ['*', not '*', ..] line
        && AbaqusKeywords.Completed(
            Spelling.Fold(line.IndexOf(',') is > 0 and int comma ? line[..comma] : line),
            Line.Here
        ) == "include";

    private bool Advance()
    {
        while (lookedAhead || NextLineOfAnyFile())
        {
            lookedAhead = false;
            if (IsInclude())
            {
                Include(ReadKeyword());
            }
            else if (!Line.Rest.StartsWith("**", StringComparison.Ordinal))
            {
                return true;
            }
        }

        return false;
    }

    private bool NextLineOfAnyFile()
    {
        while (!Line.NextLine())
        {
            if (open.Count == 1)
            {
                return false;
            }

            open.Pop();
        }

        return true;
    }

    private AbaqusKeyword ReadKeyword()
    {
        var source = Line.Here;
        var parts = Split(Line.TakeRest().ToString());

        // After a last comma the keyword may go on; many files have one there and go on with data.
        while (
            parts[^1].Length == 0
            && Line.PeekLine() is [not '*', ..] next
            && (next.Contains('=') || Spelling.Fold(next) is "generate" or "internal" or "unsorted")
        )
        {
            Line.NextLine();
            parts.AddRange(Split(Line.TakeRest().ToString()));
        }

        Dictionary<string, string> parameters = [];
        foreach (
            string[] pair in parts
                .Skip(1)
                .Where(part => !string.IsNullOrWhiteSpace(part))
                .Select(part => part.Split('=', 2))
        )
        {
            parameters[Spelling.Fold(pair[0])] = pair.Length > 1 ? pair[1].Trim().Trim('"') : "";
        }

        return new(AbaqusKeywords.Completed(Spelling.Fold(parts[0]), source), parameters, source)
        {
            Written = parts[0].Trim(),
        };
    }
}
