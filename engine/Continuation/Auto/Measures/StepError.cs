namespace Ual.Engine.Continuation;

/// <summary>
/// Estimates how far a step's chord lies from the true curve. All vectors are in units of the curve's extent:
/// the chord, and the tangents at its two ends, each as long as the step would be along it.
/// </summary>
internal readonly record struct StepError(CurveVector Chord, CurveVector Leaving, CurveVector Arriving)
{
    /// <summary>
    /// The curve runs inside both tangents, so the one that strays less bounds it. Half of that is exact for a
    /// corner in mid-step and twice the truth for an arc, and it also sees a spike that comes back along its own line.
    /// </summary>
    public double Distance => 0.5 * Math.Min(Leaving.DistanceFrom(Chord), Arriving.DistanceFrom(Chord));

    /// <summary>In the same way, how far the curve goes beyond both ends of the step along a unit direction.</summary>
    public double Overshoot(CurveVector direction)
    {
        double chord = Chord.Dot(direction);
        return Math.Max(
            0,
            0.5 * Math.Min(Leaving.Dot(direction) - Math.Max(chord, 0), Math.Min(chord, 0) - Arriving.Dot(direction))
        );
    }
}
