namespace Ual.Engine.Continuation;

/// <summary>Where a step starts its iterations.</summary>
/// <param name="Unknowns">The point on the tangent. They are the predictor's, and change with its next
/// prediction.</param>
/// <param name="Length">How far it changes the load factor.</param>
/// <param name="Growth">The norm of its growth, linearised.</param>
/// <param name="IsCapped">Whether it was cut short of the growth that was asked for.</param>
/// <param name="Falls">Whether the load goes back against the leg's sense.</param>
internal sealed record Prediction(double[] Unknowns, double Length, double Growth, bool IsCapped, bool Falls);

/// <summary>Starts a growth step along the tangent of the path at the last converged state.</summary>
internal sealed class Predictor(Corrector corrector, CurveFrame frame)
{
    /// <summary>A short prediction cannot load a driver under this share of its threshold.</summary>
    public const double Near = 0.8;

    // A prediction is short if it changes the load factor by less than this share.
    private const double Short = 0.15;

    // A bend that would change the step's length by more than this factor is no small amendment.
    private const double MostStretch = 2;

    // The growth at which the tangent at an onset is taken: above rounding, and below any difference of strength that
    // is meant.
    private const double OnsetGrowth = 1e-7;

    private readonly double[] none = new double[corrector.Trial.Equations.Size];
    private readonly double[] predicted = new double[corrector.Trial.Equations.Size];

    // Per unit change of the load factor, and pointing the way in which the surfaces grow.
    private double[] tangent = new double[corrector.Trial.Equations.Size];

    /// <summary>Whether the load factor rises (+1) or falls (−1) along the tangent.</summary>
    public int LoadSense { get; private set; }

    /// <summary>The tangent on the force-displacement curve, unscaled.</summary>
    public CurveVector Heading { get; private set; }

    public Bend Bend { get; } = new(corrector.Trial);

    private Trial Trial => corrector.Trial;

    /// <summary>Takes a response to the load factor as the tangent, for a load that rises (+1) or falls (−1).</summary>
    public void Aim(double[] response, int sense)
    {
        // The last one may belong to a coarser mesh.
        Array.Resize(ref tangent, response.Length);
        Trial.Vectors.Combine(none, sense, response, tangent);
        LoadSense = sense;
        Heading = frame.Heading(tangent, sense);
    }

    /// <summary>
    /// Only the weakest points load at first, and the load may fall before any other joins them. A prediction along the
    /// secant would leap over that, so this turns it into the tangent with those points loading.
    /// </summary>
    public void AimPastOnset(in Iteration newton)
    {
        Trial.ReturnToStart();
        double reach = Trial.Surfaces.Along(tangent, Near).FirstToReach(OnsetGrowth, 1);
        if (reach < Short * Math.Abs(Trial.LoadFactor))
        {
            Trial.Move(reach, tangent, LoadSense);
            newton.Evaluate(Trial);
            if (corrector.Linearise(newton.Softening))
            {
                AimAlongGrowth();
            }
        }
    }

    /// <summary>
    /// Takes the linearised trial's response as the tangent, the way in which its surfaces grow, if any do.
    /// </summary>
    public void AimAlongGrowth()
    {
        if (Trial.Surfaces.SlopeAlong(Trial.Response) is var slope and (> 0 or < 0))
        {
            Aim(Trial.Response, Math.Sign(slope));
        }
    }

    /// <summary>Moves the trial along the tangent, to a growth of this size or to this length on the curve.</summary>
    /// <param name="size">The norm of the growth.</param>
    /// <param name="longest">The length, as a share of the curve's extent.</param>
    /// <param name="reach">The most that the load factor may change.</param>
    /// <param name="isRetry">Whether an attempt has failed, perhaps for a driver far below its threshold. It does not
    /// bend.</param>
    public Prediction Predict(double size, double longest, double reach, bool isRetry)
    {
        Trial.ReturnToStart();
        var line = Trial.Surfaces.Along(tangent, Near);
        double cap = Math.Min(longest / (Heading / frame.Scale).Length, reach),
            length = line.Root(size, 1);
        bool isFar = isRetry || !(length < Short * Math.Abs(Trial.LoadFactor));
        if (isFar)
        {
            line = Trial.Surfaces.Along(tangent, 0);
            length = line.Root(size, 1);
        }

        bool isCapped = !(length < cap);
        length = isCapped ? cap : length;
        var prediction = new Prediction(
            predicted,
            length,
            line.At(length).Norm,
            isCapped,
            LoadSense * Trial.Leg.Sense < 0
        );
        Trial.Vectors.Combine(Trial.Unknowns, length, tangent, predicted);
        if (isRetry || !TryBend(prediction, isFar ? 0 : Near))
        {
            Trial.Move(length, tangent, LoadSense);
        }

        return prediction;
    }

    /// <summary>Hears that the trial is accepted, and went on from its prediction without a kink.</summary>
    public void LearnBend(Prediction prediction) =>
        Bend.Learn(prediction.Unknowns, Trial.Start.LoadFactor + (prediction.Length * LoadSense), prediction.Growth);

    public void Keep(SnapshotStream snapshot)
    {
        (tangent, LoadSense, Heading) = (snapshot.Keep(tangent), snapshot.Keep(LoadSense), snapshot.Keep(Heading));
        Bend.Keep(snapshot);
    }

    /// <summary>
    /// Moves the trial aside by the bend, and along the tangent as far as gives it the prediction's growth.
    /// </summary>
    private bool TryBend(Prediction prediction, double nearness)
    {
        if (Bend.At(prediction.Growth) is not var (aside, loadChange))
        {
            return false;
        }

        double length = Trial.Surfaces.Along(tangent, nearness, aside).Root(prediction.Growth, 1);
        if (!(length / prediction.Length is > 1 / MostStretch and < MostStretch))
        {
            return false;
        }

        Trial.Move(1, aside, loadChange);
        Trial.Move(length, tangent, LoadSense);
        return true;
    }
}
