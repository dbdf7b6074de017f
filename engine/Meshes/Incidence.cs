namespace Ual.Engine.Meshes;

/// <summary>The inverse of a list of elements' nodes or unknowns: where in that list each of them occurs.</summary>
internal sealed class Incidence
{
    public Incidence(Mesh mesh)
        : this(mesh.Offsets, mesh.Connectivity, mesh.NodeCount) { }

    public Incidence(int[] offsets, int[] items, int itemCount)
    {
        Starts = new int[itemCount + 1];
        foreach (int item in items)
        {
            Starts[item + 1]++;
        }

        for (int item = 0; item < itemCount; item++)
        {
            Starts[item + 1] += Starts[item];
        }

        Places = new int[items.Length];
        Elements = new int[items.Length];
        int[] next = Starts[..^1];
        for (int element = 0; element + 1 < offsets.Length; element++)
        {
            for (int place = offsets[element]; place < offsets[element + 1]; place++)
            {
                int entry = next[items[place]]++;
                (Places[entry], Elements[entry]) = (place, element);
            }
        }
    }

    /// <summary>Where each item's entries start in <see cref="Places"/> and <see cref="Elements"/>.</summary>
    public int[] Starts { get; }

    public int[] Places { get; }

    public int[] Elements { get; }

    /// <summary>The elements that hold an item, in ascending order.</summary>
    public ReadOnlySpan<int> ElementsOf(int item) => Elements.AsSpan(Starts[item]..Starts[item + 1]);

    /// <summary>The elements that hold any of some items, in ascending order.</summary>
    public int[] ElementsAround(IEnumerable<int> items) =>
        [.. items.SelectMany(item => Elements[Starts[item]..Starts[item + 1]]).Distinct().Order()];
}
