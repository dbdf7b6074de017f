/// What plain scripts get of cracks.
module Ual.Tests.Solvers.DefaultCrackTests

open System
open Expecto
open Ual
open Ual.Tests
open Ual.Tests.Solvers.Solutions

let private rock = elastic (30000.0, 0.25) |> softening (linearCrack (5.0, 0.03))
let private brittle = elastic (1000.0, 0.0) |> softening (at1 0.1) |> phaseField 1.0 |> hybrid

let private pressed material =
    planeStress (rectangle (1.0, 1.0) |> meshed 1.0) material [ fix Uy bottom; fix Ux left; displace Uy -0.002 top ]
    |> Problem.solve

/// The stiffness of a plate of 4 × 8, pulled across its middle.
let private stiffness shape material conditions =
    let isSolid = List.contains shape [ Hex8; Tet4 ]
    let outline = if isSolid then cuboid (4.0, 8.0, 1.0) else rectangle (4.0, 8.0)
    let body = outline |> meshedWith shape (if isSolid then 0.5 else 0.25)

    let run =
        (if isSolid then solid else planeStress) body material ([ clamp bottom; displace Uy 1e-4 top ] @ conditions)
        |> Problem.solve

    run.Force[1] / run.Displacement[1]

/// A strip of 40 × 8 with a weak row at its middle, which is pulled apart.
let private parted shape (form: Material -> Material) further =
    let material strength = elastic (30000.0, 0.2) |> softening (linearCrack (strength, 0.1)) |> form
    let isSolid = List.contains shape [ Hex8; Tet4 ]
    let body = (if isSolid then cuboid (40.0, 8.0, 1.0) else rectangle (40.0, 8.0)) |> meshedWith shape 2.0

    (if isSolid then solid else planeStress) body (material 3.0) [
        madeOf (material 2.7) (within (x = (18.0, 20.0)))
        clamp left
        displace Ux 0.1 right
        yield! further
    ]

[<Tests>]
let tests =
    testList "default cracks" [
        test "a crack band does not crush, unless it is given Mazars' strain, before or after its law" {
            near 1e-9 (pressed rock).Summary.PeakForce 60.0 "elastic"

            // The two lateral strains of ν σ/E reach the strength at σ = f_t/(√2 ν).
            let early = elastic (30000.0, 0.25) |> drivenBy mazarsStrain |> softening (linearCrack (5.0, 0.03))

            for material in [ early; rock |> drivenBy mazarsStrain ] do
                near 1e-3 (pressed material).Summary.PeakForce (5.0 / (sqrt 2.0 * 0.25)) "crushed"
        }

        test "a quarter disc with a crack band splits near π R f_t" {
            let body =
                circle ((0.0, 0.0), 25.0)
                |> cut (rectangle (30.0, 60.0, corner = (-30.0, -30.0)))
                |> cut (rectangle (60.0, 30.0, corner = (-30.0, -30.0)))
                |> meshedWith Tri3 1.0

            let run =
                planeStress body rock [
                    fix Ux left
                    fix Uy bottom
                    traction Fy -100.0 (within (x = (0.0, 3.26), y = (20.0, 30.0)))
                ]
                |> stopAt (forceShare = 0.98, increments = 60)
                |> Problem.solve

            near 0.1 (2.0 * run.Summary.PeakForce) (Math.PI * 25.0 * 5.0) "the peak"
        }

        for name, shape, form in
            [
                "band", Quad4, id
                "band", Tri3, id
                "band", Hex8, id
                "band", Tet4, closingInCompression
                "cohesive phase field", Quad4, phaseField 4.0
                "cohesive phase field", Hex8, phaseField 4.0
            ] do
            test $"a {name} in {shape} that has parted is stiff again when it is pressed" {
                let run = parted shape form [ fix Uy right ] |> loadHistory [ 1.0; -0.05 ] |> Problem.solve
                near 0.05 (Array.last run.Force) (-30000.0 * 8.0 / 40.0 * 0.005) "EA/L times the shortening"
            }

        for name, form in [ "band", id; "cohesive phase field", phaseField 4.0 ] do
            test $"a {name} that never closes carries nothing when it is pressed" {
                let problem = parted Quad4 (form >> neverClosing) [ fix Uy right ] |> loadHistory [ 0.6; -0.05 ]
                Expect.isLessThan (abs (Array.last (Problem.solve problem).Force)) (0.05 * 30.0) "force"
            }

            test $"an open {name} slides without a force" {
                let run = parted Quad4 form [ fix Uy right ] |> followedBy [ displace Uy 0.1 right ] |> Problem.solve
                Expect.isLessThan (abs (Array.last run.Force)) (0.02 * 2.7 * 8.0) "beside its strength"
            }

        for name, regularised in [ "local", id; "gradient", gradient 3.0 ] do
            test $"{name} damage is stiff again when it is pressed" {
                let material threshold =
                    elastic (30000.0, 0.2) |> softening (exponential (threshold, 1.0, 1e3)) |> regularised

                let run =
                    planeStress (rectangle (40.0, 8.0) |> meshed 2.0) (material 1e-4) [
                        madeOf (material 0.9e-4) (within (x = (18.0, 20.0)))
                        fix Ux left
                        fix Uy (at 0.0 0.0)
                        displace Ux 0.05 right
                    ]
                    |> loadHistory [ 1.0; -0.1 ]
                    |> Problem.solve

                near 0.05 (Array.last run.Force) (-30000.0 * 8.0 / 40.0 * 0.005) "EA/L times the shortening"
                Expect.isFalse (Seq.contains "crack_pressed_shut" run.Summary.WarningCodes) "a warning"
            }

        test "a material whose cracks always close refuses neverClosing" {
            Expect.stringContains
                (String.concat "" ((rock |> closingInCompression |> neverClosing).Mistakes()))
                "always close"
                "cause"
        }

        for shape in [ Quad4; Tri3; Quad8; Hex8; Tet4 ] do
            test $"a line of {shape} that starts broken right across carries nothing" {
                for slope in [ 0.0; 1.0; -1.0 ] do
                    let line = where (fun p -> abs (p.Y - 4.0 - slope * (p.X - 2.0)) < 1e-9)
                    Expect.isLessThan (stiffness shape brittle [ broken line ] / 500.0) 1e-6 $"at a slope of {slope}"
            }

        test "a line that starts broken is no longer than it is drawn" {
            let body = rectangle (4.0, 8.0) |> meshed 0.25

            let problem =
                planeStress body brittle [
                    broken (atY 4.0 &&& within (x = (0.0, 2.0)))
                    clamp bottom
                    displace Uy 1e-4 top
                ]

            let fields = (Problem.solve problem).Fields
            Expect.equal (fields.PhaseField |> Array.filter (fun d -> d = 1.0)).Length (3 * 9) "three rows of nodes"
        }
    ]
