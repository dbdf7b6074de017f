using Ual.Engine.Elements;

namespace Ual.Engine.Assembly;

/// <summary>
/// A point of a crack's middle line, with the line's direction there and the site that it stands for.
/// </summary>
internal readonly record struct RidgePoint(int Site, Vector Position, Vector Direction);

/// <summary>One crack: its middle line, and the sites that belong to it.</summary>
internal sealed record Ridge(RidgePoint[] Line, int[] Sites);

/// <summary>Parts a zone into cracks, and finds the middle line of each.</summary>
internal static class Ridges
{
    // A crack takes the sites within so many times its depth, and one element more.
    private const double Claim = 1.5;

    // A band narrows towards its tip by no more than this slope.
    private const double Taper = 0.25;

    // A line is smoothed over so many elements to either side, which takes the stairs out of an inclined one.
    private const double Smoothing = 4;

    /// <summary>
    /// In the plane, the longest way along a ridge is a crack, and what that leaves over are its branches.
    /// </summary>
    public static IEnumerable<Ridge> InPlane(CrackZone zone)
    {
        var sites = zone.Sites;
        bool[] isTaken = new bool[sites.Length];
        for (int start = 0; start < sites.Length; start += isTaken[start] ? 1 : 0)
        {
            if (isTaken[start])
            {
                continue;
            }

            HashSet<int> piece = [.. zone.Around(start, site => !isTaken[site])];
            int[] chain = LongestChain(zone, piece);
            bool isBranch = piece.Any(site => Array.Exists(sites[site].Neighbours, other => isTaken[other]));
            bool counts =
                chain.Length > 0
                && (
                    !isBranch
                    || zone.Distance(chain[0], chain[^1])
                        > 2 * chain.Max(site => sites[site].Depth + (sites[site].Size / 2))
                );
            int[] own = counts
                ?
                [
                    .. chain
                        .SelectMany(site => zone.Near(site, (Claim * sites[site].Depth) + sites[site].Size))
                        .Distinct()
                        .Where(piece.Contains),
                ]
                : [.. piece];
            Array.ForEach(own, site => isTaken[site] = true);
            if (counts)
            {
                Vector Centred(int site) =>
                    zone.CentreOf([
                        .. zone.Near(site, 1.5 * sites[site].Size)
                            .Where(other => other == site || zone.IsOnRidge(other)),
                    ]);
                yield return new(Smoothed(zone, chain, Array.ConvertAll(chain, Centred)), own);
            }
        }
    }

    /// <summary>
    /// In a bar or a solid, each connected piece is a crack, whose line runs along its longest extent.
    /// </summary>
    public static IEnumerable<Ridge> OfPieces(CrackZone zone)
    {
        HashSet<int> taken = [];
        foreach (int start in Enumerable.Range(0, zone.Sites.Length).Where(site => !taken.Contains(site)))
        {
            var piece = zone.Around(start, _ => true);
            taken.UnionWith(piece);
            if (piece.FindAll(zone.IsOnRidge) is [var first, ..] ridge)
            {
                var (axis, size) = (
                    zone.SpreadOf(ridge).FirstAxis.Direction(),
                    ridge.Average(site => zone.Sites[site].Size)
                );
                int[][] slices =
                [
                    .. ridge
                        .GroupBy(site =>
                            Math.Round(axis.Dot(zone.Sites[site].Position - zone.Sites[first].Position) / size)
                        )
                        .OrderBy(slice => slice.Key)
                        .Select(slice => slice.ToArray()),
                ];
                yield return new(
                    Smoothed(
                        zone,
                        Array.ConvertAll(slices, slice => slice[0]),
                        Array.ConvertAll(slices, zone.CentreOf)
                    ),
                    [.. piece]
                );
            }
        }
    }

    /// <summary>From one end of a piece's ridge to the other, keeping to where it is deep.</summary>
    private static int[] LongestChain(CrackZone zone, HashSet<int> piece)
    {
        if (piece.Where(zone.IsOnRidge).ToArray() is not [var any, ..] ridge)
        {
            return [];
        }

        int Furthest(int from)
        {
            var ways = zone.Ways(from, piece, _ => 1);
            return ridge.MaxBy(site => ways[site].Cost);
        }

        int first = Furthest(any);
        var deepWays = zone.Ways(first, piece, site => Math.Pow(zone.Sites[site].Size / zone.Sites[site].Depth, 2));
        List<int> chain = [Furthest(first)];
        while (chain[^1] != first)
        {
            chain.Add(deepWays[chain[^1]].From);
        }

        // The stairs of a wide band's rim pass for a ridge here and there, and would draw its ends aside.
        bool IsOnRim(int site) =>
            chain.Exists(other =>
                zone.Sites[other].Depth - zone.Sites[site].Depth
                > (zone.Sites[site].Size / 2) + (Taper * zone.Distance(site, other))
            );
        return [.. chain[chain.FindIndex(site => !IsOnRim(site))..(chain.FindLastIndex(site => !IsOnRim(site)) + 1)]];
    }

    /// <summary>
    /// Fits a straight line about each point, by the distance along the chain, which keeps the ends in place.
    /// </summary>
    private static RidgePoint[] Smoothed(CrackZone zone, int[] chain, Vector[] points)
    {
        double[] along = new double[chain.Length];
        for (int i = 1; i < chain.Length; i++)
        {
            along[i] = along[i - 1] + (points[i] - points[i - 1]).Length;
        }

        return
        [
            .. chain.Select(
                (site, i) =>
                {
                    double reach = (Smoothing * zone.Sites[site].Size) + zone.Sites[site].Depth;
                    var near = points
                        .Select(
                            (point, j) =>
                                (
                                    Point: point,
                                    Along: along[j] - along[i],
                                    Weight: 1 - Math.Pow((along[j] - along[i]) / reach, 2)
                                )
                        )
                        .Where(one => one.Weight > 0)
                        .ToArray();
                    double total = near.Sum(one => one.Weight),
                        middle = near.Sum(one => one.Weight * one.Along) / total,
                        spread = near.Sum(one => one.Weight * Math.Pow(one.Along - middle, 2));
                    var mean = near.Aggregate(default(Vector), (sum, one) => sum + (one.Weight / total * one.Point));
                    var slope = near.Aggregate(default(Vector), (sum, one) =>
                        sum + (one.Weight * (one.Along - middle) / Math.Max(spread, 1e-300) * (one.Point - mean))
                    );
                    if (!(slope.Length > 1e-6))
                    {
                        return new RidgePoint(site, mean, default);
                    }

                    // Centring draws an end inwards, so each point goes back along the line to its site.
                    var (position, direction) = (mean - (middle * slope), 1 / slope.Length * slope);
                    return new RidgePoint(
                        site,
                        position + (direction.Dot(zone.Sites[site].Position - position) * direction),
                        direction
                    );
                }
            ),
        ];
    }
}
