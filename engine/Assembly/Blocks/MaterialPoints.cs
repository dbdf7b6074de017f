using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Ual.Engine.Materials;

namespace Ual.Engine.Assembly;

/// <summary>The committed state of all integration points. A commit makes a new one.</summary>
/// <param name="Largest">κ: the largest driving strain so far, and at least κ₀.</param>
/// <param name="BandWidths">The crack band's width at each element, or nothing without crack-band laws.</param>
internal sealed record History(double[] Largest, double[] BandWidths)
{
    public double BandWidthOf(int element) => BandWidths.Length > 0 ? BandWidths[element] : 0;
}

/// <summary>The integration points' committed state, and their trial state at the last evaluation.</summary>
internal sealed class MaterialPoints(int count)
{
    public History History { get; set; } = new([], []);

    /// <summary>A point loads when its driving strain is above its history less this: ST, or −∞ to freeze damage.</summary>
    public double LoadingMargin { get; set; }

    public double[] CommittedDamage { get; } = new double[count];

    /// <summary>See <see cref="Materials.MaterialModel.Sensitivity"/>; at the committed history.</summary>
    public double[] Sensitivity { get; } = new double[count];

    /// <summary>The driving strain: the equivalent or the nonlocal one.</summary>
    public double[] Driver { get; } = new double[count];

    public double[] Damage { get; } = new double[count];

    /// <summary>∂d/∂κ where the point loads, else zero.</summary>
    public double[] Slope { get; } = new double[count];

    /// <summary>Sets the trial state of four points from their driving strains, and gives their damage.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<double> Load(int first, int element, MaterialModel material, Vector256<double> driver)
    {
        driver.CopyTo(Driver, first);
        Vector256.Create(CommittedDamage, first).CopyTo(Damage, first);
        Vector256<double>.Zero.CopyTo(Slope, first);
        if (Vector256.GreaterThanAny(driver, Vector256.Create(History.Largest, first) - Vector256.Create(LoadingMargin)))
        {
            Soften(first, element, material);
        }

        return Vector256.Create(Damage, first);
    }

    private void Soften(int first, int element, MaterialModel material)
    {
        for (int point = first; point < first + TensorLanes.Count; point++)
        {
            if (Driver[point] > History.Largest[point] - LoadingMargin)
            {
                (Damage[point], Slope[point]) = material.Damage(Driver[point], History.BandWidthOf(element));
            }
        }
    }
}
