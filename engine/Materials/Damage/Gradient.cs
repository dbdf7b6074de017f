using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Ual.Engine.Materials;

/// <summary>Implicit gradient regularisation: the nonlocal strain ε̄ solves ε̄ − ∇·(g c ∇ε̄) = ε_eq.</summary>
/// <param name="C">The gradient parameter c = lc²/2.</param>
/// <param name="Localizing">How g falls with damage; without it g = 1.</param>
public sealed record Gradient(double C, Localizing? Localizing = null)
{
    internal double Length => Math.Sqrt(2 * C);

    /// <summary>g c at four points, and its derivative by the damage.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal Vector256<double> Diffusion(Vector256<double> damage, out Vector256<double> slope)
    {
        slope = default;
        var value = Vector256.Create(C);
        Localizing?.Interaction(C, damage, out value, out slope);
        return value;
    }

    internal (double Value, double Slope) Diffusion(double damage) =>
        (Diffusion(Vector256.Create(damage), out var slope)[0], slope[0]);

    internal IEnumerable<string> Mistakes() =>
        [.. Rule.Positive("The gradient parameter c = lc²/2", C), .. Localizing?.Mistakes() ?? []];
}
