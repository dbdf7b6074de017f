namespace Ual.Engine.Continuation;

/// <summary>A point or a direction in the plane of the force-displacement curve.</summary>
internal readonly record struct CurveVector(double Displacement, double Force)
{
    public double Length => Math.Sqrt(Dot(this));

    public static CurveVector operator -(CurveVector a, CurveVector b) =>
        new(a.Displacement - b.Displacement, a.Force - b.Force);

    public static CurveVector operator *(double factor, CurveVector a) =>
        new(factor * a.Displacement, factor * a.Force);

    public static CurveVector operator /(CurveVector a, CurveVector scale) =>
        new(a.Displacement / scale.Displacement, a.Force / scale.Force);

    public double Dot(CurveVector other) => (Displacement * other.Displacement) + (Force * other.Force);

    /// <summary>The distance from the segment that runs from the origin to <paramref name="chord"/>.</summary>
    public double DistanceFrom(CurveVector chord) =>
        (this - (Math.Clamp(Dot(chord) / Math.Max(chord.Dot(chord), 1e-300), 0, 1) * chord)).Length;
}
