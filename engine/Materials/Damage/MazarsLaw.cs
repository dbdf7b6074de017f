namespace Ual.Engine.Materials;

/// <summary>Mazars' law, d = 1 − κ₀(1 − A)/κ − A exp(−B(κ − κ₀)). It keeps a stress of (1 − A) E κ₀.</summary>
/// <param name="Threshold">κ₀.</param>
/// <param name="A">The share of the strength that is lost.</param>
/// <param name="B">How fast it is lost.</param>
internal sealed record MazarsLaw(double Threshold, double A, double B) : SofteningLaw
{
    /// <inheritdoc/>
    public override double Onset(double young) => Threshold;

    /// <inheritdoc/>
    public override (double Damage, double Slope) Evaluate(double kappa, double young, double bandWidth)
    {
        double residual = Threshold * (1 - A) / kappa,
            decay = A * Math.Exp(-B * (kappa - Threshold));
        return (1 - residual - decay, (residual / kappa) + (B * decay));
    }

    internal override IEnumerable<string> Mistakes() =>
        [
            .. Rule.Positive("The damage threshold", Threshold),
            .. Rule.Between("Mazars' A", A, 0, 1),
            .. Rule.Positive("Mazars' B", B),
        ];
}
