namespace Ual.Engine.Continuation;

/// <summary>Starts a growth step along the tangent of the path at the last converged state.</summary>
internal sealed class Predictor(Corrector corrector, CurveFrame frame)
{
    /// <summary>A short prediction cannot load a driver under this share of its threshold.</summary>
    public const double Near = 0.8;

    // A prediction is short if it changes the load factor by less than this share.
    private const double Short = 0.15;

    // A bend that would change the step's length by more than this factor is no small amendment.
    private const double MostStretch = 2;

    // The growth at which the tangent at an onset is taken: above rounding, and below any difference of strength that is meant.
    private const double OnsetGrowth = 1e-7;

    private readonly double[] none = new double[corrector.Trial.Equations.Size];

    // Per unit change of the load factor, and pointing the way in which the surfaces grow.
    private double[] tangent = new double[corrector.Trial.Equations.Size];

    private double limit = double.PositiveInfinity;

    /// <summary>Whether the load factor rises (+1) or falls (−1) along the tangent.</summary>
    public int LoadSense { get; private set; }

    /// <summary>The tangent on the force-displacement curve, unscaled.</summary>
    public CurveVector Heading { get; private set; }

    /// <summary>The unknowns of the last prediction.</summary>
    public double[] Prediction { get; } = new double[corrector.Trial.Equations.Size];

    /// <summary>How far it changed the load factor.</summary>
    public double Length { get; private set; }

    /// <summary>The norm of its growth, linearised.</summary>
    public double Growth { get; private set; }

    /// <summary>Whether it was cut short of the growth that was asked for.</summary>
    public bool WasCapped { get; private set; }

    public Bend Bend { get; } = new(corrector.Trial);

    private Trial Trial => corrector.Trial;

    /// <summary>Takes a response to the load factor as the tangent, for a load that rises (+1) or falls (−1).</summary>
    public void Aim(double[] response, int sense)
    {
        // The last one may belong to a coarser mesh.
        Array.Resize(ref tangent, response.Length);
        Trial.Vectors.Combine(none, sense, response, tangent);
        (LoadSense, Heading, limit) = (sense, frame.Heading(tangent, sense), double.PositiveInfinity);
    }

    /// <summary>Keeps the next prediction under a multiple of the last, whose growth may have been far more than its linearisation.</summary>
    public void Limit(double factor) => limit = double.IsFinite(factor) && Length > 0 ? factor * Length : double.PositiveInfinity;

    /// <summary>
    /// Only the weakest points load at first, and the load may fall before any other joins them. A prediction along the
    /// secant would leap over that, so this turns it into the tangent with those points loading.
    /// </summary>
    public void AimPastOnset(in Iteration newton)
    {
        Trial.ReturnToStart();
        double reach = Trial.Equations.GrowthAlong(none, tangent, Near).FirstToReach(OnsetGrowth, 1);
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

    /// <summary>Takes the linearised trial's response as the tangent, the way in which its surfaces grow, if any do.</summary>
    public void AimAlongGrowth()
    {
        if (Trial.Equations.GrowthAlong(none, Trial.Response, 1).At(0).Slope is var slope and (> 0 or < 0))
        {
            Aim(Trial.Response, Math.Sign(slope));
        }
    }

    /// <summary>Moves the trial along the tangent, to a growth of this size or to this length on the curve.</summary>
    /// <param name="size">The norm of the growth.</param>
    /// <param name="longest">The length, as a share of the curve's extent.</param>
    /// <param name="hasFailed">Whether an attempt has failed, perhaps because it overlooked a driver far below its threshold.</param>
    /// <param name="bends">Whether the trial may leave the tangent by the <see cref="Bend"/>. The <see cref="Prediction"/> never does.</param>
    public void Predict(double size, double longest, bool hasFailed, bool bends)
    {
        Trial.ReturnToStart();
        var line = Trial.Equations.GrowthAlong(none, tangent, Near);
        double cap = Math.Min(longest / (Heading / frame.Scale).Length, limit), reach = line.Root(size, 1);
        bool isFar = hasFailed || !(reach < Short * Math.Abs(Trial.LoadFactor));
        if (isFar)
        {
            line = Trial.Equations.GrowthAlong(none, tangent, 0);
            reach = line.Root(size, 1);
        }

        WasCapped = !(reach < cap);
        Length = WasCapped ? cap : reach;
        Growth = line.At(Length).Norm;
        Trial.Vectors.Combine(Trial.Unknowns, Length, tangent, Prediction);
        if (!(bends && TryBend(isFar ? 0 : Near)))
        {
            Trial.Move(Length, tangent, LoadSense);
        }
    }

    /// <summary>Hears that the trial is accepted, and whether it went on from the last prediction without a kink.</summary>
    public void LearnBend(bool isSmooth)
    {
        if (isSmooth && Trial.Equations.HasNonlocalStrain)
        {
            Bend.Learn(Prediction, Trial.Start.LoadFactor + (Length * LoadSense), Growth);
        }
        else
        {
            Bend.Forget();
        }
    }

    public void Keep(SnapshotStream snapshot)
    {
        (tangent, LoadSense, Heading) = (snapshot.Keep(tangent), snapshot.Keep(LoadSense), snapshot.Keep(Heading));
        limit = snapshot.Keep(limit);
        Bend.Keep(snapshot);
    }

    /// <summary>Moves the trial aside by the bend, and along the tangent as far as gives it the prediction's growth.</summary>
    private bool TryBend(double nearness)
    {
        if (Bend.At(Growth) is not var (aside, loadChange))
        {
            return false;
        }

        double length = Trial.Equations.GrowthAlong(aside, tangent, nearness).Root(Growth, 1);
        if (!(length / Length is > 1 / MostStretch and < MostStretch))
        {
            return false;
        }

        Trial.Move(1, aside, loadChange);
        Trial.Move(length, tangent, LoadSense);
        return true;
    }
}
