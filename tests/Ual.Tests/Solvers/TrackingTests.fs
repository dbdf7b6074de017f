/// A crack band has its energy, its peak and its path on any mesh.
module Ual.Tests.Solvers.TrackingTests

open Expecto
open Ual
open Ual.Tests
open Ual.Tests.Solvers.Solutions

let private sound = elastic (30000.0, 0.2)
let private band strength = sound |> softening (linearCrack (strength, 0.1))

/// The centres of the elements that have broken.
let private broken (run: Solution) = [
    for element in 0 .. run.Mesh.ElementCount - 1 do
        if run.Fields.Damage[element] > 0.99 then
            let nodes = run.Mesh.NodesOf(element).ToArray()

            let mean axis =
                nodes |> Array.averageBy (fun node -> run.Mesh.Coordinates[run.Mesh.Dimension * node + axis])

            mean 0, mean 1
]

/// Leans the lines of a grid by a slope, most at x = middle and not at all at twice that.
let private leaning (middle: float) (pivot: float) (slope: float) =
    warped (fun p -> { p with X = p.X + slope * (p.Y - pivot) * (1.0 - abs (p.X - middle) / middle) })

let private strips = [
    let pulled = [
        madeOf (band 2.9) (within (x = (26.0, 34.0)))
        fix Ux left
        fix Uy (at 0.0 0.0)
        displace Ux 0.2 right
    ]

    for shape, slope in List.allPairs [ Quad4; Tri3; Quad8; Tri6 ] [ 0.0; -0.3; -0.6 ] do
        test $"a strip of {shape} on lines of slope {slope} parts straight across, at its strength and for G_f" {
            let body = rectangle (60.0, 20.0) |> meshedWith shape 2.0 |> leaning 30.0 10.0 slope
            let run = soundly (planeStress body (band 3.0) pulled |> stopAt (forceShare = 0.005))
            let places = broken run |> List.map fst
            near 0.01 run.Summary.PeakForce (2.9 * 20.0) "peak"
            near 0.02 run.Summary.Dissipation (0.1 * 20.0) "dissipation"
            Expect.isLessThan (List.max places - List.min places) 4.0 "the width of its path"
            Expect.isEmpty run.Summary.WarningCodes "warnings"
        }

    for shape in [ Hex8; Tet4 ] do
        test $"so does a prism of {shape} whose lines lean both ways" {
            let body =
                cuboid (40.0, 8.0, 8.0)
                |> meshedWith shape 2.0
                |> warped (fun p -> {
                    p with
                        X = p.X - (0.3 * (p.Y - 4.0) + 0.2 * (p.Z - 4.0)) * (1.0 - abs (p.X - 20.0) / 20.0)
                })

            let run =
                solid body (band 3.0) [
                    madeOf (band 2.9) (within (x = (16.0, 24.0)))
                    fix Ux left
                    fix Uy (left &&& bottom)
                    fix Uz (left &&& back)
                    displace Ux 0.2 right
                ]
                |> stopAt (forceShare = 0.001)
                |> Problem.solve

            near 0.02 run.Summary.PeakForce (2.9 * 64.0) "peak"
            near 0.05 run.Summary.Dissipation (0.1 * 64.0) "dissipation"
        }
]

let private bent material (body: Body) conditions =
    planeStress body material [
        madeOf sound (~~~(within (x = (120.0, 280.0))))
        clamp (at 0.0 0.0)
        fix Uy (at 400.0 0.0)
        traction Fy -50.0 (top &&& within (x = (190.0, 210.0)))
        yield! conditions
    ]
    |> stopAt (forceShare = 0.05)
    |> Problem.solve

let private beams = [
    let outline = rectangle (400.0, 100.0)
    let slitted = outline |> cut (slit ((200.0, 0.0), (200.0, 50.0)))

    // The same cohesive law in a joint along the ligament has no band at all.
    let reference =
        lazy
            (let body = slitted |> refine 1.25 (within (x = (195.0, 205.0), y = (50.0, 100.0))) |> meshed 5.0
             bent sound body [ joint (cohesive (linearCrack (3.0, 0.1))) (atX 200.0 &&& within (y = (50.0, 100.0))) ])

    let above slope =
        warped (fun p -> { p with X = p.X + slope * max 0.0 (p.Y - 50.0) * max 0.0 (1.0 - abs (p.X - 200.0) / 150.0) })

    for name, mesh in
        [
            for shape in [ Quad4; Tri3; Quad8; Tri6 ] do
                $"{shape}", meshedWith shape 5.0
                $"{shape} leaning by 17°", meshedWith shape 5.0 >> above -0.3
                $"{shape} leaning by 31°", meshedWith shape 5.0 >> above -0.6
        ] do
        test $"a beam of {name} has the peak and the energy of a cohesive joint" {
            let run = bent (band 3.0) (mesh slitted) []
            near 0.04 run.Summary.PeakForce reference.Value.Summary.PeakForce "peak"
            near 0.05 run.Summary.Dissipation reference.Value.Summary.Dissipation "dissipation"
            Expect.all (broken run) (fun (x, _) -> abs (x - 200.0) < 10.0) "within two elements of the middle"
            Expect.isEmpty run.Summary.WarningCodes "warnings"
        }
]

let private others = [
    test "a crack from an inner corner curves alike on two grids and on one that is turned over" {
        let rise (sense: float) shape =
            let body =
                rectangle (500.0, 500.0)
                |> cut (rectangle (260.0, 260.0, corner = (250.0, -10.0)))
                |> meshedWith shape 12.5
                |> warped (fun p -> { p with X = sense * p.X; Y = sense * p.Y })

            let run =
                planeStress body (band 3.0) [
                    madeOf sound (around (sense * 475.0) (sense * 250.0) 80.0)
                    clamp (atY 0.0)
                    displace Uy (sense * 0.6) (nearest (sense * 475.0) (sense * 250.0))
                ]
                |> soundly

            run.Summary.PeakForce, broken run |> List.map (snd >> abs) |> List.max

        let runs = [ rise 1.0 Quad4; rise -1.0 Quad4; rise 1.0 Tri3 ]

        for peak, highest in runs do
            near 0.02 peak (fst runs.Head) "peak"
            Expect.isGreaterThan highest 262.5 "the crack rises by more than an element"
    }

    for shape in [ Quad4; Tri3; Tri6 ] do
        test $"a crack passes between two levels of refined {shape}" {
            // The columns are halved once more where they are stretched, so nodes hang across the crack's path.
            let body = rectangle (64.0, 32.0) |> cut (slit ((32.0, 0.0), (32.0, 8.0))) |> meshedWith shape 4.0
            let stretched = body |> warped (fun p -> { p with Y = if p.Y > 16.0 then 2.0 * p.Y - 16.0 else p.Y })

            let solved refined =
                planeStress stretched (band 3.0) [ fix Ux left; fix Uy (at 0.0 0.0); force Fx 150.0 right ]
                |> stopAt (forceShare = 0.3)
                |> refined
                |> Problem.solve

            let coarse, fine = solved id, solved (adaptive (size = 3.0))
            near 0.04 fine.Summary.PeakForce coarse.Summary.PeakForce "peak"
            Expect.all (broken fine) (fun (x, _) -> abs (x - 32.0) < 6.0) "one straight crack"
        }

    test "cracks of one direction do not strengthen a plate in the other" {
        let plate = rectangle (40.0, 40.0) |> meshed 4.0

        let run =
            planeStress plate (elastic 30000.0 |> softening (linearCrack (3.0, 0.1))) [
                fix Ux left
                fix Uy bottom
                displace Ux 0.005 right
            ]
            |> followedBy [ displace Uy 0.02 top ]
            |> Problem.solve

        Expect.isLessThan run.Summary.PeakForce (1.01 * 3.0 * 40.0) "the second peak"
    }

    test "a crack along a plane of symmetry stays on it" {
        let run =
            planeStress (rectangle (80.0, 40.0) |> meshedWith Tri3 2.0) (band 3.0) [
                fix Uy (bottom &&& within (x = (20.0, 80.0)))
                fix Ux (at 80.0 0.0)
                force Fy 400.0 top
            ]
            |> stopAt (forceShare = 0.1)
            |> soundly

        Expect.all (broken run) (fun (_, y) -> y < 2.0) "in the first row"
        Expect.isLessThan (broken run |> List.map fst |> List.max |> (-) 80.0) 20.0 "it nears the far side"
    }

    test "a crack goes round a hard inclusion, at no more than the matrix's strength" {
        let run =
            planeStress (rectangle (60.0, 30.0) |> cut (slit ((30.0, 0.0), (30.0, 6.0))) |> meshed 1.5) (band 3.0) [
                madeOf sound (around 30.0 18.0 4.0)
                fix Ux left
                fix Uy (at 0.0 0.0)
                force Fx 100.0 right
            ]
            |> stopAt (forceShare = 0.02)
            |> Problem.solve

        Expect.isLessThan run.Summary.PeakForce (3.0 * 24.0 * 1.05) "peak"
        Expect.isGreaterThan (broken run |> List.map snd |> List.max) 24.0 "it gets beyond"
        Expect.isLessThan run.Summary.Dissipation (1.5 * 0.1 * 24.0) "dissipation"
    }

    for shape in [ Tri6; Quad8 ] do
        test $"a sound band of {shape} is as accurate as an elastic material" {
            let solved material =
                planeStress (rectangle (40.0, 4.0) |> meshedWith shape 4.0) material [ clamp left; force Fy 0.01 right ]
                |> Problem.solve

            let banded, plain = solved (band 3.0), solved sound
            near 1e-8 (Array.last banded.Displacement) (Array.last plain.Displacement) "deflection"
            near 1e-6 (banded.Snapshot.At("stress_xx", 20.0, 4.0)) (plain.Snapshot.At("stress_xx", 20.0, 4.0)) "stress"
        }

        test $"a strip of {shape} with CDPM2 dissipates G_f" {
            let concrete strength = sound |> cdpm2 (30.0, linearCrack (strength, 0.1))

            let run =
                planeStress (rectangle (40.0, 4.0) |> meshedWith shape 4.0) (concrete 3.0) [
                    madeOf (concrete 2.7) (within (x = (20.0, 24.0)))
                    fix Ux left
                    fix Uy (at 0.0 0.0)
                    displace Ux 0.12 right
                ]
                |> Problem.solve

            near 0.05 run.Summary.Dissipation (0.1 * 4.0) "dissipation"
        }
]

[<Tests>]
let tests = testList "tracked bands" (strips @ beams @ others)
