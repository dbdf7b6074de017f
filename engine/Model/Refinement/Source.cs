using Ual.Engine.Elements;
using Ual.Engine.Materials;
using Ual.Engine.Meshes;

namespace Ual.Engine.Model;

/// <summary>What a <see cref="Source"/> gives.</summary>
internal enum SourceKind
{
    Displacement,
    Traction,
    Pressure,

    /// <summary>An even traction whose total stays as it is.</summary>
    Force,
    BodyForce,
    Strain,
    Springs,
    NormalSprings,
    Material,
}

/// <summary>
/// A function of position that a user wrote, sampled far more finely than the mesh. So a refined mesh sees the
/// function, and not what the given mesh made of it, while the case stays plain data.
/// </summary>
/// <param name="Kind">What it gives.</param>
/// <param name="Axis">Along which axis, if it has one.</param>
/// <param name="Elements">The element of each part of the given mesh on which it acts.</param>
/// <param name="Parts">That part's place in the element's <see cref="MeshPart.WithSides"/>.</param>
/// <param name="Function">Its values on each part.</param>
internal sealed record Source(SourceKind Kind, int Axis, int[] Elements, int[] Parts, Sampled Function)
{
    // Of a load's mean size. A material's borders are many, and cost many samples.
    private const double Tolerance = 2e-4,
        ToleranceOfMaterials = 2e-3;

    /// <summary>On the boundary, 1 where it acts and 0 beside that.</summary>
    public Sampled? Cover { get; init; }

    /// <summary>The paths of a material's numbers, with commas between them.</summary>
    public string? Parameters { get; init; }

    public double Unseen => Function.Unseen + (Cover?.Unseen ?? 0);

    public string[] Paths => Parameters?.Split(',') ?? [""];

    public static Source OnElements(
        SourceKind kind,
        int axis,
        Mesh mesh,
        int[] elements,
        Func<Vector, double> function
    ) =>
        On(kind, axis, mesh, Array.ConvertAll(elements, element => MeshPart.Whole(mesh, element)), [], (_, at) =>
            [function(at)]
        );

    /// <summary>Of a displacement of some nodes; none if they are only points.</summary>
    public static Source? OfProfile(Load load, CellTree tree, Func<Vector, double> function) =>
        new Spanned(tree, load.Dofs.Select(dof => dof.Node), load.Facets).Widest is [_, ..] parts
            ? On(SourceKind.Displacement, load.Dofs[0].Axis, tree.Given, parts, tree.Circles, (_, at) => [function(at)])
            : null;

    /// <summary>None on the ends of a bar, which are never split.</summary>
    public static Source? OnBoundary(
        SourceKind kind,
        int axis,
        Domain domain,
        IReadOnlyList<Circle> circles,
        BoundaryPart part,
        Func<Vector, double> function
    )
    {
        var mesh = domain.Mesh;
        if (mesh.Dimension == 1)
        {
            return null;
        }

        var covered = Boundary.Points("", domain, part, 1).GroupBy(point => point.Facet).ToArray();
        MeshPart[] facets = Array.ConvertAll(covered, points =>
            MeshPart.Whole(mesh, points.Key.Element).Sides()[points.Key.Side]
        );
        var tests = Array.ConvertAll(covered, points =>
        {
            var facet = new BoundaryFacet(domain, points.Key.Element, points.Key.Side, points.First().Nodes);
            bool isWhole =
                points.Sum(point => point.Area.Length)
                > (1 - 1e-4) * facet.Points(facet.Whole(1)).Sum(point => point.Area.Length);
            return isWhole ? null : part.Covers?.Invoke(facet.Nodes);
        });
        var source = On(kind, axis, mesh, facets, circles, (_, at) => [function(at)]);
        return Array.TrueForAll(tests, test => test is null)
            ? source
            : source with
            {
                Cover = On(kind, axis, mesh, facets, circles, (index, at) =>
                    [tests[index]?.Invoke(at) is false ? 0 : 1]
                ).Function,
            };
    }

    /// <summary>
    /// Of the numbers that vary within some of these elements; none if none do. A material that lacks one leaves the
    /// element's own.
    /// </summary>
    public static Source? OfMaterials(Problem problem, int[] elements, Func<int, Vector, Material> materialAt)
    {
        Dictionary<Material, Dictionary<string, double>> known = new(ReferenceEqualityComparer.Instance);
        Dictionary<string, double> NumbersOf(Material material)
        {
            if (known.Count > 1000)
            {
                known.Clear();
            }

            return known.GetValueOrDefault(material) ?? (known[material] = MaterialNumbers.Of(material).ToDictionary());
        }

        var (mesh, lattice) = (
            problem.Mesh,
            Array.ConvertAll(Sampled.LatticeOf(problem.Mesh.Dimension), Sampled.Inside)
        );
        var varied = (
            from element in elements
            let part = MeshPart.Whole(mesh, element)
            let own = NumbersOf(problem.MaterialOf(element))
            let found = lattice.SelectMany(point => NumbersOf(materialAt(element, PositionOn(mesh, part, point))))
            let paths = found
                .Where(number => !own.GetValueOrDefault(number.Key, number.Value).Equals(number.Value))
                .Select(number => number.Key)
                .Distinct()
                .ToArray()
            where paths.Length > 0
            select (Part: part, Own: own, Paths: paths)
        ).ToArray();
        string[] all = [.. varied.SelectMany(one => one.Paths).Distinct().Order(StringComparer.Ordinal)];
        double[] ValuesAt(int index, Vector at)
        {
            var (own, here) = (varied[index].Own, NumbersOf(materialAt(varied[index].Part.Element, at)));
            return Array.ConvertAll(all, path =>
                own.TryGetValue(path, out double value) ? here.GetValueOrDefault(path, value) : 0
            );
        }

        return all.Length == 0
            ? null
            : On(SourceKind.Material, 0, mesh, Array.ConvertAll(varied, one => one.Part), [], ValuesAt) with
            {
                Parameters = string.Join(',', all),
            };
    }

    /// <summary>
    /// The position of a point of a part's unit cube. A simplex is that cube with its far sides collapsed.
    /// </summary>
    public static Vector PositionOn(Mesh mesh, MeshPart part, double[] point)
    {
        double[] natural = new double[point.Length];
        double rest = 1;
        for (int axis = point.Length - 1; axis >= 0; axis--)
        {
            natural[axis] = part.Reference.Linear is SimplexElement ? rest * point[axis] : (2 * point[axis]) - 1;
            rest -= natural[axis];
        }

        return new Domain(mesh, []).PositionAt(part.Nodes, part.Reference.SharesAt(natural));
    }

    /// <summary>
    /// Each part, with its values and its cover at a position on or near it; none if it does not fit the mesh.
    /// </summary>
    public SourcePart[]? On(Mesh mesh)
    {
        MeshPart?[] found =
        [
            .. Elements.Zip(Parts, (element, place) =>
                element < mesh.ElementCount ? MeshPart.Whole(mesh, element).WithSides().ElementAtOrDefault(place) : null
            ),
        ];
        MeshPart[] parts = [.. found.OfType<MeshPart>()];
        int[] dimensions = Array.ConvertAll(parts, part => part.Reference.Dimension);
        var (functions, covers) = (Function.Functions(dimensions, Paths.Length), Cover?.Functions(dimensions, 1));
        if (
            functions is null
            || parts.Length != Math.Max(Elements.Length, Parts.Length)
            || (Cover is not null && covers is null)
            || Axis >= mesh.Dimension
        )
        {
            return null;
        }

        var locator = new Locator(mesh);
        return
        [
            .. parts.Select(
                (part, index) =>
                    new SourcePart(
                        part,
                        at => functions[index](PointOf(locator, mesh, part, at)),
                        covers is null
                        || Sampled.LatticeOf(dimensions[index]).All(point => covers[index](point)[0] == 1)
                            ? null
                            : at => covers[index](PointOf(locator, mesh, part, at))[0] > 0.5
                    )
            ),
        ];
    }

    private static Source On(
        SourceKind kind,
        int axis,
        Mesh mesh,
        MeshPart[] parts,
        IReadOnlyList<Circle> circles,
        Func<int, Vector, double[]> function
    )
    {
        Sampling Of(MeshPart part, int index)
        {
            // A refined mesh will lie on the circle, and not on its chord.
            var rim =
                part.Reference.Dimension < mesh.Dimension
                    ? circles.FirstOrDefault(circle => circle.Follows(mesh, part.Corners))
                    : null;
            return new(
                part.Reference.Dimension,
                Math.Pow(Box.Around(mesh, part.Nodes).Size, part.Reference.Dimension),
                point =>
                {
                    double[] position = new double[3];
                    PositionOn(mesh, part, point).CopyTo(position);
                    rim?.Project(position);
                    return function(index, Vector.From(position));
                }
            );
        }

        int PlaceOf(MeshPart part) =>
            MeshPart
                .Whole(mesh, part.Element)
                .WithSides()
                .TakeWhile(other => !other.Nodes.AsSpan().SequenceEqual(part.Nodes))
                .Count();
        var sampled = Sampled.Of(
            [.. parts.Select(Of)],
            kind == SourceKind.Material ? ToleranceOfMaterials : Tolerance,
            isLocal: kind == SourceKind.Material
        );
        return new(
            kind,
            axis,
            Array.ConvertAll(parts, part => part.Element),
            Array.ConvertAll(parts, PlaceOf),
            sampled
        );
    }

    /// <summary>The inverse of <see cref="PositionOn"/>, for the point of the part that a position lies over.</summary>
    private static double[] PointOf(Locator locator, Mesh mesh, MeshPart part, Vector position)
    {
        double[] natural =
            part.Reference.Dimension == mesh.Dimension
                ? locator.NaturalOf(part.Element, position)
                : part.Nearest(mesh, position);
        double[] point = new double[natural.Length];
        double rest = 1;
        for (int axis = point.Length - 1; axis >= 0; axis--)
        {
            point[axis] = Math.Clamp(
                part.Reference.Linear is SimplexElement
                    ? natural[axis] / Math.Max(rest, 1e-12)
                    : (1 + natural[axis]) / 2,
                0,
                1
            );
            rest *= 1 - point[axis];
        }

        return point;
    }
}

/// <summary>A <see cref="Source"/> on one part of the given mesh.</summary>
internal sealed record SourcePart(MeshPart Part, Func<Vector, double[]> At, Func<Vector, bool>? Covers);
