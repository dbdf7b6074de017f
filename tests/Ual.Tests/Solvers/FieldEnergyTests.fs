/// A phase field's crack costs G, wherever it lies and whatever holds it.
module Ual.Tests.Solvers.FieldEnergyTests

open System
open Expecto
open Ual
open Ual.Tests
open Ual.Tests.Solvers.Solutions

let private energy = 0.1

let private cohesive poisson share =
    elastic (30000.0, poisson) |> softening (linearCrack (3.0 * share, energy)) |> phaseField 4.0

let private brittle poisson share =
    elastic (30000.0, poisson) |> softening (at1 energy) |> phaseField (4.0 / share ** 2.0)

let private pull, rollers = displace Ux 0.4 right, [ fix Ux left; fix Uy (at 0.0 0.0) ]
let private between (low: float) (high: float) = within (x = (low, high))

let private expectCost tolerance (area: float) (problem: Problem) =
    let run = problem |> stopAt (forceShare = 0.005) |> Problem.solve
    near tolerance run.Summary.Dissipation (energy * area) "dissipation"
    run

let private costs (name: string) (material: float -> float -> Material) (strength: float) = [
    let strip size = rectangle (60.0, 4.0) |> meshed size

    for size in [ 2.0; 1.0 ] do
        for held, supports in [ "clamped", [ clamp left ]; "on rollers", rollers ] do
            test $"a uniform strip of {name}, {held}, in elements of {size} has its strength and its energy" {
                let run = planeStress (strip size) (material 0.0 1.0) (pull :: supports) |> expectCost 0.03 4.0
                near 1e-3 run.Summary.PeakForce (4.0 * strength) "peak"
            }

        test $"{name} in elements of {size} counts half on a plane of symmetry" {
            planeStress
                (strip size)
                (material 0.0 1.0)
                ([ pull; madeOf (material 0.0 0.97) (between 0.0 4.0) ] @ rollers)
            |> expectCost 0.04 2.0
            |> ignore
        }

    for edge, conditions in
        [
            "an elastic region",
            [ madeOf (elastic 30000.0) (between 56.0 60.0); madeOf (material 0.0 0.97) (between 52.0 56.0); pull ]
            "a grip", [ madeOf (material 0.0 0.97) (between 56.0 60.0); pull ]
            "a pulling force", [ madeOf (material 0.0 0.97) (between 56.0 60.0); force Fx (8.0 * strength) right ]
        ] do
        test $"{name} that is weakest along {edge} dissipates G there" {
            planeStress (strip 2.0) (material 0.0 1.0) (conditions @ rollers) |> expectCost 0.04 4.0 |> ignore
        }

    for depth in [ 4.0; 16.0 ] do
        test $"{name} dissipates G in plane strain, {depth} deep" {
            planeStrain
                (rectangle (60.0, depth) |> meshed 1.0)
                (material 0.35 1.0)
                ([ pull; madeOf (material 0.35 0.9) (between 26.0 34.0) ] @ rollers)
            |> expectCost 0.05 depth
            |> ignore
        }

    test $"{name} dissipates G in elements that are long along the crack" {
        let body = rectangle (60.0, 4.0) |> meshed 2.0 |> warped (fun p -> { p with Y = 4.0 * p.Y })
        planeStress body (material 0.0 1.0) [ clamp left; pull ] |> expectCost 0.03 16.0 |> ignore
    }

    for shape in [ Tri3; Tri6; Quad8; Hex8; Tet4 ] do
        test $"{name} dissipates G in {shape} of half its length" {
            let weak = [ clamp left; pull; madeOf (material 0.2 0.9) (between 16.0 22.0) ]

            if shape = Hex8 || shape = Tet4 then
                solid (cuboid (40.0, 4.0, 4.0) |> meshedWith shape 2.0) (material 0.2 1.0) weak
            else
                planeStress (rectangle (40.0, 16.0) |> meshedWith shape 2.0) (material 0.2 1.0) weak
            |> expectCost 0.05 16.0
            |> ignore
        }
]

[<Tests>]
let tests =
    testList "the energy of a phase field" [
        yield! costs "PF-CZM" cohesive 3.0
        yield! costs "AT1" brittle (sqrt (3.0 * 30000.0 * energy / 32.0))

        test "a crack runs along a clamped strip when E u²/(2H) is G" {
            let body =
                rectangle (56.0, 16.0)
                |> cut (slit ((0.0, 8.0), (16.0, 8.0)))
                |> refine 0.5 (within (x = (13.0, 42.0), y = (5.5, 10.5)))
                |> meshed 2.0

            let material = elastic 1000.0 |> softening (at1 energy) |> phaseField 1.0

            let run =
                planeStress body material [ clamp bottom; fix Ux top; displace Uy 0.11 top ]
                |> stopAtDissipation 1.4
                |> Problem.solve

            near 0.05 (1000.0 * Array.last run.Displacement ** 2.0 / 32.0) energy "the rate of release"
        }

        for name, law in [ "AT1", at1 energy; "AT2", at2 energy ] do
            test $"{name} takes no damage from its own weight between walls" {
                let material = elastic (9500.0, 0.35) |> softening law |> phaseField 4.0

                let run =
                    planeStrain (rectangle (4.0, 8.0) |> meshed 2.0) material [
                        fix Uy bottom
                        fix Ux (left ||| right)
                        displace Uy -0.5 top
                    ]
                    |> Problem.solve

                Expect.equal (Array.max run.Fields.PhaseField) 0.0 "the field"
            }

            test $"a crack of {name} is stiff again when it is pressed" {
                let material = elastic (30000.0, 0.3) |> softening law |> phaseField 4.0

                let run =
                    planeStress
                        (rectangle (40.0, 8.0) |> meshedWith Tri3 2.0)
                        material
                        ([ thickness 0.9 (between 18.0 20.0); displace Ux 0.05 right ] @ rollers)
                    |> loadHistory [ 1.0; -0.1 ]
                    |> Problem.solve

                near 0.05 (Array.last run.Force) (-30000.0 * 8.0 / 40.0 * 0.005) "EA/L times the shortening"
            }

        for shape in [ Quad4; Tri3 ] do
            test $"a line of {shape} that starts broken bears when it is pressed before it was ever pulled" {
                let run =
                    planeStress (rectangle (40.0, 8.0) |> meshedWith shape 2.0) (brittle 0.2 1.0) [
                        broken (atX 20.0)
                        clamp left
                        fix Uy right
                        displace Ux -0.005 right
                    ]
                    |> Problem.solve

                near 0.05 (abs (Array.last run.Force)) (30000.0 * 8.0 / 40.0 * 0.005) "EA/L times the shortening"
            }

        test "a disc of AT1 splits through its centre near π R f_t" {
            let body =
                circle ((0.0, 0.0), 25.0)
                |> cut (rectangle (30.0, 60.0, corner = (-30.0, -30.0)))
                |> cut (rectangle (60.0, 30.0, corner = (-30.0, -30.0)))
                |> meshedWith Tri3 0.75

            let material = elastic (30000.0, 0.25) |> softening (at1 (8.0 * 1.5 * 25.0 / 90000.0)) |> phaseField 1.5

            let run =
                planeStress body material [
                    fix Ux left
                    fix Uy bottom
                    traction Fy -100.0 (within (x = (0.0, 3.26), y = (20.0, 30.0)))
                ]
                |> stopAt (forceShare = 0.98)
                |> Problem.solve

            near 0.1 (2.0 * run.Summary.PeakForce) (Math.PI * 25.0 * 5.0) "the peak"
            let field = run.Fields.PhaseField
            let node = Array.IndexOf(field, Array.max field)
            Expect.isLessThan run.Mesh.Coordinates[2 * node] 1.0 "the crack's distance from the diameter"
        }
    ]
