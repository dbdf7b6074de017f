/// Cracks as numbers, fields by position, their contours, and the preview.
module Ual.Tests.SnapshotTests

open System
open System.IO
open System.Xml.Linq
open Expecto
open Ual

let private stiff = elastic (30e3, 0.2)
let private band strength = stiff |> softening (linearCrack (strength, 0.1)) |> drivenBy rankine
let private strip = rectangle (60.0, 20.0)
let private weak = within (x = (30.0, 32.0))
let private pulled = [ fix Ux left; fix Uy (at 0.0 0.0); displace Ux 0.2 right ]

/// A state with damage and displacements as given, by position.
let private made (body: Body) (isCracked: Point -> bool) (moved: Point -> float * float) =
    let mesh = body.ToMesh()
    let selector = Selector mesh

    let displacements = [|
        for node in 0 .. mesh.NodeCount - 1 do
            let x, y = moved (selector.Position node) in yield! [ x; y; 0.0 ]
    |]

    let damage =
        Array.init mesh.ElementCount (fun element -> if isCracked (selector.Centre element) then 1.0 else 0.0)

    Snapshot(
        0,
        mesh,
        Engine.Assembly.Fields(
            Displacement = displacements,
            NonlocalStrain = null,
            Damage = damage,
            EquivalentStrain = [||],
            Stress = [||]
        )
    )

[<Tests>]
let cracks =
    let smeared strength = stiff |> softening (exponential (strength / 30e3, 1.0, 300.0)) |> gradient 3.0

    testList "cracks" [
        for name, material in
            [
                "a crack band", band
                "a phase field", band >> phaseField 5.0
                "gradient damage", smeared
                "CDPM2", fun strength -> stiff |> cdpm2 (30.0, linearCrack (strength, 0.1))
            ] do
            test $"a straight crack is as long as the strip is wide, and as open as it was pulled: {name}" {
                let run =
                    planeStress (strip |> meshed 2.0) (material 3.0) (madeOf (material 2.5) weak :: pulled)
                    |> Problem.solve

                let crack = List.exactlyOne run.Snapshot.Cracks
                closeBy 0.05 crack.Length 20.0 "length"
                closeBy (0.01 * crack.MaxOpening) crack.MaxOpening (Array.last run.Displacement) "opening"
                Expect.all crack.Path (fun p -> abs (p.X - 31.0) < 1.1) "its path"
            }

        test "a solid's crack and a bar's are measured too, and keep their place when they are unloaded" {
            let conditions = madeOf (band 2.5) weak :: fix Uz (back &&& left) :: pulled
            let run = solid (cuboid (60.0, 20.0, 6.0) |> meshed 2.0) (band 3.0) conditions |> Problem.solve
            let crack = List.exactlyOne run.Snapshot.Cracks
            closeBy 0.05 crack.Length 20.0 "length"
            closeBy 1e-4 crack.MaxOpening (Array.last run.Displacement) "opening"

            let rod =
                uniaxial (bar 60.0 |> meshed 2.0) (band 3.0) [
                    madeOf (band 2.5) weak
                    fix Ux left
                    displace Ux 0.04 right
                ]
            // Half way down the law, by u = w + σ L / E.
            closeBy
                1e-4
                (Problem.solve rod).Snapshot.Cracks.Head.MaxOpening
                (0.035 / (1.0 - 0.005 / 0.08))
                "a cohesive opening"

            let closed = (rod |> loadHistory [ 1.0; 0.0 ] |> Problem.solve).Snapshot.Cracks |> List.exactlyOne
            closeBy 1e-9 (closed.MaxOpening + closed.Path.Head.X) 31.0 "shut, and still there"
        }

        for name, body, conditions in
            [
                "a band on a grid",
                strip |> meshed 1.0,
                madeOf (band 2.5) (where (fun p -> abs (p.X - 25.0 - 0.5 * p.Y) < 0.9))
                "a joint",
                strip |> meshed 2.0,
                joint (cohesive (linearCrack (3.0, 0.1))) (polyline [ 25.0, 0.0; 35.0, 20.0 ])
            ] do
            test $"an inclined crack has its length, opening and sliding: {name}" {
                Commands.onPath [ "gmsh" ] |> ignore

                let run =
                    planeStress body stiff [ conditions; clamp left; fix Uy right; displace Ux 0.3 right ]
                    |> Problem.solve

                let crack, pull = List.exactlyOne run.Snapshot.Cracks, Array.last run.Displacement
                closeBy 0.4 crack.Length (sqrt 500.0) "length"
                closeBy (0.04 * pull) crack.MaxOpening (pull * 2.0 / sqrt 5.0) "opening"
                closeBy (0.04 * pull) crack.MaxSliding (pull / sqrt 5.0) "sliding"
            }

        for degrees in [ 0.0; 10.0; 30.0; 45.0; 55.0 ] do
            for width in [ 1.5; 6.0 ] do
                test $"a band of width {width} at {degrees}° that ends inside is measured from its mouth to its tip" {
                    let cosine, sine = cos (degrees * Math.PI / 180.0), sin (degrees * Math.PI / 180.0)
                    let local (p: Point) = p.X * cosine + (p.Y - 20.2) * sine, (p.Y - 20.2) * cosine - p.X * sine

                    let isCracked =
                        local >> fun (along, across) -> Double.Hypot(max 0.0 (along - 40.0), across) < width / 2.0

                    let moved =
                        local
                        >> fun (along, across) ->
                            let w = (if across > 0.0 then 0.01 * max 0.0 (1.0 - along / 40.0) else 0.0) in
                            -w * sine, w * cosine

                    let crack = (made (rectangle (70.0, 70.0) |> meshed 1.0) isCracked moved).Cracks |> List.exactlyOne
                    closeBy 2.5 crack.Length 40.0 "length"
                    closeBy 0.0015 crack.MaxOpening 0.01 "opening"
                    closeBy 0.01 crack.Path.Head.X 0.0 "it starts at its mouth"
                    closeBy 0.5 (crack.Path |> List.averageBy (local >> snd >> abs)) 0.0 "it keeps to its line"
                }

        test "cracks that a bar's debonding joins are counted apart, a ring is whole, and even damage is none" {
            let still _ = 0.0, 0.0
            let plate = rectangle (100.0, 40.0) |> meshed 1.0

            let comb (p: Point) =
                (abs (p.Y - 0.5) < 0.1 && p.X < 99.0) || (p.Y < 20.0 && List.contains p.X [ 30.5; 50.5; 70.5 ])

            let lengths = (made plate comb still).Cracks |> List.map _.Length
            Expect.hasLength lengths 4 "a trunk and its branches"
            closeBy 5.0 (List.sum lengths) (99.0 + 3.0 * 19.5) "in all"
            let ring = made plate (fun p -> abs (Double.Hypot(p.X - 50.0, p.Y - 20.0) - 15.0) < 0.7) still
            closeBy 4.0 (ring.Cracks |> List.sumBy _.Length) (30.0 * Math.PI) "the ring"
            Expect.isEmpty (made plate (fun _ -> true) still).Cracks "even damage"
        }
    ]

/// Pure bending, which quadratic elements have exactly: u = κ x y, σ = E κ y.
let private bent =
    lazy
        let body = rectangle (10.0, 4.0, corner = (0.0, -2.0))

        planeStress (body |> meshedWith Quad8 1.0) (elastic 1000.0) [
            fix Ux left
            fix Uy (at 0.0 0.0)
            displaceBy Ux (fun p -> 0.01 * p.Y) right
        ]
        |> Problem.solve
        |> _.Snapshot

let private texts (svg: string) = [
    for item in XDocument.Parse(svg).Descendants() do
        if item.Name.LocalName = "text" then
            item.Value
]

[<Tests>]
let fields =
    testList "fields by position" [
        test "a bent plate is read at a point and along a line" {
            closeBy 1e-10 (bent.Value.At("displacement_x", 3.3, 1.7)) (0.001 * 3.3 * 1.7) "between nodes"
            closeBy 1e-10 (bent.Value.At("displacement_y", 3.3, 1.7)) (-0.0005 * 3.3 * 3.3) "the deflection"
            closeBy 1e-8 (bent.Value.At("stress_xx", 3.3, 1.7)) 1.7 "stress"

            closeBy
                1e-8
                (bent.Value.At("von_mises", 3.3, -0.2) + bent.Value.At("stress_min", 3.3, -0.2))
                0.0
                "uniaxial compression"

            closeBy 1e-11 (bent.Value.At("strain_xx", 3.3, 1.7)) 0.0017 "strain"
            let line = bent.Value.Along("displacement_x", (5.0, -2.0), (5.0, 4.0), 4)

            Expect.equal
                (line |> Array.map (fun (at, value) -> at, $"%.6f{abs value}"))
                [| 0.0, "0.010000"; 2.0, "0.000000"; 4.0, "0.010000"; 6.0, "NaN" |]
                "a line"
        }

        test "a solid is read in three dimensions" {
            let body = cuboid (4.0, 2.0, 2.0) |> meshedWith Tet4 1.0

            let state =
                (solid body (elastic (100.0, 0.25)) [ fix Ux left; fix Uy bottom; fix Uz back; displace Ux 0.4 right ]
                 |> Problem.solve)
                    .Snapshot

            closeBy 1e-9 (state.At("displacement_z", 1.1, 0.3, 1.4)) (-0.025 * 1.4) "the contraction"

            Expect.all
                (state.Along("stress_max", (0.0, 0.0, 0.0), (4.0, 2.0, 2.0)))
                (fun (_, stress) -> abs (stress - 10.0) < 1e-7)
                "the diagonal"

            Expect.contains
                (FieldPlot.contours "displacement_x" state |> FieldPlot.svg |> texts)
                "0.4"
                "the top of the colour bar"
        }

        test "a wrong name, place or number of coordinates is refused" {
            for work, words in
                [
                    (fun () -> bent.Value.At("sigma", 1.0, 1.0)), "stress_xx"
                    (fun () -> bent.Value.At("damage", 11.0, 1.0)), "outside"
                    (fun () -> bent.Value.At("damage", 1.0)), "2D"
                ] do
                Expect.throwsC (work >> ignore) (fun error -> Expect.stringContains error.Message words "the cause")
        }

        test "contours span the field, and the deformed shape is drawn as large as asked" {
            let sizeOf (plot: FieldPlot) =
                XDocument.Parse(FieldPlot.svg plot).Root.Attribute(XName.Get "height").Value |> float

            let plot = FieldPlot.contours "stress_xx" bent.Value
            Expect.containsAll (texts (FieldPlot.svg plot)) [ "-2"; "2"; "stress_xx" ] "the bar"
            // The tip sinks by 0.05 and its top moves out by 0.02. The picture is 520 wide, with 32 of margin and 24 of caption.
            closeBy 0.2 (sizeOf (FieldPlot.deformed 40.0 plot)) (520.0 * 6.0 / 10.8 + 56.0) "the height"
        }
    ]

[<Tests>]
let preview =
    testList "preview" [
        test "it lists each load's resultant and the unknowns, and names everything that it draws" {
            use scratch = new Scratch()

            let problem =
                planeStress
                    (strip |> withInclusions ("stone", [ rectangle (10.0, 10.0, corner = (10.0, 0.0)) ]) |> meshed 10.0)
                    (band 3.0)
                    [
                        madeOf stiff (named "stone")
                        thickness 5.0 everywhere
                        clamp left
                        springs Uy 10.0 bottom
                        rebar (elastic 200e3) 10.0 (polyline [ 0.0, 5.0; 60.0, 5.0 ])
                        selfWeight 0.01 everywhere
                        pressureBy (fun p -> p.Y) right
                        monitor "tip" (displacement Uy (at 60.0 0.0))
                    ]
                |> followedBy [ displace Uy 0.5 (at 60.0 20.0) ]

            let lines = Preview.lines (Problem.resolve problem)
            Expect.stringStarts lines[1] "36 unknowns" "18 free nodes"

            Expect.equal
                lines[2..]
                [
                    "stage 1: selfWeight everywhere: resultant (0, -60)"
                    "stage 1: pressureBy right: resultant (-1000, 0)"
                    "stage 2: displace Uy (at 60 20): 0.5 at 1 node"
                ]
                "the loads"

            Problem.preview (scratch.File "view.svg") problem
            let shown = String.concat "\n" (texts (File.ReadAllText(scratch.File "view.svg")))

            for name in
                [
                    "\"stone\", E = 30000, elastic, thickness 5"
                    "strength 3"
                    "clamp left"
                    "springs Uy"
                    "rebar"
                    "monitor \"tip\""
                ] do
                Expect.stringContains shown name "the key"
        }

        test "a bar, a solid and a random field have one too" {
            let field = RandomField.lognormal (1, 3.0, 0.2, 10.0)

            for problem in
                [
                    uniaxial (bar 60.0 |> meshed 2.0) stiff [ clamp left; force Fx 1.0 right ]
                    solid (cuboid (60.0, 20.0, 10.0) |> meshed 5.0) stiff [ clamp left; force Fx 1.0 right ]
                ] do
                let shown =
                    problem |> also [ varying (field >> band) everywhere ] |> Problem.resolve |> Preview.svg |> texts

                Expect.containsAll shown [ "softening.strength"; "clamp left" ] "the bar and the key"
        }
    ]
