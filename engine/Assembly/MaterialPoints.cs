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
}
