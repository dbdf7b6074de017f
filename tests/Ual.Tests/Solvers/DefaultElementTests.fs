/// What plain scripts get of elements and of the stresses that they show.
module Ual.Tests.Solvers.DefaultElementTests

open Expecto
open Ual
open Ual.Tests
open Ual.Tests.Solvers.Solutions

let private isSolid shape = List.contains shape [ Tet4; Tet10; Hex8; Hex20; Wedge6 ]

let private slab shape (width, height) size (material: Material) conditions =
    if isSolid shape then
        solid (cuboid (width, height, size) |> meshedWith shape size) material (fix Uz (back ||| front) :: conditions)
    else
        planeStrain (rectangle (width, height) |> meshedWith shape size) material conditions

let private flap material = slab Quad4 (100.0, 2.0) 2.0 material [ clamp left; force Fy 0.002 right ]
let private last (s: Solution) = Array.last s.Displacement

let private bent shape size conditions =
    planeStress
        (rectangle (100.0, 20.0, corner = (0.0, -10.0)) |> meshedWith shape size)
        (elastic (3e4, 0.2))
        ([ fix Ux left; fix Uy (nearest 0.0 0.0); tractionBy Fx (fun p -> p.Y / 10.0) right ] @ conditions)

[<Tests>]
let tests =
    testList "default elements" [
        for name, material in [ "elastic", id; "metal", yielding 1e3; "cracking", softening (linearCrack (9.0, 9.0)) ] do
            test $"a flap one element deep bends as a beam, {name}" {
                near 0.01 (last (soundly (flap (material (elastic (1000.0, 0.3)))))) (1.0 - 0.09) "deflection"
            }

        test "plain elements lock as the textbook's do" {
            // A bent square has the modulus of a strain without contraction, and G for its shear.
            let stiffness = 0.7 / (1.3 * 0.4) + 1.0 / 2.6

            near
                0.01
                (last (soundly (flap (elastic (1000.0, 0.3)) |> withPlainElements)))
                (1.0 / stiffness)
                "deflection"

            Expect.isTrue (Problem.resolve (Paper.ssnt ())).Problem.PlainElements "the paper's"
        }

        for shape in [ Quad4; Tri3; Quad8; Tri6 ] do
            test $"a tube of {shape} flows at its limit pressure" {
                let tube = rectangle (10.0, 2.0, corner = (10.0, 0.0)) |> meshedWith shape 2.0

                let s =
                    soundly (
                        axisymmetric tube (elastic (200e3, 0.3) |> yielding 250.0) [
                            fix Uy (top ||| bottom)
                            displace Ux 1.0 left
                        ]
                    )

                near 0.01 (Array.last s.Force) (500.0 / sqrt 3.0 * log 2.0 * 40.0 * System.Math.PI) "force"

                Expect.all
                    (s.Snapshot.Along("von_mises", (10.0, 1.0), (20.0, 1.0)))
                    (fun (_, stress) -> stress < 250.001)
                    "yield"
            }

        for shape in [ Quad4; Tri3; Hex8; Tet4; Wedge6 ] do
            test $"a punch on {shape} levels off near Prandtl's load" {
                let s =
                    slab shape (30.0, 20.0) 2.5 (elastic (200e3, 0.3) |> yielding 200.0) [
                        fix Ux (left ||| right)
                        clamp bottom
                        displace Uy -1.0 (top &&& within (x = (0.0, 10.0)))
                    ]
                    |> soundly

                // The punch reaches up to half an element beyond its last node.
                let limit = 5.1416 * 200.0 / sqrt 3.0 * (if isSolid shape then 2.5 else 1.0)

                Expect.isTrue
                    (s.Summary.PeakForce > 9.9 * limit && s.Summary.PeakForce < 11.25 * limit)
                    $"{s.Summary.PeakForce / limit}"
            }

            test $"a nearly incompressible strip of {shape} cracks with its energy" {
                let band strength = elastic (3e4, 0.49) |> softening (linearCrack (strength, 0.1)) |> drivenBy rankine

                let s =
                    slab shape (20.0, 4.0) 2.0 (band 3.0) [
                        madeOf (band 2.4) (within (x = (8.0, 10.0)))
                        fix Ux left
                        fix Uy (at 0.0 0.0)
                        displace Ux 0.3 right
                    ]
                    |> stopAt (forceShare = 0.005)
                    |> soundly

                near 0.05 s.Summary.Dissipation (if isSolid shape then 0.8 else 0.4) "dissipation"
            }

        test "one Quad8 on soft springs has no hourglass mode" {
            let s =
                planeStress (rectangle (10.0, 10.0) |> meshedWith Quad8 10.0) (elastic (3e4, 0.2)) [
                    springs Uy 0.05 bottom
                    fix Ux (at 0.0 0.0)
                    force Fy -1.0 (at 0.0 10.0 ||| at 10.0 10.0)
                ]
                |> soundly

            near 1e-3 (last s) 2.0 "settlement"
        }

        test "one layer of elements curls freely under a gradient of strain" {
            let s =
                planeStress (rectangle (20.0, 2.0) |> meshed 2.0) (elastic (3e4, 0.2)) [
                    fix Ux left
                    fix Uy (at 0.0 0.0)
                    imposedStrainBy (fun p -> 1e-3 * p.Y) everywhere
                ]
                |> soundly

            near 1e-6 (s.Snapshot.At("displacement_y", 20.0, 0.0)) -0.2 "κ L²/2"
            closeBy 1e-6 (s.Snapshot.At("von_mises", 9.0, 2.0)) 0.0 "stress"
            near 1e-6 (s.Snapshot.At("strain_xx", 9.0, 2.0)) 2e-3 "strain"
        }

        for shape, size, tolerance in
            [ Quad4, 20.0, 1e-6; Quad4, 5.0, 1e-6; Quad8, 5.0, 1e-6; Tri6, 5.0, 1e-6; Tri3, 1.25, 0.03 ] do
            test $"{shape} of size {size} show the stress at a surface" {
                let state = (soundly (bent shape size [])).Snapshot
                near tolerance (state.At("stress_xx", 52.0, 10.0)) 1.0 "stress"
                near tolerance (state.At("strain_xx", 52.0, -10.0)) (-1.0 / 3e4) "strain"
            }

        test "stress is not smoothed across materials, thicknesses or regions of strain, also in a stored result" {
            let upper = within (y = (4.0, 8.0))

            for condition, expected in
                [
                    madeOf (elastic (3e3, 0.0)) upper, 3.0
                    thickness 2.0 upper, 1.0
                    held (imposedStrain 4e-4 upper), 0.6
                ] do
                use folder = new Scratch()

                let problem =
                    planeStress (rectangle (8.0, 8.0) |> meshed 2.0) (elastic (1e3, 0.0)) [
                        condition
                        fix Ux left
                        fix Uy bottom
                        displace Ux 8e-3 right
                    ]

                let definition = Problem.resolve problem
                let s = soundly problem
                let increment = (Array.last s.Points).Increment

                using (System.IO.File.Create(folder.File(Engine.Formats.FieldFiles.NameOf increment))) (fun file ->
                    Engine.Formats.VtuWriter(definition.Problem, s.Fields).Write(file, s.Fields))

                for state in
                    [
                        s.Snapshot
                        Snapshot(0, definition.Problem.Mesh, Engine.Formats.FieldFiles.Read(folder.Path, increment))
                    ] do
                    near 1e-6 (state.At("stress_xx", 3.0, 3.99)) 1.0 "below"
                    near 1e-6 (state.At("stress_xx", 3.0, 4.01)) expected "above"
        }

        test "stress is not smoothed across a crack" {
            let band strength = elastic (3e4, 0.0) |> softening (linearCrack (strength, 0.1))

            let s =
                planeStress (rectangle (10.0, 4.0) |> meshed 2.0) (band 3.0) [
                    madeOf (band 2.0) (within (x = (4.0, 6.0)))
                    fix Ux left
                    fix Uy bottom
                    displace Ux 0.05 right
                ]
                |> soundly

            near 1e-4 (s.Snapshot.At("strain_xx", 3.99, 1.0)) (Array.last s.Force / 4.0 / 3e4) "beside it"
        }
    ]
