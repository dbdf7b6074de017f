module Ual.Tests.Structures.ConcreteTests

open System
open System.IO
open Expecto
open Ual
open Ual.Engine.Materials
open Ual.Tests
open Ual.Tests.Structures.Expectations
open Ual.Tests.Structures.Points

let private elasticity = elastic (30000.0, 0.2)
let private concrete = elasticity |> cdpm2 (compressiveStrength = 30.0, tension = bilinearCrack (3.0, 0.1))

let private mazars1986 =
    elasticity |> softening (mazarsConcrete (threshold = 1e-4, tension = (1.0, 1e4), compression = (1.2, 1700.0)))

let private reference name = Path.Combine(__SOURCE_DIRECTORY__, "References", name + ".csv")

let private modelOf (material: Material) (heldAxes: int) = material.ModelFor(Confinement(heldAxes, heldAxes < 3))

/// The largest error of a stress over the peak. Axes beyond the held ones are free, and a confined point finds its lateral strain.
let private pointError (material: Material) (name: string) (heldAxes: int) =
    let rows = File.ReadAllLines(reference name)[1..] |> Array.map (_.Split(',') >> Array.map float)
    let model = modelOf material heldAxes

    let step (_, state) (row: float array) =
        let at lateral = respond model 50.0 state (diagonal (row[0], lateral, lateral))

        if name = "cdpm2-confined" then
            MathNet.Numerics.RootFinding.Brent.FindRoot(
                (fun e -> (fst (at e)).Yy - row[4]),
                row[1] - 2e-4,
                row[1] + 2e-4,
                1e-13
            )
            |> at
        else
            respond model 50.0 state (diagonal (row[0], row[1], row[2]))

    let nextRow point (first: float array, last: float array) =
        [ for i in 1..10 -> Array.map2 (fun a b -> a + (b - a) * float i / 10.0) first last ] |> List.fold step point

    let stresses = Array.pairwise rows |> Array.scan nextRow (Tensor(), sound model) |> Array.map fst

    let error (stress: Tensor) (row: float array) =
        List.max [ abs (stress.Xx - row[3]); abs (stress.Yy - row[4]); abs (stress.Zz - row[5]) ]

    Array.max (Array.map2 error stresses rows)
    / (rows |> Seq.collect (fun row -> row[3..]) |> Seq.map abs |> Seq.max)

let private pointCurves = [
    for name, heldAxes in [ "compression", 1; "cycle", 1; "equibiaxial", 2; "shear", 3; "tension", 1 ] do
        concrete, $"cdpm2-{name}", heldAxes
        mazars1986, $"mazars-{name}", heldAxes
    for name in [ "confined"; "hydrostatic"; "hydrostatic-tension"; "uniaxial-strain-tension" ] do
        concrete, $"cdpm2-{name}", 3
]

/// Its middle column is concrete, above a notch of this depth.
let private beam (notch: float) (reinforcement: Condition list) =
    let body =
        rectangle (400.0, 100.0, corner = (-200.0, 0.0))
        |> cut (rectangle (10.0, notch, corner = (-5.0, 0.0)))
        |> withNodesAt [
            for x in [ 15.0; 30.0; 50.0; 80.0; 120.0; 160.0 ] do
                yield! [ x, 0.0; -x, 0.0 ]
            for y in 10.0..10.0..90.0 do
                200.0, y
        ]
        |> meshed 100.0

    planeStrain body elasticity [
        thickness 50.0 everywhere
        madeOf concrete (within (x = (-5.0, 5.0)))
        clamp (at -200.0 0.0)
        fix Uy (at 200.0 0.0)
        displace Uy -0.4 (top &&& within (x = (-5.0, 5.0)))
        yield! reinforcement
    ]

let private cube (material: Material) (loads: Condition list) =
    solid (cuboid (50.0, 50.0, 50.0) |> meshed 50.0) material ([ fix Ux left; fix Uy bottom; fix Uz back ] @ loads)
    |> Problem.solve

let private strengthOf material loads = abs (cube material loads).Summary.PeakForce / 2500.0

[<Tests>]
let tests =
    testList "concrete" [
        for material, name, heldAxes in pointCurves do
            test $"a point follows {name}" {
                Expect.isLessThan (pointError material name heldAxes) 0.01 "the error over the peak"
            }

        for name, notch, bars in
            [
                "beam-notched", 30.0, []
                "beam-reinforced",
                10.0,
                [ rebar (elastic 200e3 |> yielding (500.0, 2000.0)) 12.0 (polyline [ -200.0, 17.0; 200.0, 17.0 ]) ]
            ] do
            test $"{name} follows another code" {
                let run = Problem.solve (withPlainElements (beam notch bars))
                let distance = curveDistance (Array.zip run.Displacement run.Force) (readCurve (reference name))
                Expect.isLessThan distance 0.015 "the distance"
                Expect.isLessThan run.Summary.EnergyError 0.01 "the audit"
            }

        for heldAxes in 1..3 do
            test $"no return fails in 100,000 random increments, with {3 - heldAxes} free axes" {
                let random, model = Random heldAxes, modelOf concrete heldAxes
                let mutable plastic, failed = 0, 0

                for _ in 1..10_000 do
                    let mutable strain, state = Array.zeroCreate 6, sound model

                    for _ in 1..10 do
                        let size, volumetric = 10.0 ** (-6.0 + 4.0 * random.NextDouble()), random.Next 4 = 0
                        let swell = random.NextDouble() - 0.5

                        strain <-
                            strain
                            |> Array.mapi (fun i value ->
                                let isKept = i < 3 || heldAxes = 3 || (heldAxes = 2 && i = 3)
                                let change = (random.NextDouble() - 0.5) * (if volumetric then 0.1 else 1.0)

                                if isKept then
                                    value + size * (change + (if volumetric && i < 3 then swell else 0.0))
                                else
                                    0.0)

                        let tensor = Tensor(strain[0], strain[1], strain[2], strain[3], strain[4], strain[5])
                        let _, next = respond model 50.0 state tensor
                        plastic <- plastic + (if next <> state then 1 else 0)
                        let usage = driverOf model next tensor

                        if
                            not (
                                Array.forall Double.IsFinite next
                                && usage < 1.0 + 1e-8
                                && (next = state || usage > 1.0 - 1e-8)
                            )
                        then
                            failed <- failed + 1

                        state <- next

                Expect.equal failed 0 "stresses that did not end on their surface"
                Expect.isGreaterThan plastic 30_000 "increments that yield"
            }

        test "a cube has the strengths that it was given, and Kupfer's in equibiaxial compression" {
            expectValue 0.002 30.0 (strengthOf concrete [ displace Ux -0.3 right ])
            expectValue 0.002 3.0 (strengthOf concrete [ displace Ux 0.02 right ])
            expectValue 0.003 (1.175 * 30.0) (strengthOf concrete [ displace Ux -0.3 right; displace Uy -0.3 top ])
        }

        test "Mazars' cube peaks where the strain is 1/B, and at 0.707 of that in equibiaxial compression" {
            let strain = 1.0 / 1700.0
            let peak = 30000.0 * (-0.2e-4 + 1.2 * strain * exp (-1700.0 * (strain - 1e-4))) / (0.2 * sqrt 2.0)
            expectValue 0.002 peak (strengthOf mazars1986 [ displace Ux -0.3 right ])
            expectValue 0.003 (0.707 * peak) (strengthOf mazars1986 [ displace Ux -0.15 right; displace Uy -0.15 top ])
        }

        for name, material in [ "cdpm2", concrete; "bilinearCrack", elasticity |> softening (bilinearCrack (3.0, 0.1)) ] do
            test $"a crack of {name} dissipates its fracture energy" {
                expectValue 0.015 (0.1 * 2500.0) (cube material [ displace Ux 0.2 right ]).Summary.Dissipation
            }

        for material, word in
            [
                concrete |> gradient 5.0, "gradient"
                concrete |> drivenBy rankine, "drivenBy"
                elasticity |> cdpm2 (30.0, mazars (1e-4, 1.0, 1e4)), "bilinearCrack"
                elasticity |> cdpm2 (-30.0, linearCrack (3.0, 0.1)), "compressive strength"
                mazars1986 |> closingInCompression, "mazarsConcrete"
                elasticity |> softening (bilinearCrack (3.0, 0.1)) |> phaseField 2.0, "hordijkCrack"
            ] do
            test $"a material that cannot be is refused, naming {word}" {
                Expect.exists (material.Mistakes()) _.Contains(word) $"%A{material.Mistakes()}"
            }
    ]
