/// Inclusions, aggregates and random fields.
module Ual.Tests.HeterogeneityTests

open System
open System.IO
open Expecto
open MathNet.Numerics.Statistics
open Ual
open Ual.Engine.Formats
open Ual.Engine.Meshes

let private sizeOf (mesh: Mesh) (name: string) =
    let volumes = MeshGeometry.Volumes mesh
    mesh.ElementSets[name] |> Array.sumBy (Array.get volumes)

let private refusal (work: unit -> 'T) =
    try
        work () |> ignore
        ""
    with :? Engine.InputException as error ->
        error.Message

let private point x y z = { X = x; Y = y; Z = z }

let private strip (size: float) (material: Point -> Material) =
    planeStress (rectangle (100.0, 40.0) |> meshed size) (elastic 1.0) [
        varying material everywhere
        fix Ux left
        fix Uy (at 0.0 0.0)
        displace Ux 0.1 right
    ]

let private band strength = elastic (30e3, 0.2) |> softening (linearCrack (strength, 0.1)) |> drivenBy rankine

[<Tests>]
let inclusions =
    testList "inclusions" [
        for shape in [ Tri3; Quad4; Tri6; Quad8 ] do
            test $"a disc with a rim, an L and a wedge that leaves the body are meshed as regions: {shape}" {
                Commands.onPath [ "gmsh" ] |> ignore
                let ell = polygon [ 25.0, 5.0; 35.0, 5.0; 35.0, 8.0; 28.0, 8.0; 28.0, 15.0; 25.0, 15.0 ]

                let body =
                    rectangle (40.0, 20.0)
                    |> cut (circle ((19.0, 3.0), 1.0))
                    |> withInclusions ("disc", [ circle ((10.0, 10.0), 5.0) ], rim = 0.5)
                    |> withInclusions ("ell", [ ell ], rim = 1.0)
                    |> withInclusions ("wedge", [ polygon [ 36.0, 20.0; 44.0, 12.0; 44.0, 20.0 ] ])

                let mesh = (body |> meshedWith shape 0.8).ToMesh()
                near 0.01 (sizeOf mesh "disc") (25.0 * Math.PI) "the disc"
                near 0.01 (sizeOf mesh "disc rim") (5.25 * Math.PI) "its rim"
                near 1e-9 (sizeOf mesh "ell") 51.0 "the L"
                near 1e-9 (sizeOf mesh "ell rim") 44.0 "its rim"
                near 1e-9 (sizeOf mesh "wedge") 8.0 "the part of the wedge inside"

                let edge (facet: MeshFacet) =
                    Double.Hypot(
                        mesh.Coordinates[2 * facet.Nodes[0]] - mesh.Coordinates[2 * facet.Nodes[1]],
                        mesh.Coordinates[2 * facet.Nodes[0] + 1] - mesh.Coordinates[2 * facet.Nodes[1] + 1]
                    )

                near
                    0.002
                    (MeshFacet.OnBoundary mesh |> Seq.sumBy edge)
                    (120.0 + 2.0 * Math.PI)
                    "no boundary runs between regions"
            }

        test "a layer stays on the grid, goes through a solid, and adds its compliance" {
            let layered =
                cuboid (10.0, 2.0, 2.0)
                |> withInclusions ("soft", [ rectangle (2.3, 5.0, corner = (3.1, -1.0)) ])
                |> meshed 1.0

            let run =
                solid layered (elastic 100.0) [
                    madeOf (elastic 10.0) (named "soft")
                    clamp left
                    displace Ux 1.0 right
                ]
                |> Problem.solve

            near 1e-8 (Array.last run.Force) (4.0 / (7.7 / 100.0 + 2.3 / 10.0)) "springs in series"
        }

        test "inclusions that cannot be meshed are refused by name" {
            let meshOf shapes =
                refusal (fun () -> (rectangle (10.0, 10.0) |> withInclusions ("far", shapes) |> meshed 2.0).ToMesh())

            Expect.stringContains
                (meshOf [ rectangle (1.0, 1.0, corner = (20.0, 0.0)) ])
                "Nothing is left of the inclusions \"far\""
                "outside"

            Expect.stringContains (meshOf [ slit ((1.0, 1.0), (2.0, 1.0)) ]) "a plane shape" "without an area"
        }

        for corners in [ None; Some 7 ] do
            test $"aggregates take their share, follow their grading and keep clear of all else: {corners}" {
                let body = rectangle (150.0, 100.0) |> cut (circle ((75.0, 50.0), 20.0))

                let pack seed =
                    Aggregates.pack (body, 0.35, Aggregates.fuller (2.0, 16.0), seed, gap = 0.3, ?corners = corners)
                    |> List.map _.Contour

                let points (contour: Contour) =
                    match contour with
                    | Contour.Circle(x, y, r) -> [
                        for i in 1..256 ->
                            x + r * cos (Math.Tau * float i / 256.0), y + r * sin (Math.Tau * float i / 256.0)
                      ]
                    | _ -> Contours.corners contour

                let grains = pack 1 |> List.map points

                let areas =
                    grains |> List.map (Contours.edges >> List.sumBy (fun ((x, y), (u, v)) -> (x * v - u * y) / 2.0))

                near 0.002 (List.sum areas) (0.35 * (15000.0 - 400.0 * Math.PI)) "their area"
                let fine = areas |> List.filter (fun area -> area < 16.0 * Math.PI) |> List.sum
                near 0.03 (fine / List.sum areas) ((sqrt 8.0 - sqrt 2.0) / (4.0 - sqrt 2.0)) "the share under 8"

                for index, grain in List.indexed grains do
                    Expect.all
                        grain
                        (fun (x, y) ->
                            min (min x (150.0 - x)) (min y (100.0 - y)) > 0.299
                            && Double.Hypot(x - 75.0, y - 50.0) > 20.299)
                        "inside"

                    let sample =
                        List.indexed grain |> List.filter (fun (i, _) -> grain.Length < 9 || i % 32 = 0) |> List.map snd

                    let close =
                        List.removeAt index grains
                        |> List.filter (fun other ->
                            abs (fst other.Head - fst grain.Head) + abs (snd other.Head - snd grain.Head) < 36.0)

                    Expect.all
                        close
                        (fun other -> sample |> List.forall (fun (x, y) -> not (Contours.encloses other x y)))
                        "apart"

                Expect.equal (pack 1) (pack 1) "one seed"
                Expect.notEqual (pack 1) (pack 2) "another"
            }

        test "a share that does not fit says how far it got" {
            Expect.stringContains
                (refusal (fun () -> Aggregates.pack (rectangle (50.0, 50.0), 0.8, [ 8.0, 0.0; 10.0, 1.0 ], 1)))
                "no room"
                "refused"
        }
    ]

[<Tests>]
let fields =
    let places = [|
        for i in 0..149 do
            for j in 0..149 -> 31.7 * float i - 2000.0, 29.3 * float j, float (i - j)
    |]

    // Skewness of each distribution with a cov of 0.25. Weibull's has the modulus 4.542.
    let kinds = [
        "gaussian", RandomField.gaussian (7, 3.0, 0.25, 15.0), 0.0
        "lognormal", RandomField.lognormal (7, 3.0, 0.25, 15.0), 0.766
        "weibull", RandomField.weibull (7, 3.0, 0.25, 15.0), -0.185
    ]

    testList "random fields" [
        for name, field, skewness in kinds do
            test $"a {name} field has its mean, scatter, skewness and correlation" {
                let shifted (dx, dy, dz) =
                    places |> Array.map (fun (x, y, z) -> field (point (x + dx) (y + dy) (z + dz)))

                let values = shifted (0.0, 0.0, 0.0)
                near 0.006 (values.Mean()) 3.0 "mean"
                near 0.02 (values.StandardDeviation()) 0.75 "scatter"
                Expect.isLessThan (abs (values.Skewness() - skewness)) 0.08 "skewness"

                for shift, distance in
                    [ (15.0, 0.0, 0.0), 1.0; (0.0, 9.0, 12.0), 1.0; (0.0, 7.5, 0.0), 0.5; (0.0, 0.0, 45.0), 3.0 ] do
                    Expect.isLessThan
                        (abs (Correlation.Pearson(values, shifted shift) - exp -(distance ** 2.0)))
                        0.025
                        $"correlation at {shift}"
            }

        test "seeds are independent of each other" {
            let valuesOf seed =
                places |> Array.map (fun (x, y, z) -> RandomField.gaussian (seed, 1.0, 0.1, 15.0) (point x y z))

            Expect.isLessThan (abs (Correlation.Pearson(valuesOf 1, valuesOf 2))) 0.025 "correlation"
        }

        test "a field over 100,000 elements makes one material, and each element has the field's value" {
            use scratch = new Scratch()
            let strength, young = RandomField.weibull (1, 3.0, 0.2, 10.0), RandomField.gaussian (2, 30e3, 0.05, 20.0)
            let material p = elastic (young p, 0.2) |> softening (linearCrack (strength p, 0.1))
            CaseFile.Write(strip 0.2 material |> Problem.resolve, scratch.Path)
            let read = CaseFile.Read(scratch.File "case.json").Problem
            Expect.equal (read.Mesh.ElementCount, read.Materials.Count) (100_000, 1) "elements and materials"
            Expect.equal [ for one in read.Variations -> one.Parameter ] [ "young"; "softening.strength" ] "arrays"
            Expect.isLessThan (FileInfo(scratch.File "case.json").Length) 5_000_000L "bytes"

            for element in [ 0; 4711; 99_999 ] do
                Expect.equal
                    (read.MaterialOf element)
                    (material (Selector(read.Mesh).Centre element))
                    "the element's own"
        }

        let users onset = customLaw (onset, fun kappa -> 1.0 - onset / kappa * exp (-300.0 * (kappa - onset)))

        for name, material, change in
            [
                "a crack band", band, id
                "a phase field", band >> phaseField 10.0, stopAt (forceShare = 0.8)
                "CDPM2",
                (fun strength -> elastic (30e3, 0.2) |> cdpm2 (10.0 * strength, linearCrack (strength, 0.1))),
                stopAt (forceShare = 0.8)
                "a user's law",
                (fun strength -> elastic (30e3, 0.2) |> softening (users (strength / 30e3)) |> gradient 8.0),
                id
                "a refined mesh", band, adaptive (size = 5.0) >> stopAt (forceShare = 0.8)
            ] do
            test $"arrays of numbers give the curve of a material for each element: {name}" {
                let field = RandomField.lognormal (3, 3.0, 0.1, 20.0)
                let known = Collections.Generic.Dictionary()

                let gathered =
                    strip 10.0 (fun p ->
                        known[p] <- field p
                        material known[p])
                    |> change
                    |> Problem.solve

                let apart = strip 10.0 (fun p -> material known[p]) |> change |> Problem.solve

                Expect.equal
                    (gathered.Definition.Problem.Materials.Count, apart.Definition.Problem.Materials.Count)
                    (1, 40)
                    "materials"

                Expect.isGreaterThan gathered.Summary.Dissipation 0.0 "it cracks"
                Expect.equal gathered.Force apart.Force "the same bits"
            }

        test "one seed breaks a bar at the same place on any mesh" {
            let field = RandomField.lognormal (5, 3.0, 0.1, 15.0)
            let weakest = [ 0.0..0.05..100.0 ] |> List.minBy (fun x -> field (point x 0.0 0.0))

            for elements in [ 50; 333 ] do
                let run =
                    uniaxial (bar 100.0 |> divided elements) (band 3.0) [
                        varying (field >> band) everywhere
                        fix Ux left
                        displace Ux 0.1 right
                    ]
                    |> Problem.solve

                near 0.003 run.Summary.PeakForce (field (point weakest 0.0 0.0)) "the peak"

                Expect.isLessThan
                    (abs ((List.exactlyOne run.Snapshot.Cracks).Path.Head.X - weakest))
                    (100.0 / float elements)
                    "the place"
        }

        test "a field that goes negative is refused with its element" {
            let mistakes = strip 5.0 (RandomField.gaussian (1, 3.0, 1.0, 10.0) >> band) |> Problem.mistakes
            Expect.isMatch mistakes.Head @"In element \d+, whose material varies: .*strength" "named"
        }
    ]
