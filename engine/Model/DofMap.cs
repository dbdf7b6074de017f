using Ual.Engine.Elements;
using Ual.Engine.Meshes;

namespace Ual.Engine.Assembly;

/// <summary>
/// Numbers the unknowns: the free ones node by node, displacements and nonlocal strain together,
/// and then the held and prescribed displacements. Tied displacements share a number.
/// </summary>
internal sealed class DofMap
{
    private readonly int dimension;
    private readonly int[] displacements, nonlocal;

    public DofMap(Problem problem)
    {
        var mesh = problem.Mesh;
        dimension = mesh.Dimension;
        int[] leaders = TieLeaders(problem);
        bool[] held = new bool[leaders.Length];
        foreach (var dof in HeldDofs(problem))
        {
            held[leaders[Slot(dof)]] = true;
        }

        displacements = new int[leaders.Length];
        nonlocal = new int[mesh.NodeCount];
        bool[] smoothed = SmoothedNodes(problem);
        var nodes = new List<int>(leaders.Length + mesh.NodeCount);
        for (int node = 0; node < mesh.NodeCount; node++)
        {
            Number(node, isHeld: false);
            nonlocal[node] = smoothed[node] ? Next(node) : -1;
        }

        FreeCount = nodes.Count;
        for (int node = 0; node < mesh.NodeCount; node++)
        {
            Number(node, isHeld: true);
        }

        Nodes = [.. nodes];
        IsNonlocal = new bool[Count];
        IsTied = new bool[Count];
        foreach (int unknown in nonlocal)
        {
            if (unknown >= 0)
            {
                IsNonlocal[unknown] = true;
            }
        }

        for (int slot = 0; slot < leaders.Length; slot++)
        {
            displacements[slot] = displacements[leaders[slot]];
            IsTied[displacements[slot]] |= leaders[slot] != slot;
        }

        int Next(int node)
        {
            nodes.Add(node);
            return nodes.Count - 1;
        }

        void Number(int node, bool isHeld)
        {
            for (int slot = node * dimension; slot < (node + 1) * dimension; slot++)
            {
                if (leaders[slot] == slot && held[slot] == isHeld)
                {
                    displacements[slot] = Next(node);
                }
            }
        }
    }

    public int Count => Nodes.Length;

    public int FreeCount { get; }

    /// <summary>The node of each unknown.</summary>
    public int[] Nodes { get; }

    public bool[] IsNonlocal { get; }

    public bool[] IsTied { get; }

    public int this[Dof dof] => displacements[Slot(dof)];

    /// <summary>The unknown of a node's nonlocal strain, or −1.</summary>
    public int NonlocalAt(int node) => nonlocal[node];

    private static List<Dof> HeldDofs(Problem problem)
    {
        var held = new List<Dof>();
        foreach (var support in problem.Supports)
        {
            held.AddRange(support.Dofs);
        }

        foreach (var load in problem.Loads.Where(load => load.Quantity == Quantity.Displacement))
        {
            held.AddRange(load.Dofs);
        }

        return held;
    }

    private static bool[] SmoothedNodes(Problem problem)
    {
        var mesh = problem.Mesh;
        bool[] smoothed = new bool[mesh.NodeCount];
        for (int element = 0; element < mesh.ElementCount; element++)
        {
            if (problem.Materials[problem.ElementMaterials[element]] is { Softening: not null, Gradient: not null })
            {
                foreach (int node in mesh.NodesOf(element)[..ReferenceElement.Of(mesh.Shapes[element]).Linear.NodeCount])
                {
                    smoothed[node] = true;
                }
            }
        }

        return smoothed;
    }

    private int Slot(Dof dof) => (dof.Node * dimension) + dof.Axis;

    private int[] TieLeaders(Problem problem)
    {
        var groups = new DisjointSets(problem.Mesh.NodeCount * dimension);
        foreach (var tie in problem.Ties)
        {
            foreach (var dof in tie.Dofs)
            {
                groups.Join(Slot(tie.Dofs[0]), Slot(dof));
            }
        }

        return groups.Leaders();
    }
}
