using Ual.Engine.Elements;
using Ual.Engine.Materials;
using Ual.Engine.Meshes;
using Ual.Engine.Model;

namespace Ual.Engine.Assembly;

/// <summary>
/// Finds a phase field's crack along the edge of its region. Half of the band is missing there, and so half of the
/// energy.
/// </summary>
internal sealed class EdgeCrack(Discretization model, double[] unknowns, MaterialState state)
{
    private const double Cracked = 0.5,
        InCore = 0.95;

    // Of a strain's square, all lies in the plane's traction where the plane opens, half where it slides, and none
    // where a crack crosses it.
    private const double ShareAcross = 0.4;

    private readonly Mesh mesh = model.Mesh;

    /// <summary>A point of such a crack, if it makes up much of all that has cracked.</summary>
    public Vector? Find() => model.Bounds is null ? null : Search();

    private Vector? Search()
    {
        int[] elements = [.. Enumerable.Range(0, mesh.ElementCount).Where(HasField)];
        double[] means = Array.ConvertAll(elements, element => mesh.CornersOf(element).ToArray().Average(FieldAt));
        double core = InCore * means.DefaultIfEmpty().Max();
        if (core < Cracked || means.Min() > core / 2)
        {
            return null;
        }

        // Across a whole band ∫ d² dx is from 0.7 l to l, so this is about the cracks' area, with those along an edge
        // counted by half.
        double[] volumes = MeshGeometry.Volumes(mesh);
        double area = elements
            .Zip(means, (element, mean) =>
                volumes[element] * mean * mean / ((PhaseField)model.Problem.MaterialOf(element).Behaviour!).Length
            )
            .Sum();
        var started = BrokenBand.NodesOf(model.Problem);
        var incidence = new Incidence(mesh.Offsets, mesh.Connectivity, mesh.NodeCount);
        bool IsEdge(MeshFacet facet) =>
            facet.Neighbour(mesh, incidence) is int other
                ? !HasField(other)
                : mesh.Lineage?.IsOuter(facet.Element, facet.Side) ?? true;
        MeshFacet[] edge = [.. MeshFacet.All(mesh).Where(facet => HasField(facet.Element) && IsEdge(facet))];
        var mirrors = Mirrors(edge);
        MeshFacet[] parted =
        [
            .. edge.Where(facet =>
                Array.TrueForAll(facet.Corners(mesh), node => FieldAt(node) >= core && !started.Contains(node))
                && !(RollerOf(facet) is { } plane && mirrors.Contains(plane))
                && Parts(facet)
            ),
        ];
        return parted.Sum(facet => AreaOf(facet).Length) > area ? PositionOf(parted[parted.Length / 2].Nodes[0]) : null;
    }

    private bool HasField(int element) => model.MaterialOf(element).Bounds is not null;

    private double FieldAt(int node) => unknowns[model.Dofs.FieldAt(node)];

    private Vector PositionOf(int node) => Vector.From(mesh.Coordinates.AsSpan(node * mesh.Dimension, mesh.Dimension));

    private Vector AreaOf(MeshFacet facet) =>
        Array.ConvertAll(facet.Corners(mesh), PositionOf) switch
        {
            [var start, var end] => (end - start).Cross(Vector.Along(2)),
            [var first, var second, var third, ..] and [.., var last] => 0.5 * (third - first).Cross(last - second),
            _ => Vector.Along(0),
        };

    /// <summary>The plane of a facet that is held along its normal, but free to slide.</summary>
    private (int Axis, float Place)? RollerOf(MeshFacet facet)
    {
        var normal = AreaOf(facet);
        bool IsHeld(int axis) =>
            Array.TrueForAll(facet.Corners(mesh), node =>
                model.Dofs[new Dof(node, axis)] is int unknown
                && unknown >= model.Dofs.SolvedCount
                && unknowns[unknown] == 0
            );
        int[] held = [.. Enumerable.Range(0, mesh.Dimension).Where(IsHeld)];
        int across = Array.FindIndex(held, axis => Math.Abs(normal[axis]) > 0.999 * normal.Length);
        return across < 0 || held.Length == mesh.Dimension
            ? null
            : (held[across], (float)PositionOf(facet.Nodes[0])[held[across]]);
    }

    /// <summary>
    /// Rollers where the body is notched or narrowed are taken for a plane of symmetry, on which half of a band is
    /// right.
    /// </summary>
    private HashSet<(int, float)> Mirrors(MeshFacet[] edge)
    {
        double[] extents =
        [
            .. Enumerable
                .Range(0, mesh.Dimension)
                .Select(axis => mesh.Coordinates.Where((_, i) => i % mesh.Dimension == axis))
                .Select(all => all.Max() - all.Min()),
        ];
        double box = extents.Aggregate((product, extent) => product * extent);
        return
        [
            .. edge.Where(facet => RollerOf(facet) is not null)
                .GroupBy(facet => RollerOf(facet)!.Value)
                .Where(plane => plane.Sum(facet => AreaOf(facet).Length) < 0.999 * box / extents[plane.Key.Axis])
                .Select(plane => plane.Key),
        ];
    }

    private bool Parts(MeshFacet facet)
    {
        Tensor strain = default;
        foreach (
            var point in model.PointsOf(
                facet.Element,
                unknowns,
                state,
                withStress: false,
                stackalloc PointValues[MeshWarnings.MostPoints]
            )
        )
        {
            strain += point.Strain;
        }

        var normal = AreaOf(facet);
        double traction = Enumerable
            .Range(0, 3)
            .Sum(axis => Math.Pow(strain.Dot(Tensor.Outer(normal, Vector.Along(axis))), 2));
        return traction > ShareAcross * normal.Dot(normal) * strain.Dot(strain);
    }
}
