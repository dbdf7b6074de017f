namespace Ual.Engine.Continuation;

/// <summary>Puts states and directions on the leg's force-displacement curve, in units of its extent so far.</summary>
internal sealed class CurveFrame(Trial trial)
{
    // An extent under this share of a seed is the residual of an earlier stage.
    private const double Rounding = 1e-3;

    private CurveVector extent,
        expected;
    private double lastTurn;

    /// <summary>The position of the last converged state.</summary>
    public CurveVector Start => Position(trial.Start) / Scale;

    /// <summary>The work along a straight line to the point that is expected.</summary>
    public double ExpectedWork => Math.Abs(expected.Displacement * expected.Force) / 2;

    /// <summary>The trial step.</summary>
    public CurveVector Chord => ChordOver(Scale);

    /// <summary>How far it has moved the displacement on.</summary>
    public double Advance => trial.Leg.Sense * Chord.Displacement;

    /// <summary>How far it has let the force fall.</summary>
    public double Drop => -trial.Leg.Sense * Chord.Force;

    /// <summary>The extent with the trial state in it, for a step that may go far beyond the curve so far.</summary>
    public CurveVector ScaleWithTrial =>
        Position() is var (displacement, force)
            ? new(Math.Max(Scale.Displacement, Math.Abs(displacement)), Math.Max(Scale.Force, Math.Abs(force)))
            : default;

    /// <summary>How far the displacement has gone since it last turned round.</summary>
    public double SinceTurn => Math.Abs(Position(trial.Start).Displacement - lastTurn) / Scale.Displacement;

    /// <summary>A prescribed displacement says how long the curve will get, but may lie far beyond the break.</summary>
    public CurveVector Scale
    {
        get
        {
            double target = Math.Abs(trial.Leg.Axes.Displacement.PerLoadFactor * trial.Leg.To);
            var (displacement, force) = Wider(extent, expected);
            return new(Math.Clamp(target, displacement, 2 * displacement), force);
        }
    }

    public CurveVector ChordOver(CurveVector scale) => (Position() - Position(trial.Start)) / scale;

    /// <summary>The unscaled direction on the curve of a direction of the unknowns.</summary>
    public CurveVector Heading(double[] direction, double loadChange) =>
        new(
            trial.Rate(trial.Leg.Axes.Displacement, direction, loadChange),
            trial.Rate(trial.Leg.Axes.Force, direction, loadChange)
        );

    /// <summary>Starts a new curve, at the last converged state.</summary>
    public void Reset() => (extent, expected, lastTurn) = (default, default, 0);

    /// <summary>Takes in the trial state.</summary>
    public void Extend(bool turned)
    {
        var position = Position();
        extent = Wider(extent, position);
        lastTurn = turned ? position.Displacement : lastTurn;
    }

    /// <summary>Counts a point that the curve is likely to pass, in place of the last such; zero for none.</summary>
    public void Expect(CurveVector point) => expected = point;

    /// <summary>
    /// Gives a curve that has no extent yet, because damage grows from its start, that of a step along a heading.
    /// </summary>
    public void Seed(CurveVector heading) =>
        extent = new(
            extent.Displacement > Rounding * Math.Abs(heading.Displacement)
                ? extent.Displacement
                : Math.Abs(heading.Displacement),
            extent.Force > Rounding * Math.Abs(heading.Force) ? extent.Force : Math.Abs(heading.Force)
        );

    public void Keep(SnapshotStream snapshot) =>
        (extent, expected, lastTurn) = (snapshot.Keep(extent), snapshot.Keep(expected), snapshot.Keep(lastTurn));

    private static CurveVector Wider(CurveVector extent, CurveVector point) =>
        new(Math.Max(extent.Displacement, Math.Abs(point.Displacement)), Math.Max(extent.Force, Math.Abs(point.Force)));

    private CurveVector Position() => new(trial.Read(trial.Leg.Axes.Displacement), trial.Read(trial.Leg.Axes.Force));

    private CurveVector Position(State state) =>
        new(trial.Read(trial.Leg.Axes.Displacement, state), trial.Read(trial.Leg.Axes.Force, state));
}
