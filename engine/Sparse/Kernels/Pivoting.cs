namespace Ual.Engine.Sparse;

/// <summary>What elimination met on the way.</summary>
/// <param name="Negative">How many steps turned the sign of the determinant.</param>
/// <param name="Growth">Roughly by how much rounding errors were magnified; not finite after a zero pivot.</param>
internal readonly record struct Pivoting(int Negative, double Growth)
{
    public static Pivoting Harmless => new(0, 1);

    public int Sign => Negative % 2 == 0 ? 1 : -1;

    public Pivoting And(Pivoting other) => new(Negative + other.Negative, Math.Max(Growth, other.Growth));
}
