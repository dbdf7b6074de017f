namespace Ual.Engine.Continuation;

/// <summary>
/// The default solver's limits on a step, and how it changes a step's size. None has units: sizes are norms of the
/// weighted growth of the loading surfaces, and lengths on the curve are shares of its extent.
/// </summary>
internal sealed class StepLimits(double accuracy)
{
    /// <summary>
    /// A step whose error is above this many times its limit is taken again; a smaller miss only shortens the next.
    /// </summary>
    public const double RejectAbove = 2;

    /// <summary>A step that does not converge is tried at this share of its size.</summary>
    public const double ShrinkingOnFailure = 0.4;

    // The limits below hold at this accuracy. Errors go with the square of a step, so lengths scale with its square
    // root.
    private const double NominalAccuracy = 0.002;

    // No step crosses more of the curve than this, since the tangents at its ends would miss a bump between them.
    private const double LongestChord = 0.25;

    // While a specimen has dissipated under this share of the work its curve is straight, and chords may be so many
    // times longer.
    private const double StraightBelow = 1e-3,
        LongerIfStraight = 10;

    // One point may lose this share of its strength in a step.
    private const double LargestGrowth = 0.5;

    // Plastic flow may turn by this angle in a step. The stress then lags by about a third of it.
    private const double LargestTurn = 0.04;

    // A step may misplace this share of its energy per unit accuracy, which keeps the audit under 2 % by default.
    private const double EnergyPerAccuracy = 8;

    // A step that dissipates next to nothing is judged as if it dissipated this share of the work so far.
    private const double LeastShareOfWork = 0.002;

    // Peaks and turning points are located this much more closely than the rest of the curve.
    private const double ExtremumShare = 0.1;

    // Aiming a little under the limit makes rejections rare, and more so after one.
    private const double Safety = 0.9,
        SafetyAfterRejection = 0.7;

    // An error estimate holds only near the size that it was made at, so one change of size is bounded.
    private const double MostShrinking = 0.5,
        MostGrowing = 2,
        MostShrinkingOnRejection = 0.15,
        LeastShrinkingOnRejection = 0.6;

    // A step this far under its limits may grow faster, as after the short first one.
    private const double EasyBelow = 0.05,
        MostGrowingIfEasy = 3;

    private readonly double fineness = Math.Sqrt(accuracy / NominalAccuracy);

    public double Accuracy => accuracy;

    /// <summary>The first step is short, since nothing is known yet of how sharply the path turns.</summary>
    public double FirstSize => 0.1 * fineness;

    /// <summary>Where a step this short still fails its limits, the path has a corner or a gap.</summary>
    public double SmallestSize => 1e-4 * fineness;

    /// <summary>A move on the curve that is too large to be a ripple of the mesh, or a corner.</summary>
    public double Noticeable => 10 * accuracy;

    /// <summary>A snap moves the displacement on by at least this share of the curve.</summary>
    public double ShortestSnap => accuracy;

    /// <summary>A step that changes its branch is kept only if it is no longer than this on the curve.</summary>
    public double LongestSwitch => 0.005 * fineness;

    /// <summary>The bound on relative residuals: far below the accuracy, but above rounding.</summary>
    public double Tolerance => Math.Clamp(1e-6 * accuracy / NominalAccuracy, 1e-9, 1e-6);

    /// <summary>The factor on the size of a rejected step.</summary>
    public static double Shrinking(double excess) =>
        Math.Clamp(SafetyAfterRejection / Math.Sqrt(excess), MostShrinkingOnRejection, LeastShrinkingOnRejection);

    /// <summary>The factor on the size of an accepted step.</summary>
    public static double Growing(double excess, bool wasRejected) =>
        Math.Clamp(
            Safety / Math.Sqrt(excess),
            MostShrinking,
            wasRejected ? 1
                : excess < EasyBelow ? MostGrowingIfEasy
                : MostGrowing
        );

    /// <summary>
    /// The predictor's length on the curve, which leaves the corrector room under <see cref="LongestChord"/>.
    /// </summary>
    public double LongestPrediction(EnergyAudit audit) => 0.8 * LongestChordAfter(audit) * fineness;

    /// <summary>The error of the curve, as a multiple of its limit.</summary>
    public double CurveExcess(in StepError error) => error.Distance / accuracy;

    /// <summary>The same for how far a step passes over a peak or a turning point.</summary>
    public double ExtremumExcess(double overshoot) => overshoot / (ExtremumShare * accuracy);

    /// <summary>The same for the difference between the two accounts of the step's energy.</summary>
    public double EnergyExcess(in StepEnergy energy, double workSoFar)
    {
        double allowed = EnergyPerAccuracy * accuracy * (energy.AtPoints + (LeastShareOfWork * Math.Abs(workSoFar)));
        return allowed > 0 ? Math.Abs(energy.AtPoints - energy.Dissipation) / allowed : 0;
    }

    /// <summary>The same for a snap, whose energy is not all dissipated along its materials' curves.</summary>
    public double SnapExcess(in StepEnergy energy, double workSoFar) =>
        Math.Abs(energy.AtPoints - energy.Dissipation) / (accuracy * Math.Abs(workSoFar + energy.Work));

    /// <summary>
    /// The same for the energy that a step dissipates elsewhere than its predictor did, as a share of that stored.
    /// </summary>
    public double MisplacementExcess(double turn, in StepEnergy energy) =>
        energy.Stored > 0 ? turn * energy.AtPoints / (energy.Stored * accuracy) : 0;

    /// <summary>
    /// The same for one point's growth, the turn of plastic flow and the chord's length, squared to compare with
    /// errors.
    /// </summary>
    public double LengthExcess(double largestGrowth, double turn, double chord, EnergyAudit audit)
    {
        double length =
            Math.Max(Math.Max(largestGrowth / LargestGrowth, turn / LargestTurn), chord / LongestChordAfter(audit))
            / fineness;
        return length * length;
    }

    private static double LongestChordAfter(EnergyAudit audit) =>
        (audit.Dissipation < StraightBelow * audit.Work ? LongerIfStraight : 1) * LongestChord;
}
