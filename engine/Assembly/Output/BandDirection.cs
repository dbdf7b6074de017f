using Ual.Engine.Elements;
using Ual.Engine.Materials;
using Ual.Engine.Meshes;

namespace Ual.Engine.Assembly;

/// <summary>
/// Compares the way that a crack band runs with the way that it opens. A crack that is free to turn runs across its
/// largest strain.
/// </summary>
internal static class BandDirection
{
    // Within this many diameters of an element, the zigzag of a band through the mesh evens out.
    private const double Reach = 2.5;

    // An element that has dissipated under this share of the most per area is beside the crack, not in it.
    private const double InCrack = 0.1;

    // Cracked elements form a band if their spread across it, as a variance, is under this share of that along it.
    private const double Slender = 0.25;

    /// <summary>
    /// The angle, in degrees, between the bands' normal and their largest strain: its mean by dissipation.
    /// </summary>
    /// <param name="mesh">The mesh.</param>
    /// <param name="openings">For each element, n ⊗ n of its largest strain, summed by what it dissipated.</param>
    public static double Skew(Mesh mesh, Tensor[] openings)
    {
        double[] sizes =
        [
            .. openings.Select((opening, element) => opening.Trace > 0 ? CrackBand.Diameter(mesh, element) : 1),
        ];
        double[] centres = MeshGeometry.Centroids(mesh);
        double PerArea(int element) => openings[element].Trace / Math.Pow(sizes[element], mesh.Dimension - 1);
        double least = InCrack * Enumerable.Range(0, openings.Length).Max(PerArea),
            angles = 0,
            total = 0;
        var cracked = Enumerable
            .Range(0, openings.Length)
            .Where(element => PerArea(element) > least)
            .Select(element => new Cracked(
                Vector.From(centres.AsSpan(element * mesh.Dimension, mesh.Dimension)),
                sizes[element],
                openings[element]
            ))
            .ToArray();
        Func<Vector, double> along = LongestAxis(cracked);
        Array.Sort(Array.ConvertAll(cracked, one => along(one.Centre)), cracked);
        for (int i = 0; i < cracked.Length; i++)
        {
            // Sorted along an axis, an element's neighbours lie in one short stretch of the list.
            var (first, last, reach) = (i, i, Reach * cracked[i].Size);
            while (first > 0 && along(cracked[i].Centre - cracked[first - 1].Centre) < reach)
            {
                first--;
            }

            while (last + 1 < cracked.Length && along(cracked[last + 1].Centre - cracked[i].Centre) < reach)
            {
                last++;
            }

            total += cracked[i].Opening.Trace;
            angles +=
                cracked[i].Opening.Trace
                * SkewAt(cracked[i].Centre, reach, cracked.AsSpan(first..(last + 1)), mesh.Dimension);
        }

        return total > 0 ? double.RadiansToDegrees(angles / total) : 0;
    }

    /// <summary>Zero where the cracked elements form no band.</summary>
    private static double SkewAt(Vector centre, double reach, ReadOnlySpan<Cracked> cracked, int dimension)
    {
        (Tensor opening, Tensor spread, Vector mean, int count) = (default, default, default, 0);
        foreach (var other in cracked)
        {
            var offset = other.Centre - centre;
            if (offset.Length < reach)
            {
                double weight = other.Opening.Trace;
                (opening, spread, mean, count) = (
                    opening + other.Opening,
                    spread + (weight * Tensor.Outer(offset, offset)),
                    mean + (weight * offset),
                    count + 1
                );
            }
        }

        var axes = new Principal(spread - (1 / opening.Trace * Tensor.Outer(mean, mean)));
        if (count < 3 || (dimension == 2 ? axes.Second : axes.Third) > Slender * axes.First)
        {
            return 0;
        }

        // In a solid that is one element thick, the band shows only one of its two directions.
        var inBand =
            dimension == 3 && axes.Third < Slender * axes.Second && axes.Second > Slender * axes.First
                ? axes.FirstAxis + axes.SecondAxis
                : axes.FirstAxis;
        return Math.Asin(Math.Sqrt(Math.Clamp(inBand.Dot(new Principal(opening).FirstAxis), 0, 1)));
    }

    private static Func<Vector, double> LongestAxis(Cracked[] cracked)
    {
        double Extent(int axis) =>
            cracked.Length == 0 ? 0 : cracked.Max(one => one.Centre[axis]) - cracked.Min(one => one.Centre[axis]);
        return Vector.Along(Enumerable.Range(0, 3).MaxBy(Extent)).Dot;
    }

    private readonly record struct Cracked(Vector Centre, double Size, Tensor Opening);
}
