using Ual.Engine.Elements;
using Ual.Engine.Meshes;
using Ual.Engine.Model;

namespace Ual.Engine.Assembly;

/// <summary>What tracking needs to know of a mesh. Each answer is found when it is first asked for.</summary>
internal sealed class Terrain(Discretization model)
{
    // A node on the boundary counts as this much nearer to its elements, which tells the two faces of a slit apart.
    private const double Inwards = 0.3;

    // A node is a tip if the cosine of one of its elements puts that so far in front of one of its facets.
    private const double InFront = 0.3;

    // A crack starts this share of the way from a tip to its element's centre.
    private const double OffTip = 0.1;

    private readonly Mesh mesh = model.Mesh;
    private readonly int[]?[] nodesBeside = new int[]?[model.Mesh.NodeCount],
        elementsBeside = new int[]?[model.Mesh.ElementCount];
    private readonly Footing?[] footings = new Footing?[model.Mesh.NodeCount];

    private readonly double[] sizes = new double[model.Mesh.ElementCount];
    private readonly Dictionary<int, int[]> hanging = (model.Mesh.Lineage?.Hanging ?? [])
        .Where(node => node.Corners.Length > 0)
        .DistinctBy(node => node.Node)
        .ToDictionary(node => node.Node, node => node.Corners);
    private readonly Dictionary<int, int[]> leadingCorners = [];
    private HashSet<int>? barred;

    private Incidence Incidence => model.Domain.Incidence;

    public ReadOnlySpan<int> ElementsAt(int node) => Incidence.ElementsOf(node);

    /// <summary>The corners of the elements at a node.</summary>
    public int[] NodesBeside(int node) => nodesBeside[node] ??= CornersAround(node);

    /// <summary>The elements that share a corner with one.</summary>
    public int[] ElementsBeside(int element) =>
        elementsBeside[element] ??= Incidence.ElementsAround(mesh.CornersOf(element).ToArray());

    /// <summary>The corners whose mean a node follows in a refined mesh, or else the node itself.</summary>
    public int[] LeadersOf(int node) =>
        hanging.TryGetValue(node, out int[]? corners) ? [.. corners.SelectMany(LeadersOf)] : [node];

    /// <summary>The leaders of an element's corners. A crack between any of them strains it.</summary>
    public ReadOnlySpan<int> CornersOf(int element) =>
        hanging.Count == 0 ? mesh.CornersOf(element)
        : leadingCorners.TryGetValue(element, out int[]? corners) ? corners
        : leadingCorners[element] = [.. mesh.CornersOf(element).ToArray().SelectMany(LeadersOf).Distinct()];

    public Vector PositionOf(int node) => Vector.From(mesh.PositionOf(node));

    public double SizeOf(int element) =>
        sizes[element] > 0 ? sizes[element] : sizes[element] = MeshGeometry.Side(mesh, element);

    /// <summary>Whether a support or a rigid plate holds a node mostly along a direction.</summary>
    public bool IsHeld(int node, Vector direction)
    {
        double held = 0;
        for (int axis = 0; axis < mesh.Dimension; axis++)
        {
            int unknown = model.Dofs[new(node, axis)];
            held +=
                unknown >= model.Dofs.FreeCount || model.Dofs.IsTied[unknown] ? direction[axis] * direction[axis] : 0;
        }

        return held > 0.5;
    }

    /// <summary>Whether a bar passes through an element.</summary>
    public bool HoldsBar(int element) =>
        (barred ??= [.. model.LinkBlock.Links.OfType<BarPiece>().SelectMany(Holding)]).Contains(element);

    public Footing FootingOf(int node) => footings[node] ??= Survey(node);

    public Vector CentreOf(int element)
    {
        Vector sum = default;
        foreach (int corner in mesh.CornersOf(element))
        {
            sum += PositionOf(corner);
        }

        return 1.0 / mesh.CornersOf(element).Length * sum;
    }

    /// <summary>A crack starts from an element's tips, or else at its centre.</summary>
    public Vector StartIn(int element)
    {
        int[] tips = [.. mesh.CornersOf(element).ToArray().Where(IsTip)];
        var sum = tips.Aggregate(default(Vector), (all, tip) => all + PositionOf(tip));
        return tips.Length == 0 ? CentreOf(element) : (OffTip * CentreOf(element)) + ((1 - OffTip) / tips.Length * sum);
    }

    /// <summary>
    /// The share of an element's length along its crack that lies ahead of a tip. The rest must break too, since the
    /// tip goes with one face, but is no new crack.
    /// </summary>
    public double AheadOfTip(int element, Vector normal)
    {
        int[] corners = [.. mesh.CornersOf(element)];
        double share = 1;
        foreach (int tip in corners.Where(IsTip))
        {
            var (_, back, line, _) = FootingOf(tip);
            var ahead = (back.Dot(normal) * normal) - back;
            ahead -= ahead.Dot(line) * line;
            double[] reaches = Array.ConvertAll(corners, corner => ahead.Dot(PositionOf(corner) - PositionOf(tip)));
            share = ahead.Length > InFront ? Math.Min(share, reaches.Max() / (reaches.Max() - reaches.Min())) : share;
        }

        return share;
    }

    private bool IsTip(int node) => FootingOf(node).Back != default;

    private IEnumerable<int> Holding(BarPiece piece)
    {
        int[] nodes =
        [
            .. piece
                .Start.Shares.Concat(piece.End.Shares)
                .Where(one => Math.Abs(one.Share) > 1e-6)
                .Select(one => one.Node),
        ];
        return ElementsAt(nodes[0])
            .ToArray()
            .Where(element => !nodes.AsSpan().ContainsAnyExcept(mesh.NodesOf(element)));
    }

    private int[] CornersAround(int node) =>
        [.. ElementsAt(node).ToArray().SelectMany(element => mesh.CornersOf(element).ToArray()).Distinct()];

    /// <summary>
    /// The direction between the faces that meet at a tip, and in a solid square to the line in which they do.
    /// </summary>
    private (Vector Back, Vector Line) IntoVoid(int tip, MeshFacet[] faces)
    {
        Vector Towards(int node) => PositionOf(node) - PositionOf(tip);
        var (sum, line) = (default(Vector), default(Vector));
        foreach (var face in faces)
        {
            var outwards = face.Area(mesh).Unit;
            sum += outwards + face.Nodes.Aggregate(default(Vector), (all, node) => all + Towards(node)).Unit;
            foreach (var other in faces.Where(other => other.Area(mesh).Unit.Dot(outwards) < 1 - InFront))
            {
                foreach (int node in face.Nodes.Intersect(other.Nodes).Except([tip]))
                {
                    line += (line.Dot(Towards(node)) < 0 ? -1 : 1) * Towards(node).Unit;
                }
            }
        }

        line = line == default ? line : line.Unit;
        return (faces.Length > 0 ? (sum - (sum.Dot(line) * line)).Unit : default, line);
    }

    private Footing Survey(int node)
    {
        int[] ring = [.. ElementsAt(node)];
        var at = PositionOf(node);
        MeshFacet[] outer =
        [
            .. ring.SelectMany(element => MeshFacet.AllOf(mesh, element))
                .Where(facet =>
                    Array.IndexOf(facet.Nodes, node) >= 0
                    && (mesh.Lineage?.IsOuter(facet.Element, facet.Side) ?? facet.Neighbour(mesh, Incidence) is null)
                ),
        ];
        if (outer.Length == 0)
        {
            return new(at, default, default, []);
        }

        Vector[] offsets = Array.ConvertAll(ring, element => CentreOf(element) - at);
        var faces = Array.FindAll(outer, facet =>
            offsets.Any(offset => offset.Unit.Dot(facet.Area(mesh).Unit) > InFront)
        );
        var (back, line) = IntoVoid(node, faces);
        return new(
            at + (Inwards / ring.Length * offsets.Aggregate((sum, offset) => sum + offset)),
            back,
            line,
            outer
                .Where(facet => Roller.AxisOf(facet, mesh, model.Dofs) is not null)
                .Select(facet => facet.Area(mesh).Unit)
                .Distinct()
                .ToArray()
        );
    }
}

/// <summary>A node, as a crack sees it.</summary>
/// <param name="Position">Where it counts as lying.</param>
/// <param name="Back">If it is the tip of a notch or an inner corner, the direction from there into the void.</param>
/// <param name="Line">In a solid, the direction of the line of such tips.</param>
/// <param name="Mirrors">The outward normals of the planes of symmetry that it lies on.</param>
internal sealed record Footing(Vector Position, Vector Back, Vector Line, Vector[] Mirrors)
{
    public bool IsOn(Vector mirror) => Array.Exists(Mirrors, outwards => outwards.Dot(mirror) > Roller.Across);
}
