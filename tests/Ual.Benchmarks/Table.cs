namespace Ual.Benchmarks;

/// <summary>A Markdown table.</summary>
internal sealed class Table(params string[] headings)
{
    private readonly List<string[]> rows = [];

    public void Add(params string[] cells) => rows.Add(cells);

    public void Print(string title)
    {
        Console.WriteLine($"\n### {title}\n");
        foreach (string[] row in (string[][])[headings, [.. headings.Select(_ => "---")], .. rows])
        {
            Console.WriteLine($"| {string.Join(" | ", row)} |");
        }
    }
}
