using Ual.Engine.Materials;
using Ual.Engine.Meshes;

namespace Ual.Engine.Model;

/// <summary>
/// Numbers the unknowns: the free ones node by node, displacements and nodal field together, then those of free modes,
/// with the dependent ones at their end, and then the prescribed displacements, those of supports too, and last the
/// amplitudes of imposed strains and the cuts of bars. Tied displacements share a number.
/// </summary>
internal sealed class DofMap
{
    private readonly int dimension;
    private readonly int[] displacements,
        fields;
    private readonly int[]?[] modes;

    /// <summary>Numbers the displacements alone, as checks need them.</summary>
    public DofMap(Problem problem, int stage = 0)
        : this(problem, [], stage, []) { }

    public DofMap(Problem problem, PointModel[] materials, int stage, Load[] earlierStrains)
    {
        var mesh = problem.Mesh;
        dimension = mesh.Dimension;
        int[] leaders = TieLeaders(problem);
        bool[] prescribed = new bool[leaders.Length];
        foreach (var dof in PrescribedDofs(problem, stage))
        {
            prescribed[leaders[Slot(dof)]] = true;
        }

        displacements = new int[leaders.Length];
        fields = new int[mesh.NodeCount];
        bool[] hasField = NodesWithField(problem, materials);
        var nodes = new List<int>(leaders.Length + mesh.NodeCount);
        var hanging = mesh.Lineage?.Hanging ?? [];
        var moved = hanging.Where(node => node.Shares.Length > 0).DistinctBy(node => node.Node).ToArray();
        var smoothed = hanging
            .Where(node => node.Corners.Length > 0 && hasField[node.Node] && materials[node.Element].HasField)
            .DistinctBy(node => node.Node)
            .ToArray();
        HashSet<int> isMoved = [.. moved.Select(node => node.Node)],
            isSmoothed = [.. smoothed.Select(node => node.Node)];

        // A refined mesh's nodes are in the order of their making. That of its elements keeps neighbours close in
        // memory.
        foreach (int node in mesh.Lineage is null ? Enumerable.Range(0, mesh.NodeCount) : mesh.Connectivity.Distinct())
        {
            if (!isMoved.Contains(node))
            {
                Number(node, isPrescribed: false);
            }

            fields[node] = hasField[node] && !isSmoothed.Contains(node) ? Next(node) : -1;
        }

        Enrichments = materials.Length > 0 ? Model.Enrichments.Of(problem) : [];
        modes = Model.Enrichments.Number(mesh, Enrichments, Next);
        SolvedCount = nodes.Count;
        Array.ForEach(moved, node => Number(node.Node, isPrescribed: false));
        Array.ForEach(smoothed, node => fields[node.Node] = Next(node.Node));
        FreeCount = nodes.Count;
        for (int node = 0; node < mesh.NodeCount; node++)
        {
            Number(node, isPrescribed: true);
        }

        FirstAmplitude = nodes.Count;
        Amplitudes =
        [
            .. problem
                .Stages[stage]
                .Loads.Concat(earlierStrains)
                .Where(load => load.Quantity == Quantity.Strain)
                .Distinct()
                .Select(load => (load, Next(-1))),
        ];
        Cuts = [.. problem.Monitors.SelectMany(monitor => monitor.Bars).Distinct().Select(gauge => (gauge, Next(-1)))];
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

        Dependents = new(
            SolvedCount,
            [.. moved.SelectMany(node => DisplacementTerms(mesh, node)), .. smoothed.Select(FieldTerms)]
        );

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

    /// <summary>How many of the free unknowns the LU solves for. The others follow them.</summary>
    public int SolvedCount { get; }

    public Dependents Dependents { get; }

    /// <summary>Those of each element.</summary>
    public Enrichment[] Enrichments { get; }

    /// <summary>The node of each unknown; −1 for an amplitude or a cut.</summary>
    public int[] Nodes { get; }

    public bool[] IsField { get; }

    public bool[] IsTied { get; }

    /// <summary>Where the displacements and fields end.</summary>
    public int FirstAmplitude { get; }

    /// <summary>
    /// Each place where a bar is read has an unknown: a gap in the bar that is held shut, whose reaction is the bar's
    /// force.
    /// </summary>
    public (BarGauge Gauge, int Unknown)[] Cuts { get; }

    /// <summary>The stage's imposed strains and the sums of the earlier ones, each with its unknown.</summary>
    public (Load Load, int Unknown)[] Amplitudes { get; }

    public int this[Dof dof] => displacements[Slot(dof)];

    /// <summary>The unknown of a node's nodal field, or −1.</summary>
    public int FieldAt(int node) => fields[node];

    /// <summary>See <see cref="Model.Enrichments.Number"/>.</summary>
    public ReadOnlySpan<int> ModesOf(int element) => modes[element];

    public int AmplitudeOf(Load strain) => Array.Find(Amplitudes, amplitude => amplitude.Load == strain).Unknown;

    /// <summary>
    /// Values of the unknowns that another stage numbered, in this numbering. No two stages share an amplitude, so
    /// those are zero.
    /// </summary>
    public double[] Renumber(double[] values, DofMap from)
    {
        double[] renumbered = new double[Count];
        int[] to = Numbers(),
            old = from.Numbers();
        for (int i = 0; i < to.Length; i++)
        {
            renumbered[to[i]] = values[old[i]];
        }

        return renumbered;
    }

    private static List<Dof> PrescribedDofs(Problem problem, int stage)
    {
        var prescribed = Schedule.Of(problem).PrescribedIn(stage);
        prescribed.AddRange(Axisymmetry.NodesOnAxis(problem).Select(node => new Dof(node, 0)));
        return prescribed;
    }

    private static bool[] NodesWithField(Problem problem, PointModel[] materials)
    {
        var mesh = problem.Mesh;
        bool[] hasField = new bool[mesh.NodeCount];
        for (int element = 0; element < mesh.ElementCount; element++)
        {
            if (materials.Length > 0 && materials[element].HasField)
            {
                foreach (int node in mesh.CornersOf(element))
                {
                    hasField[node] = true;
                }
            }
        }

        return hasField;
    }

    private IEnumerable<Term[]> DisplacementTerms(Mesh mesh, HangingNode node) =>
        Enumerable
            .Range(0, dimension)
            .Select(axis =>
                node.Shares.Select((share, i) => new Term(this[new(mesh.NodesOf(node.Element)[i], axis)], share))
                    .Where(term => term.Share != 0)
                    .ToArray()
            );

    private Term[] FieldTerms(HangingNode node) =>
        Array.ConvertAll(node.Corners, corner => new Term(fields[corner], 1.0 / node.Corners.Length));

    private int[] Numbers() =>
        [
            .. displacements,
            .. fields.Concat(modes.SelectMany(own => own ?? [])).Where(unknown => unknown >= 0),
            .. Cuts.Select(cut => cut.Unknown),
        ];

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
