namespace Ual.Engine.Continuation;

/// <summary>The energies of one step.</summary>
/// <param name="Work">External work, by the trapezoid rule, less any that a stress without a potential
/// circulates.</param>
/// <param name="Stored">The stored energy at its end.</param>
/// <param name="Dissipation">Work less the gain of stored energy.</param>
/// <param name="AtPoints">The dissipation as integrated at the material points.</param>
/// <param name="Surplus">The part of the stored energy that is not ½ f·u.</param>
/// <param name="Restrained">What its imposed strains would store under full restraint.</param>
internal readonly record struct StepEnergy(
    double Work,
    double Stored,
    double Dissipation,
    double AtPoints,
    double Surplus,
    double Restrained
)
{
    // A stress under 1e-4 of the restrained one is the iterations' noise.
    private const double Noise = 1e-8;

    /// <summary>The root mean square of the angle by which its plastic flow turned.</summary>
    public double Turn { get; init; }

    /// <summary>
    /// Whether imposed strains and supports have only moved the specimen, so that its curve is mere rounding.
    /// </summary>
    public bool IsStressFree => Math.Abs(Stored) + Math.Abs(Work) < Noise * Restrained;
}

/// <summary>
/// Keeps two accounts of the energy, from the loads and from the material, whose difference shows steps that are too
/// long.
/// </summary>
internal sealed class EnergyAudit
{
    // After unloading to rest, or in free shrinkage, the work is mere rounding; it counts as this share of what it
    // could be.
    private const double LeastShare = 1e-4;

    private double stored,
        atPoints,
        largestWork;

    public double Work { get; private set; }

    public double Dissipation { get; private set; }

    /// <summary>Whether the work so far is more than rounding.</summary>
    public bool HasWorked => Math.Abs(Work) > LeastShare * largestWork;

    /// <summary>|W − U − D|/W.</summary>
    public double Error =>
        largestWork > 0 ? Math.Abs(Work - stored - atPoints) / Math.Max(Math.Abs(Work), LeastShare * largestWork) : 0;

    public static StepEnergy Measure(Trial trial)
    {
        var (equations, start, leg) = (trial.Equations, trial.Start, trial.Leg);
        double[] unknowns = trial.Unknowns,
            forces = equations.Forces;
        bool[] isField = equations.IsField;
        double work = 0,
            stored = 0,
            dissipation = 0,
            meanLoadFactor = (start.LoadFactor + trial.LoadFactor) / 2;
        for (int i = 0, free = equations.FreeCount; i < unknowns.Length; i++)
        {
            if (!isField[i])
            {
                double external = i < free ? leg.AppliedForce(i, meanLoadFactor) : (start.Forces[i] + forces[i]) / 2;
                work += external * (unknowns[i] - start.Unknowns[i]);
                stored += forces[i] * unknowns[i] / 2;

                // Work less stored energy, written with internal forces so that the residual's noise drops out.
                dissipation += ((start.Forces[i] * unknowns[i]) - (forces[i] * start.Unknowns[i])) / 2;
            }
        }

        var (atPoints, circulated, turned) = trial.Lost();
        double surplus = equations.Surplus();
        (work, stored, dissipation) = (
            work - circulated,
            stored + surplus,
            dissipation - (surplus - start.Surplus) - circulated
        );

        // Where no surface has grown, the work is what is stored. The trapezoid rule would cut the corners at which
        // cracks close, and over many cycles that adds up.
        work -= atPoints == 0 && !trial.HasRevised && trial.Surfaces.Growth.Norm == 0 ? dissipation : 0;
        bool onlyRounding = atPoints == 0 || (dissipation < 0 && dissipation > -1e-11 * stored);
        return new(
            work,
            stored,
            onlyRounding ? 0 : dissipation,
            atPoints,
            surplus,
            equations.RestraintAt(unknowns).Energy
        )
        {
            Turn = atPoints > 0 ? Math.Sqrt(turned / atPoints) : 0,
        };
    }

    public void Add(in StepEnergy step)
    {
        (Work, stored, Dissipation, atPoints) = (
            Work + step.Work,
            step.Stored,
            Dissipation + Math.Max(step.Dissipation, 0),
            atPoints + step.AtPoints
        );
        largestWork = Math.Max(largestWork, Math.Max(Work, LeastShare * step.Restrained));
    }

    public void Keep(SnapshotStream snapshot)
    {
        (Work, Dissipation, largestWork) = (
            snapshot.Keep(Work),
            snapshot.Keep(Dissipation),
            snapshot.Keep(largestWork)
        );
        (stored, atPoints) = (snapshot.Keep(stored), snapshot.Keep(atPoints));
    }
}
