module Ual.Tests.Mechanics.TangentTests

open System
open Expecto
open FsCheck
open Ual.Engine.Assembly
open Ual.Engine.Materials
open Ual.Engine.Sparse
open Ual.Tests.Specimens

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

/// Compares each column of the Jacobian with central differences, block by block, in a state that has
/// just been committed and then strained anew, so that some points load and others unload.
let private agreesWithDifferences shape gradient (DoNotSize(seed: int)) =
    let random = Random seed
    let mesh = distortedBox shape 2 2.0 0.2 random
    let unheld = { specimen mesh (randomMaterial random gradient) with Kinematics = pick random (kinematicsOf mesh) }
    use workers = new Workers(1)
    use system = new Equations(Discretization(problemOf unheld), workers, Effort())
    let draw () = system.IsField |> Array.map (fun _ -> 1e-3 * random.NextDouble())
    system.Evaluate(draw (), 0.0)
    system.Commit()

    let state = draw ()
    system.Evaluate(state, 0.0)
    system.Factorize 1.0 |> ignore
    let struct (pattern, values) = system.Jacobian

    let entry row column =
        match Array.BinarySearch(pattern.Columns, pattern.RowStarts[row], pattern.Row(row).Length, column) with
        | slot when slot >= 0 -> values[slot]
        | _ -> 0.0

    let forces column shift =
        system.Evaluate(state |> Array.updateAt column (state[column] + shift), 0.0)
        Array.copy system.Forces

    let step = 1e-10

    let blocks =
        [
            for column in 0 .. system.Size - 1 do
                let ahead, behind = forces column step, forces column -step

                for row in 0 .. system.Size - 1 do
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

let private seeded = { FsCheckConfig.defaultConfig with maxTest = 12; replay = Some(20260101UL, 7UL, None) }

[<Tests>]
let tests =
    testList "tangent agrees with finite differences" [
        for shape in shapes do
            for name, gradient in [ "local", null; "gradient", Gradient 0.7; "localizing", Gradient(0.7, Localizing()) ] do
                testPropertyWithConfig seeded $"{shape}, {name}" (agreesWithDifferences shape gradient)
    ]
