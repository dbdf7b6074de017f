using static System.FormattableString;

namespace Ual.Engine.Materials;

/// <summary>
/// A user's softening law, given at some histories. The stress (1 − d) E κ is linear between them, so that two rows
/// give linear softening exactly, and keeps its last value beyond them.
/// </summary>
/// <param name="Histories">Rising values of κ, of which the first is the threshold.</param>
/// <param name="Damages">The damage at each: it starts from 0, never falls, and stays at or below 1.</param>
internal sealed record TableLaw(double[] Histories, double[] Damages) : SofteningLaw
{
    /// <inheritdoc/>
    public override double Onset(double young) => Histories[0];

    /// <inheritdoc/>
    public override (double Damage, double Slope) Evaluate(double kappa, double young, double bandWidth)
    {
        int found = Array.BinarySearch(Histories, kappa),
            row = Math.Max(found >= 0 ? found : ~found - 1, 0);
        double modulus =
            row + 1 < Histories.Length ? (Stress(row + 1) - Stress(row)) / (Histories[row + 1] - Histories[row]) : 0;
        double intact = (Stress(row) + (modulus * (kappa - Histories[row]))) / kappa;
        return (1 - intact, (intact - modulus) / kappa);
    }

    /// <inheritdoc/>
    public bool Equals(TableLaw? other) =>
        other is not null
        && Histories.AsSpan().SequenceEqual(other.Histories)
        && Damages.AsSpan().SequenceEqual(other.Damages);

    /// <inheritdoc/>
    public override int GetHashCode() => Histories.Concat(Damages).Aggregate(0, HashCode.Combine);

    internal override IEnumerable<string> Mistakes()
    {
        if (Histories.Length != Damages.Length || Histories.Length < 2)
        {
            return
            [
                $"The law's table needs two rows or more, each a history and a damage, but has {Histories.Length} "
                    + $"histories and {Damages.Length} damages.",
            ];
        }

        return
        [
            .. Rule.Positive("The first kappa of the law's table, its threshold,", Histories[0]),
            .. Rule.Require(Damages[0] == 0, "The first damage of the law's table", "0", Damages[0]),
            .. Enumerable.Range(1, Histories.Length - 1).SelectMany(MistakesOfRow).Take(5),
        ];
    }

    private double Stress(int row) => (1 - Damages[row]) * Histories[row];

    private string[] MistakesOfRow(int row) =>
        [
            .. Rule.Require(
                Histories[row] > Histories[row - 1] && double.IsFinite(Histories[row]),
                $"The history in row {row + 1} of the law's table",
                Invariant($"finite and above the {Histories[row - 1]} before it"),
                Histories[row]
            ),
            .. Rule.Between(
                $"Damage cannot heal or pass 1: the damage in row {row + 1} of the law's table",
                Damages[row],
                Damages[row - 1],
                1
            ),
        ];
}
