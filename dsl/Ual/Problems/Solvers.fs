namespace Ual

open Ual.Engine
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
    let private withArcs (longest, shortest, first, spherical) (usual: ArcLengthSolver) : ClassicSolver =
        let given =
            FalSolver(
                MaxArcLength = defaultArg longest usual.MaxArcLength,
                MinArcLength = defaultArg shortest usual.MinArcLength,
                FirstArcLength = Option.toNullable first,
                Spherical = defaultArg spherical usual.Spherical
            )

        RecordLayout.Overlay<ClassicSolver>(usual, given)

    let private iterating
        (first, tolerance, strainTolerance, few, many, most, failures)
        (usual: ClassicSolver)
        : Solver =
        let given =
            MonitorSolver(
                "",
                0.0,
                FirstLoadFactor = defaultArg first usual.FirstLoadFactor,
                Tolerance = defaultArg tolerance usual.Tolerance,
                StrainTolerance = defaultArg strainTolerance usual.StrainTolerance,
                FewIterations = defaultArg few usual.FewIterations,
                ManyIterations = defaultArg many usual.ManyIterations,
                MaxIterations = defaultArg most usual.MaxIterations,
                MaxFailures = defaultArg failures usual.MaxFailures
            )

        RecordLayout.Overlay<Solver>(usual, given)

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
            UalSolver(if scheme = Some PNC then UalScheme.NonConsistent else UalScheme.Consistent)
            |> withArcs (maxArcLength, minArcLength, firstArcLength, spherical)
            |> iterating (
                firstLoadFactor,
                tolerance,
                strainTolerance,
                fewIterations,
                manyIterations,
                maxIterations,
                maxFailures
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
            FalSolver()
            |> withArcs (maxArcLength, minArcLength, firstArcLength, spherical)
            |> iterating (
                firstLoadFactor,
                tolerance,
                strainTolerance,
                fewIterations,
                manyIterations,
                maxIterations,
                maxFailures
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

            NewtonSolver(MaxStep = defaultArg maxStep usual.MaxStep, MinStep = defaultArg minStep usual.MinStep)
            |> iterating (
                firstLoadFactor,
                tolerance,
                strainTolerance,
                fewIterations,
                manyIterations,
                maxIterations,
                maxFailures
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
            MonitorSolver(monitor, maxStep)
            |> iterating (
                firstLoadFactor,
                tolerance,
                strainTolerance,
                fewIterations,
                manyIterations,
                maxIterations,
                maxFailures
            )
