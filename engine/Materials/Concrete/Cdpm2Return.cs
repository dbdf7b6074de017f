using MathNet.Numerics.RootFinding;
using Ual.Engine.Elements;

namespace Ual.Engine.Materials;

/// <summary>Where a step leaves the effective stress, in units of f_c.</summary>
/// <param name="Stress">Its principal values, along the trial stress's axes.</param>
/// <param name="Invariants">Its invariants.</param>
/// <param name="Kappa">The hardening variable.</param>
/// <param name="Flow">The norm of the step's plastic strain.</param>
/// <param name="Shrinkage">The share of the trial deviator that is left.</param>
internal readonly record struct Returned(Triple Stress, Invariants Invariants, Dual Kappa, Dual Flow, double Shrinkage);

/// <summary>
/// Returns one trial stress of <see cref="Cdpm2"/> to its yield surface. The unknowns are p, ρ and the strain across
/// any free sides. Newton's method is tried first, and behind it stand brackets, since substeps would make the stress
/// jump.
/// </summary>
/// <param name="surface">The yield surface.</param>
/// <param name="bulk">K/f_c.</param>
/// <param name="twiceShear">2G/f_c.</param>
/// <param name="trial">The principal trial stresses, with free sides already free.</param>
/// <param name="free">For each, 1 if its axis is free.</param>
/// <param name="oldKappa">The hardening variable of the last converged step.</param>
internal readonly struct Cdpm2Return(
    Cdpm2Surface surface,
    double bulk,
    double twiceShear,
    Vector trial,
    Vector free,
    double oldKappa
)
{
    private const double Tolerance = 1e-12;
    private const int MostIterations = 30,
        MostWidenings = 60,
        MostApproaches = 40;

    // One iteration may move the stress, and lower ρ, by these shares. After so many that would do more, other means
    // take over.
    private const double Trusted = 0.4,
        MostShrinking = 0.8;
    private const int MostCuts = 4;

    // A trial stress this far out comes from an iteration that has gone astray, and is not worth the brackets.
    private const double Wild = 50;

    private bool HasFreeSides => free != default;

    /// <summary>
    /// The result, with its derivatives by the trial stresses on demand. Should no return be found, it is not a number.
    /// </summary>
    /// <param name="start">A stress on the old surface.</param>
    /// <param name="withRates">Whether the derivatives are needed.</param>
    public Returned Solve(Vector start, bool withRates)
    {
        var at = start;
        if (!Iterate(ref at, out var equations))
        {
            bool isWild = trial.Length > Wild + start.Length;
            at = isWild ? double.NaN * start : (HasFreeSides ? null : Apex(0)) ?? Approach(start) ?? Bracket();
            equations = Evaluate(at);
        }

        if (!withRates)
        {
            return equations.Result;
        }

        Triple variables = new(Dual.Variable(trial.X, 0), Dual.Variable(trial.Y, 1), Dual.Variable(trial.Z, 2));
        var residuals = Evaluate(variables, at.X, at.Y, at.Z).Residuals;
        var change = Correction(equations.Residuals, residuals);
        return Evaluate(
            variables,
            new(at.X, change.First.Rates),
            new(at.Y, change.Second.Rates),
            new(at.Z, change.Third.Rates)
        ).Result;
    }

    /// <summary>−J⁻¹ r, where J is the derivative of some residuals.</summary>
    private static Triple Correction(in Triple linearised, in Triple residuals)
    {
        static Vector Row(Dual residual) => new(residual.Rates[0], residual.Rates[1], residual.Rates[2]);
        Vector a = Row(linearised.First),
            b = Row(linearised.Second),
            c = Row(linearised.Third);
        double scale = -1 / a.Dot(b.Cross(c));
        Vector first = scale * b.Cross(c),
            second = scale * c.Cross(a),
            third = scale * a.Cross(b);
        var (x, y, z) = residuals;
        return new(
            (first.X * x) + (second.X * y) + (third.X * z),
            (first.Y * x) + (second.Y * y) + (third.Y * z),
            (first.Z * x) + (second.Z * y) + (third.Z * z)
        );
    }

    /// <summary>The root next to a point, found by steps that double until the function's sign changes.</summary>
    private static double RootFrom(Func<double, double> function, double from, double step, double limit)
    {
        double first = function(from);
        for (int widening = 0; widening < MostWidenings && Math.Abs(first) > 0 && from != limit; widening++, step *= 2)
        {
            double to = step > 0 ? Math.Min(from + step, limit) : Math.Max(from + step, limit);
            if (function(to) * first <= 0)
            {
                // Brent's method cannot take a value that is no number. The root that it then finds fails its
                // equations.
                double Finite(double at) => function(at) is var value && double.IsFinite(value) ? value : 0;
                Brent.TryFindRoot(
                    Finite,
                    Math.Min(from, to),
                    Math.Max(from, to),
                    1e-2 * Tolerance * (1 + Math.Abs(to)),
                    200,
                    out double root
                );
                return root;
            }

            from = to;
        }

        return first == 0 ? from : double.NaN;
    }

    private bool Iterate(ref Vector at, out Equations equations)
    {
        for (int iteration = 0, cuts = 0; iteration < MostIterations && cuts < MostCuts && at.Y > 0; iteration++)
        {
            equations = Evaluate(at);
            var change = Correction(equations.Residuals, equations.Residuals);
            Vector step = new(change.First.Value, change.Second.Value, change.Third.Value);
            if (step.Length <= Tolerance * at.Length)
            {
                return equations.Result.Shrinkage <= 1;
            }

            double share = Math.Min(
                Math.Min(1, Trusted * double.Hypot(at.X, at.Y) / double.Hypot(step.X, step.Y)),
                MostShrinking * at.Y / Math.Max(-step.Y, double.Epsilon)
            );
            at += share * step;
            cuts += share == 1 ? 0 : 1;
        }

        equations = default;
        return false;
    }

    /// <summary>The apex, if the flow there lies within its cone.</summary>
    private Vector? Apex(double lateral)
    {
        var (self, mean) = (this, Widened(new(trial.X, trial.Y, trial.Z), lateral).Sum.Value / 3);
        double Yield(double p) => self.Evaluate(new(p, 0, lateral)).Residuals.First.Value;
        return
            Yield(mean) > 0
            && new Vector(RootFrom(Yield, 0, mean, mean), 0, lateral) is var apex
            && Evaluate(apex).Cone is >= 0 and <= 1
            ? apex
            : null;
    }

    /// <summary>
    /// A long step may have several solutions. This follows the one of short steps, as the trial stress grows from the
    /// surface to its size.
    /// </summary>
    private Vector? Approach(Vector start)
    {
        var own = Invariants.Of(new(trial.X, trial.Y, trial.Z));
        var (share, stride, last) = (start.Length / double.Hypot(own.Mean.Value, own.Deviator.Value), 0.25, start);
        for (int attempt = 0; attempt < MostApproaches && share < 1; attempt++)
        {
            var (next, at) = (Math.Min(share * (1 + stride), 1), last);
            bool isFound = new Cdpm2Return(surface, bulk, twiceShear, next * trial, free, oldKappa).Iterate(
                ref at,
                out _
            );
            (share, stride, last) = isFound ? (next, 2 * stride, at) : (share, stride / 4, last);
        }

        return share < 1 ? null : last;
    }

    private Vector Bracket()
    {
        var self = this;
        if (!HasFreeSides)
        {
            return BracketAt(0);
        }

        double Across(double lateral) => self.Evaluate(self.BracketAt(lateral)).Residuals.Third.Value;
        double first = Across(0);
        return BracketAt(RootFrom(Across, 0, -first, Math.CopySign(double.PositiveInfinity, -first)));
    }

    /// <summary>
    /// Lowers ρ until the stress lies on the surface, with p from the direction of flow, unless the apex takes it.
    /// </summary>
    private Vector BracketAt(double lateral)
    {
        var (self, start) = (this, Invariants.Of(Widened(new(trial.X, trial.Y, trial.Z), lateral)));
        var (mean, deviator) = (start.Mean.Value, start.Deviator.Value);
        double Yield(double p, double rho) => self.Evaluate(new(p, rho, lateral)).Residuals.First.Value;
        if (Yield(mean, deviator) <= 0)
        {
            return new(mean, deviator, lateral);
        }

        if (Apex(lateral) is { } apex)
        {
            return apex;
        }

        double MeanAt(double rho)
        {
            double Misdirection(double p) => self.Evaluate(new(p, rho, lateral)).Residuals.Second.Value;
            double step = Math.CopySign((deviator - rho) / 16, Misdirection(mean));
            return RootFrom(Misdirection, mean, step, Math.CopySign(double.PositiveInfinity, step));
        }

        double found = RootFrom(rho => Yield(MeanAt(rho), rho), deviator, -deviator / 256, Tolerance * deviator);
        return double.IsNaN(found)
            ? new(RootFrom(p => Yield(p, 0), 0, mean, mean), 0, lateral)
            : new(MeanAt(found), found, lateral);
    }

    /// <summary>The trial stresses after a further strain across the free sides, given in units of f_c/2G.</summary>
    private Triple Widened(in Triple stress, Dual lateral)
    {
        double lame = ((bulk / twiceShear) - (1.0 / 3)) * (free.X + free.Y + free.Z);
        return new(
            stress.First + ((lame + free.X) * lateral),
            stress.Second + ((lame + free.Y) * lateral),
            stress.Third + ((lame + free.Z) * lateral)
        );
    }

    private Equations Evaluate(Vector at) =>
        Evaluate(
            new(trial.X, trial.Y, trial.Z),
            Dual.Variable(at.X, 0),
            Dual.Variable(at.Y, 1),
            Dual.Variable(at.Z, 2)
        );

    private Equations Evaluate(in Triple elastic, Dual mean, Dual deviator, Dual lateral)
    {
        var widened = HasFreeSides ? Widened(elastic, lateral) : elastic;
        var start = Invariants.Of(widened);
        Dual volumetric = (start.Mean - mean) / bulk,
            deviatoric = (start.Deviator - deviator) / twiceShear;
        var roundness = surface.Roundness(start.Lode);

        // A crack hardens ever faster. Taken at the step's end, that would give a long step several solutions, so the
        // stress is scaled back to the old surface.
        var growth = Dual.Max(surface.Level(mean, deviator, roundness) / surface.Hardening(oldKappa).After, 1);
        Dual flow = Dual.Sqrt((volumetric.Squared() / 3) + deviatoric.Squared()),
            ductility = surface.Ductility(mean / growth);
        var kappa = oldKappa + (4 * start.Lode.Squared() * flow / ductility);
        var (q1, q2) = surface.Hardening(kappa);
        var (byMean, byDeviator) = surface.Flow(mean, deviator, q1, q2);
        Dual misdirection =
                twiceShear
                * ((volumetric * byDeviator) - (deviatoric * byMean))
                / Dual.Sqrt(byMean.Squared() + byDeviator.Squared()),
            cone = 0;
        if (deviator.Value == 0)
        {
            // On the axis the apex hardens by its own rule. Towards the rim of its cone that gives way to the usual
            // one, so the stress does not jump.
            cone =
                deviatoric.Value == 0 ? 0
                : volumetric.Value == 0 ? 2
                : deviatoric * byMean / (volumetric * byDeviator);
            var own = oldKappa + (Dual.Sqrt((volumetric.Squared() / 9) + deviatoric.Squared()) / ductility);
            (kappa, misdirection) = (own + (Dual.Min(Dual.Max(cone, -cone), 1) * (kappa - own)), deviator);
            (q1, q2) = surface.Hardening(kappa);
        }

        var shrinkage = start.Deviator.Value > 0 ? deviator / start.Deviator : 0;
        var stress = widened.Scaled(shrinkage, mean - (shrinkage * start.Mean));
        var across = HasFreeSides
            ? (free.X * stress.First) + (free.Y * stress.Second) + (free.Z * stress.Third)
            : lateral;
        return new(
            new(surface.Yield(mean, deviator, roundness, q1, q2), misdirection, across),
            new(stress, new(mean, deviator, start.Lode), kappa, flow, shrinkage.Value),
            cone.Value
        );
    }

    /// <summary>
    /// The residuals of the yield condition, the direction of flow and the free sides. At the apex, a flow within its
    /// cone has a Cone from 0 to 1.
    /// </summary>
    private readonly record struct Equations(Triple Residuals, Returned Result, double Cone);
}
