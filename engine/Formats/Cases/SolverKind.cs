using Ual.Engine.Continuation;

namespace Ual.Engine.Formats;

/// <summary>A solver to use in place of the one that a file names.</summary>
public enum SolverKind
{
    /// <summary>The default solver.</summary>
    Auto,

    /// <summary>UAL, partitioned consistent.</summary>
    UalPc,

    /// <summary>UAL, partitioned non-consistent.</summary>
    UalPnc,

    /// <summary>Force-controlled arc length.</summary>
    Fal,

    /// <summary>Newton-Raphson.</summary>
    Nr,
}

/// <summary>Changes solver while keeping the settings that the old and the new one share.</summary>
internal static class SolverSwitch
{
    public static Solver To(SolverKind kind, Solver old) => kind switch
    {
        SolverKind.Auto => old as AutoSolver ?? new AutoSolver(),
        SolverKind.Nr => old as NewtonSolver ?? WithIterations(new NewtonSolver(), old),
        SolverKind.Fal => WithArcLengths(new FalSolver(), old),
        _ => WithArcLengths(new UalSolver(kind == SolverKind.UalPc ? UalScheme.Consistent : UalScheme.NonConsistent), old),
    };

    private static ClassicSolver WithArcLengths(ArcLengthSolver solver, Solver old) => WithIterations(
        old is ArcLengthSolver arc
            ? solver with
            {
                MaxArcLength = arc.MaxArcLength,
                MinArcLength = arc.MinArcLength,
                FirstArcLength = arc.FirstArcLength,
                Spherical = arc.Spherical,
            }
            : solver,
        old);

    private static ClassicSolver WithIterations(ClassicSolver solver, Solver old) => old is not ClassicSolver classic ? solver : solver with
    {
        FirstLoadFactor = classic.FirstLoadFactor,
        Tolerance = classic.Tolerance,
        StrainTolerance = classic.StrainTolerance,
        FewIterations = classic.FewIterations,
        ManyIterations = classic.ManyIterations,
        MaxIterations = classic.MaxIterations,
        MaxFailures = classic.MaxFailures,
    };
}
