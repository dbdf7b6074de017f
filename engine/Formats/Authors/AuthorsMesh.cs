using Ual.Engine.Elements;
using Ual.Engine.Meshes;
using Ual.Engine.Model;

namespace Ual.Engine.Formats;

/// <summary>A mesh file of the authors' MATLAB codes: nodes, elements and prescribed displacements.</summary>
internal sealed class AuthorsMesh
{
    private static readonly CellType[] Types =
    [
        CellType.Of(Shape.Quad4),
        CellType.Of(Shape.Tri3),
        CellType.Of(Shape.Tri6),
        CellType.Of(Shape.Quad8),
    ];

    private readonly Section nodes = new("No._nodes", "Nodal_coords");
    private readonly Section elements = new("No._elements", "element_identifier; no._nodes_on_element; connectivity");
    private readonly Section conditions = new("No._nodes_with_prescribed_DOFs", "Node_#, DOF#, Value");
    private readonly List<Cell> cells = [];
    private readonly List<Condition> prescribed = [];
    private readonly MeshBuilder builder;
    private readonly LineReader lines;

    public AuthorsMesh(string path, string text)
    {
        (builder, lines) = (new(path), new(path, text, "%#"));
        ReadSections();
        InputException.ThrowIfAny([.. nodes.Mistakes(path), .. elements.Mistakes(path), .. conditions.Mistakes(path)]);
        InputException.ThrowIfAny(MeshChecks.Abridged(MissingNodes()));
        cells.ForEach(cell => builder.AddCell(cell));
        Mesh = builder.Build();
        GroupConditions();
    }

    public Mesh Mesh { get; }

    public List<string> Warnings => builder.Warnings;

    public List<Support> Supports { get; } = [];

    /// <summary>
    /// One for each prescribed value, the largest in magnitude first and the positive one first on a tie.
    /// </summary>
    public List<Load> Loads { get; } = [];

    /// <summary>Whether a file's first line is one of this format's headings.</summary>
    public static bool Recognises(ReadOnlySpan<char> firstLine) =>
        Spelling.Fold(firstLine) is var start
        && (
            start.StartsWith("nonodes", StringComparison.Ordinal)
            || start.StartsWith("noelements", StringComparison.Ordinal)
        );

    private void ReadSections()
    {
        Section? section = null;
        while (lines.NextLine())
        {
            if (
                char.IsLetter(lines.Rest[0])
                && Spelling.Fold(lines.Rest[..Math.Min(3, lines.Rest.Length)]) is not ("nan" or "inf")
            )
            {
                section = ReadHeading() ?? section;
                continue;
            }

            (
                section
                ?? throw lines.Here.Error(
                    $"numbers come before any heading. Start the file with '{nodes.CountKey}: COUNT'."
                )
            ).Rows++;
            if (section == nodes)
            {
                builder.AddNode(new(lines.Number("a node's x"), lines.Number("a node's y"), 0));
                lines.EndLine("a node's x and y");
            }
            else if (section == elements)
            {
                ReadElement();
            }
            else
            {
                var (node, axis) = (lines.Whole("the node", 1) - 1, lines.Whole("the DOF", 1) - 1);
                prescribed.Add(new(node, axis, lines.Number("the prescribed value"), lines.Here));
                lines.EndLine("a node, a DOF and a value");
            }
        }
    }

    private Section? ReadHeading()
    {
        var line = lines.Rest;
        int split =
            line.IndexOfAny(':', '=') is >= 0 and int mark ? mark
            : line.IndexOfAnyInRange('0', '9') is >= 0 and int digit ? digit
            : line.Length;
        string key = Spelling.Fold(line[..split]);
        var value = line[split..].TrimStart(":=").Trim();
        Section[] sections = [nodes, elements, conditions];
        if (Array.Find(sections, section => key == Spelling.Fold(section.CountKey)) is { } counted)
        {
            counted.Declare(value, lines.Here);
            return counted;
        }

        return Array.Find(sections, section =>
            key == Spelling.Fold(section.Title) && lines.Rest[split..].TrimStart(":=").IsEmpty
        )
            ?? (
                key == "maxnonodesonanyoneelement"
                    ? null
                    : throw lines.Here.Error(
                        $"unknown heading {Spelling.Quote(line)}. "
                            + Spelling.Suggest(
                                key,
                                [.. sections.SelectMany(section => new[] { section.CountKey, section.Title })]
                            )
                    )
            );
    }

    private void ReadElement()
    {
        int id = lines.Whole("the element's identifier"),
            count = lines.Whole("the element's number of nodes");
        var type = Array.Find(Types, type => type.NodeCount == count)
            ?? throw lines.Here.Error(
                $"element {id} has {count} nodes. Use 3 or 6 for a triangle, 4 or 8 for a quadrilateral."
            );
        int[] corners = new int[count];
        for (int i = 0; i < count; i++)
        {
            corners[i] = lines.Whole("a node of the element", 1) - 1;
        }

        lines.EndLine("an identifier, a count and that many nodes");
        cells.Add(new(id, type, corners, lines.Here));
    }

    private IEnumerable<string> MissingNodes()
    {
        string Missing(int node) =>
            $"node {node + 1}, but the file has only {nodes.Rows} nodes. Correct the number or add the node.";
        foreach (var cell in cells)
        {
            if (Array.FindIndex(cell.Nodes, node => node >= nodes.Rows) is >= 0 and int at)
            {
                yield return cell.Source.Say($"element {cell.Id} uses {Missing(cell.Nodes[at])}");
            }
        }

        foreach (var condition in prescribed.FindAll(condition => condition.Node >= nodes.Rows || condition.Axis > 1))
        {
            yield return condition.Source.Say(
                condition.Axis > 1
                    ? $"the DOF must be 1 (x) or 2 (y), but is {condition.Axis + 1}."
                    : $"a value is prescribed at {Missing(condition.Node)}"
            );
        }
    }

    private void GroupConditions()
    {
        var ordered = DistinctConditions();
        ordered.Sort(
            (a, b) =>
                Math.Abs(b.Value).CompareTo(Math.Abs(a.Value)) is not 0 and int bySize ? bySize
                : a.Value != b.Value ? b.Value.CompareTo(a.Value)
                : (2 * (a.Node - b.Node)) + a.Axis - b.Axis
        );
        for (int start = 0, end; start < ordered.Count; start = end)
        {
            double value = ordered[start].Value;
            end = ordered.FindIndex(start, other => other.Value != value) is >= 0 and int next ? next : ordered.Count;
            var dofs = new Dof[end - start];
            double[] values = new double[dofs.Length];
            for (int i = 0; i < dofs.Length; i++)
            {
                (dofs[i], values[i]) = (new(builder.IndexOf(ordered[start + i].Node), ordered[start + i].Axis), value);
            }

            if (value == 0)
            {
                Supports.Add(new("prescribed 0", dofs));
            }
            else
            {
                Loads.Add(
                    new($"prescribed {NumberText.Format(value)}", Quantity.Displacement, dofs, values, Math.Abs(value))
                );
            }
        }
    }

    private List<Condition> DistinctConditions()
    {
        var byDof = new Condition?[2 * nodes.Rows];
        List<Condition> distinct = [];
        List<string> mistakes = [];
        foreach (var condition in prescribed)
        {
            var first = byDof[(2 * condition.Node) + condition.Axis] ??= condition;
            bool used = builder.IndexOf(condition.Node) >= 0;
            if (first.Value != condition.Value)
            {
                mistakes.Add(
                    condition.Source.Say(
                        $"DOF {condition.Axis + 1} of node {condition.Node + 1} is prescribed "
                            + $"{NumberText.Format(condition.Value)} here "
                            + $"but {NumberText.Format(first.Value)} on line {first.Source.Line}. Keep one of them."
                    )
                );
            }
            else if (!used && condition.Value != 0)
            {
                mistakes.Add(
                    condition.Source.Say(
                        $"node {condition.Node + 1} is displaced but belongs to no element. Check its number."
                    )
                );
            }
            else if (used && ReferenceEquals(first, condition))
            {
                distinct.Add(condition);
            }
        }

        InputException.ThrowIfAny(MeshChecks.Abridged(mistakes));
        return distinct;
    }

    private sealed record Condition(int Node, int Axis, double Value, Location Source);

    /// <summary>A block of rows, with the count that its heading declares.</summary>
    private sealed record Section(string CountKey, string Title)
    {
        private int declared = -1;
        private Location source;

        public int Rows { get; set; }

        public void Declare(ReadOnlySpan<char> count, Location here)
        {
            source =
                declared < 0
                    ? here
                    : throw here.Error($"{CountKey} was given on line {source.Line} already. Keep one of them.");
            if (!NumberText.TryParseWhole(count, out declared) || declared < 0)
            {
                throw here.Error(NumberText.Complaint(CountKey, count, $"a whole number up to {MeshBuilder.MaxItems}"));
            }
        }

        public string[] Mistakes(string path) =>
            declared < 0 ? [new Location(path).Say($"the line '{CountKey}: COUNT' is missing. Is the file cut short?")]
            : declared == Rows ? []
            :
            [
                source.Say(
                    $"{CountKey} is {declared}, but {Rows} rows follow. "
                        + "Correct the count, or restore the rows if the file is cut short."
                ),
            ];
    }
}
