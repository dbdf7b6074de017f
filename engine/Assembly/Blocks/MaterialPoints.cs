using System.Runtime.CompilerServices;

namespace Ual.Engine.Assembly;

/// <summary>The committed state of all elements, each in its own slice. It never changes; a commit makes a new one.</summary>
internal sealed record MaterialState(double[] Values);

/// <summary>The committed state of the integration points, and their trial state at the last evaluation.</summary>
internal sealed class MaterialPoints
{
    private readonly int[] firstSurface;

    public MaterialPoints(Discretization model)
    {
        firstSurface = model.FirstSurface;
        (Driver, Threshold, Weight) = (new double[model.SurfaceCount], new double[model.SurfaceCount], new double[model.SurfaceCount]);
        Array.Fill(Threshold, double.PositiveInfinity);
        Scratch = new double[model.FirstScratch[^1]];
        IsRevised = new bool[model.ElementCount];
        Array.Fill(IsRevised, true);
    }

    public MaterialState Committed { get; set; } = new([]);

    /// <summary>See <see cref="Materials.PointInput.LoadingMargin"/>.</summary>
    public double LoadingMargin { get; set; }

    /// <summary>Of each loading surface, in the trial state.</summary>
    public double[] Driver { get; }

    /// <summary>Of each <see cref="Materials.Surface"/>, in the committed state.</summary>
    public double[] Threshold { get; }

    public double[] Weight { get; }

    /// <summary>What blocks keep of the trial state between calls.</summary>
    public double[] Scratch { get; }

    /// <summary>The elements whose committed state has changed since their matrix was computed.</summary>
    public bool[] IsRevised { get; }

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
