namespace Ual.Engine.Elements;

/// <summary>The derivative of position by natural coordinates, padded to 3×3 with the identity.</summary>
internal readonly struct Jacobian
{
    private readonly int dimension;
    private readonly Vector byR,
        byS,
        byT;

    public Jacobian(int dimension, ReadOnlySpan<double> coordinates, ReadOnlySpan<double> derivatives)
    {
        this.dimension = dimension;
        Vector r = default,
            s = new(0, dimension < 2 ? 1 : 0, 0),
            t = new(0, 0, dimension < 3 ? 1 : 0);

        // Relative to the first node, so that a mesh far from the origin loses no digits.
        var origin = Vector.From(coordinates[..dimension]);
        for (int i = dimension; i < coordinates.Length; i += dimension)
        {
            var position = Vector.From(coordinates.Slice(i, dimension)) - origin;
            var derivative = Vector.From(derivatives.Slice(i, dimension));
            r += derivative.X * position;
            s += derivative.Y * position;
            t += derivative.Z * position;
        }

        (byR, byS, byT, Determinant) = (r, s, t, r.Dot(s.Cross(t)));
    }

    public double Determinant { get; }

    /// <summary>Replaces natural derivatives, node by node, with spatial ones.</summary>
    public void ToSpatial(Span<double> derivatives)
    {
        double inverse = 1 / Determinant;
        Vector dualR = inverse * byS.Cross(byT),
            dualS = inverse * byT.Cross(byR),
            dualT = inverse * byR.Cross(byS);
        for (int i = 0; i < derivatives.Length; i += dimension)
        {
            var natural = Vector.From(derivatives.Slice(i, dimension));
            ((natural.X * dualR) + (natural.Y * dualS) + (natural.Z * dualT)).CopyTo(derivatives.Slice(i, dimension));
        }
    }
}
