using Ual.Engine.Elements;
using Ual.Engine.Meshes;

namespace Ual.Engine.Assembly;

/// <summary>
/// One crack, as a signed distance at the nodes near it. It cuts the elements whose corners have both signs.
/// </summary>
internal sealed class CrackSurface(int number, Mesh mesh, Terrain terrain)
{
    // The cosine within which a crack lies along a plane, and the one beyond which it runs across a notch.
    private const double Along = 0.9,
        AcrossNotch = 0.97;

    // Within this share of an element, a crack comes from a tip and a node lies beside that.
    private const double AtTip = 0.3;

    // A node that changes sides lies this share of an element beyond the crack.
    private const double Beyond = 0.01;

    private readonly Dictionary<int, double> distances = [];
    private readonly HashSet<int> met = [];

    // The nodes that may yet change sides: those of no element that has cracked, and of no support.
    private readonly List<int> provisional = [];

    public int Number => number;

    /// <summary>The distance of a corner of an element that it cuts.</summary>
    public double DistanceOf(int node) => terrain.LeadersOf(node).Average(leader => distances[leader]);

    /// <summary>How far that corner moves as the crack opens by one.</summary>
    public double MotionOf(int node) => terrain.LeadersOf(node).Average(leader => distances[leader] > 0 ? 1.0 : 0);

    /// <summary>Takes over the distances of the corners of an element that has cracked.</summary>
    public void Keep(int element, ReadOnlySpan<double> ofCorners)
    {
        met.Add(element);
        for (int corner = 0; corner < ofCorners.Length; corner++)
        {
            distances.TryAdd(mesh.CornersOf(element)[corner], ofCorners[corner]);
        }
    }

    /// <summary>Whether it cuts an element. It says so only once.</summary>
    public bool Meets(int element) => !met.Contains(element) && PlaceIn(element) is not null && met.Add(element);

    public bool IsLaidIn(int element)
    {
        foreach (int corner in terrain.CornersOf(element))
        {
            if (!distances.ContainsKey(corner))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>The mean place at which it passes between an element's corners, if it does.</summary>
    public Vector? PlaceIn(int element)
    {
        (Vector sum, int count) = (default, 0);
        foreach (int ahead in terrain.CornersOf(element))
        {
            double above = distances.GetValueOrDefault(ahead);
            foreach (int behind in above > 0 ? terrain.CornersOf(element) : [])
            {
                if (distances.TryGetValue(behind, out double below) && below <= 0)
                {
                    double share = above / (above - below);
                    sum +=
                        ((1 - share) * terrain.FootingOf(ahead).Position)
                        + (share * terrain.FootingOf(behind).Position);
                    count++;
                }
            }
        }

        return count > 0 ? 1.0 / count * sum : null;
    }

    /// <summary>
    /// Gives an element's corners that have none their distances from a plane, and returns its normal. A crack that
    /// runs along a plane of symmetry stays on it, though the strain on one side would turn it away. Behind a tip it
    /// follows the notch, however it has kinked.
    /// </summary>
    public Vector Lay(int element, Vector place, Vector normal)
    {
        double size = terrain.SizeOf(element);
        (Vector mirror, Vector tip, Vector back) = (default, default, default);
        normal = AlongFront(element, normal);
        foreach (int corner in terrain.CornersOf(element))
        {
            var footing = terrain.FootingOf(corner);
            foreach (var outwards in footing.Mirrors)
            {
                mirror = Math.Abs(outwards.Dot(normal)) > Along ? outwards : mirror;
            }

            bool isOnCrack = Math.Abs(normal.Dot(terrain.PositionOf(corner) - place)) < AtTip * size;
            if (footing.Back != default && isOnCrack && Math.Abs(footing.Back.Dot(normal)) < AcrossNotch)
            {
                (tip, back) = (terrain.PositionOf(corner), footing.Back);
            }
        }

        int sense = mirror == default ? 0 : Math.Sign(mirror.Dot(normal));
        foreach (int corner in terrain.CornersOf(element))
        {
            var footing = terrain.FootingOf(corner);
            double distance =
                sense != 0 ? (footing.IsOn(mirror) ? 0.5 : -0.5) * sense * size
                : back.Dot(terrain.PositionOf(corner) - tip) > AtTip * size
                    ? (normal - (back.Dot(normal) * back)).Unit.Dot(footing.Position - tip)
                : normal.Dot(footing.Position - place);
            if (distances.TryAdd(corner, distance) && !terrain.IsHeld(corner, normal))
            {
                provisional.Add(corner);
            }
        }

        return sense != 0 ? sense * mirror : normal;
    }

    /// <summary>
    /// A node whose elements are all cut would go with either face, and leave some of their energy unspent. It changes
    /// sides if that leaves it in a sound element: alone, or with its like through the depth of a solid. Gives the
    /// elements that are then cut no more.
    /// </summary>
    public IEnumerable<int> Anchor(Func<int, bool> isCut)
    {
        bool Floats(int node) => terrain.ElementsAt(node).ToArray().All(isCut);
        HashSet<int> floating = [.. provisional.Where(Floats)];
        foreach (int node in provisional.Where(node => floating.Remove(node) && Floats(node)))
        {
            List<int> group = [node];
            int[] spared = TryChangeOfSide(group);
            for (int i = 0; spared.Length == 0 && i < group.Count; i++)
            {
                group.AddRange(
                    terrain
                        .NodesBeside(group[i])
                        .Where(other =>
                            floating.Contains(other)
                            && distances[other] > 0 == distances[node] > 0
                            && floating.Remove(other)
                            && Floats(other)
                        )
                );
            }

            foreach (int element in group.Count > 1 ? TryChangeOfSide(group) : spared)
            {
                yield return element;
            }
        }
    }

    /// <summary>A crack leaves a slanted notch along the whole of its front, and twists only beyond that.</summary>
    private Vector AlongFront(int element, Vector normal)
    {
        foreach (int corner in terrain.CornersOf(element))
        {
            if (terrain.FootingOf(corner).Line is var line && line != default && Math.Abs(line.Dot(normal)) < Along)
            {
                return (normal - (line.Dot(normal) * line)).Unit;
            }
        }

        return normal;
    }

    private int[] TryChangeOfSide(List<int> nodes)
    {
        int[] ring = [.. nodes.SelectMany(node => terrain.ElementsAt(node).ToArray()).Distinct()];
        var before = nodes.ConvertAll(node => distances[node]);
        nodes.ForEach(node => distances[node] = (before[0] > 0 ? -Beyond : Beyond) * terrain.SizeOf(ring[0]));
        int[] spared = Array.FindAll(ring, element => PlaceIn(element) is null);
        if (spared.Length > 0 && spared.Length < ring.Length)
        {
            return spared;
        }

        foreach (var (node, distance) in nodes.Zip(before))
        {
            distances[node] = distance;
        }

        return [];
    }
}
