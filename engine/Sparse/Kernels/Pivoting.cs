namespace Ual.Engine.Sparse;

/// <summary>What elimination met on the way.</summary>
/// <param name="Sign">The sign of the determinant.</param>
/// <param name="Growth">Roughly by how much rounding errors were magnified; not finite after a zero pivot.</param>
internal readonly record struct Pivoting(int Sign, double Growth)
{
    public static Pivoting Harmless => new(1, 1);

    public Pivoting And(Pivoting other) => new(Sign * other.Sign, Math.Max(Growth, other.Growth));
}
