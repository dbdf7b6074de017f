namespace Ual.Engine.Materials;

/// <summary>
/// Keeps a crack band's dissipation at G_f whatever holds it from the sides. A point dissipates ρ = ε·Cε/(E κ²) times
/// what it would in uniaxial stress, and ρ changes as its neighbours unload. So after each step the opening goes on
/// from where it is, at the rate that spends what is left of G_f. Openings are in units of G_f/f_t.
/// </summary>
/// <param name="Offset">The opening is Offset + Factor × h d κ.</param>
/// <param name="Factor">The factor on the element's width h.</param>
/// <param name="Ratio">ρ at the last step.</param>
/// <param name="Unspent">The share of G_f by which the steps so far fell short of the cohesive curve.</param>
/// <param name="TensionShare">
/// Held sides would let a band carry more than it cracked at, and so crack its neighbours. A cracked point is therefore
/// driven by at least this share of Rankine's strain.
/// </param>
internal readonly record struct BandScale(
    double Offset,
    double Factor,
    double Ratio,
    double Unspent,
    double TensionShare
)
{
    public const int Size = 5,
        PlaceOfTensionShare = 4;

    // With under this share of G_f left, corrections fade out, so that they put no kinks into the curve's tail.
    private const double Tail = 0.02;

    // A correction changes the rate of opening by at most this factor, and stays this far from the width that snaps
    // back.
    private const double MostCorrection = 2,
        ShareOfWidest = 0.9;

    // A point that stands for little area would soften more steeply than its neighbours can hold, and each would put a
    // deep snap-back into the path. It is given this share of that width at most.
    private const double Gentle = 0.3;

    /// <summary>That of other codes, and of a point that has not yet cracked.</summary>
    public static BandScale Conventional => new(0, 1, double.NaN, 0, 0);

    /// <summary>The same for a point whose width is not its element's.</summary>
    public BandScale Within(CrackBandLaw law, double young, double width, double element) =>
        this with
        {
            Factor = Math.Min(Factor, LargestFactor(law, young, width, element)),
        };

    /// <summary>The scale after a step in which κ grew.</summary>
    public BandScale After(
        CrackBandLaw law,
        double young,
        double width,
        double oldKappa,
        double kappa,
        double ratio,
        double element
    )
    {
        var (from, to) = (
            law.CrackAt(oldKappa, young, width * Factor, Offset),
            law.CrackAt(kappa, young, width * Factor, Offset)
        );

        // Both ways of counting the step's energy are the triangle that it sweeps from the origin.
        double perStrain = width * law.Strength / law.FractureEnergy,
            meanRatio = double.IsNaN(Ratio) ? ratio : (Ratio + ratio) / 2;
        double byOpening = ((from.Stress * to.Opening) - (to.Stress * from.Opening)) / 2;
        double byStrain = meanRatio * perStrain * ((from.Stress * to.Strain) - (to.Stress * from.Strain)) / 2;
        double unspent = Unspent + byOpening - byStrain;

        // What would be left of G_f if the band went on with the factor ρ.
        double left = unspent + (to.Stress * (to.Opening - (ratio * perStrain * to.Strain)) / 2);
        double factor =
            ratio / Math.Clamp(1 + (left / (law.EnergyBeyond(to.Opening) + Tail)), 1 / MostCorrection, MostCorrection);
        factor = Math.Min(factor, LargestFactor(law, young, width, element));
        return new(to.Opening - (factor * perStrain * to.Strain), factor, ratio, unspent, TensionShare);
    }

    private static double LargestFactor(CrackBandLaw law, double young, double width, double element) =>
        Math.Max(
            element,
            Math.Clamp(MostCorrection * element, Gentle * law.WidestBand(young), ShareOfWidest * law.WidestBand(young))
        ) / width;
}
