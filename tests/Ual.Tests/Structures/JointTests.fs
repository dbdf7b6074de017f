module Ual.Tests.Structures.JointTests

open Expecto
open Ual
open Ual.Engine.Continuation
open Ual.Engine.Materials
open Ual.Tests
open Ual.Tests.Structures.Expectations
open Ual.Tests.Structures.Points

let private stone = elastic (30000.0, 0.2)
let private block = rectangle (40.0, 40.0)
let private glue = cohesive (linearCrack (3.0, 0.1))
let private pulled by = [ fix Uy bottom; fix Ux (at 0.0 0.0); fix Ux (at 0.0 40.0); displace Uy by top ]

let private expectEven (stress: float) (run: Solution) =
    for own in Array.chunkBySize 6 run.Fields.Stress do
        expectValue 1e-6 stress own[1]

/// The peak traction and the work of a point that parts in one direction.
let private parted (law: JointLaw) (opening: float, sliding: float) =
    let jumps = [ for i in 0..6000 -> 1e-5 * 1.002 ** float i ]

    let tractions =
        along (law.ModelFor(1.0, 1000.0)) 0.0 [
            for d in jumps -> Tensor(d * opening, 0.0, 0.0, d * sliding / 2.0, 0.0, 0.0)
        ]

    let sizes = [ for t in tractions -> t.Xx * opening + t.Xy * sliding ]

    List.max sizes,
    List.zip jumps sizes |> List.pairwise |> List.sumBy (fun ((a, s), (b, t)) -> (b - a) * (s + t) / 2.0)

/// A block on another, pressed by 2 and then pushed along their joint.
let private sheared (law: JointLaw) (push: Condition list) =
    planeStress (rectangle (100.0, 10.0) |> meshed 5.0) stone [
        joint law (atY 5.0)
        clamp bottom
        rigidPlate Uy top
        held (force Fy -200.0 top)
        yield! push
    ]

let private halves (lower: Geometry -> Body) (upper: Geometry -> Body) =
    assembled [ lower (rectangle (40.0, 20.0)); upper (rectangle (40.0, 20.0, corner = (0.0, 20.0))) ]

[<Tests>]
let tests =
    testList "joints" [
        for curve in
            [ linearCrack (3.0, 0.1); exponentialCrack (3.0, 0.1); bilinearCrack (3.0, 0.1); hordijkCrack (3.0, 0.1) ] do
            test $"a point of {curve} has the strength and energy of its mix" {
                for share in [ 0.0; 0.3; 1.0 ] do
                    let law = cohesive (curve, shearStrength = 5.0, shearEnergy = 0.4, exponent = 1.5)
                    let strength, energy = parted law (sqrt (1.0 - share), sqrt share)
                    expectValue 0.003 (sqrt (9.0 + 16.0 * share ** 1.5)) strength
                    expectValue 0.003 (0.1 + 0.3 * share ** 1.5) energy
            }

        for shape in [ Tri3; Tri6; Quad4; Quad8 ] do
            test $"a joint in {shape} breaks at its strength with its energy, and bears when it is pressed again" {
                let run =
                    planeStress (block |> meshedWith shape 15.0) stone [ joint glue (atY 17.0); yield! pulled 0.1 ]
                    |> keepingSymmetry
                    |> loadHistory [ 0.6; -0.1 ]
                    |> Problem.solve

                expectValue 1e-3 120.0 (Array.max run.Force)
                expectValue 0.01 (40.0 * 3.0 * 0.06 / 2.0 - 40.0 * 0.006 * 0.1) run.Summary.Dissipation
                expectValue 0.01 -300.0 (Array.last run.Force)
            }

        for shape in [ Tet4; Hex8 ] do
            test $"a plane of {shape} breaks at its strength with its energy" {
                let run =
                    solid (cuboid (40.0, 40.0, 20.0) |> meshedWith shape 20.0) (elastic (30000.0, 0.0)) [
                        joint glue (border (within (y = (0.0, 20.0))) (within (y = (20.0, 40.0))))
                        clamp bottom
                        fix Ux top
                        fix Uz top
                        displace Uy 0.1 top
                    ]
                    |> Problem.solve

                expectValue 1e-3 2400.0 run.Summary.PeakForce
                expectValue 0.01 80.0 run.Summary.Dissipation
            }

        test "the mesh follows a kinked joint, whose sound faces pass an even stress on" {
            let run =
                planeStress (block |> meshedWith Tri3 6.0) stone [
                    joint bonded (polyline [ 0.0, 7.0; 23.0, 31.0; 40.0, 12.0 ])
                    yield! pulled 0.001
                ]
                |> Problem.solve

            expectValue 1e-4 30.0 (Array.last run.Force)
            Expect.exists run.Fields.Joints (fun point -> point.Position = [| 23.0; 31.0; 0.0 |]) "a point at the kink"
        }

        test "a double cantilever follows beam theory" {
            let body =
                rectangle (120.0, 6.0, corner = (0.0, -3.0))
                |> cut (slit ((0.0, 0.0), (50.0, 0.0)))
                |> meshedWith Quad8 1.0

            let run =
                planeStress body (elastic (70000.0, 0.3)) [
                    thickness 20.0 everywhere
                    joint (cohesive (linearCrack (30.0, 0.5))) (polyline [ 50.0, 0.0; 120.0, 0.0 ])
                    clamp (at 0.0 -3.0)
                    fix Ux (at 0.0 3.0)
                    displace Uy 5.0 (at 0.0 3.0)
                ]
                |> Problem.solve

            expectValue 0.03 86.5 (Array.last run.Force)
            Expect.isEmpty run.Summary.Warnings "warnings"
        }

        for name, law in
            [ "dry", contact (friction = 0.6); "glued", cohesive (linearCrack (3.0, 0.02), friction = 0.6) ] do
            test $"a pressed {name} joint slides at Coulomb's limit, there and back" {
                let run = sheared law [ displace Ux 0.1 top ] |> loadHistory [ 1.0; 0.0 ] |> Problem.solve
                let furthest = run.Points |> Array.maxBy _.Displacement
                expectValue 1e-4 120.0 furthest.Force
                expectValue 1e-4 -120.0 (Array.last run.Force)
                Expect.isLessThan run.Summary.EnergyError 0.01 "the audit"
            }

        test "a force pushes a dry joint no further than Coulomb's limit" {
            let push = [ rigidPlate Ux top; force Fx 200.0 top ]
            let run = sheared (contact (friction = 0.6)) push |> stopAt (displacement = 0.1) |> Problem.solve
            Expect.equal run.Summary.Reason StopReason.Displacement run.Summary.Message
            expectValue 1e-4 120.0 (Array.last run.Force)
        }

        test "a slit with contact is stiff when pressed, and open when pulled" {
            let force (by: float) (faces: Condition list) =
                let body = block |> cut (slit ((0.0, 20.0), (20.0, 20.0))) |> meshed 5.0
                Array.last (planeStress body stone (faces @ pulled by) |> Problem.solve).Force

            expectValue 0.005 300.0 (force -0.01 [ joint (contact ()) slitFaces ])
            expectValue 1e-6 (force 0.01 []) (force 0.01 [ joint (contact ()) slitFaces ])
        }

        for lower, upper in [ Quad4, Quad4; Tri3, Quad8; Quad8, Tri6 ] do
            test $"{lower} bonded to {upper} whose nodes do not match pass an even stress on" {
                planeStress (halves (meshedWith lower 9.0) (meshedWith upper 6.0)) stone [
                    joint bonded (atY 20.0)
                    fix Uy bottom
                    fix Ux left
                    pressure 2.0 top
                ]
                |> Problem.solve
                |> expectEven -2.0
            }

        test "solids whose faces do not match pass an even stress on" {
            let part shape size layers = meshedWith shape size >> extruded (depth = 12.0, layers = layers)

            solid (halves (part Tri3 14.0 2) (part Quad4 9.0 3)) stone [
                joint bonded (atY 20.0)
                fix Uy bottom
                fix Ux left
                fix Uz back
                pressure 2.0 top
            ]
            |> Problem.solve
            |> expectEven -2.0
        }

        test "a cohesive joint needs no matching nodes" {
            let run =
                planeStress (halves (meshed 9.0) (meshed 6.0)) stone (joint glue (atY 20.0) :: pulled 0.1)
                |> keepingSymmetry
                |> Problem.solve

            expectValue 1e-3 120.0 run.Summary.PeakForce
            expectValue 0.01 4.0 run.Summary.Dissipation
        }

        test "a pressure all round does not reach into a joint" {
            let run =
                planeStress (block |> meshed 10.0) stone [
                    joint glue (atY 20.0)
                    fix Uy bottom
                    fix Ux left
                    pressure 2.0 everywhere
                ]
                |> Problem.solve

            run.Fields.Joints |> Seq.iter (fun point -> expectValue 1e-6 -2.0 point.NormalTraction)
        }

        let plain = planeStress (block |> meshed 10.0) stone (pulled 0.01)

        for word, conditions in
            [
                "no edge or face between two elements", [ joint glue top ]
                "share a face", [ joint glue (atY 20.0); joint bonded (atY 20.0) ]
                "above 45", [ joint (cohesive (linearCrack (3.0, 0.1), stiffness = 40.0)) (atY 20.0) ]
                "friction", [ joint (contact (friction = -1.0)) (atY 20.0) ]
            ] do
            test $"refuses with {word}" { expectMistake word (plain |> also conditions) }

        test "refuses a part that only contact without friction holds" {
            planeStress (block |> meshed 10.0) stone [ joint (contact ()) (atY 20.0); clamp bottom; pressure 1.0 top ]
            |> expectMistake "slide along x"
        }

        test "refuses a joint that a warped mesh does not follow" {
            planeStress
                (block |> meshed 10.0 |> scaled 1.0)
                stone
                (joint glue (polyline [ 0.0, 0.0; 40.0, 15.0 ]) :: pulled 0.01)
            |> expectMistake "runs through element"
        }
    ]
