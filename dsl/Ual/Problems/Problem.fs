namespace Ual

open System
open Ual.Engine.Assembly
open Ual.Engine.Continuation

/// What a problem's conditions are added to.
[<RequireQualifiedAccess; NoEquality; NoComparison>]
type internal Basis =
    | Described of Kinematics * Body * Material
    | Resolved of Ual.Engine.Assembly.Problem

/// A specimen with its supports, loads, solver and stop conditions. Nothing is meshed or checked until it is resolved.
[<RequireQualifiedAccess; NoEquality; NoComparison>]
type Problem = internal {
    Basis: Basis
    Conditions: Condition list
    History: float list option
    IgnoresOutOfPlaneStrain: bool
    Solver: Solver
    Stop: StopConditions
}

/// The kinds of problem, and changes to one.
[<AutoOpen>]
module ProblemOperations =
    let internal problemOn (basis: Basis) (conditions: Condition list) : Problem = {
        Basis = basis
        Conditions = conditions
        History = None
        IgnoresOutOfPlaneStrain = false
        Solver = AutoSolver()
        Stop = StopConditions()
    }

    /// A bar in uniaxial stress.
    let uniaxial (body: Body) (material: Material) (conditions: Condition list) : Problem =
        problemOn (Basis.Described(Kinematics.Bar, body, material)) conditions

    /// A plane mesh with no strain across it.
    let planeStrain (body: Body) (material: Material) (conditions: Condition list) : Problem =
        problemOn (Basis.Described(Kinematics.PlaneStrain, body, material)) conditions

    /// A plane mesh with no stress across it.
    let planeStress (body: Body) (material: Material) (conditions: Condition list) : Problem =
        problemOn (Basis.Described(Kinematics.PlaneStress, body, material)) conditions

    /// A mesh in three dimensions.
    let solid (body: Body) (material: Material) (conditions: Condition list) : Problem =
        problemOn (Basis.Described(Kinematics.Solid, body, material)) conditions

    /// Adds conditions after the problem's own, such as a monitor on a ready-made problem.
    let also (conditions: Condition list) (problem: Problem) : Problem = {
        problem with
            Conditions = problem.Conditions @ conditions
    }

    /// Chooses the solver. The default, `Solver.auto ()`, needs no settings.
    let solvedBy (solver: Solver) (problem: Problem) : Problem = { problem with Solver = solver }

    /// The load factors to reach one after another, from zero. The default is `[ 1.0 ]`.
    let loadHistory (factors: float list) (problem: Problem) : Problem = { problem with History = Some factors }

    /// In plane stress, leaves ε_zz out of the equivalent strain, as the code of the paper's authors does.
    let ignoringOutOfPlaneStrain (problem: Problem) : Problem = { problem with IgnoresOutOfPlaneStrain = true }

/// Changes to a problem that take named arguments.
[<AutoOpen; AbstractClass; Sealed>]
type Stops =
    /// <summary>Ends the run at the first of these that is met, or else at the end of the load history.</summary>
    /// <param name="loadFactor">The end of the load history, in place of 1.</param>
    /// <param name="displacement">The displacement of the curve.</param>
    /// <param name="forceShare">The share of the peak below which damage brings the force.</param>
    /// <param name="monitor">A monitor's name and value.</param>
    /// <param name="increments">A limit on steps, at which the run is incomplete.</param>
    /// <param name="seconds">A limit on wall time, at which the run is incomplete.</param>
    static member stopAt
        (
            ?loadFactor: float,
            ?displacement: float,
            ?forceShare: float,
            ?monitor: string * float,
            ?increments: int,
            ?seconds: float
        ) : Problem -> Problem =
        let orElse (old: Nullable<float>) (value: float option) = if value.IsSome then Option.toNullable value else old

        fun problem ->
            let old = problem.Stop

            let stop =
                StopConditions(
                    Displacement = orElse old.Displacement displacement,
                    ForceShare = orElse old.ForceShare forceShare,
                    Monitors = [|
                        yield! old.Monitors
                        for name, value in Option.toList monitor -> MonitorTarget(name, value)
                    |],
                    Increments = defaultArg increments old.Increments,
                    Seconds = orElse old.Seconds seconds
                )

            {
                problem with
                    Stop = stop
                    History = loadFactor |> Option.map List.singleton |> Option.orElse problem.History
            }
