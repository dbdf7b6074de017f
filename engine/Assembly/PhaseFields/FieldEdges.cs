using Ual.Engine.Elements;
using Ual.Engine.Materials;
using Ual.Engine.Meshes;
using Ual.Engine.Model;

namespace Ual.Engine.Assembly;

/// <summary>
/// The facets at which a phase field ends but a crack can still open. Half of such a crack's band is missing. That is
/// right on a plane of symmetry, and must be made up for along a grip or another material.
/// </summary>
internal sealed class FieldEdges
{
    // Facets are in one plane to this share of the mesh's extent. It is no round number, as coordinates are.
    private const double Coplanar = 1.013e-4;

    private readonly Discretization model;
    private readonly Mesh mesh;
    private readonly Load[] loads;

    // The displacements that some stage moves, and those that pull on a spring or on other nodes.
    private readonly HashSet<Dof> moved,
        sprung;
    private readonly (int Axis, (double Low, double High)[] Box)[] mirrors;
    private readonly double samePlane;
    private (double Low, double High)[]? extent;

    public FieldEdges(Discretization model)
    {
        (this.model, mesh) = (model, model.Mesh);
        loads = [.. model.Problem.Stages.Take(model.Stage + 1).SelectMany(stage => stage.Loads)];
        moved =
        [
            .. loads
                .Where(load => load.Quantity == Quantity.Displacement)
                .SelectMany(load => load.Dofs.Where((_, i) => load.Values[i] != 0)),
        ];
        sprung =
        [
            .. model.Problem.Springs.SelectMany(springs => springs.Dofs),
            .. model.Problem.Ties.SelectMany(tie => tie.Dofs),
        ];
        samePlane = Coplanar * MeshGeometry.Extent(mesh.Coordinates, mesh.Dimension);
        MeshFacet[] outer = [.. MeshFacet.OnBoundary(mesh)];
        var pulled = Pulled(outer);
        var planes = outer
            .Where(facet => RollerOf(facet) is not null)
            .GroupBy(facet => RollerOf(facet)!.Value)
            .Where(plane => !IsEndOfTie(plane.Key.Axis, [.. plane], pulled))
            .ToArray();
        HashSet<FacetId> onMirrors = [.. planes.SelectMany(plane => plane).Select(facet => facet.Id)];
        HashSet<FacetId> bonded =
        [
            .. pulled.Select(facet => facet.Id),
            .. model
                .Problem.Joints.Where(joint => joint.Law.Bond != Bond.Contact)
                .SelectMany(joint => joint.Elements.Zip(joint.Sides, (element, side) => new FacetId(element, side))),
        ];
        mirrors = [.. planes.Select(plane => (plane.Key.Axis, BoxAround(plane.SelectMany(facet => facet.Nodes))))];
        Grips = outer
            .Where(facet => !onMirrors.Contains(facet.Id) && (bonded.Contains(facet.Id) || IsHeld(facet)))
            .Concat(Interfaces())
            .ToLookup(facet => facet.Element);
    }

    /// <summary>Each element's facets on a grip or on another material.</summary>
    public ILookup<int, MeshFacet> Grips { get; }

    /// <summary>The axes of the planes of symmetry within a distance of a place.</summary>
    public IEnumerable<int> MirrorsNear(Vector place, double distance) =>
        mirrors
            .Where(mirror =>
                mirror
                    .Box.Index()
                    .All(side =>
                        Math.Max(side.Item.Low - place[side.Index], place[side.Index] - side.Item.High) < distance
                    )
            )
            .Select(mirror => mirror.Axis)
            .Distinct();

    /// <summary>The width, along a direction, of the box around the field.</summary>
    public double DepthAlong(Vector direction)
    {
        extent ??= BoxAround(Enumerable.Range(0, mesh.NodeCount).Where(node => model.Dofs.FieldAt(node) >= 0));
        return extent.Select((side, axis) => Math.Abs(direction[axis]) * (side.High - side.Low)).Sum();
    }

    private (double Low, double High)[] BoxAround(IEnumerable<int> nodes) =>
        [
            .. Enumerable
                .Range(0, mesh.Dimension)
                .Select(axis => nodes.Select(node => mesh.PositionOf(node)[axis]).ToArray())
                .Select(places => (places.Min(), places.Max())),
        ];

    private bool HasField(int element) => model.MaterialOf(element).Bounds is not null;

    private bool IsPrescribed(Dof dof) => model.Dofs[dof] >= model.Dofs.FreeCount;

    private bool AllCorners(MeshFacet facet, int axis, Func<Dof, bool> holds) =>
        Array.TrueForAll(facet.Corners(mesh), node => holds(new(node, axis)));

    private bool IsHeld(MeshFacet facet) =>
        Enumerable
            .Range(0, mesh.Dimension)
            .Any(axis =>
                Math.Abs(facet.Area(mesh).Unit[axis]) > 0.5
                && AllCorners(facet, axis, dof => IsPrescribed(dof) || sprung.Contains(dof))
            );

    /// <summary>The plane of a facet that stays in it, but is free to slide.</summary>
    private (int Axis, double Place)? RollerOf(MeshFacet facet) =>
        Roller.AxisOf(facet, mesh, model.Dofs) is int axis && !AllCorners(facet, axis, moved.Contains)
            ? (axis, Math.Round(mesh.PositionOf(facet.Nodes[0])[axis] / samePlane) + 0.0)
            : null;

    /// <summary>The facets that a load moves or pulls outwards. A weight, which acts inside too, pulls none.</summary>
    private MeshFacet[] Pulled(MeshFacet[] outer) =>
        [
            .. loads
                .Where(load => load.Quantity is Quantity.Force or Quantity.Displacement)
                .SelectMany(load =>
                {
                    var values = load
                        .Dofs.Zip(load.Values, (dof, value) => (dof.Node, Value: value * Vector.Along(dof.Axis)))
                        .AggregateBy(entry => entry.Node, default(Vector), (sum, entry) => sum + entry.Value)
                        .ToDictionary();
                    return outer.Where(facet =>
                        Array.TrueForAll(facet.Nodes, values.ContainsKey)
                        && !Array.TrueForAll(mesh.NodesOf(facet.Element).ToArray(), values.ContainsKey)
                        && facet.Nodes.Aggregate(default(Vector), (sum, node) => sum + values[node]) is var total
                        && total.Unit.Dot(facet.Area(mesh).Unit) > 0.5
                    );
                }),
        ];

    /// <summary>
    /// Rollers are a plane of symmetry, unless the specimen is pulled off them and they hold its whole section, with
    /// neither a notch nor its weakest part.
    /// </summary>
    private bool IsEndOfTie(int axis, MeshFacet[] plane, MeshFacet[] pulled)
    {
        double section = Enumerable
            .Range(0, mesh.Dimension)
            .Where(other => other != axis)
            .Aggregate(1.0, (product, other) => product * MeshGeometry.Spread(mesh.Coordinates, mesh.Dimension, other));
        var outwards = plane[0].Area(mesh).Unit;
        if (
            plane.Sum(facet => facet.Area(mesh).Length) < Roller.Across * section
            || !Array.Exists(pulled, facet => facet.Area(mesh).Unit.Dot(outwards) < -Roller.Across)
        )
        {
            return false;
        }

        double[] strengths = [.. Enumerable.Range(0, mesh.ElementCount).Where(HasField).Select(StrengthOf)];
        double weakest = strengths.Min();
        return weakest == strengths.Max()
            || !Array.Exists(plane, facet => HasField(facet.Element) && StrengthOf(facet.Element) == weakest);
    }

    private double StrengthOf(int element) =>
        model.MaterialOf(element).Bounds!.CrackingStrain
        * model.Problem.MaterialOf(element).Young
        * model.Problem.Sections[element];

    private IEnumerable<MeshFacet> Interfaces()
    {
        var incidence = model.Domain.Incidence;
        HashSet<int> touching =
        [
            .. Enumerable
                .Range(0, mesh.ElementCount)
                .Where(element => !HasField(element))
                .SelectMany(element => mesh.CornersOf(element).ToArray()),
            .. (mesh.Lineage?.Hanging ?? []).Where(node => !HasField(node.Element)).Select(node => node.Node),
        ];
        return incidence
            .ElementsAround(touching)
            .Where(HasField)
            .SelectMany(element => MeshFacet.AllOf(mesh, element))
            .Where(facet =>
                touching.IsSupersetOf(facet.Corners(mesh))
                && (
                    facet.Neighbour(mesh, incidence) is int other
                        ? !HasField(other)
                        : mesh.Lineage?.IsOuter(facet.Element, facet.Side) is false
                )
            );
    }
}
