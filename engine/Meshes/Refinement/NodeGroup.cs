namespace Ual.Engine.Meshes;

/// <summary>Some nodes in any order, as a key: the corners of an edge, a face or an element.</summary>
internal readonly struct NodeGroup : IEquatable<NodeGroup>
{
    public NodeGroup(params ReadOnlySpan<int> nodes)
    {
        int[] sorted = [.. nodes];
        Array.Sort(sorted);
        Nodes = sorted;
    }

    public int[] Nodes { get; }

    public bool Equals(NodeGroup other) => Nodes.AsSpan().SequenceEqual(other.Nodes);

    public override bool Equals(object? obj) => obj is NodeGroup other && Equals(other);

    public override int GetHashCode() => HashCode.Combine(Nodes[0], Nodes[^1], Nodes.Length);
}
