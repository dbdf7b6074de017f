using Ual.Engine.Elements;
using Ual.Engine.Materials;
using Ual.Engine.Meshes;

namespace Ual.Engine.Assembly;

/// <summary>
/// Recovers the stress and strain at the nodes. Each element's points are fitted, and the fits of like elements are
/// averaged at a node. Linear elements miss some or all of the gradient, and take that from their neighbours' centres,
/// as in Zienkiewicz and Zhu's patch recovery. A cracked element keeps its mean.
/// </summary>
internal sealed class PatchRecovery(Discretization model)
{
    private const double Cracked = 0.2;

    // Along a direction in which the centres spread by less than this share, the elements' own gradient counts.
    private const double LeastSpread = 0.02;

    // A node this far off the middle of its elements, as a share of their reach, lies on a rim and needs two rings of
    // them.
    private const double OnRim = 0.3;

    private readonly Mesh mesh = model.Mesh;
    private readonly StressAndStrain[] fitted = new StressAndStrain[model.Mesh.Connectivity.Length],
        means = new StressAndStrain[model.Mesh.ElementCount];
    private readonly Vector[] centres = new Vector[model.Mesh.ElementCount];
    private readonly bool[] isCracked = new bool[model.Mesh.ElementCount];
    private readonly int[] seenBy = new int[model.Mesh.ElementCount];

    // Von Mises' stress that an element of a metal cannot pass.
    private readonly double[] limits = new double[model.Mesh.ElementCount];
    private int patches;

    /// <summary>Fits the points of an element.</summary>
    public static void Fit(ContinuumBlock block, ReadOnlySpan<PointValues> points, Span<StressAndStrain> nodes)
    {
        nodes.Clear();
        for (int point = 0; point < points.Length; point++)
        {
            for (int node = 0; node < nodes.Length; node++)
            {
                nodes[node] +=
                    block.ToNodes[point][node] * new StressAndStrain(points[point].Stress, points[point].Strain);
            }
        }
    }

    public void Add(int element, Span<PointValues> points, double[] unknowns)
    {
        var block = (ContinuumBlock)model.BlockOf(element);
        Span<double> imposed = stackalloc double[points.Length];
        block.ImposedAt(element, unknowns, imposed);
        bool yields = model.Problem.Materials[model.Problem.ElementMaterials[element]].Behaviour is VonMisesPlasticity;
        limits[element] = yields
            ? ((VonMisesPlasticity)model.Problem.MaterialOf(element).Behaviour!).YieldStress
            : double.PositiveInfinity;
        for (int point = 0; point < points.Length; point++)
        {
            points[point] = points[point] with { Strain = points[point].Strain + (imposed[point] * Tensor.Identity) };
            isCracked[element] |= points[point].Damage > Cracked;
            limits[element] = yields ? Math.Max(limits[element], points[point].Stress.VonMises) : limits[element];
        }

        var own = fitted.AsSpan(mesh.Offsets[element]..mesh.Offsets[element + 1]);
        var corners = mesh.CornersOf(element);
        Fit(block, points, own);
        for (int corner = 0; corner < corners.Length; corner++)
        {
            means[element] += 1.0 / corners.Length * own[corner];
            centres[element] += 1.0 / corners.Length * Vector.From(mesh.PositionOf(corners[corner]));
        }

        if (isCracked[element])
        {
            own.Fill(means[element]);
        }
    }

    public Recovered Finish()
    {
        var incidence = new Incidence(mesh);
        var atNodes = new StressAndStrain[mesh.NodeCount];
        List<int> places = [],
            side = [],
            left = [],
            patch = [];
        List<StressAndStrain> atPlaces = [];
        for (int node = 0; node < mesh.NodeCount; node++)
        {
            left.AddRange(incidence.ElementsOf(node));
            for (bool isFirst = true; left.Count > 0; isFirst = false)
            {
                TakeSide(left, side);
                var value = ValueAt(node, side, incidence, patch);
                atNodes[node] = isFirst ? value : atNodes[node];
                for (int i = 0; !isFirst && i < side.Count; i++)
                {
                    places.Add(PlaceOf(node, side[i]));
                    atPlaces.Add(value);
                }
            }
        }

        // Sorting the indices spares a sort that would have to be compiled for the values' type.
        int[] sorted = [.. places],
            order = [.. Enumerable.Range(0, sorted.Length)];
        Array.Sort(sorted, order);
        var ordered = new StressAndStrain[order.Length];
        for (int i = 0; i < order.Length; i++)
        {
            ordered[i] = atPlaces[order[i]];
        }

        return new(atNodes, sorted, ordered);
    }

    /// <summary>Solves (M + shift I) x = side, where M has these columns.</summary>
    private static Vector Solve(ReadOnlySpan<Vector> columns, double shift, Vector side)
    {
        Vector a = columns[0] + (shift * Vector.Along(0)),
            b = columns[1] + (shift * Vector.Along(1)),
            c = columns[2] + (shift * Vector.Along(2));
        return 1 / a.Dot(b.Cross(c)) * new Vector(side.Dot(b.Cross(c)), side.Dot(c.Cross(a)), side.Dot(a.Cross(b)));
    }

    private int PlaceOf(int node, int element) => mesh.Offsets[element] + mesh.NodesOf(element).IndexOf(node);

    private bool AreAlike(int one, int other) =>
        one == other
        || (
            !isCracked[one]
            && !isCracked[other]
            && model.Problem.ElementMaterials[one] == model.Problem.ElementMaterials[other]
            && model.Problem.Sections[one] == model.Problem.Sections[other]
            && !StrainJumps(one, other)
        );

    /// <summary>Whether they lie in different regions of imposed strain.</summary>
    private bool StrainJumps(int one, int other)
    {
        ReadOnlySpan<Model.ImposedStrain> own = model.ImposedStrains.Of(one),
            others = model.ImposedStrains.Of(other);
        bool jumps = own.Length != others.Length;
        for (int i = 0; i < own.Length && !jumps; i++)
        {
            jumps =
                own[i].Amplitude != others[i].Amplitude
                || (own[i].IsEven && others[i].IsEven && own[i].Corners[0] != others[i].Corners[0]);
        }

        return jumps;
    }

    /// <summary>Moves the first of some elements, and those like it, to a list of their own.</summary>
    private void TakeSide(List<int> left, List<int> side)
    {
        int first = left[0],
            kept = 0;
        side.Clear();
        for (int i = 0; i < left.Count; i++)
        {
            if (AreAlike(first, left[i]))
            {
                side.Add(left[i]);
            }
            else
            {
                left[kept++] = left[i];
            }
        }

        left.RemoveRange(kept, left.Count - kept);
    }

    private StressAndStrain ValueAt(int node, List<int> side, Incidence incidence, List<int> patch)
    {
        StressAndStrain value = default;
        Vector position = Vector.From(mesh.PositionOf(node)),
            offset = default;
        double limit = 0,
            reach = 0,
            share = 1.0 / side.Count;
        foreach (int element in side)
        {
            value += share * fitted[PlaceOf(node, element)];
            offset += share * (position - centres[element]);
            reach += share * (position - centres[element]).Length;
            limit = Math.Max(limit, limits[element]);
        }

        if (
            offset.Length > 1e-6 * reach
            && !isCracked[side[0]]
            && !ReferenceElement.Of(mesh.Shapes[side[0]]).IsQuadratic
        )
        {
            Gather(side, offset.Length > OnRim * reach ? incidence : null, patch);
            value += MissedOver(offset, side, patch);
        }

        double excess = 1 - (limit / value.Stress.VonMises);
        return excess > 0
            ? value with
            {
                Stress = value.Stress - (excess * (value.Stress - (value.Stress.Trace / 3 * Tensor.Identity))),
            }
            : value;
    }

    /// <summary>Lists some elements and, given the incidence, their like neighbours.</summary>
    private void Gather(List<int> side, Incidence? incidence, List<int> patch)
    {
        patch.Clear();
        patch.AddRange(incidence is null ? side : []);
        patches++;
        for (int i = 0; incidence is not null && i < side.Count; i++)
        {
            foreach (int node in mesh.NodesOf(side[i]))
            {
                foreach (int other in incidence.ElementsOf(node))
                {
                    if (seenBy[other] != patches && AreAlike(side[0], other))
                    {
                        seenBy[other] = patches;
                        patch.Add(other);
                    }
                }
            }
        }
    }

    /// <summary>
    /// The change over a distance by the gradient of a patch's centres, less that by the elements' own gradients.
    /// </summary>
    private StressAndStrain MissedOver(Vector distance, List<int> side, List<int> patch)
    {
        Vector middle = default,
            dual = default,
            covered = default;
        Span<Vector> spread = [default, default, default];
        foreach (int element in patch)
        {
            middle += 1.0 / patch.Count * (centres[element] - centres[patch[0]]);
        }

        middle += centres[patch[0]];
        foreach (int element in patch)
        {
            for (int axis = 0; axis < 3; axis++)
            {
                spread[axis] += (centres[element] - middle)[axis] * (centres[element] - middle);
            }
        }

        // Each sweep takes out more of the shift's bias where the centres spread, and leaves it where they do not.
        double shift = LeastSpread * (spread[0].X + spread[1].Y + spread[2].Z);
        for (int sweep = 0; sweep < 4 && shift > 0; sweep++)
        {
            dual = Solve(spread, shift, distance + (shift * dual));
        }

        StressAndStrain change = default;
        foreach (int element in patch)
        {
            double weight = dual.Dot(centres[element] - middle);
            change += weight * means[element];
            covered += weight * (centres[element] - middle);
        }

        foreach (int element in side)
        {
            change += -1.0 / side.Count * OwnChangeOver(covered, element);
        }

        return change;
    }

    private StressAndStrain OwnChangeOver(Vector distance, int element)
    {
        var (block, dimension) = ((ContinuumBlock)model.BlockOf(element), mesh.Dimension);
        int count = block.Rule.Length > 1 ? block.Reference.NodeCount : 0;
        StressAndStrain change = default;
        if (count > 0)
        {
            Span<double> gradients = stackalloc double[count * dimension];
            var coordinates = mesh.Gather(mesh.NodesOf(element), stackalloc double[gradients.Length]);
            block.Reference.Map(coordinates, block.Reference.Centre(), stackalloc double[count], gradients);
            for (int node = 0; node < count; node++)
            {
                change +=
                    distance.Dot(Vector.From(gradients.Slice(node * dimension, dimension)))
                    * fitted[mesh.Offsets[element] + node];
            }
        }

        return change;
    }
}
