namespace Ual

open Ual.Engine.Continuation

/// A way of following the path: `Solver.auto`, `ual`, `fal`, `newton` or `opening`. Choose one with `solvedBy`.
type Solver = Ual.Engine.Continuation.Solver

/// The paper's two ways of meeting the arc-length constraint.
type Scheme =
    /// Partitioned consistent: the constraint is linearised.
    | PC
    /// Partitioned non-consistent: the constraint's quadratic is solved.
    | PNC

/// The solvers. A setting that is left out keeps the engine's default.
[<AutoOpen>]
module Solvers =
    type Ual.Engine.Continuation.Solver with
        /// The default. `accuracy` is how far the curve may lie from the true one, as a share of its extent.
        static member auto(?accuracy: float) : Solver = AutoSolver(defaultArg accuracy (AutoSolver().Accuracy))

        /// The paper's unified arc-length method, PC and cylindrical unless told otherwise.
        static member ual
            (
                ?scheme: Scheme,
                ?maxArcLength: float,
                ?minArcLength: float,
                ?firstArcLength: float,
                ?spherical: bool,
                ?firstLoadFactor: float,
                ?tolerance: float,
                ?strainTolerance: float,
                ?fewIterations: int,
                ?manyIterations: int,
                ?maxIterations: int,
                ?maxFailures: int
            ) : Solver =
            let usual = UalSolver()

            UalSolver(
                (if scheme = Some PNC then UalScheme.NonConsistent else UalScheme.Consistent),
                MaxArcLength = defaultArg maxArcLength usual.MaxArcLength,
                MinArcLength = defaultArg minArcLength usual.MinArcLength,
                FirstArcLength = Option.toNullable firstArcLength,
                Spherical = defaultArg spherical usual.Spherical,
                FirstLoadFactor = defaultArg firstLoadFactor usual.FirstLoadFactor,
                Tolerance = defaultArg tolerance usual.Tolerance,
                StrainTolerance = defaultArg strainTolerance usual.StrainTolerance,
                FewIterations = defaultArg fewIterations usual.FewIterations,
                ManyIterations = defaultArg manyIterations usual.ManyIterations,
                MaxIterations = defaultArg maxIterations usual.MaxIterations,
                MaxFailures = defaultArg maxFailures usual.MaxFailures
            )

        /// Crisfield's force-controlled arc-length method.
        static member fal
            (
                ?maxArcLength: float,
                ?minArcLength: float,
                ?firstArcLength: float,
                ?spherical: bool,
                ?firstLoadFactor: float,
                ?tolerance: float,
                ?strainTolerance: float,
                ?fewIterations: int,
                ?manyIterations: int,
                ?maxIterations: int,
                ?maxFailures: int
            ) : Solver =
            let usual = FalSolver()

            FalSolver(
                MaxArcLength = defaultArg maxArcLength usual.MaxArcLength,
                MinArcLength = defaultArg minArcLength usual.MinArcLength,
                FirstArcLength = Option.toNullable firstArcLength,
                Spherical = defaultArg spherical usual.Spherical,
                FirstLoadFactor = defaultArg firstLoadFactor usual.FirstLoadFactor,
                Tolerance = defaultArg tolerance usual.Tolerance,
                StrainTolerance = defaultArg strainTolerance usual.StrainTolerance,
                FewIterations = defaultArg fewIterations usual.FewIterations,
                ManyIterations = defaultArg manyIterations usual.ManyIterations,
                MaxIterations = defaultArg maxIterations usual.MaxIterations,
                MaxFailures = defaultArg maxFailures usual.MaxFailures
            )

        /// Newton-Raphson with adaptive steps of the load factor, which cannot pass a snap-back.
        static member newton
            (
                ?maxStep: float,
                ?minStep: float,
                ?firstLoadFactor: float,
                ?tolerance: float,
                ?strainTolerance: float,
                ?fewIterations: int,
                ?manyIterations: int,
                ?maxIterations: int,
                ?maxFailures: int
            ) : Solver =
            let usual = NewtonSolver()

            NewtonSolver(
                MaxStep = defaultArg maxStep usual.MaxStep,
                MinStep = defaultArg minStep usual.MinStep,
                FirstLoadFactor = defaultArg firstLoadFactor usual.FirstLoadFactor,
                Tolerance = defaultArg tolerance usual.Tolerance,
                StrainTolerance = defaultArg strainTolerance usual.StrainTolerance,
                FewIterations = defaultArg fewIterations usual.FewIterations,
                ManyIterations = defaultArg manyIterations usual.ManyIterations,
                MaxIterations = defaultArg maxIterations usual.MaxIterations,
                MaxFailures = defaultArg maxFailures usual.MaxFailures
            )

        /// Steps of at most `maxStep` in a displacement monitor, as in a test under crack-mouth opening control.
        static member opening
            (
                monitor: string,
                maxStep: float,
                ?firstLoadFactor: float,
                ?tolerance: float,
                ?strainTolerance: float,
                ?fewIterations: int,
                ?manyIterations: int,
                ?maxIterations: int,
                ?maxFailures: int
            ) : Solver =
            let usual = MonitorSolver(monitor, maxStep)

            MonitorSolver(
                monitor,
                maxStep,
                FirstLoadFactor = defaultArg firstLoadFactor usual.FirstLoadFactor,
                Tolerance = defaultArg tolerance usual.Tolerance,
                StrainTolerance = defaultArg strainTolerance usual.StrainTolerance,
                FewIterations = defaultArg fewIterations usual.FewIterations,
                ManyIterations = defaultArg manyIterations usual.ManyIterations,
                MaxIterations = defaultArg maxIterations usual.MaxIterations,
                MaxFailures = defaultArg maxFailures usual.MaxFailures
            )
