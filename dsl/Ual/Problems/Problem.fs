namespace Ual

open System
open Ual.Engine.Continuation
open Ual.Engine.Model

/// What a problem's conditions are added to.
[<RequireQualifiedAccess; NoEquality; NoComparison>]
type internal Basis =
    | Described of Kinematics * Body * Material
    | Resolved of Ual.Engine.Model.Problem

/// One stage of the loading, with what ends it.
[<RequireQualifiedAccess; NoEquality; NoComparison>]
type internal StagePlan = {
    Conditions: Condition list
    History: float list
    LastLoadFactor: float option
    Stop: StopConditions
} with

    static member Of(conditions: Condition list) : StagePlan = {
        Conditions = conditions
        History = [ 1.0 ]
        LastLoadFactor = None
        Stop = StopConditions()
    }

    /// The history up to where it first reaches the last load factor, or else on to that.
    member this.LoadFactors: float list =
        let rec upTo (last: float) (from: float) (history: float list) : float list =
            match history with
            | next :: rest when from = last || (from - last) * (next - last) > 0.0 -> next :: upTo last next rest
            | _ -> [ last ]

        match this.LastLoadFactor with
        | None -> this.History
        | Some last when this.History = [ 1.0 ] -> [ last ]
        | Some last -> upTo last 0.0 this.History

/// A specimen with its supports, loads, solver and stop conditions. Nothing is meshed or checked until it is resolved.
[<RequireQualifiedAccess; NoEquality; NoComparison>]
type Problem = internal {
    Basis: Basis
    /// The stages before the last, the latest first. The first stage of all has the conditions that describe the specimen.
    Earlier: StagePlan list
    Last: StagePlan
    IgnoresOutOfPlaneStrain: bool
    HasPlainElements: bool
    IgnoresSlitContact: bool
    KeepsSymmetry: bool
    Adaptivity: Adaptivity option
    Solver: Solver
    Limits: RunLimits
} with

    member internal this.Stages: StagePlan list = List.rev (this.Last :: this.Earlier)
    member internal this.Conditions: Condition list = this.Stages |> List.collect _.Conditions
    member internal this.Stop: StopConditions = this.Last.Stop

/// The kinds of problem, and changes to one.
[<AutoOpen>]
module ProblemOperations =
    let internal problemOn (basis: Basis) (conditions: Condition list) : Problem = {
        Basis = basis
        Earlier = []
        Last = StagePlan.Of conditions
        IgnoresOutOfPlaneStrain = false
        HasPlainElements = false
        IgnoresSlitContact = false
        KeepsSymmetry = false
        Adaptivity = None
        Solver = AutoSolver()
        Limits = RunLimits()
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

    /// A plane mesh swept round the y axis: x is the radius, and forces are totals over the ring.
    let axisymmetric (body: Body) (material: Material) (conditions: Condition list) : Problem =
        problemOn (Basis.Described(Kinematics.Axisymmetric, body, material)) conditions

    /// Adds conditions after the problem's own, such as a monitor on a ready-made problem. They hold from the first stage.
    let also (conditions: Condition list) (problem: Problem) : Problem =
        let added (stage: StagePlan) = { stage with Conditions = stage.Conditions @ conditions }

        match List.rev problem.Earlier with
        | [] -> { problem with Last = added problem.Last }
        | first :: others -> { problem with Earlier = List.rev (added first :: others) }

    /// A further stage of loading. Earlier loads stay at their last values, and these are scaled. A displacement or
    /// support counts from where its nodes then are, which are free until then. A history or stop that was given so
    /// far ends the stage before; limits on steps and time hold for the whole run.
    let followedBy (conditions: Condition list) (problem: Problem) : Problem = {
        problem with
            Earlier = problem.Last :: problem.Earlier
            Last = StagePlan.Of conditions
    }

    /// Chooses the solver. The default, `Solver.auto ()`, needs no settings.
    let solvedBy (solver: Solver) (problem: Problem) : Problem = { problem with Solver = solver }

    /// Stays on the branch that a perfect specimen would take, where equal cracks grow together, though it is not stable.
    let keepingSymmetry (problem: Problem) : Problem = { problem with KeepsSymmetry = true }

    /// The load factors to reach one after another, from zero. The default is `[ 1.0 ]`.
    let loadHistory (factors: float list) (problem: Problem) : Problem = {
        problem with
            Last = { problem.Last with History = factors }
    }

    /// Ends the run, or the stage so far, with the first step after which it has dissipated this energy.
    let stopAtDissipation (energy: float) (problem: Problem) : Problem = {
        problem with
            Last = { problem.Last with Stop = problem.Stop.With(StopConditions(Dissipation = energy)) }
    }

    /// Takes the textbook's isoparametric elements, which lock, to compare with the paper or with other codes.
    let withPlainElements (problem: Problem) : Problem = { problem with HasPlainElements = true }

    /// Lets the faces of slits pass through each other, as they do in other codes, where they would bear.
    let ignoringSlitContact (problem: Problem) : Problem = { problem with IgnoresSlitContact = true }

    /// In plane stress, leaves ε_zz out of the equivalent strain, as the code of the paper's authors does.
    let ignoringOutOfPlaneStrain (problem: Problem) : Problem = { problem with IgnoresOutOfPlaneStrain = true }

/// Changes to a problem that take named arguments.
[<AutoOpen; AbstractClass; Sealed>]
type Stops =
    /// <summary>Ends the run, or the stage so far, at the first of these that is met, or else at the end of the load history.</summary>
    /// <param name="loadFactor">Where the load history ends, in place of 1: where it first gets there, or else beyond its end.</param>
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
        fun problem ->
            let given =
                StopConditions(
                    Displacement = Option.toNullable displacement,
                    ForceShare = Option.toNullable forceShare,
                    Monitors = [| for name, value in Option.toList monitor -> MonitorTarget(name, value) |]
                )

            let last = loadFactor |> Option.orElse problem.Last.LastLoadFactor
            let seconds = seconds |> Option.orElse (Option.ofNullable problem.Limits.Seconds)

            {
                problem with
                    Last = { problem.Last with Stop = problem.Stop.With given; LastLoadFactor = last }
                    Limits = RunLimits(defaultArg increments problem.Limits.Increments, Option.toNullable seconds)
            }

/// Refinement of the mesh during a run.
[<AutoOpen; AbstractClass; Sealed>]
type Adaptation =
    /// <summary>Refines the mesh ahead of the damage, to a size or else to a tolerance, and estimates the error that is left.</summary>
    /// <param name="size">The largest size of an element that damages.</param>
    /// <param name="tolerance">The largest relative error of the peak, the dissipation and the curve; 0.02 unless given.</param>
    /// <param name="maxUnknowns">A limit on the unknowns, beside that of the memory.</param>
    static member adaptive(?size: float, ?tolerance: float, ?maxUnknowns: int) : Problem -> Problem =
        fun problem ->
            let adaptivity =
                Adaptivity(
                    Size = Option.toNullable size,
                    Tolerance = Option.toNullable tolerance,
                    MaxUnknowns = Option.toNullable maxUnknowns,
                    Circles = (problem.Adaptivity |> Option.map _.Circles |> Option.defaultValue [||])
                )

            { problem with Adaptivity = Some adaptivity }
