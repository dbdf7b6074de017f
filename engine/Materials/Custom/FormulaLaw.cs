using static System.FormattableString;

namespace Ual.Engine.Materials;

/// <summary>A user's softening law, given as a formula.</summary>
/// <param name="Threshold">κ₀.</param>
/// <param name="Damage">The damage at a history <c>kappa</c> of at least κ₀: it starts from 0, never falls, and stays
/// at or below 1.</param>
internal sealed record FormulaLaw(double Threshold, Formula Damage) : SofteningLaw
{
    private const string Subject = "The law's formula";
    private const int Samples = 400;
    private const double RoundOff = 1e-9,
        LargestRatio = 1e6;
    private static readonly FormulaCompiler<Kernel> Compiler = new("kappa");

    private CompiledFormula<Kernel>? compiled;

    private delegate (double Damage, double Slope) Kernel(double[] constants, double kappa);

    /// <summary>The damage at a history <c>kappa</c> of at least κ₀.</summary>
    public Formula Damage { get; } = Damage;

    /// <inheritdoc/>
    public override double Onset(double young) => Threshold;

    /// <inheritdoc/>
    public override (double Damage, double Slope) Evaluate(double kappa, double young, double bandWidth)
    {
        var (damage, slope) = Unclamped(kappa);
        return damage >= 1 ? (1, 0) : (Math.Max(damage, 0), slope);
    }

    /// <inheritdoc/>
    public bool Equals(FormulaLaw? other) =>
        other is not null && Threshold.Equals(other.Threshold) && Damage == other.Damage;

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Threshold, Damage);

    internal override IEnumerable<string> Mistakes()
    {
        string[] malformed =
        [
            .. Rule.Positive("The damage threshold", Threshold),
            .. Compiler.Mistakes(Subject, Damage),
        ];
        return malformed.Length > 0 ? malformed : SampledMistakes().Take(1);
    }

    private (double Damage, double Slope) Unclamped(double kappa)
    {
        var (kernel, constants) = compiled ??= Compiler.Compile(Damage);
        return kernel(constants, kappa);
    }

    private IEnumerable<string> SampledMistakes()
    {
        double previous = 0;
        for (int sample = 0; sample <= Samples; sample++)
        {
            // Densest near the threshold, where laws change fastest.
            double share = (double)sample / Samples,
                kappa = Threshold * Math.Pow(LargestRatio, share * share);
            var (damage, slope) = Unclamped(kappa);
            string? mistake = damage switch
            {
                _ when !double.IsFinite(damage + slope) => "must give a finite damage and slope",
                < -RoundOff or > 1 + RoundOff => "must stay between 0 and 1 (min and max can bound it)",
                > RoundOff when sample == 0 => "must give no damage at the threshold",
                _ when damage < previous - RoundOff || slope * kappa < -RoundOff => "must not let damage heal",
                _ => null,
            };
            if (mistake is not null)
            {
                yield return Invariant(
                    $"{Subject} {mistake}, but at kappa = {kappa:G6} the damage is {damage:G6} and its slope "
                ) + Invariant($"{slope:G6}.");
            }

            previous = damage;
        }
    }
}
