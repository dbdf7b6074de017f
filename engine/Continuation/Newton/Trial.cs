using Ual.Engine.Assembly;
using Ual.Engine.Sparse;

namespace Ual.Engine.Continuation;

/// <summary>
/// The state that a step is iterating on. The residual is internal less external force, and a correction
/// is A + δλ B: A removes the residual at a fixed load factor, and B is the response to the load factor.
/// </summary>
internal sealed class Trial(IDamageSystem system, Stage first)
{
    private readonly double[] product = new double[system.Size];
    private State? justCommitted;
    private StepEnergy? energy;
    private (double Forces, double Sources) norms;

    public IDamageSystem System => system;

    public Stage Stage { get; set; } = first;

    /// <summary>The last converged state.</summary>
    public State Start { get; set; } = new(new double[system.Size], new double[system.Size], 0, system.History);

    public double[] Unknowns { get; } = new double[system.Size];

    public double LoadFactor { get; private set; }

    public double[] A { get; } = new double[system.Size];

    public double[] B { get; } = new double[system.Size];

    /// <summary>The largest norms, in any converged state, of the loads and reactions and of the nonlocal equation's terms.</summary>
    public (double Forces, double Sources) LargestNorms { get; set; }

    /// <summary>The energies of the step to the evaluated trial state.</summary>
    public StepEnergy Energy => energy ??= EnergyAudit.Measure(this);

    /// <summary>Whether the load has gone back against the stage's sense.</summary>
    public bool LoadFalls => Stage.Sense * (LoadFactor - Start.LoadFactor) < 0;

    /// <summary>Whether it has fallen through zero. That leaves the path for its mirror image, unless a fixed load drives the crack.</summary>
    public bool LoadReverses => LoadFalls && LoadFactor * Start.LoadFactor <= 0 && Stage.Held.IsEmpty;

    public void MoveTo(double[] unknowns, double loadFactor)
    {
        unknowns.CopyTo(Unknowns, 0);
        SetLoadFactor(loadFactor);
    }

    public void MoveToStart() => MoveTo(Start.Unknowns, Start.LoadFactor);

    public void Move(double length, double[] direction, double loadChange)
    {
        VectorMath.AddScaled(Unknowns, length, direction);
        SetLoadFactor(LoadFactor + (length * loadChange));
    }

    /// <summary>Goes back along the step, keeping this share of it.</summary>
    public void Shorten(double share)
    {
        for (int i = 0; i < Unknowns.Length; i++)
        {
            Unknowns[i] = Start.Unknowns[i] + (share * (Unknowns[i] - Start.Unknowns[i]));
        }

        SetLoadFactor(Start.LoadFactor + (share * (LoadFactor - Start.LoadFactor)));
    }

    public void SetLoadFactor(double loadFactor)
    {
        LoadFactor = loadFactor;
        for (int i = system.FreeCount; i < system.Size; i++)
        {
            Unknowns[i] = Stage.Held.Displacements[i] + (loadFactor * Stage.Scaled.Displacements[i]);
        }
    }

    /// <summary>Writes the step so far.</summary>
    public void Step(Span<double> step)
    {
        Unknowns.CopyTo(step);
        VectorMath.AddScaled(step, -1, Start.Unknowns);
    }

    /// <summary>
    /// Evaluates the system, leaves minus the residual in <see cref="A"/>, and returns the larger of the fields'
    /// relative residuals. Each counts against its own norm, or this share of the largest so far if that is more.
    /// </summary>
    public double Evaluate(double loadingMargin, double shareOfLargest)
    {
        system.Evaluate(Unknowns, loadingMargin);
        (justCommitted, energy) = (null, null);
        double[] forces = system.Forces, held = Stage.Held.Forces, scaled = Stage.Scaled.Forces, volumes = system.NodalVolumes;
        bool[] isNonlocal = system.IsNonlocal;
        double imbalance = 0, loads = 0, mismatch = 0, sources = 0;
        int free = system.FreeCount;
        for (int i = 0; i < free; i++)
        {
            double applied = held[i] + (LoadFactor * scaled[i]), residual = A[i] = applied - forces[i];
            if (isNonlocal[i])
            {
                mismatch += residual * residual;
                sources += volumes[i] * Unknowns[i] * volumes[i] * Unknowns[i];
            }
            else
            {
                imbalance += residual * residual;
                loads += applied * applied;
            }
        }

        norms = (Math.Sqrt(loads + VectorMath.Dot(forces.AsSpan(free), forces.AsSpan(free))), Math.Sqrt(sources));
        return Math.Max(
            Ratio(Math.Sqrt(imbalance), Math.Max(norms.Forces, shareOfLargest * LargestNorms.Forces)),
            Ratio(Math.Sqrt(mismatch), Math.Max(norms.Sources, shareOfLargest * LargestNorms.Sources)));
    }

    /// <summary>Commits the evaluated trial state, which becomes the start.</summary>
    public void Commit()
    {
        system.Commit();
        Start = justCommitted = new State([.. Unknowns], [.. system.Forces], LoadFactor, system.History);
        LargestNorms = (Math.Max(LargestNorms.Forces, norms.Forces), Math.Max(LargestNorms.Sources, norms.Sources));
    }

    /// <summary>Moves to the start, with the system's driving strains as they are there.</summary>
    public void ReturnToStart()
    {
        MoveToStart();
        if (!ReferenceEquals(justCommitted, Start))
        {
            system.Evaluate(Unknowns, double.NegativeInfinity);
        }
    }

    /// <summary>Factorizes at the evaluated state and solves for <see cref="A"/> and <see cref="B"/>.</summary>
    public bool Linearise(double softening)
    {
        if (!system.Factorize(softening))
        {
            return false;
        }

        system.MultiplyAtBoundary(Stage.Scaled.Displacements, B);
        for (int i = 0; i < system.Size; i++)
        {
            B[i] = i < system.FreeCount ? Stage.Scaled.Forces[i] - B[i] : Stage.Scaled.Displacements[i];
        }

        system.Solve(A, B);
        return true;
    }

    public double Read(Probe probe) => Read(probe, Unknowns, system.Forces, LoadFactor);

    public double Read(Probe probe, State state) => Read(probe, state.Unknowns, state.Forces, state.LoadFactor);

    /// <summary>The change of a probe along a direction, by the last Jacobian.</summary>
    public double Rate(Probe probe, double[] direction, double loadChange)
    {
        if (probe.Quantity == Quantity.Force)
        {
            system.MultiplyAtBoundary(direction, product);
        }

        double sum = probe.PerLoadFactor * loadChange;
        for (int i = 0; i < probe.Unknowns.Length; i++)
        {
            int unknown = probe.Unknowns[i];
            sum += probe.Weights[i] * (probe.Quantity == Quantity.Displacement
                ? direction[unknown]
                : NodalForce(unknown, product, loadChange * Stage.Scaled.Forces[unknown]));
        }

        return sum;
    }

    private static double Ratio(double part, double whole) => part == 0 ? 0 : part / Math.Max(whole, 1e-3 * part);

    private double Read(Probe probe, double[] unknowns, double[] forces, double loadFactor)
    {
        double sum = probe.PerLoadFactor * loadFactor;
        for (int i = 0; i < probe.Unknowns.Length; i++)
        {
            int unknown = probe.Unknowns[i];
            sum += probe.Weights[i] * (probe.Quantity == Quantity.Displacement
                ? unknowns[unknown]
                : NodalForce(unknown, forces, Stage.AppliedForce(unknown, loadFactor)));
        }

        return sum;
    }

    /// <summary>The load on a free displacement, or the reaction at a constrained one.</summary>
    private double NodalForce(int unknown, double[] forces, double applied) => unknown < system.FreeCount ? applied : forces[unknown] - applied;
}
