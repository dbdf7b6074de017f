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
    public static Solver To(SolverKind kind, Solver old) =>
        kind switch
        {
            SolverKind.Auto => old as AutoSolver ?? new AutoSolver(),
            SolverKind.Nr => RecordLayout.Overlay(new NewtonSolver(), old),
            SolverKind.Fal => RecordLayout.Overlay(new FalSolver(), old),
            _ => RecordLayout.Overlay(
                new UalSolver(kind == SolverKind.UalPc ? UalScheme.Consistent : UalScheme.NonConsistent),
                old
            ),
        };
}
