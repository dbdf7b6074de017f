using Ual.Engine.Meshes;

namespace Ual.Engine.Model;

/// <summary>
/// Restates a problem on refinements of its mesh. Elements keep what their origin has, and new nodes what their edge or
/// face has.
/// </summary>
internal sealed class Inheritance
{
    private readonly Problem given;
    private readonly CellTree tree;
    private readonly Dictionary<(object Owner, int Axis), Spanned> spans = [];
    private readonly Dictionary<Load, (int Axis, SpreadForce Force)[]> forces = new(ReferenceEqualityComparer.Instance);
    private readonly Dictionary<object, FacetId[]> facetsOf = [];
    private readonly SpreadSprings?[] beds;

    public Inheritance(Problem given, CellTree tree)
    {
        (this.given, this.tree) = (given, tree);
        Resampling = new(given);
        beds = [.. given.Springs.Select(bed => bed.Source is null ? new SpreadSprings(tree, bed) : null)];
        foreach (var load in Loads(given, Quantity.Force).Where(load => load.Source is null))
        {
            // Where a node has two forces, those of each sign are spread by themselves, as on the faces of a slit.
            bool isTwoSided = load.Dofs.Distinct().Count() < load.Dofs.Length;
            var components = load
                .Dofs.Zip(load.Values)
                .GroupBy(entry => (entry.First.Axis, isTwoSided && entry.Second < 0));
            forces[load] =
            [
                .. components.Select(along =>
                    (
                        along.Key.Axis,
                        new SpreadForce(
                            tree,
                            given.Domain(),
                            along
                                .AggregateBy(entry => entry.First.Node, 0.0, (sum, entry) => sum + entry.Second)
                                .ToDictionary(),
                            load.Facets
                        )
                    )
                ),
            ];
        }

        foreach (
            var (dofs, facets) in given
                .Supports.Select(support => (support.Dofs, support.Facets))
                .Concat(given.Ties.Select(tie => (tie.Dofs, tie.Facets)))
                .Concat(
                    Loads(given, Quantity.Displacement)
                        .Concat(Loads(given, Quantity.Release))
                        .Select(load => (load.Dofs, load.Facets))
                )
        )
        {
            facetsOf[dofs] = facets;
        }

        given.Mesh.NodeSets.ToList().ForEach(set => facetsOf[set.Value] = given.Mesh.FacetsOfNodeSet(set.Key));
        Concentrated =
        [
            .. given
                .Supports.Select(support => support.Dofs)
                .Concat(Loads(given, Quantity.Displacement).Select(load => load.Dofs))
                .SelectMany(dofs =>
                    Axes(dofs).SelectMany(axis => SpanOf(dofs, axis).Concentrated.Select(node => new Dof(node, axis)))
                )
                .Concat(
                    forces
                        .Values.SelectMany(axes => axes)
                        .SelectMany(along => along.Force.Concentrated.Select(node => new Dof(node, along.Axis)))
                )
                .Except(
                    given.Ties.SelectMany(tie =>
                        Axes(tie.Dofs)
                            .SelectMany(axis => tie.Dofs.ExceptBy(SpanOf(tie.Dofs, axis).Concentrated, dof => dof.Node))
                    )
                ),
        ];
    }

    /// <summary>
    /// Where supports and loads act on <see cref="Spanned.Concentrated"/> nodes, and no platen spreads them.
    /// </summary>
    public Dof[] Concentrated { get; }

    public Resampling Resampling { get; }

    public Problem On(RefinedMesh refined)
    {
        int[] origins = refined.Mesh.Lineage!.Origins;
        var problem = given with
        {
            Mesh = refined.Mesh with
            {
                NodeSets = given.Mesh.NodeSets.ToDictionary(set => set.Key, set => Grown(set.Value, refined)),
                ElementSets = given.Mesh.ElementSets.ToDictionary(
                    set => set.Key,
                    set => refined.Mesh.Lineage.ElementsIn(set.Value)
                ),
            },
            ElementMaterials = Array.ConvertAll(origins, origin => given.ElementMaterials[origin]),
            Variations =
            [
                .. given.Variations.Select(variation =>
                    variation with
                    {
                        Values = Array.ConvertAll(origins, origin => variation.Values[origin]),
                    }
                ),
            ],
            Sections = Array.ConvertAll(origins, origin => given.Sections[origin]),
            Supports =
            [
                .. given.Supports.Select(support =>
                    support with
                    {
                        Dofs = [.. support.Dofs, .. NewDofs(support.Dofs, refined)],
                    }
                ),
            ],
            Ties = [.. given.Ties.Select(tie => tie with { Dofs = [.. tie.Dofs, .. NewDofs(tie.Dofs, refined)] })],
            BrokenNodes = given.BrokenNodes.Count > 0 ? Grown(given.BrokenNodes, refined) : [],
        };
        var domain = problem.Domain();
        var loads = given
            .Stages.SelectMany(stage => stage.Loads)
            .Distinct()
            .ToDictionary(
                load => load,
                load =>
                    load.Quantity switch
                    {
                        Quantity.Displacement or Quantity.Release => Displaced(load, refined),
                        _ when load.Source is { } source => OnLeaders(
                            Resampling.Of(load, source, refined, domain),
                            refined
                        ),
                        Quantity.Force => OnLeaders(Forced(load, refined, domain), refined),
                        _ => Strained(load, refined),
                    }
            );
        LoadStage[] stages =
        [
            .. given.Stages.Select(stage => stage with { Loads = [.. stage.Loads.Select(load => loads[load])] }),
        ];
        HashSet<Dof> prescribed =
        [
            .. problem.Supports.SelectMany(support => support.Dofs),
            .. loads.Values.Where(load => load.Quantity == Quantity.Displacement).SelectMany(load => load.Dofs),
        ];
        Gauge[] monitors = [.. given.Monitors.Select(gauge => Gauged(gauge, refined, prescribed))];
        Springs[] springs =
        [
            .. given.Springs.Zip(beds, (bed, spread) =>
                spread?.On(refined, domain) ?? Resampling.Of(bed, bed.Source!, refined, domain)
            ),
        ];
        problem = problem with
        {
            Springs = springs,
            Monitors = monitors,
            Stages = stages,
            Joints = [.. given.Joints.Select(slits => Split(slits, refined, domain))],
        };
        return Resampling.WithMaterials(problem, refined);
    }

    private static IEnumerable<Load> Loads(Problem problem, Quantity quantity) =>
        problem.Stages.SelectMany(stage => stage.Loads).Where(load => load.Quantity == quantity);

    private static IEnumerable<int> Axes(Dof[] dofs) => dofs.Select(dof => dof.Axis).Distinct();

    /// <summary>Passes the forces on hanging nodes on to the nodes that they follow.</summary>
    private static Load OnLeaders(Load load, RefinedMesh refined)
    {
        IEnumerable<(Dof Dof, double Force)> Passed(Dof dof, double force) =>
            refined.Follows(dof.Node) is { } hanging
                ? hanging.Shares.Select(
                    (share, i) => (new Dof(refined.Mesh.NodesOf(hanging.Element)[i], dof.Axis), share * force)
                )
                : [(dof, force)];
        var sums = load
            .Dofs.Zip(load.Values, Passed)
            .SelectMany(some => some)
            .Where(entry => entry.Force != 0)
            .AggregateBy(entry => entry.Dof, 0.0, (sum, entry) => sum + entry.Force)
            .ToArray();
        return sums.Length == 0
            ? load
            : load with
            {
                Dofs = Array.ConvertAll(sums, sum => sum.Key),
                Values = Array.ConvertAll(sums, sum => sum.Value),
            };
    }

    private static Load Strained(Load load, RefinedMesh refined)
    {
        var (tree, origins) = (refined.Tree, refined.Mesh.Lineage!.Origins);
        Dictionary<(int Origin, int Node), double> known = [];
        foreach (
            var (place, value) in load
                .Elements.SelectMany(origin => tree.CornersOf(origin).ToArray().Select(node => (origin, node)))
                .Zip(load.Values)
        )
        {
            known[place] = known.GetValueOrDefault(place) + value;
        }

        double At(int origin, int node) =>
            known.TryGetValue((origin, node), out double value)
                ? value
                : known[(origin, node)] = tree.Nodes[node].Between.Average(end => At(origin, end));
        int[] elements = refined.Mesh.Lineage.ElementsIn(load.Elements);
        var values = elements.SelectMany(element =>
            refined.Mesh.CornersOf(element).ToArray().Select(node => At(origins[element], node))
        );
        return load with { Elements = elements, Values = [.. values] };
    }

    private Spanned SpanOf(Dof[] dofs, int axis) =>
        SpanOf(dofs, axis, dofs.Where(dof => dof.Axis == axis).Select(dof => dof.Node));

    private Spanned SpanOf(object owner, int axis, IEnumerable<int> nodes) =>
        spans.TryGetValue((owner, axis), out var span)
            ? span
            : spans[(owner, axis)] = new(tree, nodes, facetsOf.GetValueOrDefault(owner, []));

    private int[] Grown(IReadOnlyList<int> nodes, RefinedMesh refined) =>
        [.. nodes, .. SpanOf(nodes, 0, nodes).NewNodesOf(refined)];

    /// <summary>A node that hangs does as its leaders do.</summary>
    private IEnumerable<Dof> NewDofs(Dof[] dofs, RefinedMesh refined) =>
        Axes(dofs)
            .SelectMany(axis =>
                SpanOf(dofs, axis)
                    .NewNodesOf(refined)
                    .Where(node => refined.Follows(node) is null)
                    .Select(node => new Dof(node, axis))
            );

    /// <summary>For each axis, values at some of the given nodes, interpolated to all.</summary>
    private Dictionary<int, double[]> Interpolated(Dof[] dofs, double[] values, RefinedMesh refined) =>
        Axes(dofs)
            .ToDictionary(
                axis => axis,
                axis =>
                {
                    double[] all = new double[refined.Mesh.NodeCount];
                    dofs.Zip(values)
                        .Where(entry => entry.First.Axis == axis)
                        .ToList()
                        .ForEach(entry => all[entry.First.Node] = entry.Second);
                    refined.Interpolate(all, given.Mesh.NodeCount);
                    return all;
                }
            );

    private Load Displaced(Load load, RefinedMesh refined)
    {
        var values = Interpolated(load.Dofs, load.Values, refined);
        Dof[] more = [.. NewDofs(load.Dofs, refined)];
        if (load.Source is { } source)
        {
            Resampling.Displace(source, refined, values[source.Axis]);
        }

        return load with
        {
            Dofs = [.. load.Dofs, .. more],
            Values = [.. load.Values, .. more.Select(dof => values[dof.Axis][dof.Node])],
        };
    }

    private Load Forced(Load load, RefinedMesh refined, Domain domain)
    {
        var entries = forces[load]
            .SelectMany(along =>
                along.Force.On(refined, domain).Select((force, node) => (Dof: new Dof(node, along.Axis), Force: force))
            )
            .Where(entry => entry.Force != 0)
            .ToArray();
        return load with
        {
            Dofs = Array.ConvertAll(entries, entry => entry.Dof),
            Values = Array.ConvertAll(entries, entry => entry.Force),
        };
    }

    private Joint Split(Joint slits, RefinedMesh refined, Domain domain)
    {
        BoundaryFacet[] facets =
            given.Mesh.Dimension == 1
                ? []
                :
                [
                    .. slits
                        .Elements.Zip(slits.Sides, (element, side) => MeshPart.Whole(given.Mesh, element).Sides()[side])
                        .SelectMany(refined.PiecesOf)
                        .Select(piece => Resampling.FacetOf(piece, domain)),
                ];
        return slits with
        {
            Elements = Array.ConvertAll(facets, facet => facet.Element),
            Sides = Array.ConvertAll(facets, facet => facet.Side),
        };
    }

    /// <summary>
    /// A displacement is read where it was. A reaction moves to the new nodes of its support, also to those just beyond
    /// the gauge's end.
    /// </summary>
    private Gauge Gauged(Gauge gauge, RefinedMesh refined, HashSet<Dof> prescribed)
    {
        if (gauge.Quantity != Quantity.Force)
        {
            return gauge;
        }

        var weights = Interpolated(gauge.Dofs, gauge.Weights, refined);
        bool HasShare(Dof dof) =>
            dof.Node >= given.Mesh.NodeCount && weights.GetValueOrDefault(dof.Axis)?[dof.Node] is > 0 or < 0;
        Dof[] more = [.. NewDofs(gauge.Dofs, refined).Union(prescribed.Where(HasShare))];
        return gauge with
        {
            Dofs = [.. gauge.Dofs, .. more],
            Weights = [.. gauge.Weights, .. more.Select(dof => weights[dof.Axis][dof.Node])],
        };
    }
}
