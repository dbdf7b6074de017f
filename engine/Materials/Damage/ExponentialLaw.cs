namespace Ual.Engine.Materials;

/// <summary>The law of Peerlings and Geers, d = 1 − (κ₀/κ)(1 − α + α exp(−β(κ − κ₀))).</summary>
/// <param name="Threshold">κ₀.</param>
/// <param name="Alpha">The share of the strength that is lost.</param>
/// <param name="Beta">How fast it is lost.</param>
internal sealed record ExponentialLaw(double Threshold, double Alpha, double Beta) : SofteningLaw
{
    /// <inheritdoc/>
    public override double Onset(double young) => Threshold;

    /// <inheritdoc/>
    public override (double Damage, double Slope) Evaluate(double kappa, double young, double bandWidth)
    {
        double ratio = Threshold / kappa,
            decay = Alpha * Math.Exp(-Beta * (kappa - Threshold));
        double intact = ratio * (1 - Alpha + decay);
        return (1 - intact, (intact / kappa) + (ratio * Beta * decay));
    }

    internal override IEnumerable<string> Mistakes() =>
        [
            .. Rule.Positive("The damage threshold", Threshold),
            .. Rule.Between("The exponential law's alpha", Alpha, 0, 1),
            .. Rule.NotNegative("The exponential law's beta", Beta),
        ];
}
