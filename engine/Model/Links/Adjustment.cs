using Ual.Engine.Elements;
using Ual.Engine.Meshes;

namespace Ual.Engine.Model;

/// <summary>
/// Puts both faces of a curved tie on one polygon. Two polygons of one curve leave slivers of void and of double
/// material, through which no tie passes an even stress. It serves linear edges, and faces that run through a solid's
/// depth.
/// </summary>
internal static class Adjustment
{
    // A face turns by less than this sine where it is straight, and by over the second at a corner, which stays.
    private const double Straight = 1e-9,
        Corner = 0.6;

    // An element must keep this share of its volume, or the mesh stays as it is.
    private const double LeastVolume = 0.3;

    public static Mesh Of(Mesh mesh, MeshFacet[] faces)
    {
        var domain = new Domain(mesh, []);
        BoundaryFacet[] facets =
        [
            .. faces
                .Select(face => new BoundaryFacet(domain, face.Element, face.Side, face.Nodes))
                .Where(facet =>
                    mesh.Dimension > 1
                    && !ReferenceElement.Of(mesh.Shapes[facet.Element]).IsQuadratic
                    && Math.Abs(facet.Normal.Z) < Straight
                ),
        ];
        Overlap[] overlaps = facets.Length == 0 ? [] : [.. Overlap.Among(facets).SelectMany(some => some)];
        if (Array.TrueForAll(overlaps, overlap => overlap.IsFlush))
        {
            return mesh;
        }

        var stations = StationsOf(mesh, facets);
        foreach (var overlap in overlaps)
        {
            Array.ForEach(overlap.Own.Nodes, node =>
                stations[node].Across.UnionWith(overlap.Other.Nodes.Select(other => stations[other]))
            );
        }

        Station[] all = [.. stations.Values.Distinct()];
        Array.ForEach(all, station =>
            station.Anchor = station.Nearest is { } other && other.Nearest == station ? station.Meeting(other) : null
        );
        var moves = all.ToDictionary(station => station, station => station.Anchor ?? station.BetweenAnchors());
        double[] coordinates = [.. mesh.Coordinates];
        foreach (var (node, station) in stations)
        {
            moves[station].CopyTo(coordinates.AsSpan(node * mesh.Dimension, 2));
        }

        var moved = mesh.MovedTo(coordinates);
        bool isSound = MeshGeometry
            .Volumes(moved)
            .Zip(MeshGeometry.Volumes(mesh))
            .All(pair => pair.First > LeastVolume * pair.Second);
        return isSound && !MeshChecks.Mistakes(moved).Any() ? moved : mesh;
    }

    /// <summary>The station of each node. In a solid, those above each other on one face share it.</summary>
    private static Dictionary<int, Station> StationsOf(Mesh mesh, BoundaryFacet[] facets)
    {
        Vector Flat(int node) => new(mesh.PositionOf(node)[0], mesh.PositionOf(node)[1], 0);
        var pairs = facets
            .SelectMany(facet =>
                facet.Nodes.SelectMany(
                    _ => facet.Nodes,
                    (one, other) => (one, other, IsAbove: (Flat(one) - Flat(other)).Length < Straight * facet.Size)
                )
            )
            .ToList();
        var columns = new DisjointSets(mesh.NodeCount);
        pairs.FindAll(pair => pair.IsAbove).ForEach(pair => columns.Join(pair.one, pair.other));
        Dictionary<int, Station> stations = [];
        foreach (var column in pairs.Select(pair => pair.one).Distinct().GroupBy(columns.Leader))
        {
            var station = new Station(Flat(column.Key));
            column.ToList().ForEach(node => stations[node] = station);
        }

        pairs.FindAll(pair => !pair.IsAbove).ForEach(pair => stations[pair.one].Beside.Add(stations[pair.other]));
        return stations;
    }

    /// <summary>A corner of one face's polygon.</summary>
    private sealed class Station(Vector position)
    {
        public Vector Position => position;

        public HashSet<Station> Beside { get; } = [];

        public HashSet<Station> Across { get; } = [];

        /// <summary>Where it goes, if it and one across are the nearest to each other.</summary>
        public Vector? Anchor { get; set; }

        public Station? Nearest => Across.MinBy(DistanceTo);

        private double Turn =>
            Beside.ToArray() is [var one, var other]
                ? (one.Position - position).Unit.Cross((other.Position - position).Unit).Length
                : 1;

        /// <summary>The corner of the two, or else the station of the coarser face.</summary>
        public Vector Meeting(Station other)
        {
            if (Math.Max(Turn, other.Turn) < Straight || Turn > Corner)
            {
                return position;
            }

            double coarser = (Beside.Average(DistanceTo) / other.Beside.Average(other.DistanceTo)) - 1;
            return other.Turn > Corner || coarser < -Straight ? other.Position
                : coarser > Straight ? position
                : 0.5 * (position + other.Position);
        }

        /// <summary>Its place on the chord between the next anchors on either side, if it has both.</summary>
        public Vector BetweenAnchors() =>
            Turn <= Corner && Walk(Beside.First()) is var (start, before) && Walk(Beside.Last()) is var (end, after)
                ? start + (before / (before + after) * (end - start))
                : position;

        private double DistanceTo(Station other) => (other.Position - position).Length;

        private (Vector Anchor, double Distance)? Walk(Station next)
        {
            double distance = DistanceTo(next);
            for (var last = this; next.Anchor is null; distance += last.DistanceTo(next))
            {
                if (next.Turn > Corner || next.Across.Count == 0 || next == this)
                {
                    return null;
                }

                var behind = last;
                (last, next) = (next, next.Beside.First(other => other != behind));
            }

            return (next.Anchor.Value, distance);
        }
    }
}
