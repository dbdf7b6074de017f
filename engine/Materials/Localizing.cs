namespace Ual.Engine.Materials;

/// <summary>The interaction g(d) of Poh and Sun (2017), which falls from 1 so that the damaged band stops widening.</summary>
/// <param name="Residual">R, the interaction at full damage.</param>
/// <param name="Rate">η, how fast it falls.</param>
public sealed record Localizing(double Residual = 0.005, double Rate = 5)
{
    internal (double Value, double Slope) Interaction(double damage)
    {
        double end = Math.Exp(-Rate), decay = (1 - Residual) * Math.Exp(-Rate * damage);
        return ((decay + Residual - end) / (1 - end), -Rate * decay / (1 - end));
    }

    internal IEnumerable<string> Mistakes() =>
    [
        .. Rule.Require(Residual is > 0 and <= 1, "The residual interaction R", "above 0 and at most 1", Residual),
        .. Rule.Positive("The interaction's rate η", Rate),
    ];
}
