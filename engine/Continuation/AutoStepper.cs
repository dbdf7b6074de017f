using Ual.Engine.Assembly;

namespace Ual.Engine.Continuation;

internal sealed class AutoStepper(Corrector corrector, AutoSolver solver, EnergyAudit audit) : IStepper
{
    public const string RescueName = "rescue";

    private static readonly double Keep = Lab.Get("KEEP", 0.5), Patience = Lab.Get("PAT", 2), EnergyFactor = Lab.Get("EF", 8), Largest = Lab.Get("LG", 0.5),
        Reject = Lab.Get("REJ", 2), Stable = Lab.Get("STABLE", 0), Theta = Lab.Get("THETA", 0.5), Tol = Lab.Get("TOL", 1e-6);

    private readonly HistoryConstraint constraint = new();
    private readonly ElasticStep elastic = new(corrector);
    private readonly double[] none = new double[corrector.Trial.System.Size];
    private readonly double fineness = Math.Sqrt(solver.Accuracy / 0.002);
    private readonly Iteration newton = new(Math.Clamp(Tol * solver.Accuracy / 0.002, 1e-9, Tol), 25)
    {
        KeepFactorsBelow = Keep,
        Patience = (int)Patience,
        ShareOfLargestForce = 1e-2,
        NeedsTangent = true,
    };

    private double[] tangent = new double[corrector.Trial.System.Size];
    private double tangentLoad, size, predicted;
    private CurveVector heading, extent;
    private bool isElastic, wasRejected, capped;
    private int failures;

    public Iteration Method => isElastic ? newton with { LoadingMargin = double.NegativeInfinity } : newton;

    private Trial Trial => corrector.Trial;

    public void Begin()
    {
        (isElastic, size) = (true, 0.1 * fineness);
        extent = Trial.Stage.From == 0 && Trial.Start.LoadFactor == 0 ? default : extent;
    }

    public string? Attempt()
    {
        if (isElastic)
        {
            return elastic.Take(Method) ? "elastic" : null;
        }

        Predict();
        constraint.Reset(double.NaN, Stable > 0 ? RootChoice.Stable : RootChoice.Nearest);
        if (corrector.Converge(constraint, newton))
        {
            return constraint.Name;
        }

        if (!(constraint.Size > 0))
        {
            return null;
        }

        Predict();
        constraint.Choice = RootChoice.Stable;
        for (int round = 0; round < 4 + 4 * failures; round++)
        {
            bool done = corrector.Converge(constraint, newton with { Softening = Theta, MaxIterations = 4, KeepFactorsBelow = 0, Patience = 10 });
            double[] kept = [.. Trial.Unknowns];
            double keptLoad = Trial.LoadFactor;
            if (corrector.Converge(constraint, newton with { Patience = 1 }))
            {
                return "relaxed";
            }

            Trial.MoveTo(kept, keptLoad);
        }

        return null;
    }

    public Verdict Judge(bool converged, int iterations)
    {
        if (isElastic)
        {
            if (!converged)
            {
                return Verdict.Stop(StopReason.NoConvergence);
            }

            isElastic = false;
            Orient(elastic.Response, Trial.Stage.Sense);
            if (Trial.LoadFactor == Trial.Start.LoadFactor)
            {
                return Verdict.Retry;
            }

            Extend();
            return Verdict.Accept;
        }

        if (!converged)
        {
            if (Lab.Verbose > 0) Console.WriteLine($"   FAILED size {constraint.Size:G3} its {iterations}");
            isElastic = !(constraint.Size > 0);
            size = isElastic ? size : 0.4 * Math.Min(size, constraint.Size);
            return ++failures > 8 ? Verdict.Stop(StopReason.NoConvergence) : Verdict.Retry;
        }

        var change = Trial.System.Change();
        var energy = EnergyAudit.Measure(Trial);
        var scale = Scale();
        var chord = (Position() - Position(Trial.Start)) / scale;
        var leaving = predicted * heading / scale;
        double slope = Trial.System.Growth(none, Trial.B, 1).At(0).Slope;
        var arriving = change.Norm / slope * Heading(Trial.B, 1) / scale;
        double bend = 0.5 * Math.Min(leaving.DistanceFrom(chord), arriving.DistanceFrom(chord)) / solver.Accuracy;
        int sense = Trial.Stage.Sense;
        double overPeak = 0.5 * Math.Min(sense * leaving.Force - Math.Max(0, sense * chord.Force), -sense * arriving.Force + Math.Min(0, sense * chord.Force));
        double peak = Math.Abs(Position(Trial.Start).Force) / scale.Force + 2 * overPeak + Math.Max(0, sense * chord.Force) >= 1 ? overPeak / (solver.Accuracy / 10) : 0;
        double imbalance = Math.Abs(energy.AtPoints - energy.Dissipation) / (EnergyFactor * solver.Accuracy * (energy.AtPoints + 0.002 * audit.Work));
        double ratio = Math.Max(Math.Max(bend, imbalance), Math.Max(Math.Pow(change.Largest / (Largest * fineness), 2), Math.Pow(chord.Length / (0.25 * fineness), 2)));
        bool reject = Math.Max(ratio, peak) > Reject || energy.Dissipation < 0;
        if (Lab.Verbose > 0) Console.WriteLine($"{(reject ? "   REJECT" : "ok")} lf {Trial.LoadFactor:G6} F {Position().Force:G6} size {change.Norm:G3} its {iterations} fac {corrector.Factorizations} bend {bend:F2} peak {peak:F2} en {imbalance:F2} lg {change.Largest:F2} len {chord.Length:F3} det {Trial.System.DeterminantSign} slope {slope:G2}");
        if (reject && size > 1e-4 * fineness)
        {
            size = Math.Min(size, constraint.Size) * Math.Clamp(0.7 / Math.Sqrt(Math.Max(ratio, peak)), 0.15, 0.6);
            wasRejected = true;
            return Verdict.Retry;
        }

        double growth = Math.Clamp(0.9 / Math.Sqrt(ratio), 0.5, wasRejected ? 1 : ratio < 0.05 ? 3 : 2);
        size = Math.Max(capped && growth >= 1 ? Math.Max(size, growth * change.Norm) : growth * change.Norm, 1e-4 * fineness);
        (wasRejected, failures, isElastic) = (false, 0, change.Damage <= 0);
        Orient(Trial.B, slope < 0 ? -1 : 1);
        Extend();
        return Verdict.Accept;
    }

    public void Write(BinaryWriter writer)
    {
        writer.WriteDoubles(tangent);
        writer.WriteDoubles(tangentLoad, size, heading.Displacement, heading.Force, extent.Displacement, extent.Force, isElastic ? 1 : 0, wasRejected ? 1 : 0, failures);
    }

    public void Read(BinaryReader reader)
    {
        tangent = reader.ReadDoubles();
        double[] v = reader.ReadDoubles();
        (tangentLoad, size, heading, extent, isElastic, wasRejected, failures) = (v[0], v[1], new(v[2], v[3]), new(v[4], v[5]), v[6] != 0, v[7] != 0, (int)v[8]);
    }

    private void Predict()
    {
        Trial.MoveToStart();
        Method.Evaluate(Trial);
        double longest = 0.2 * fineness / (heading / Scale()).Length;
        predicted = Trial.System.Growth(none, tangent, 0.5).Root(size, 1);
        capped = !(predicted < longest);
        predicted = capped ? longest : predicted;
        Trial.Move(predicted, tangent, tangentLoad);
    }

    private void Orient(double[] response, int sign)
    {
        for (int i = 0; i < tangent.Length; i++)
        {
            tangent[i] = sign * response[i];
        }

        tangentLoad = sign;
        heading = Heading(tangent, sign);
    }

    private CurveVector Heading(double[] direction, double loadChange) =>
        new(Trial.Rate(Trial.Stage.Axes.Displacement, direction, loadChange), Trial.Rate(Trial.Stage.Axes.Force, direction, loadChange));

    private CurveVector Position() => new(Trial.Read(Trial.Stage.Axes.Displacement), Trial.Read(Trial.Stage.Axes.Force));

    private CurveVector Position(State state) => new(Trial.Read(Trial.Stage.Axes.Displacement, state), Trial.Read(Trial.Stage.Axes.Force, state));

    private void Extend()
    {
        var position = Position();
        extent = new(Math.Max(extent.Displacement, Math.Abs(position.Displacement)), Math.Max(extent.Force, Math.Abs(position.Force)));
    }

    private CurveVector Scale()
    {
        double target = Math.Abs(Trial.Stage.Axes.Displacement.PerLoadFactor * Trial.Stage.To);
        return new(Math.Clamp(target, extent.Displacement, 2 * extent.Displacement), extent.Force);
    }
}
