namespace Ual.Engine.Continuation;

/// <summary>
/// The default solver. It tries the method that its <see cref="StepControl"/> names, measures the outcome, asks the
/// control what comes next, and turns the predictor to follow a step that is accepted.
/// </summary>
internal sealed class AutoStepper : IStepper
{
    // A curve without extent is taken to be this share of its leg, which only sets the first step's scale.
    private const double SeedShare = 0.01;

    private readonly Workshop shop;
    private readonly ElasticStep elastic;
    private readonly Predictor predictor;
    private readonly StepMeter meter;
    private readonly Detour detour = new();
    private StepControl control;

    // Of the attempt under way. An elastic one has no prediction.
    private Prediction? prediction;
    private StepOutcome outcome;

    // The chord, unscaled, of the step just accepted, if it was one of growth.
    private CurveVector? accepted;

    public AutoStepper(Corrector corrector, StepPolicy policy, EnergyAudit audit, bool keepsSymmetry)
    {
        var branches = keepsSymmetry ? null : new BranchSwitch(corrector, policy.Newton);
        shop = new(corrector, policy, new(corrector.Trial), audit, branches);
        elastic = new(corrector, policy);
        predictor = new(corrector, shop.Frame);
        meter = new(shop, predictor);
        outcome = new(StepKind.Start, Converged: true, policy.Newton);
    }

    public Iteration Method => outcome.Iteration;

    public bool CanTakeAgain => accepted is not null;

    private StepPolicy Policy => shop.Policy;

    private Trial Trial => shop.Trial;

    private CurveFrame Frame => shop.Frame;

    public void Begin(bool startsCurve)
    {
        control = control.Begin(Policy);
        if (startsCurve)
        {
            Frame.Reset();
        }
    }

    public StepKind? Attempt()
    {
        if (control.Mode == StepMode.Elastic)
        {
            prediction = null;
            outcome = elastic.Try(Frame, control.ElasticReach);
        }
        else
        {
            var method = control.Mode == StepMode.Settling ? Policy.Settling! : Policy.Ladder[control.Rung];
            if (control.Mode == StepMode.AtOnset)
            {
                control = control with { Mode = StepMode.Growing };
                predictor.AimPastOnset(Policy.Newton);
            }

            bool isRetry = control.Rung > Policy.MainRung || method.Role >= Role.Snap;
            double longest = Policy.Limits.LongestPrediction(shop.Audit);
            prediction = predictor.Predict(control.Size, longest, control.Reach, isRetry);
            outcome = method.Try(shop, prediction);
        }

        return outcome.Converged ? outcome.Kind : null;
    }

    public bool Amend() => outcome.Corrector?.Amend() is true;

    public Decision Judge(bool converged, int iterations)
    {
        var landed = outcome with { Converged = converged };
        var report =
            prediction is null ? meter.OfElastic(elastic, converged)
            : control.Mode == StepMode.Settling ? meter.OfSettling(landed, prediction)
            : meter.Of(landed, prediction, isLastRung: control.Rung == Policy.Ladder.Length - 1);
        (control, var decision) = control.Next(Policy, report);
        accepted = null;
        switch (report)
        {
            case ElasticReport step when step.Converged && (decision.Accepted || step.Length == 0):
                FollowSecant(elastic.Arriving);
                break;
            case ElasticReport when control.Mode != StepMode.Elastic:
                Trial.MoveToStart();
                outcome.Iteration.Evaluate(Trial);
                FollowSecant(elastic.Leaving);
                break;
            case JumpReport:
                FollowJump();
                break;
            case SnapReport when decision.Accepted:
                double advance = Trial.Leg.Sense * Frame.Heading(Trial.Response, 1).Displacement;
                Follow(Trial.Response, advance != 0 ? Math.Sign(advance) : Trial.Leg.Sense);
                break;
            case GrowthReport step when decision.Accepted:
                FollowGrowth(step);
                return decision with { IsDetour = Policy.IsNonlocal && detour.GoesOn(Trial) };
        }

        return decision;
    }

    public bool TriesToSettle()
    {
        var settling = control.Settle(Policy);
        control = settling ?? control;
        return settling is not null;
    }

    public double? TakeAgain(Func<double[], double[]> onFinerMesh)
    {
        predictor.Bend.Follow(onFinerMesh);
        var (taken, heading) = (accepted.GetValueOrDefault() / Frame.Scale, predictor.Heading / Frame.Scale);
        bool converged = Converge();
        if (converged && !Trial.HasRevised && Trial.Equations.Reaimed(Trial.Start.Unknowns) is { } reaimed)
        {
            Trial.Begin(reaimed);
            converged = Converge();
        }

        if (!converged || Trial.LoadReverses)
        {
            return null;
        }

        control = control with { Reach = double.PositiveInfinity };
        predictor.Aim(Trial.Response, predictor.LoadSense);
        predictor.AimAlongGrowth();
        double fromTangent = (Frame.Chord - taken).DistanceFrom(1 / heading.Length * heading);
        return Math.Min(Frame.Chord.DistanceFrom(taken), fromTangent) / Policy.Limits.Accuracy;
    }

    public void Keep(SnapshotStream snapshot)
    {
        control = snapshot.Keep(control);
        accepted = snapshot.Keep(accepted);
        predictor.Keep(snapshot);
        Frame.Keep(snapshot);
        detour.Keep(snapshot);
    }

    /// <summary>Iterates from the trial, at its growth or else at its load.</summary>
    private bool Converge()
    {
        Policy.Newton.Evaluate(Trial);
        return Trial.Surfaces.Growth.Norm > 0
            ? new GrowthCorrector(shop).Converge(effort: 0)
            : shop.Corrector.Converge(GaugeConstraint.AtLoad(Trial.LoadFactor), Policy.Newton);
    }

    private void FollowGrowth(GrowthReport step)
    {
        if (Policy.IsNonlocal && !Trial.HasRevised && step.Outcome.Branch == Branch.Stable)
        {
            predictor.LearnBend(step.Prediction);
        }
        else
        {
            predictor.Bend.Forget();
        }

        predictor.Aim(Trial.Response, step.Unloads ? Trial.Leg.Sense : step.LoadSense);
        if (step.Growth > Policy.Limits.FirstSize / 2)
        {
            Frame.Expect(default);
        }

        accepted = Frame.ChordOver(new(1, 1));
        Frame.Extend(turned: step.Curve.Leaving.Displacement * step.Curve.Arriving.Displacement < 0);
    }

    private void FollowJump()
    {
        FollowSecant(Trial.Response);

        // A jump that ends with a whole step of growth has that step's tangent.
        if (Policy.GrowsFaintly)
        {
            predictor.AimAlongGrowth();
        }
    }

    /// <summary>
    /// After an elastic step or a jump, the path goes on along the secant until it finds its direction.
    /// </summary>
    private void FollowSecant(double[] response)
    {
        double leg = Math.Abs(Trial.Leg.To - Trial.Leg.From);
        Follow(response, Trial.Leg.Sense);
        Frame.Seed(SeedShare * Math.Min(1, leg) * predictor.Heading);
        if (Policy.GrowsFaintly)
        {
            double largest = 0;
            for (int i = 0; i < Trial.Equations.FirstAmplitude; i++)
            {
                largest = Trial.Equations.IsField[i] ? largest : Math.Max(largest, Math.Abs(response[i]));
            }

            Frame.Expect(Math.Min(Policy.LeastMotion / largest, leg) * predictor.Heading);
        }
    }

    /// <summary>Goes on from a corner of the path.</summary>
    private void Follow(double[] response, int sense)
    {
        detour.End();
        predictor.Bend.Forget();
        predictor.Aim(response, sense);
        Frame.Extend(turned: false);
    }
}
