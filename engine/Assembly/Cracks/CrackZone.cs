using Ual.Engine.Elements;
using Ual.Engine.Meshes;

namespace Ual.Engine.Assembly;

/// <summary>A cracked element, or a cracked point of a joint.</summary>
/// <param name="Source">Its index among the elements, or among the joints' points.</param>
/// <param name="Position">Its centre.</param>
/// <param name="Size">The side of a square or cube as large as its element.</param>
/// <param name="Neighbours">The sites that it touches.</param>
internal sealed record Site(int Source, Vector Position, double Size, int[] Neighbours)
{
    /// <summary>
    /// How far it lies from sound material. The body's boundary does not count, so a crack can run along that.
    /// </summary>
    public double Depth { get; init; } = Size / 2;
}

/// <summary>What has cracked, as a graph of sites.</summary>
internal sealed class CrackZone(Site[] sites)
{
    // Off the ridge, the depth rises towards it at a slope of 1, and at 0.7 or more towards some neighbour.
    private const double FlatBelow = 0.5;

    public Site[] Sites => sites;

    public static CrackZone OfElements(Mesh mesh, Func<int, bool> isCracked)
    {
        var incidence = new Incidence(mesh.Offsets, mesh.Connectivity, mesh.NodeCount);
        double[] centroids = MeshGeometry.Centroids(mesh);
        Vector CentreOf(int element) => Vector.From(centroids.AsSpan(element * mesh.Dimension, mesh.Dimension));
        int[] cracked = [.. Enumerable.Range(0, mesh.ElementCount).Where(isCracked)];
        int[][] touched = Array.ConvertAll(cracked, element =>
            mesh.CornersOf(element)
                .ToArray()
                .SelectMany(node => incidence.ElementsOf(node).ToArray())
                .Distinct()
                .ToArray()
        );
        Site[] sites =
        [
            .. cracked.Select(
                (element, site) =>
                    new Site(
                        element,
                        CentreOf(element),
                        MeshGeometry.Side(mesh, element),
                        [
                            .. touched[site]
                                .Select(other => Array.BinarySearch(cracked, other))
                                .Where(other => other >= 0 && other != site),
                        ]
                    )
            ),
        ];

        // Each site hands its nearest sound element on to its neighbours.
        double[] depths = [.. sites.Select(_ => double.PositiveInfinity)];
        var queue = new PriorityQueue<(int Site, int Sound), double>();
        void Offer(int site, int sound)
        {
            double depth = Math.Max(
                (sites[site].Position - CentreOf(sound)).Length - (MeshGeometry.Side(mesh, sound) / 2),
                sites[site].Size / 2
            );
            if (depth < depths[site])
            {
                queue.Enqueue((site, sound), depths[site] = depth);
            }
        }

        for (int site = 0; site < sites.Length; site++)
        {
            Array.ForEach([.. touched[site].Where(element => !isCracked(element))], sound => Offer(site, sound));
        }

        while (queue.TryDequeue(out var next, out double depth))
        {
            Array.ForEach(depth == depths[next.Site] ? sites[next.Site].Neighbours : [], neighbour =>
                Offer(neighbour, next.Sound)
            );
        }

        return new([.. sites.Select((site, index) => site with { Depth = depths[index] })]);
    }

    /// <summary>Points of joints lie on nodes, and are neighbours where they are nodes of one element.</summary>
    public static CrackZone OfJoints(Mesh mesh, IReadOnlyList<JointValues> points, Func<int, bool> isCracked)
    {
        int[] cracked = [.. Enumerable.Range(0, points.Count).Where(isCracked)];
        var at = Enumerable.Range(0, cracked.Length).ToLookup(site => Vector.From(points[cracked[site]].Position));
        var neighbours = Array.ConvertAll(cracked, _ => new SortedSet<int>());
        double[] sizes = new double[cracked.Length];
        for (int element = 0; element < mesh.ElementCount && cracked.Length > 0; element++)
        {
            int[] own = [.. mesh.NodesOf(element).ToArray().SelectMany(node => at[Vector.From(mesh.PositionOf(node))])];
            foreach (int site in own)
            {
                neighbours[site].UnionWith(own.Where(other => other != site));
                sizes[site] = Math.Max(sizes[site], MeshGeometry.Side(mesh, element));
            }
        }

        return new([
            .. cracked.Select(
                (point, site) =>
                    new Site(point, Vector.From(points[point].Position), sizes[site], [.. neighbours[site]])
            ),
        ]);
    }

    /// <summary>
    /// Whether a site lies midway between the sound material on its two sides. A piece that has none has no ridge.
    /// </summary>
    public bool IsOnRidge(int site) =>
        double.IsFinite(sites[site].Depth)
        && Array.TrueForAll(sites[site].Neighbours, other =>
            sites[other].Depth - sites[site].Depth <= FlatBelow * Distance(site, other)
        );

    /// <summary>The sites that can be reached from one over those that pass a test.</summary>
    public List<int> Around(int start, Func<int, bool> passes)
    {
        var (found, seen) = (new List<int> { start }, new HashSet<int> { start });
        for (int index = 0; index < found.Count; index++)
        {
            found.AddRange(sites[found[index]].Neighbours.Where(other => seen.Add(other) && passes(other)));
        }

        return found;
    }

    /// <summary>The sites within a distance of one, without crossing sound material.</summary>
    public List<int> Near(int site, double distance) => Around(site, other => Distance(site, other) <= distance);

    /// <summary>Dijkstra's cheapest ways from a site, each as its cost and its last but one site.</summary>
    public Dictionary<int, (double Cost, int From)> Ways(int start, HashSet<int> over, Func<int, double> toll)
    {
        var ways = new Dictionary<int, (double Cost, int From)> { [start] = (0, start) };
        var queue = new PriorityQueue<int, double>([(start, 0)]);
        while (queue.TryDequeue(out int site, out double cost))
        {
            foreach (int other in cost == ways[site].Cost ? sites[site].Neighbours.Where(over.Contains) : [])
            {
                double further = cost + (Distance(site, other) * toll(other));
                if (!ways.TryGetValue(other, out var known) || further < known.Cost)
                {
                    ways[other] = (further, site);
                    queue.Enqueue(other, further);
                }
            }
        }

        return ways;
    }

    public double Distance(int one, int other) => (sites[one].Position - sites[other].Position).Length;

    public Vector CentreOf(IReadOnlyCollection<int> some) =>
        1.0 / some.Count * some.Aggregate(default(Vector), (sum, site) => sum + sites[site].Position);

    /// <summary>The axes along which some sites spread.</summary>
    public Materials.Principal SpreadOf(IReadOnlyCollection<int> some)
    {
        var centre = CentreOf(some);
        return new(
            some.Select(site => sites[site].Position - centre)
                .Aggregate(default(Materials.Tensor), (sum, offset) => sum + Materials.Tensor.Outer(offset, offset))
        );
    }
}
