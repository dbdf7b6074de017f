module Ual.Tests.Mechanics.TangentTests

open System
open Expecto
open FsCheck
open Ual.Engine.Assembly
open Ual.Engine.Elements
open Ual.Engine.Materials
open Ual.Engine.Model
open Ual.Tests.Specimens
open Ual.Tests.Mechanics.Models

let private pick (random: Random) (choices: 'T list) = choices[random.Next choices.Length]

let private laws: SofteningLaw list = [ MazarsLaw(1e-4, 0.7, 1e3); ExponentialLaw(1e-4, 0.95, 400.0) ]

let private crackBands: SofteningLaw list = [ for curve in Enum.GetValues() -> CrackBandLaw(curve, 3.0, 0.02) ]

let private measures: EquivalentStrain list = [
    MazarsStrain()
    ModifiedVonMisesStrain()
    ModifiedVonMisesStrain(10.0, 6.0)
    RankineStrain()
    EnergyNormStrain()
]

let private randomMaterial random (gradient: Gradient) =
    Material(
        3e4,
        pick random [ 0.1; 0.2; 0.35 ],
        Softening = pick random (if isNull gradient then laws @ crackBands else laws),
        EquivalentStrain = pick random measures,
        Gradient = gradient,
        MaxDamage = pick random [ 1.0; 0.999 ],
        DamageLimit = pick random [ DamageLimit.Cap; DamageLimit.Multiply ]
    )

let private step = 3e-10

/// Compares each column of the Jacobian with central differences, block by block.
let private expectJacobian (system: Equations) (state: float array) =
    system.Evaluate(state, 0.0)
    system.Tangent.Factorize 1.0 |> ignore
    let struct (pattern, values) = system.Tangent.Matrix

    let entry row column =
        match Array.BinarySearch(pattern.Columns, pattern.RowStarts[row], pattern.Row(row).Length, column) with
        | slot when slot >= 0 -> values[slot]
        | _ -> 0.0

    let forces column shift = forcesAt system (state |> Array.updateAt column (state[column] + shift))

    // A node that is held at a bound has only its diagonal entry.
    let isHeld unknown =
        system.Model.Traits.HasPhaseField
        && pattern.Row(unknown).ToArray() |> Array.forall (fun other -> other = unknown || entry unknown other = 0.0)

    let blocks =
        [
            for column in List.filter (isHeld >> not) [ 0 .. system.FreeCount - 1 ] do
                let step = step * unitOf system column
                let ahead, behind = forces column step, forces column -step

                for row in 0 .. system.FreeCount - 1 do
                    let block = system.IsField[row], system.IsField[column]
                    block, (entry row column, (ahead[row] - behind[row]) / (2.0 * step))
        ]
        |> List.groupBy fst

    let largest entries = entries |> List.map (snd >> snd >> abs) |> List.max

    for block, entries in blocks do
        // A block can vanish, as in a bar in compression, and then only rounding is left of it.
        let rounding =
            1e-14 * largest (blocks |> List.filter (fun (other, _) -> fst other = fst block) |> List.collect snd)

        let worst = entries |> List.map (fun (_, (exact, difference)) -> abs (exact - difference)) |> List.max

        Expect.isLessThanOrEqual
            worst
            (1e-6 * largest entries + rounding)
            $"the block (nonlocal row, nonlocal column) = {block}"

/// One cell of a quadratic solid has as many unknowns as eight of a linear one.
let private cellsOf shape = if shape = Shape.Tet10 || shape = Shape.Hex20 then 1 else 2

/// The state has just been committed and is then strained anew, so that some points load and others unload.
let private agreesWithDifferences shape gradient (DoNotSize(seed: int)) =
    let random = Random seed
    let mesh = distortedBox shape (cellsOf shape) 2.0 0.2 random
    let unheld = { specimen mesh (randomMaterial random gradient) with Kinematics = pick random (kinematicsOf mesh) }

    withEquations (Discretization(problemOf unheld)) (fun system ->
        system.Evaluate(draw random 1e-3 system, 0.0)
        system.Commit()
        expectJacobian system (draw random 1e-3 system))

/// The central difference of what is read in the states on either side of one.
let private difference (system: Equations) state direction (read: unit -> float array) =
    let at shift =
        system.Evaluate(Array.map2 (fun x d -> x + shift * d) state direction, 0.0)
        read ()

    Array.map2 (fun ahead behind -> (ahead - behind) / (2.0 * step)) (at step) (at -step)

/// The columns of the prescribed unknowns, among which are the amplitudes of imposed strains.
let private expectBoundary (system: Equations) state (random: Random) =
    let direction = draw random 1.0 system |> Array.mapi (fun i value -> if i < system.FreeCount then 0.0 else value)
    let expected = difference system state direction (fun () -> Array.copy system.Forces)
    let product = Array.zeroCreate system.Size
    system.Evaluate(state, 0.0)
    system.Tangent.Factorize 1.0 |> ignore
    system.Tangent.MultiplyAtBoundary(direction, Span product)
    expectClose 1e-6 product expected "the prescribed columns"

let private expectDriverRates (system: Equations) state (random: Random) =
    let direction, rest = draw random 1.0 system, Array.zeroCreate system.Size

    let line offset =
        let line = system.Surfaces.Along(direction, -infinity, offset)
        line.Excess[.. line.Count - 1], line.Rate[.. line.Count - 1]

    let expected = difference system state direction (fun () -> fst (line rest))
    system.Evaluate(state, 0.0)
    let excess, rates = line rest
    expectClose 1e-6 rates expected "the drivers' rates"
    expectClose 1e-6 (Array.map2 (-) (fst (line direction)) excess) expected "the drivers at an offset"
    rates.Length

/// Adds a strain that varies from node to node, and springs along the normal of the whole boundary.
let private bedded (problem: Problem) (random: Random) =
    let mesh = problem.Mesh

    let strain =
        Distributed.Strain("strain", mesh, [| 0 .. mesh.ElementCount - 1 |], fun _ _ -> random.NextDouble() - 0.7)

    let all = Boundary.Points("bed", problem.Domain(), BoundaryPart [| 0 .. mesh.NodeCount - 1 |], 1)
    let bed = Distributed.Bedding("bed", problem.Domain(), all, Nullable(), fun _ -> 2e3)
    problem.WithConditions([||], [||], [| bed |], [||], [| LoadStage [| strain |] |])

let private sampleAgrees (material: Material) shape =
    let random = Random 1
    let cells = Map [ Shape.Bar2, 6; Shape.Hex8, 1 ] |> Map.tryFind shape |> Option.defaultValue (cellsOf shape)
    let mesh = distortedBox shape cells 2.0 0.2 random

    for kinematics in everyKinematics mesh do
        let plain = problemOf { specimen mesh material with Kinematics = kinematics }

        for problem in [ plain; bedded plain random ] do
            withEquations (Discretization problem) (fun system ->
                let committed = draw random 1e-3 system
                strainTo system committed

                let state =
                    committed
                    |> Array.mapi (fun i value -> value + 1e-4 * unitOf system i * (random.NextDouble() - 0.5))

                expectJacobian system state
                expectBoundary system state random
                let drivers = expectDriverRates system state random
                Expect.equal (drivers = 0) (isNull material.Softening && isNull material.Behaviour) "no drivers")

let private seeded = { FsCheckConfig.defaultConfig with maxTest = 12; replay = Some(20260101UL, 7UL, None) }

[<Tests>]
let tests =
    testList "tangent agrees with finite differences" [
        for shape in shapes do
            for name, gradient in [ "local", null; "gradient", Gradient 0.7; "localizing", Gradient(0.7, Localizing()) ] do
                testPropertyWithConfig seeded $"{shape}, {name}" (agreesWithDifferences shape gradient)

            for name, material in samples do
                test $"{shape}, the sample of {name}" { sampleAgrees material shape }
    ]
