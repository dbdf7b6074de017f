/// Closure, axisymmetry, imposed strain, springs and plasticity against closed forms.
module Ual.Tests.Problems.KnownAnswerTests

open System
open Expecto
open Ual
open Ual.Engine.Continuation
open Ual.Tests.Problems.Examples

let private planeShapes = [ Tri3; Tri6; Quad4; Quad8 ]

[<Tests>]
let closure =
    let body = rectangle (60.0, 60.0) |> cut (notch ((0.0, 30.0), (18.0, 30.0), 4.0)) |> meshed 4.0

    let stiffnessRegained material =
        let run =
            planeStress body material [ fix Uy bottom; fix Ux (at 0.0 0.0); displace Uy 0.04 top ]
            |> loadHistory [ 1.0; -0.1 ]
            |> solved

        let turn = run.Points |> Array.findBack (fun point -> point.LoadFactor = 1.0)
        let secant (point: PathPoint) = point.Force / point.Displacement / (run.Force[1] / run.Displacement[1])
        Expect.isLessThan (secant turn) 0.15 "the share of the stiffness that cracking leaves"
        Expect.equal (Array.last run.Points).LoadFactor -0.1 "the end"
        secant (Array.last run.Points)

    testList "a cracked plate regains its stiffness in compression" [
        for name, material in
            [
                "local", concrete |> softening (mazars (1e-4, 0.9, 3000.0))
                "crack band", concrete |> softening (exponentialCrack (3.0, 0.03)) |> drivenBy rankine
                "gradient", concrete |> softening (exponential (1e-4, 0.99, 600.0)) |> gradient 6.0
            ] do
            test name { Expect.isGreaterThan (stiffnessRegained (closingInCompression material)) 0.95 "the share" }
    ]

[<Tests>]
let axisymmetry =
    let wall shape = rectangle (100.0, 2.0, (100.0, 0.0)) |> meshedWith shape 1.0
    let k = (200.0 ** 2.0 + 100.0 ** 2.0) / (200.0 ** 2.0 - 100.0 ** 2.0)

    testList "axisymmetry" [
        for shape in planeShapes do
            test $"Lamé's cylinder, {shape}" {
                let run = axisymmetric (wall shape) concrete [ pressure 1.0 left; fix Uy (top ||| bottom) ] |> solved
                expectNear 0.002 (1.2 * 100.0 * (0.6e4 + 4e4) / (30000.0 * 3e4)) (Array.last run.Displacement) "u(a)"
                expectNear 1e-12 (2.0 * Math.PI * 100.0 * 2.0) (Array.last run.Force) "the total force"
            }

            test $"a ring shrinks on a rigid core, {shape}" {
                let run =
                    axisymmetric (wall shape) concrete [
                        imposedStrain -1e-4 everywhere
                        fix Ux left
                        fix Uy bottom
                        monitor "core" (reaction Fx left)
                    ]
                    |> solved

                let contact = 1e-4 * 30000.0 / (k + 0.2)
                expectNear 0.002 contact (last "core" run / (2.0 * Math.PI * 100.0 * 2.0)) "the pressure"

                // The hoop stresses across the wall balance the pressure on the core.
                let hoop = run.Fields.Stress |> Array.chunkBySize 6 |> Array.averageBy (fun stress -> stress[2])
                expectNear 0.002 contact hoop "the mean hoop stress"
            }

            test $"a solid cylinder is in uniaxial stress, and has its weight, {shape}" {
                let cylinder load =
                    axisymmetric (square |> meshedWith shape 2.5) concrete [
                        fix Uy bottom
                        load
                        monitor "rim" (displacement Ux right)
                        monitor "base" (reaction Fy bottom)
                    ]
                    |> solved

                let run = cylinder (displace Uy 0.001 top)
                expectNear 1e-9 (3.0 * Math.PI * 100.0) (Array.last run.Force) "the force"
                expectNear 1e-9 (-0.2 * 0.001) (last "rim" run) "the contraction"

                expectNear
                    1e-9
                    (2.0 * Math.PI * 1000.0)
                    (last "base" (cylinder (selfWeight 2.0 everywhere)))
                    "the weight"
            }

        test "a spinning disc widens by (1 − ν) ρω² b³/4E" {
            axisymmetric (rectangle (100.0, 1.0) |> meshedWith Quad8 5.0) concrete [
                fix Uy bottom
                bodyForceBy Fx (fun p -> 1e-3 * p.X) everywhere
                monitor "rim" (displacement Ux right)
            ]
            |> solved
            |> last "rim"
            |> fun rim -> expectNear 0.002 (0.8 * 1e-3 * 1e6 / 120000.0) rim "the rim"
        }
    ]

[<Tests>]
let imposed =
    let rod conditions = uniaxial (bar 10.0 |> divided 5) concrete (fix Ux left :: conditions)
    let cracking = concrete |> softening (exponential (1e-4, 0.99, 600.0)) |> gradient 2.0

    testList "imposed strain" [
        // The bar's length stays: σL/E + w = εL, and the crack has w = (2G/f)(1 − σ/f).
        for name, length in [ "gently", 400.0; "by a snap-back", 1000.0 ] do
            test $"a restrained bar softens {name}" {
                let band strength = elastic 30000.0 |> softening (linearCrack (strength, 0.1))

                let run =
                    uniaxial (bar length |> divided 20) (band 3.0) [
                        madeOf (band 2.9) (within (x = (0.0, length / 20.0)))
                        fix Ux (left ||| right)
                        imposedStrain -3e-4 everywhere
                        monitor "stress" (reaction Fx right)
                    ]
                    |> solved

                let states = Array.zip run.Points (run.Monitor "stress")
                let softened = states |> Array.filter (fun (point, stress) -> point.MaxDamage > 0.0 && stress > 1e-3)
                Expect.isGreaterThan softened.Length 3 "states on the falling branch"

                for point, stress in softened do
                    expectNear
                        1e-4
                        (stress / 30000.0 + 0.2 / 2.9 * (1.0 - stress / 2.9) / length)
                        point.Displacement
                        "the strain"

                    expectNear 1e-4 (stress * length) point.Force "the curve's force, ∫σ dV"

                expectNear 1e-3 2.9 (Array.max (run.Monitor "stress")) "the peak"
                expectNear 0.005 0.1 run.Summary.Dissipation "the fracture energy"
            }

        for name, problem in
            [
                "plane stress", planeStress (square |> meshed 2.5) cracking
                "a material that closes", planeStress (square |> meshedWith Tri6 2.5) (closingInCompression cracking)
                "axisymmetry", axisymmetric (square |> meshedWith Tri6 2.5) cracking
                "a solid", fun more -> solid (cuboid (10.0, 10.0, 10.0) |> meshed 5.0) cracking (fix Uz back :: more)
            ] do
            test $"free shrinkage ends in one step that passes the audit, in {name}" {
                let run =
                    problem [
                        fix Ux left
                        fix Uy bottom
                        imposedStrain -3e-3 everywhere
                        monitor "u" (displacement Ux right)
                    ]
                    |> solved

                Expect.equal run.Summary.Increments 1 "steps"
                Expect.equal (Array.max run.Fields.Damage) 0.0 "damage"
                Expect.isEmpty run.Summary.Warnings "warnings"
                expectNear 1e-9 -0.03 (last "u" run) "the shortening"
            }

        test "plane strain holds the third direction" {
            let run =
                planeStrain (square |> meshed 5.0) concrete [
                    fix Ux left
                    fix Uy bottom
                    imposedStrain -1e-4 everywhere
                    monitor "u" (displacement Ux right)
                ]
                |> solved

            expectNear 1e-9 (-1.2e-3) (last "u" run) "(1 + ν) ε L"
            expectNear 1e-9 3.0 run.Fields.Stress[2] "σ_zz"
        }

        test "a held strain comes first, and stays" {
            let run = rod [ held (imposedStrain -1e-4 everywhere); displace Ux 0.002 right ] |> solved
            let start = run.Points |> Array.findBack (fun point -> point.LoadFactor = 0.0)
            expectNear 1e-9 3.0 start.Force "before the pull"
            expectNear 1e-9 9.0 (Array.last run.Force) "after it"
        }

        test "strains add up where they overlap" {
            let half = within (x = (0.0, 4.0))

            let run =
                rod [ imposedStrain 1e-4 everywhere; imposedStrain -3e-4 half; monitor "u" (displacement Ux right) ]

            expectNear 1e-9 (1e-3 - 1.2e-3) (last "u" (solved run)) "the elongation"
        }

        test "a strain that is linear over the depth curls a strip without stress" {
            let run =
                planeStress (rectangle (100.0, 10.0, (0.0, -5.0)) |> meshedWith Quad8 5.0) concrete [
                    fix Ux left
                    fix Uy (at 0.0 0.0)
                    imposedStrainBy (fun p -> -2e-5 * p.Y) everywhere
                    monitor "tip" (displacement Uy (at 100.0 0.0))
                ]
                |> solved

            expectNear 1e-7 (2e-5 * 100.0 ** 2.0 / 2.0) (last "tip" run) "κL²/2"
            expectNear 1e-12 1e-4 (Array.last run.Displacement) "the curve has the largest strain"
            Expect.isLessThan (run.Fields.Stress |> Array.map abs |> Array.max) 1e-7 "stress"
        }
    ]

[<Tests>]
let bedded =
    testList "springs" [
        test "a long beam on an elastic foundation sinks by Pβ/2k" {
            let beta = (0.005 / (4.0 * 30000.0 * 10.0 ** 3.0 / 12.0)) ** 0.25

            let run =
                planeStress (rectangle (2000.0, 10.0) |> meshedWith Quad8 10.0) concrete [
                    fix Ux left
                    springs Uy 0.005 bottom
                    traction Fy -0.05 left
                    monitor "all" (reaction Fy bottom)
                ]
                |> solved

            expectNear 0.002 (beta / (2.0 * 0.005)) (Array.last run.Displacement) "the deflection under a load of 1"
            expectNear 1e-7 0.5 (last "all" run) "the soil carries half of it on this half"
        }

        for shape in [ Quad4; Quad8 ] do
            test $"ice floats at its draught, in SI units, {shape}" {
                let run =
                    planeStrain (rectangle (2000.0, 100.0) |> meshedWith shape 50.0) (elastic (9e9, 0.33)) [
                        fix Ux left
                        selfWeight (917.0 * 9.81) everywhere
                        springs Uy (1028.0 * 9.81) bottom
                        monitor "buoyancy" (reaction Fy bottom)
                    ]
                    |> solved

                let keel = run.Snapshot.Along("displacement_y", (0.5, 0.0), (1999.5, 0.0), 2000)
                expectNear 1e-5 (100.0 * 917.0 / 1028.0) -(Array.averageBy snd keel) "Archimedes"
                expectNear 1e-7 (917.0 * 9.81 * 2e5) (last "buoyancy" run) "the water carries the whole weight"
            }

        test "a thin floe, far stiffer than its springs, floats too" {
            planeStrain (rectangle (50.0, 0.5) |> meshed 0.125) (elastic (9e9, 0.33)) [
                fix Ux left
                selfWeight (917.0 * 9.81) everywhere
                springs Uy (1028.0 * 9.81) bottom
                monitor "draught" (-(displacement Uy bottom))
            ]
            |> solved
            |> fun run -> expectNear 1e-5 (0.5 * 917.0 / 1028.0) (last "draught" run) "Archimedes"
        }

        test "normal springs take their share of a ring's pressure, on a curved boundary" {
            let bend (p: Point) = { p with X = p.X * cos (p.Y * Math.PI / 20.0); Y = p.X * sin (p.Y * Math.PI / 20.0) }
            let rim radius = where (fun p -> abs (Double.Hypot(p.X, p.Y) - radius) < 1e-3)

            let run =
                planeStress (rectangle (10.0, 10.0, (10.0, 0.0)) |> meshedWith Quad8 1.0 |> warped bend) concrete [
                    fix Uy bottom
                    fix Ux left
                    pressure 1.0 (rim 10.0)
                    normalSprings 500.0 (rim 20.0)
                    monitor "u" (displacement Ux (at 20.0 0.0))
                ]
                |> solved

            // Lamé: u(b) = (b/E)(2a² p − (b² + a² − ν(b² − a²)) q)/(b² − a²), with q = k u(b).
            let compliance = 20.0 / 30000.0 / 300.0
            expectNear 0.002 (compliance * 200.0 / (1.0 + compliance * 440.0 * 500.0)) (last "u" run) "u(b)"
        }

        test "a modulus that varies is integrated, and a support beside springs shares the reaction" {
            let run =
                planeStress (square |> meshed 2.5) concrete [
                    fix Ux left
                    thickness 2.0 everywhere
                    springsBy Uy (fun p -> 3.0 * p.X * p.X) bottom
                    displace Uy -0.01 everywhere
                ]
                |> solved

            expectNear 1e-9 (2.0 * 1000.0 * 0.01) (Array.last run.Force) "t u ∫k dx"
        }

        test "a spring at the end of a bar is in series with it" {
            let run =
                uniaxial (bar 10.0 |> divided 2) concrete [
                    area 2.0 everywhere
                    springs Ux 1000.0 left
                    displace Ux 0.004 right
                ]

            expectNear 1e-9 (2.0 * 0.004 / (1e-3 + 10.0 / 30000.0)) (lastForce run) "the force"
        }
    ]

[<Tests>]
let plasticity =
    testList "plasticity" [
        for hardening in [ 0.0; 2e4 ] do
            let steel = elastic (2e5, 0.3) |> yielding (stress = 500.0, hardening = hardening)

            for name, problem in
                [
                    "bar", uniaxial (bar 1.0 |> divided 1) steel [ fix Ux left; displace Ux 0.01 right ]
                    "plate",
                    planeStress (rectangle (1.0, 1.0) |> meshed 1.0) steel [
                        fix Ux left
                        fix Uy bottom
                        displace Ux 0.01 right
                    ]
                ] do
                test $"a {name} with hardening {hardening} follows its closed form there and back" {
                    let run = problem |> loadHistory [ 1.0; -1.0 ] |> solved
                    let turn = run.Points |> Array.findIndex (fun point -> point.LoadFactor = 1.0)
                    let slope = 2e5 * hardening / (2e5 + hardening)
                    let out strain = min (2e5 * strain) (500.0 + slope * (strain - 0.0025))
                    let highest = out 0.01

                    let back strain =
                        max (highest + 2e5 * (strain - 0.01)) (-highest + slope * (strain - 0.01 + highest / 1e5))

                    for index, point in Array.indexed run.Points do
                        let expected = (if index <= turn then out else back) point.Displacement
                        Expect.isLessThan (abs (point.Force - expected)) 0.01 $"the stress at {point.Displacement}"

                    let flow = 0.01 - highest / 2e5
                    expectNear 1e-3 ((500.0 + highest) / 2.0 * flow) run.Points[turn].Dissipation "the plastic work"
                }

        test "a thick tube collapses at (2/√3) σ ln(b/a)" {
            let run =
                axisymmetric
                    (rectangle (100.0, 10.0, (100.0, 0.0)) |> meshedWith Quad8 10.0)
                    (elastic (2e5, 0.3) |> yielding 500.0)
                    [ fix Uy (top ||| bottom); displace Ux 5.0 left ]

            expectNear 0.002 (1000.0 / sqrt 3.0 * log 2.0) (lastForce run / (2.0 * Math.PI * 1000.0)) "the pressure"
        }
    ]
