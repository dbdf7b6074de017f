using Ual.Engine.Elements;
using Ual.Engine.Materials;
using Ual.Engine.Meshes;

namespace Ual.Engine.Model;

/// <summary>Makes the loads, springs and materials of a refined mesh from their <see cref="Source"/>s.</summary>
internal sealed class Resampling(Problem given)
{
    // An element is halved at the start while a number of its material changes across it by more than this share.
    private const double Uneven = 0.1;

    private readonly Dictionary<Source, SourcePart[]> known = new(ReferenceEqualityComparer.Instance);
    private readonly Dictionary<(int Origin, Vector Centre), Material> materials = [];

    public static IEnumerable<Source> SourcesOf(Problem problem) =>
        problem
            .Stages.SelectMany(stage => stage.Loads)
            .Select(load => load.Source)
            .Concat(problem.Springs.Select(bed => bed.Source))
            .Append(problem.MaterialSource)
            .OfType<Source>();

    /// <summary>The side of a refined mesh's element that is a piece of a facet.</summary>
    public static BoundaryFacet FacetOf(MeshPart piece, Domain domain) =>
        new(
            domain,
            piece.Element,
            MeshFacet
                .AllOf(domain.Mesh, piece.Element)
                .First(side => side.Nodes.AsSpan().SequenceEqual(piece.Nodes))
                .Side,
            piece.Nodes
        );

    /// <summary>A force or a strain.</summary>
    public Load Of(Load load, Source source, RefinedMesh refined, Domain domain)
    {
        if (source.Kind is SourceKind.Strain or SourceKind.BodyForce)
        {
            var (byOrigin, lineage) = (ByElement(source), refined.Mesh.Lineage!);
            double At(int element, Vector position) => byOrigin[lineage.Origins[element]].At(position)[0];
            int[] elements = lineage.ElementsIn(source.Elements);
            var inside =
                source.Kind == SourceKind.Strain
                    ? Distributed.Strain(load.Name, refined.Mesh, elements, At) with
                    {
                        Magnitude = load.Magnitude,
                        TakenBy = load.TakenBy,
                    }
                    : Distributed.BodyForce(load.Name, domain, elements, (element, at) =>
                        At(element, at) * Vector.Along(source.Axis)
                    );
            return inside.Held(load.IsHeld);
        }

        var (points, value) = OnBoundary(source, refined, domain, Distributed.PanelsOfLoad);
        var spread = Distributed.OnBoundary(load.Name, domain, points, point =>
            source.Kind == SourceKind.Pressure
                ? -value(point) * point.Area
                : value(point) * point.Area.Length * Vector.Along(source.Axis)
        );
        return (
            source.Kind == SourceKind.Force ? spread.WithTotal(Math.Sign(load.Values.Sum()) * load.Magnitude) : spread
        ).Held(load.IsHeld);
    }

    public Springs Of(Springs bed, Source source, RefinedMesh refined, Domain domain)
    {
        var (points, value) = OnBoundary(source, refined, domain, 1);
        return Distributed.Bedding(
            bed.Name,
            domain,
            points,
            source.Kind == SourceKind.Springs ? source.Axis : null,
            value
        );
    }

    /// <summary>Writes a displacement into the new nodes.</summary>
    public void Displace(Source source, RefinedMesh refined, double[] values)
    {
        foreach (var (part, at, _) in PartsOf(source))
        {
            foreach (int node in part.WithSides().SelectMany(side => refined.NewNodesOn(side.Key)))
            {
                values[node] = at(Vector.From(refined.Mesh.PositionOf(node)))[0];
            }
        }
    }

    /// <summary>A refined problem in which each new element has the material at its centre.</summary>
    public Problem WithMaterials(Problem problem, RefinedMesh refined)
    {
        if (given.MaterialSource is not { } source)
        {
            return problem;
        }

        var (byOrigin, origins, paths) = (ByElement(source), refined.Mesh.Lineage!.Origins, source.Paths);
        Material MaterialOf(int origin, int element)
        {
            bool isNew = byOrigin.ContainsKey(origin) && refined.Cells[element] != origin;
            var centre = isNew
                ? Source.PositionOn(
                    refined.Mesh,
                    MeshPart.Whole(refined.Mesh, element),
                    MiddleOf(refined.Mesh, element)
                )
                : default;
            if (!materials.TryGetValue((isNew ? origin : ~origin, centre), out var material))
            {
                double[] values = isNew ? byOrigin[origin].At(centre) : [];
                material = MaterialNumbers.Map(given.MaterialOf(origin), (path, own) =>
                    isNew && paths.IndexOf(path) is >= 0 and int found ? values[found] : own
                );
                materials[(isNew ? origin : ~origin, centre)] = material;
            }

            return material;
        }

        bool[] mayVary = Array.ConvertAll(origins, origin => given.Varies(given.ElementMaterials[origin]));
        return problem.WithMaterials(
            [.. origins.Select(MaterialOf)],
            mayVary,
            problem.Sections,
            [.. problem.BrokenNodes],
            problem.IgnoreOutOfPlaneStrain
        );
    }

    /// <summary>
    /// The cells whose material is uneven. A weak spot that no element has would start no crack, and so draw no
    /// refinement.
    /// </summary>
    public int[] UnevenCells(RefinedMesh refined)
    {
        var (byOrigin, lattice) = (
            given.MaterialSource is { } source ? ByElement(source) : [],
            Sampled.LatticeOf(given.Mesh.Dimension)
        );
        bool IsUneven(int cell, int element)
        {
            var part = MeshPart.Whole(refined.Mesh, element);
            double[][] values = byOrigin.TryGetValue(refined.Tree.Cells[cell].Origin, out var own)
                ? Array.ConvertAll(lattice, point => own.At(Source.PositionOn(refined.Mesh, part, point)))
                :
                [
                    [],
                ];
            return values[0]
                .Where(
                    (_, i) =>
                        values.Max(at => at[i]) - values.Min(at => at[i]) > Uneven * values.Max(at => Math.Abs(at[i]))
                )
                .Any();
        }

        return byOrigin.Count == 0 ? [] : [.. refined.Cells.Where(IsUneven)];
    }

    private static double[] MiddleOf(Mesh mesh, int element) =>
        [
            .. Enumerable
                .Range(0, mesh.Dimension)
                .Select(axis =>
                    ReferenceElement.Of(mesh.Shapes[element]).Linear is SimplexElement ? 1.0 / (axis + 2) : 0.5
                ),
        ];

    private SourcePart[] PartsOf(Source source) =>
        known.GetValueOrDefault(source) ?? (known[source] = source.On(given.Mesh)!);

    private Dictionary<int, SourcePart> ByElement(Source source) =>
        PartsOf(source).DistinctBy(part => part.Part.Element).ToDictionary(part => part.Part.Element);

    private (List<BoundaryPoint> Points, Func<BoundaryPoint, double> Value) OnBoundary(
        Source source,
        RefinedMesh refined,
        Domain domain,
        int panels
    )
    {
        List<BoundaryPoint> points = [];
        Dictionary<FacetId, SourcePart> owners = [];
        foreach (var part in PartsOf(source))
        {
            foreach (var facet in refined.PiecesOf(part.Part).Select(piece => FacetOf(piece, domain)))
            {
                owners[new(facet.Element, facet.Side)] = part;
                points.AddRange(
                    facet.Points(part.Covers is { } covers ? facet.Part(covers, [], panels) : facet.Whole(panels))
                );
            }
        }

        return (points, point => owners[point.Facet].At(point.Position)[0]);
    }
}
