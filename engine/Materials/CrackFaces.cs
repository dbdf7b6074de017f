using Ual.Engine.Elements;

namespace Ual.Engine.Materials;

/// <summary>
/// The faces of a smeared crack, which bear E min(n·εn, 0) n⊗n however damaged their point is. They have no friction,
/// so a crack that slides or opens across the mesh does not lock. The normal n is the last three numbers of the
/// point's state, and is zero until it cracks.
/// </summary>
internal readonly record struct CrackFaces(Elasticity Elasticity)
{
    public const int StateSize = 3;

    /// <summary>
    /// Hands the normal on, or takes it from the tension of a point that has none or may still turn. That of a crack
    /// never turns: one that followed the strain would leave half of the stiffness to a crack that is pressed.
    /// </summary>
    public void Advance(in Tensor strain, bool mayTurn, ReadOnlySpan<double> old, Span<double> next)
    {
        var normal = NormalOf(old);
        if (normal == default || (mayTurn && !AreShut(strain, old, out _)))
        {
            var stress = new Principal(Elasticity.Stress(strain));
            normal = stress.First > 0 && stress.FirstAxis.Dot(strain) > 0 ? stress.FirstAxis.Direction() : normal;
        }

        Set(normal, next);
    }

    public static Vector NormalOf(ReadOnlySpan<double> state) => Vector.From(state[^StateSize..]);

    public static void Set(Vector normal, Span<double> state) => normal.CopyTo(state[^StateSize..]);

    /// <summary>Whether the faces are pressed together, and then n⊗n.</summary>
    public static bool AreShut(in Tensor strain, ReadOnlySpan<double> state, out Tensor across)
    {
        var normal = NormalOf(state);
        across = Tensor.Outer(normal, normal);
        return across.Dot(strain) < 0;
    }

    /// <summary>The stress that they bear.</summary>
    public Tensor Stress(in Tensor strain, ReadOnlySpan<double> state) =>
        AreShut(strain, state, out var across) ? Elasticity.Young * across.Dot(strain) * across : default;

    /// <summary>Adds a share of its derivative.</summary>
    public void AddStiffness(in Tensor strain, ReadOnlySpan<double> state, double share, ref Stiffness stiffness)
    {
        if (AreShut(strain, state, out var across))
        {
            stiffness.Add(share * Elasticity.Young * across, across);
        }
    }
}
