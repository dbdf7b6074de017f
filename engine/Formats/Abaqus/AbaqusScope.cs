using Ual.Engine.Elements;

namespace Ual.Engine.Formats;

/// <summary>A range of node or element numbers.</summary>
/// <param name="Owner">The instance that they belong to; null for the scope that lists them.</param>
/// <param name="First">The first number.</param>
/// <param name="Last">The last one.</param>
/// <param name="Step">The step between them.</param>
/// <param name="Source">Where they are listed.</param>
internal sealed record AbaqusRange(AbaqusScope? Owner, int First, int Last, int Step, Location Source)
{
    /// <summary>
    /// In a set of nodes, makes the numbers those of elements, and names their face as a surface does, such as "S3".
    /// </summary>
    public string? Face { get; init; }
}

/// <summary>An element as it is written, before its nodes are looked up.</summary>
internal sealed record AbaqusElement(int Id, CellType Type, AbaqusRange[] Nodes, Location Source);

/// <summary>
/// A part, an instance of one, or the model itself: each numbers its nodes and elements, and names its sets, apart.
/// </summary>
internal sealed class AbaqusScope(string name)
{
    public string Name => name;

    public AbaqusFrame Frame { get; init; } = AbaqusFrame.Identity;

    public Dictionary<int, Vector> Nodes { get; private init; } = [];

    /// <summary>What *IMPERFECTION adds to the positions of nodes, once they are placed.</summary>
    public Dictionary<int, Vector> Imperfections { get; private init; } = [];

    public Dictionary<int, AbaqusElement> Elements { get; private init; } = [];

    public AbaqusSets NodeSets { get; private init; } = new();

    public AbaqusSets ElementSets { get; private init; } = new();

    public AbaqusSets Surfaces { get; private init; } = new();

    public AbaqusScope Instantiate(string instance, AbaqusFrame frame) =>
        new(instance)
        {
            Frame = frame,
            Nodes = new(Nodes),
            Imperfections = Imperfections.ToDictionary(
                node => node.Key,
                node => frame.Place(node.Value) - frame.Place(default)
            ),
            Elements = new(Elements),
            NodeSets = NodeSets.Copy(),
            ElementSets = ElementSets.Copy(),
            Surfaces = Surfaces.Copy(),
        };
}

/// <summary>Sets by name, whatever its letter case. A range is kept once, so sets of sets cannot multiply it.</summary>
internal sealed class AbaqusSets
{
    private readonly Dictionary<string, HashSet<AbaqusRange>> sets = new(StringComparer.OrdinalIgnoreCase);

    public IReadOnlyCollection<string> Names => sets.Keys;

    /// <summary>The set of a name, which is started if it is new.</summary>
    public HashSet<AbaqusRange> this[string name] => sets.TryGetValue(name, out var set) ? set : sets[name] = [];

    public bool Has(string name) => sets.ContainsKey(name);

    public AbaqusSets Copy()
    {
        var copy = new AbaqusSets();
        foreach (string name in Names)
        {
            copy[name].UnionWith(sets[name]);
        }

        return copy;
    }
}
