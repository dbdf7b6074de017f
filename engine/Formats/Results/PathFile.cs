using System.Globalization;
using System.Text;
using Ual.Engine.Continuation;

namespace Ual.Engine.Formats;

/// <summary>The content of path.csv.</summary>
/// <param name="Monitors">The names of the columns after the fixed ones.</param>
/// <param name="Points">The rows, from the unloaded state on.</param>
public sealed record PathFile(IReadOnlyList<string> Monitors, IReadOnlyList<PathPoint> Points)
{
    /// <summary>The file's name in a case's folder.</summary>
    public const string Name = "path.csv";

    private const string Columns = Assembly.Gauge.BuiltInColumns;
    private const int FixedCount = 9;

    /// <summary>Reads the path of a case's folder, even while it grows: a last row that is not yet whole is left out.</summary>
    /// <exception cref="InputException">The file is missing or damaged.</exception>
    public static PathFile Read(string folder)
    {
        string path = Path.Combine(folder, Name), text = TextFile.Read(path);
        var lines = new LineReader(path, text[..(text.AsSpan().LastIndexOfAny('\r', '\n') + 1)]);
        if (!lines.NextLine())
        {
            return new([], []);
        }

        string[] monitors = lines.Rest.StartsWith(Columns, StringComparison.OrdinalIgnoreCase) && lines.Rest[Columns.Length..] is [] or [',', ..]
            ? Headings(lines.Rest[Columns.Length..])
            : throw lines.Here.Error($"the heading must begin {Columns}, but is {Spelling.Quote(lines.Rest)}.");
        List<PathPoint> points = [];
        var cells = new Range[FixedCount + monitors.Length + 1];
        while (lines.NextLine())
        {
            points.Add(lines.Rest.Split(cells, ',', StringSplitOptions.TrimEntries) == cells.Length - 1
                ? ReadRow(lines, cells, monitors.Length)
                : throw lines.Here.Error($"the row {Spelling.Quote(lines.Rest)} does not have {cells.Length - 1} cells. Solve the case again."));
        }

        // Without stages a monitor may have that name, but a monitor's first value is 0 and the first stage is 1.
        return monitors is [Assembly.Gauge.StageColumn, ..] && points is [{ Monitors: [1, ..] }, ..]
            ? new(monitors[1..], points.ConvertAll(point => point with { Stage = (int)point.Monitors[0], Monitors = [.. point.Monitors.Skip(1)] }))
            : new(monitors, points);
    }

    /// <summary>Whether a folder's path.csv goes as far as its result says, which it may not after a power cut or a copy cut short.</summary>
    internal static bool Reaches(string folder, int increment)
    {
        using var file = File.OpenHandle(Path.Combine(folder, Name), share: FileShare.ReadWrite | FileShare.Delete);
        for (long length = RandomAccess.GetLength(file), window = 512; ; window *= 8)
        {
            byte[] bytes = new byte[Math.Min(window, length)];
            string tail = System.Text.Encoding.Latin1.GetString(bytes, 0, RandomAccess.Read(file, bytes, length - bytes.Length));
            if (tail.TrimEnd().LastIndexOf('\n') is var start && (start >= 0 || window >= length))
            {
                return tail.EndsWith('\n') && tail.AsSpan(start + 1).StartsWith($"{NumberText.Format(increment)},", StringComparison.Ordinal);
            }
        }
    }

    /// <summary>The names of a problem's columns after the fixed ones.</summary>
    internal static IEnumerable<string> FurtherColumns(Assembly.Problem problem) =>
        [.. problem.LaterStages.Count > 0 ? [Assembly.Gauge.StageColumn] : (string[])[], .. problem.Monitors.Select(gauge => gauge.Name)];

    internal static string Heading(IEnumerable<string> monitors) => string.Join(',', [Columns, .. monitors.Select(Escape)]) + "\n";

    internal static void AppendRow(StringBuilder text, PathPoint point)
    {
        text.Append(point.Increment);
        double[] values =
            [point.LoadFactor, point.Displacement, point.Force, point.Iterations, point.ArcLength, point.Dissipation, point.MaxDamage];
        foreach (double value in values)
        {
            text.Append(',').Append(NumberText.Format(value));
        }

        text.Append(',').Append(point.Constraint);
        if (point.Stage > 0)
        {
            text.Append(',').Append(point.Stage);
        }

        foreach (double value in point.Monitors)
        {
            text.Append(',').Append(NumberText.Format(value));
        }

        text.Append('\n');
    }

    /// <summary>A name as one cell on one line. An apostrophe keeps a spreadsheet from taking it for a formula.</summary>
    private static string Escape(string name)
    {
        string cell = (name.AsSpan().TrimStart() is ['=' or '+' or '-' or '@' or '\'', ..] ? "'" : "") + name.ReplaceLineEndings(" ");
        return cell.AsSpan().ContainsAny(',', ';', '"') || cell.Trim() != cell
            ? $"\"{cell.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
            : cell;
    }

    /// <summary>The names in a text in which each follows a comma.</summary>
    private static string[] Headings(ReadOnlySpan<char> text)
    {
        List<StringBuilder> names = [];
        bool quoted = false;
        for (int i = 0; i < text.Length; i++)
        {
            quoted ^= text[i] == '"';
            if (text[i] == ',' && !quoted)
            {
                names.Add(new());
            }
            else if (text[i] != '"' || (quoted && text[i - 1] == '"'))
            {
                names[^1].Append(text[i]);
            }
        }

        return [.. names.Select(name => name.ToString() is ['\'', .. var rest] ? rest : name.ToString())];
    }

    private static PathPoint ReadRow(LineReader lines, Range[] cells, int monitorCount)
    {
        double Cell(int column) => lines.Rest[cells[column]] is var cell
            && (NumberText.TryParse(cell, out double value) || double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out value))
                ? value
                : throw lines.Here.Error(NumberText.Complaint($"column {column + 1}", cell, "a number"));

        double[] monitors = new double[monitorCount];
        for (int i = 0; i < monitors.Length; i++)
        {
            monitors[i] = Cell(FixedCount + i);
        }

        return new()
        {
            Increment = (int)Cell(0),
            LoadFactor = Cell(1),
            Displacement = Cell(2),
            Force = Cell(3),
            Iterations = (int)Cell(4),
            ArcLength = Cell(5),
            Dissipation = Cell(6),
            MaxDamage = Cell(7),
            Constraint = lines.Rest[cells[8]].ToString(),
            Monitors = monitors,
        };
    }
}
