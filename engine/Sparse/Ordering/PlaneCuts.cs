namespace Ual.Engine.Sparse;

/// <summary>
/// Cuts a set of nodes by the best of many planes. Each plane is judged by the unknowns that it really severs, so
/// that cuts go round refined zones and through notches and holes.
/// </summary>
internal sealed class PlaneCuts
{
    private const int MaxBins = 128;
    private const int SmallestSetForDiagonals = 32;

    private readonly NodeGraph graph;
    private readonly int axes;
    private readonly List<Direction> directions = [];

    /// <summary>Hubs are left out of every set, so edges to them are ignored.</summary>
    public PlaneCuts(NodeGraph graph, double[] positions, int dimension, bool[] hubs)
    {
        this.graph = graph;
        axes = dimension;
        for (int axis = 0; axis < dimension; axis++)
        {
            directions.Add(Project(axis, axis, 0));
        }

        for (int axis = 0; axis < dimension; axis++)
        {
            for (int other = 0; other < axis; other++)
            {
                directions.Add(Project(axis, other, 1));
                directions.Add(Project(axis, other, -1));
            }
        }

        Direction Project(int axis, int other, int slope)
        {
            var heights = new double[graph.Count];
            for (int node = 0; node < heights.Length; node++)
            {
                int at = graph.FirstUnknowns[node] * dimension;
                heights[node] = positions[at + axis] + (slope * positions[at + other]);
            }

            return new Direction(heights, Reaches(heights, hubs));
        }
    }

    /// <summary>Lower is better: few unknowns in the separator, and sides of similar size.</summary>
    public static double Cost(int left, int separator, int right) =>
        left == 0 || right == 0 ? double.PositiveInfinity : (separator + 0.5) / ((double)left * right);

    /// <summary>Gives each of the nodes a side, unless no plane leaves nodes on both.</summary>
    public bool TryCut(ReadOnlySpan<int> nodes, Side[] sides)
    {
        Plane? best = null;
        int tried = nodes.Length < SmallestSetForDiagonals ? axes : directions.Count;
        for (int index = 0; index < tried; index++)
        {
            var plane = BestAlong(directions[index], nodes);
            if (plane.Cost < (best?.Cost ?? double.PositiveInfinity))
            {
                best = plane;
            }
        }

        if (best is { } chosen)
        {
            Apply(chosen, nodes, sides);
        }

        return best is not null;
    }

    private double[] Reaches(double[] heights, bool[] hubs)
    {
        var reaches = new double[heights.Length];
        for (int node = 0; node < heights.Length; node++)
        {
            double reach = heights[node];
            foreach (int neighbour in graph.Neighbours(node))
            {
                reach = hubs[neighbour] ? reach : double.MaxNative(reach, heights[neighbour]);
            }

            reaches[node] = reach;
        }

        return reaches;
    }

    // A node is in the separator of every plane between its height and its reach, so two histograms rate all planes.
    private Plane BestAlong(Direction direction, ReadOnlySpan<int> nodes)
    {
        var bins = Bins.Over(direction.Heights, nodes);
        Span<int> beginning = stackalloc int[bins.Count],
            ending = stackalloc int[bins.Count];
        int total = 0;
        foreach (int node in nodes)
        {
            int weight = graph.Weight(node);
            beginning[bins.Of(direction.Heights[node])] += weight;
            ending[bins.Of(direction.Reaches[node])] += weight;
            total += weight;
        }

        double least = double.PositiveInfinity;
        int firstRight = 0;
        for (int bin = 1, begun = 0, ended = 0; bin < bins.Count; bin++)
        {
            begun += beginning[bin - 1];
            ended += ending[bin - 1];
            double cost = Cost(ended, begun - ended, total - begun);
            if (cost < least)
            {
                (least, firstRight) = (cost, bin);
            }
        }

        return new Plane(direction, bins, firstRight, least);
    }

    private void Apply(Plane plane, ReadOnlySpan<int> nodes, Side[] sides)
    {
        foreach (int node in nodes)
        {
            sides[node] = plane.Bins.Of(plane.Direction.Heights[node]) < plane.FirstRightBin ? Side.Left : Side.Right;
        }

        foreach (int node in nodes)
        {
            if (sides[node] == Side.Left && plane.Bins.Of(plane.Direction.Reaches[node]) >= plane.FirstRightBin)
            {
                foreach (int neighbour in graph.Neighbours(node))
                {
                    if (sides[neighbour] == Side.Right)
                    {
                        sides[node] = Side.Separator;
                        break;
                    }
                }
            }
        }
    }

    /// <summary>Each node's coordinate along a direction, and the largest one among its neighbours.</summary>
    private sealed record Direction(double[] Heights, double[] Reaches);

    private readonly record struct Plane(Direction Direction, Bins Bins, int FirstRightBin, double Cost);

    private readonly record struct Bins(double Lowest, double PerLength, int Count)
    {
        public static Bins Over(double[] heights, ReadOnlySpan<int> nodes)
        {
            double lowest = double.PositiveInfinity,
                highest = double.NegativeInfinity;
            foreach (int node in nodes)
            {
                lowest = double.MinNative(lowest, heights[node]);
                highest = double.MaxNative(highest, heights[node]);
            }

            int count = Math.Min(MaxBins, 2 + (int)(2 * Math.Sqrt(nodes.Length)));
            return new Bins(lowest, highest > lowest ? count / (highest - lowest) : 0, count);
        }

        public int Of(double height) => (int)Math.Min((uint)(int)((height - Lowest) * PerLength), (uint)Count - 1);
    }
}
