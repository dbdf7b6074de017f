using Ual.Engine.Elements;
using Ual.Engine.Meshes;
using Ual.Engine.Model;

namespace Ual.Engine.Assembly;

/// <summary>
/// Carries states to a refinement of their mesh. Nodal values are interpolated, which changes no field.
/// </summary>
internal sealed class Transfer(Discretization from, RefinedMesh coarse, RefinedMesh fine)
{
    /// <summary>For each new element, the old one that it is, or comes from.</summary>
    public int[] Sources { get; } = Array.ConvertAll(fine.Cells, cell => coarse.ElementAround(fine.Tree, cell));

    /// <summary>
    /// Writes the old mesh's stress and strain at the points of a new element, which is an old one or its child.
    /// </summary>
    public void Points(
        int element,
        ContinuumBlock block,
        double[] unknowns,
        MaterialState state,
        Span<StressAndStrain> values
    )
    {
        int source = Sources[element];
        var points = from.PointsOf(
            source,
            unknowns,
            state,
            withStress: true,
            stackalloc PointValues[MeshWarnings.MostPoints]
        );
        ReadOnlySpan<int> parents = coarse.Mesh.NodesOf(source),
            nodes = fine.Mesh.NodesOf(element);
        if (fine.Cells[element] == coarse.Cells[source])
        {
            for (int point = 0; point < points.Length; point++)
            {
                values[point] = new(points[point].Stress, points[point].Strain);
            }

            return;
        }

        Span<StressAndStrain> fitted = stackalloc StressAndStrain[parents.Length];
        PatchRecovery.Fit((ContinuumBlock)from.BlockOf(source), points, fitted);
        values.Clear();
        for (int node = 0; node < nodes.Length; node++)
        {
            var value = Interpolated(nodes[node], parents, fitted);
            for (int point = 0; point < block.Rule.Length; point++)
            {
                values[point] += block.Shares[point][node] * value;
            }
        }
    }

    public double[] Unknowns(double[] old, DofMap to)
    {
        int oldNodes = coarse.Mesh.NodeCount;
        double[] unknowns = new double[to.Count],
            values = new double[fine.Mesh.NodeCount];
        for (int axis = 0; axis < fine.Mesh.Dimension; axis++)
        {
            for (int node = 0; node < oldNodes; node++)
            {
                values[node] = old[from.Dofs[new(node, axis)]];
            }

            fine.Interpolate(values, oldNodes);
            for (int node = 0; node < values.Length; node++)
            {
                unknowns[to[new(node, axis)]] = values[node];
            }
        }

        // An old node may have had no field, for lying between two corners.
        bool IsKnown(int node) => node < oldNodes && from.Dofs.FieldAt(node) >= 0;
        foreach (
            int node in Enumerable
                .Range(0, values.Length)
                .Where(node => to.FieldAt(node) >= 0)
                .OrderBy(node => !IsKnown(node))
        )
        {
            unknowns[to.FieldAt(node)] = IsKnown(node)
                ? old[from.Dofs.FieldAt(node)]
                : fine.Tree.Nodes[node].Between.Average(end => unknowns[to.FieldAt(end)]);
        }

        for (int element = 0; element < Sources.Length; element++)
        {
            var kept = fine.Cells[element] == coarse.Cells[Sources[element]] ? from.Dofs.ModesOf(Sources[element]) : [];
            for (int mode = 0; mode < kept.Length; mode++)
            {
                if (kept[mode] >= 0 && to.ModesOf(element)[mode] is >= 0 and int unknown)
                {
                    unknowns[unknown] = old[kept[mode]];
                }
            }
        }

        foreach (var (was, now) in from.Dofs.Amplitudes.Zip(to.Amplitudes))
        {
            unknowns[now.Unknown] = old[was.Unknown];
        }

        to.Dependents.Fill(unknowns);
        return unknowns;
    }

    /// <summary>
    /// Elements that were not split keep their state, and a point of another takes that of the nearest old one.
    /// That loses nothing, since elements are split while they are sound, but for the tail of a phase field.
    /// </summary>
    /// <param name="old">The old state.</param>
    /// <param name="to">The equations on the finer mesh.</param>
    /// <param name="unknowns">Their unknowns in that state.</param>
    public MaterialState Materials(MaterialState old, Equations to, double[] unknowns)
    {
        var state = new MaterialState(new double[to.Old.Values.Length]);
        for (int element = 0; element < Sources.Length; element++)
        {
            var was = from.StateOf(Sources[element], old);
            if (fine.Cells[element] == coarse.Cells[Sources[element]])
            {
                was.CopyTo(state.Values.AsSpan(to.Model.FirstState[element]));
            }
            else
            {
                var block = (ContinuumBlock)to.Model.BlockOf(element);
                var earlier = ((ContinuumBlock)from.BlockOf(Sources[element])).PositionsOfPoints(
                    coarse.Mesh,
                    Sources[element]
                );
                int Nearest(Vector at) => earlier.Index().MinBy(point => (point.Item - at).Length).Index;
                block.Inherit(
                    element,
                    was,
                    Array.ConvertAll(block.PositionsOfPoints(fine.Mesh, element), Nearest),
                    unknowns,
                    state
                );
            }
        }

        to.StartBounds(unknowns, state.Values);
        return state;
    }

    private StressAndStrain Interpolated(int node, ReadOnlySpan<int> known, ReadOnlySpan<StressAndStrain> values)
    {
        int place = known.IndexOf(node);
        var (sum, (parents, shares, _, _)) = (place < 0 ? default : values[place], fine.Tree.Nodes[node]);
        for (int i = 0; place < 0 && i < parents.Length; i++)
        {
            sum += shares[i] == 0 ? default : shares[i] * Interpolated(parents[i], known, values);
        }

        return sum;
    }
}
