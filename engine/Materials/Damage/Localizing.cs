using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Ual.Engine.Materials;

/// <summary>
/// The interaction g(d) of Poh and Sun (2017), which falls from 1 so that the damaged band stops widening.
/// </summary>
/// <param name="Residual">R, the interaction at full damage.</param>
/// <param name="Rate">η, how fast it falls.</param>
public sealed record Localizing(double Residual = 0.005, double Rate = 5)
{
    /// <summary>
    /// A factor times g at four points, and its derivative. Inlined, it would keep its callers from being precompiled.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    internal void Interaction(
        double factor,
        in Vector256<double> damage,
        out Vector256<double> value,
        out Vector256<double> slope
    )
    {
        double end = Math.Exp(-Rate),
            scale = factor / (1 - end);
        var decay = scale * (1 - Residual) * Vector256.Exp(-Rate * damage);
        slope = -Rate * decay;
        value = decay + Vector256.Create(scale * (Residual - end));
    }

    internal IEnumerable<string> Mistakes() =>
        [
            .. Rule.Require(Residual is > 0 and <= 1, "The residual interaction R", "above 0 and at most 1", Residual),
            .. Rule.Positive("The interaction's rate η", Rate),
        ];
}
