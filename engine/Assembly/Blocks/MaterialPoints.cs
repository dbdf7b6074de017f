using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Ual.Engine.Sparse;

namespace Ual.Engine.Assembly;

/// <summary>The state of all elements, each in its own slice. It never changes; a commit makes a new one.</summary>
internal sealed record MaterialState(double[] Values);

/// <summary>The old state of the integration points, and their trial state at the last evaluation.</summary>
internal sealed class MaterialPoints
{
    private readonly int[] firstSurface;

    public MaterialPoints(Discretization model)
    {
        firstSurface = model.FirstSurface;
        (Driver, Threshold, Weight) = (
            new double[model.SurfaceCount],
            new double[model.SurfaceCount],
            new double[model.SurfaceCount]
        );
        Array.Fill(Threshold, double.PositiveInfinity);
        Scratch = HugePages.Zeros<double>(model.FirstScratch[^1]);
        (FieldMoves, HeldBy) = (new bool[model.ElementCount], new double[model.Dofs.Count]);
        Drives = new double[model.Bounds is null ? 0 : model.Unknowns.Length];
        IsRevised = new bool[model.ElementCount];
        Array.Fill(IsRevised, true);
    }

    public MaterialState Old { get; set; } = new([]);

    /// <summary>See <see cref="Materials.PointInput.LoadingMargin"/>.</summary>
    public double LoadingMargin { get; set; }

    /// <summary>Of each loading surface, in the trial state.</summary>
    public double[] Driver { get; }

    /// <summary>Of each <see cref="Materials.Surface"/>, in the old state.</summary>
    public double[] Threshold { get; }

    public double[] Weight { get; }

    /// <summary>What blocks keep of the trial state between calls.</summary>
    public double[] Scratch { get; }

    /// <summary>The elements whose committed state has changed since their matrix was computed.</summary>
    public bool[] IsRevised { get; }

    /// <summary>The elements in which a node of a bounded field is free, or away from its committed value.</summary>
    public bool[] FieldMoves { get; }

    /// <summary>
    /// For an unknown that is held at a bound, the diagonal entry that is all of its row; zero for the others.
    /// </summary>
    public double[] HeldBy { get; }

    /// <summary>
    /// What each element adds to the <see cref="Materials.PointOutput.Drive"/> of its nodes, in the places of their
    /// unknowns.
    /// </summary>
    public double[] Drives { get; }

    /// <summary>Takes out of a product of element matrices the rows that bounds replace.</summary>
    public static void ClearHeld(ReadOnlySpan<double> heldBy, Span<double> product)
    {
        for (int row = 0; row < heldBy.Length; row++)
        {
            product[row] = heldBy[row] > 0 ? 0 : product[row];
        }
    }

    /// <summary>
    /// The first surface, from this one on, whose driver is not under this share of its threshold; or else the end.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int NextNear(int surface, int end, double share)
    {
        double[] drivers = Driver,
            thresholds = Threshold;
        while (
            surface + 4 <= end
            && !Vector256.GreaterThanOrEqualAny(
                Vector256.Create(drivers, surface),
                share * Vector256.Create(thresholds, surface)
            )
        )
        {
            surface += 4;
        }

        while (surface < end && !(drivers[surface] >= share * thresholds[surface]))
        {
            surface++;
        }

        return surface;
    }

    /// <summary>Whether a commit would change an element's state.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Changes(int element) => FieldMoves[element] || Exceeds(element, 1);

    /// <summary>Whether one of an element's drivers is above this share of its threshold.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Exceeds(int element, double share)
    {
        for (int surface = firstSurface[element]; surface < firstSurface[element + 1]; surface++)
        {
            if (Driver[surface] > share * Threshold[surface])
            {
                return true;
            }
        }

        return false;
    }
}
