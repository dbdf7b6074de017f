using System.Runtime.InteropServices;
using Ual.Engine.Materials;
using Ual.Engine.Meshes;

namespace Ual.Engine.Assembly;

/// <summary>
/// Keeps a phase field between its committed value and 1. Each node solves d = clamp(d − r/k), where r is its residual
/// and k a stiffness, so that either r vanishes or the node is held at a bound. The lower bound is a loading surface,
/// with d as its driver. Each node's <see cref="NodeState"/> follows the elements' in the <see cref="MaterialState"/>.
/// </summary>
internal sealed class NodalBounds
{
    /// <summary>How many numbers of the state a node takes.</summary>
    public const int StateSize = 2;

    // A node at its lower bound stays there until its residual passes these shares of its two stiffnesses, so that
    // rounding frees none.
    private const double SlackOfUniform = 1e-6,
        SlackOfSingle = 1e-8;

    // So does one with the residual that the last step's iterations left it. One above this share is no such remainder,
    // but a jump's.
    private const double LargestRemainder = 1e-2;

    // Beyond this a node has nothing left to lose, and its growth cannot steer a step.
    private const double Spent = 1 - 1e-4;

    private readonly Discretization model;
    private readonly Contribution[] contributions;
    private readonly MaterialPoints points;
    private readonly Node[] nodes;
    private readonly bool isIrreversible;
    private readonly ElementRates rates;

    public NodalBounds(Discretization model, Incidence incidence, MaterialPoints points)
    {
        (this.model, this.points, rates) = (model, points, new(model, points));
        double[] uniform = new double[model.Dofs.Count],
            single = new double[model.Dofs.Count];
        for (int element = 0; element < model.Mesh.ElementCount; element++)
        {
            if (model.MaterialOf(element).Bounds is { } bounds)
            {
                ((ContinuumBlock)model.BlockOf(element)).AddFieldStiffness(element, bounds, uniform, single);
                isIrreversible |= bounds.IsIrreversible;
            }
        }

        HashSet<int> broken = [.. model.BrokenBand.Nodes.Select(model.Dofs.FieldAt)];
        model.Dofs.Dependents.PassOn(uniform);
        model.Dofs.Dependents.PassOn(single);
        var (followers, found) = (model.Dofs.Dependents.ByLeader(), new List<Contribution>());
        nodes =
        [
            .. Enumerable
                .Range(0, model.Dofs.SolvedCount)
                .Where(unknown => model.Dofs.IsField[unknown])
                .Select(unknown =>
                {
                    int first = found.Count;
                    foreach (var (own, share) in followers[unknown].Prepend(new(unknown, 1)))
                    {
                        for (int entry = incidence.Starts[own]; entry < incidence.Starts[own + 1]; entry++)
                        {
                            found.Add(new(incidence.Elements[entry], incidence.Places[entry], share));
                        }
                    }

                    return new Node(
                        unknown,
                        uniform[unknown],
                        single[unknown],
                        broken.Contains(unknown),
                        first..found.Count
                    );
                }),
        ];
        (contributions, Stiffnesses) = ([.. found], uniform);
    }

    /// <summary>For each of the field's unknowns, its residual per unit rise of the whole field.</summary>
    public double[] Stiffnesses { get; }

    private ReadOnlySpan<NodeState> Committed => StatesIn(points.Old.Values);

    private bool IsFrozen => points.LoadingMargin == PointInput.Frozen;

    /// <summary>Moves each node that lies beyond a bound onto it.</summary>
    public void Confine(double[] unknowns, double loadingMargin)
    {
        var committed = Committed;
        for (int i = 0; i < nodes.Length; i++)
        {
            var (low, high) = RangeOf(nodes[i], committed[i], loadingMargin == PointInput.Frozen);
            ref double d = ref unknowns[nodes[i].Unknown];
            d =
                d < low ? low
                : d > high ? high
                : d;
        }
    }

    /// <summary>
    /// Finds the nodes that are held, and replaces their residuals by their distances from their bounds.
    /// </summary>
    public void Apply(double[] unknowns, double[] forces)
    {
        Array.Clear(points.FieldMoves);
        var committed = Committed;
        for (int i = 0; i < nodes.Length; i++)
        {
            ref var node = ref nodes[i];
            var (low, high) = RangeOf(node, committed[i], IsFrozen);
            double d = unknowns[node.Unknown],
                drive = 0;
            ReadOnlySpan<Contribution> around = contributions.AsSpan(node.Contributions);
            foreach (var (_, place, share) in around)
            {
                drive += share * points.Drives[place];
            }

            // Near d = 1 the drive fades, and that makes the node far stiffer than its crack energy does.
            (node.Residual, node.Drive, node.Stiffness) = (
                forces[node.Unknown],
                drive,
                node.Single + (d < 1 ? Math.Abs(drive) / (1 - d) : 0)
            );
            node.Reserve =
                node.Residual
                + (
                    d == low
                        ? committed[i].Remainder + (SlackOfUniform * node.Uniform) + (SlackOfSingle * node.Single)
                        : 0
                );
            double free = d - (node.Reserve / node.Stiffness);
            bool isHeld = low == high || free < low || free > high;
            points.HeldBy[node.Unknown] = isHeld ? node.Single : 0;
            forces[node.Unknown] = isHeld ? node.Single * (d - (free < low ? low : high)) : node.Residual;
            foreach (var (element, _, _) in !isHeld || d != committed[i].Value ? around : [])
            {
                points.FieldMoves[element] = true;
            }
        }
    }

    /// <summary>Writes the nodes' states as a commit would leave them.</summary>
    public void Advance(double[] unknowns, double[] state)
    {
        var next = StatesIn(state);
        for (int i = 0; i < nodes.Length; i++)
        {
            next[i] = new(
                unknowns[nodes[i].Unknown],
                Math.Clamp(-nodes[i].Residual, 0, LargestRemainder * nodes[i].Uniform)
            );
        }
    }

    /// <summary>Writes the nodes' states for committed values that come from another mesh.</summary>
    public void Start(double[] unknowns, double[] state)
    {
        var states = StatesIn(state);
        for (int i = 0; i < nodes.Length; i++)
        {
            states[i] = new(unknowns[nodes[i].Unknown], 0);
        }
    }

    /// <summary>How far the nodes have grown; for one that is only about to, as far as it would on its own.</summary>
    public Growth Growth(double[] unknowns)
    {
        var committed = Committed;
        double squares = 0,
            most = 0;
        for (int i = 0; i < nodes.Length; i++)
        {
            double grown = unknowns[nodes[i].Unknown] - committed[i].Value;
            double growth = FieldBounds.Weight * (grown > 0 ? grown : -nodes[i].Reserve / nodes[i].Stiffness);
            if (growth > 0 && CanGrow(nodes[i], committed[i]))
            {
                (squares, most) = (squares + (growth * growth), growth > most ? growth : most);
            }
        }

        return new(Math.Sqrt(squares), most);
    }

    /// <summary>Appends the nodes that grow or are near it. See <see cref="LoadingSurfaces.Along"/>.</summary>
    public void Linearise(double[] unknowns, double[] offset, double[] direction, double nearness, GrowthLine line)
    {
        var committed = Committed;
        rates.Begin(unknowns, offset, direction);
        for (int i = 0; i < nodes.Length; i++)
        {
            ref readonly var node = ref nodes[i];
            double grown = unknowns[node.Unknown] - committed[i].Value,
                shift = offset[node.Unknown],
                rate = direction[node.Unknown];

            // The drive goes with the square of the strain, of which nearness is a share. Iterations need no warning of
            // a node, which joins softly.
            double resistance = node.Reserve + node.Drive;
            bool isMoved = shift != 0 || rate != 0,
                isNear =
                    nearness <= 0 || (IsFrozen ? nearness * nearness * resistance <= node.Drive : node.Reserve <= 0);
            if (!CanGrow(node, committed[i]) || !(grown > 0 || isNear || (isMoved && nearness < 1)))
            {
                continue;
            }

            double excess = grown + shift;
            if (grown <= 0 && !isMoved)
            {
                var (byOffset, byDirection) = rates.OfResidual(contributions.AsSpan(node.Contributions));
                (excess, rate) = (-(node.Reserve + byOffset) / node.Stiffness, -byDirection / node.Stiffness);

                // In an elastic step the line through the square's root finds the onset at once.
                excess *=
                    IsFrozen && node.Reserve < 0 && resistance > 0 ? 2 / (1 + Math.Sqrt(resistance / node.Drive)) : 1;
            }

            (line.Excess[line.Count], line.Rate[line.Count]) = (FieldBounds.Weight * excess, FieldBounds.Weight * rate);
            line.Count++;
        }
    }

    private Span<NodeState> StatesIn(double[] state) =>
        MemoryMarshal.Cast<double, NodeState>(state.AsSpan(model.FirstState[^1]));

    private bool CanGrow(in Node node, NodeState state) => isIrreversible && !node.IsBroken && state.Value < Spent;

    private (double Low, double High) RangeOf(in Node node, NodeState state, bool isFrozen) =>
        node.IsBroken ? (1, 1)
        : !isIrreversible ? (double.NegativeInfinity, 1)
        : (state.Value, isFrozen ? state.Value : 1);

    /// <summary>A node's committed value, and how far its residual was then below zero.</summary>
    private readonly record struct NodeState(double Value, double Remainder);

    /// <summary>
    /// A node, with its residual per unit rise of the whole field and of itself alone, both without strain.
    /// </summary>
    private record struct Node(int Unknown, double Uniform, double Single, bool IsBroken, Range Contributions)
    {
        /// <summary>In the trial state: r, the part of it that makes the node grow, r with any slack, and k.</summary>
        public double Residual,
            Drive,
            Reserve,
            Stiffness;
    }
}
