using Ual.Engine.Elements;
using Ual.Engine.Materials;
using Ual.Engine.Meshes;

namespace Ual.Engine.Assembly;

/// <summary>
/// Numbers the unknowns: the free ones node by node, displacements and nodal field together,
/// and then the prescribed displacements, those of supports too. Tied displacements share a number.
/// </summary>
internal sealed class DofMap
{
    private readonly int dimension;
    private readonly int[] displacements, fields;

    /// <summary>Numbers the displacements alone, as checks need them.</summary>
    public DofMap(Problem problem)
        : this(problem, [])
    {
    }

    public DofMap(Problem problem, PointModel[] materials)
    {
        var mesh = problem.Mesh;
        dimension = mesh.Dimension;
        int[] leaders = TieLeaders(problem);
        bool[] prescribed = new bool[leaders.Length];
        foreach (var dof in PrescribedDofs(problem))
        {
            prescribed[leaders[Slot(dof)]] = true;
        }

        displacements = new int[leaders.Length];
        fields = new int[mesh.NodeCount];
        bool[] hasField = NodesWithField(problem, materials);
        var nodes = new List<int>(leaders.Length + mesh.NodeCount);
        for (int node = 0; node < mesh.NodeCount; node++)
        {
            Number(node, isPrescribed: false);
            fields[node] = hasField[node] ? Next(node) : -1;
        }

        FreeCount = nodes.Count;
        for (int node = 0; node < mesh.NodeCount; node++)
        {
            Number(node, isPrescribed: true);
        }

        Nodes = [.. nodes];
        IsField = new bool[Count];
        IsTied = new bool[Count];
        foreach (int unknown in fields)
        {
            if (unknown >= 0)
            {
                IsField[unknown] = true;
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

        void Number(int node, bool isPrescribed)
        {
            for (int slot = node * dimension; slot < (node + 1) * dimension; slot++)
            {
                if (leaders[slot] == slot && prescribed[slot] == isPrescribed)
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

    public bool[] IsField { get; }

    public bool[] IsTied { get; }

    public int this[Dof dof] => displacements[Slot(dof)];

    /// <summary>The unknown of a node's nodal field, or −1.</summary>
    public int FieldAt(int node) => fields[node];

    private static List<Dof> PrescribedDofs(Problem problem)
    {
        var prescribed = new List<Dof>();
        foreach (var support in problem.Supports)
        {
            prescribed.AddRange(support.Dofs);
        }

        foreach (var load in problem.Loads.Where(load => load.Quantity == Quantity.Displacement))
        {
            prescribed.AddRange(load.Dofs);
        }

        return prescribed;
    }

    private static bool[] NodesWithField(Problem problem, PointModel[] materials)
    {
        var mesh = problem.Mesh;
        bool[] hasField = new bool[mesh.NodeCount];
        for (int element = 0; element < mesh.ElementCount; element++)
        {
            if (materials.Length > 0 && materials[problem.ElementMaterials[element]].HasField)
            {
                foreach (int node in mesh.NodesOf(element)[..ReferenceElement.Of(mesh.Shapes[element]).Linear.NodeCount])
                {
                    hasField[node] = true;
                }
            }
        }

        return hasField;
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
