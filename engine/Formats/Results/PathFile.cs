using System.Globalization;
using System.Text;
using nietras.SeparatedValues;
using Ual.Engine.Continuation;
using Ual.Engine.Model;

namespace Ual.Engine.Formats;

/// <summary>The content of path.csv.</summary>
/// <param name="Monitors">The names of the columns after the fixed ones.</param>
/// <param name="Points">The rows, from the unloaded state on.</param>
internal sealed record PathFile(IReadOnlyList<string> Monitors, IReadOnlyList<PathPoint> Points)
{
    /// <summary>The file's name in a case's folder.</summary>
    public const string Name = "path.csv";

    private const string Columns = Gauge.BuiltInColumns;
    private const int FixedCount = 9;

    /// <summary>
    /// Reads the path of a case's folder, even while it grows: a last row that is not yet whole is left out.
    /// </summary>
    /// <exception cref="InputException">The file is missing or damaged.</exception>
    public static PathFile Read(string folder)
    {
        string path = Path.Combine(folder, Name),
            text = TextFile.Read(path);
        var options = new SepReaderOptions(new Sep(','))
        {
            HasHeader = false,
            Unescape = true,
            Trim = SepTrim.Outer,
            DisableColCountCheck = true,
        };
        using var rows = options.FromText(text[..(text.AsSpan().LastIndexOfAny('\r', '\n') + 1)]);
        string[]? heading = null;
        List<PathPoint> points = [];
        foreach (var row in rows)
        {
            var here = new Location(path, row.LineNumberFrom);
            if (row.Span.IsWhiteSpace())
            {
                continue;
            }

            if (heading is not null)
            {
                points.Add(
                    row.ColCount == heading.Length
                        ? ReadRow(row, here)
                        : throw here.Error(
                            $"the row {Spelling.Quote(row.Span)} does not have {heading.Length} cells. "
                                + "Solve the case again."
                        )
                );
            }
            else if (!Spelling.Same(string.Join(',', (heading = row[..].ToStringsArray()).Take(FixedCount)), Columns))
            {
                throw here.Error(
                    $"the heading must begin {Columns}, but is {Spelling.Quote(string.Join(',', heading))}."
                );
            }
        }

        string[] monitors =
        [
            .. (heading ?? []).Skip(FixedCount).Select(name => name is ['\'', .. var rest] ? rest : name),
        ];

        // Without stages a monitor may have that name, but a monitor's first value is 0 and the first stage is 1.
        return monitors is [Gauge.StageColumn, ..] && points is [{ Monitors: [1, ..] }, ..]
            ? new(
                monitors[1..],
                points.ConvertAll(point =>
                    point with
                    {
                        Stage = (int)point.Monitors[0],
                        Monitors = [.. point.Monitors.Skip(1)],
                    }
                )
            )
            : new(monitors, points);
    }

    /// <summary>
    /// Whether a folder's path.csv goes as far as its result says, which it may not after a power cut or a copy cut
    /// short.
    /// </summary>
    internal static bool Reaches(string folder, int increment)
    {
        using var file = File.OpenHandle(Path.Combine(folder, Name), share: FileShare.ReadWrite | FileShare.Delete);
        for (long length = RandomAccess.GetLength(file), window = 512; ; window *= 8)
        {
            byte[] bytes = new byte[Math.Min(window, length)];
            string tail = System.Text.Encoding.Latin1.GetString(
                bytes,
                0,
                RandomAccess.Read(file, bytes, length - bytes.Length)
            );
            if (tail.TrimEnd().LastIndexOf('\n') is var start && (start >= 0 || window >= length))
            {
                return tail.EndsWith('\n')
                    && tail.AsSpan(start + 1).StartsWith($"{NumberText.Format(increment)},", StringComparison.Ordinal);
            }
        }
    }

    /// <summary>The names of a problem's columns after the fixed ones.</summary>
    internal static IEnumerable<string> FurtherColumns(Problem problem) =>
        [.. problem.HasStages ? [Gauge.StageColumn] : (string[])[], .. problem.Monitors.Select(gauge => gauge.Name)];

    internal static string Heading(IEnumerable<string> monitors) =>
        string.Join(',', [Columns, .. monitors.Select(Escape)]) + "\n";

    internal static void AppendRow(StringBuilder text, PathPoint point)
    {
        text.Append(point.Increment);
        double[] values =
        [
            point.LoadFactor,
            point.Displacement,
            point.Force,
            point.Iterations,
            point.ArcLength,
            point.Dissipation,
            point.MaxDamage,
        ];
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

    /// <summary>
    /// A name as one cell on one line. An apostrophe keeps a spreadsheet from taking it for a formula.
    /// </summary>
    private static string Escape(string name)
    {
        string cell =
            (name.AsSpan().TrimStart() is ['=' or '+' or '-' or '@' or '\'', ..] ? "'" : "")
            + name.ReplaceLineEndings(" ");
        return cell.AsSpan().ContainsAny(',', ';', '"') || cell.Trim() != cell
            ? $"\"{cell.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
            : cell;
    }

    private static PathPoint ReadRow(SepReader.Row row, Location here)
    {
        double[] cells = new double[row.ColCount];
        for (int column = 0; column < cells.Length; column++)
        {
            var cell = row[column].Span;
            if (
                column != FixedCount - 1
                && !NumberText.TryParse(cell, out cells[column])
                && !double.TryParse(cell, CultureInfo.InvariantCulture, out cells[column])
            )
            {
                throw here.Error(NumberText.Complaint($"column {column + 1}", cell, "a number"));
            }
        }

        return new()
        {
            Increment = (int)cells[0],
            LoadFactor = cells[1],
            Displacement = cells[2],
            Force = cells[3],
            Iterations = (int)cells[4],
            ArcLength = cells[5],
            Dissipation = cells[6],
            MaxDamage = cells[7],
            Constraint = row[8].ToString(),
            Monitors = cells[FixedCount..],
        };
    }
}
