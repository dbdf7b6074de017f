namespace Ual.Engine.Materials;

/// <summary>Implicit gradient regularisation: the nonlocal strain ε̄ solves ε̄ − ∇·(g c ∇ε̄) = ε_eq.</summary>
/// <param name="C">The gradient parameter c = lc²/2.</param>
/// <param name="Localizing">How g falls with damage; without it g = 1.</param>
public sealed record Gradient(double C, Localizing? Localizing = null)
{
    internal double Length => Math.Sqrt(2 * C);

    internal IEnumerable<string> Mistakes() =>
        [.. Rule.Positive("The gradient parameter c = lc²/2", C), .. Localizing?.Mistakes() ?? []];
}
