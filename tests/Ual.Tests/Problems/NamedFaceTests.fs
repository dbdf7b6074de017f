/// Faces that a mesh's file names, where their nodes would also span the faces between them.
module Ual.Tests.Problems.NamedFaceTests

open System.IO
open Expecto
open Ual
open Ual.Engine.Formats
open Ual.Engine.Runs
open Ual.Tests
open Ual.Tests.Problems.Examples

/// A strip of 4 by 1 unit squares. Its bottom has the nodes 1 to 5, and its top 6 to 10.
let private stripNodes = [ for node in 0..9 -> node + 1, node % 5, node / 5 ]
let private stripCells = [ for i in 1..4 -> i, [ i; i + 1; i + 6; i + 5 ] ]

let private stripFaces = [
    for i in 1..4 do
        yield! [ [ i; i + 1 ]; [ i + 5; i + 6 ] ]
]

let private joined (separator: string) (numbers: int seq) = System.String.Join(separator, numbers)

let private deck (more: string) =
    String.concat "\n" [
        "*NODE"
        for id, x, y in stripNodes do
            $"{id}, {x}, {y}"
        "*ELEMENT, TYPE=CPS4, ELSET=all"
        for id, nodes in stripCells do
            joined ", " (id :: nodes)
        more
    ]

let private abaqus = deck "*SURFACE, NAME=faces_1\nall, S1\nall, S3\n"

let private gmsh =
    String.concat "\n" [
        "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n1\n1 1 \"faces_1\"\n$EndPhysicalNames\n$Nodes\n10"
        for id, x, y in stripNodes do
            $"{id} {x} {y} 0"
        "$EndNodes\n$Elements\n12"
        for id, nodes in stripCells do
            joined " " ([ id; 3; 2; 2; 1 ] @ nodes)
        for index, nodes in List.indexed stripFaces do
            joined " " ([ index + 5; 1; 2; 1; 1 ] @ nodes)
        "$EndElements\n"
    ]

let private vtu =
    let cells = List.map snd stripCells @ stripFaces

    let array kind name values =
        $"""<DataArray type="{kind}" Name="{name}" format="ascii">{joined " " values}</DataArray>"""

    String.concat "" [
        """<VTKFile type="UnstructuredGrid"><UnstructuredGrid><Piece NumberOfPoints="10" NumberOfCells="12"><Points>"""
        array "Float32" "points" [
            for _, x, y in stripNodes do
                yield! [ x; y; 0 ]
        ]
        "</Points><Cells>"
        array "Int32" "connectivity" (List.concat cells |> List.map (fun node -> node - 1))
        array "Int32" "offsets" (cells |> List.scan (fun sum cell -> sum + cell.Length) 0 |> List.tail)
        array "UInt8" "types" [ for cell in cells -> if cell.Length = 4 then 9 else 3 ]
        "</Cells><CellData>"
        array "Float64" "faces" [ for cell in cells -> if cell.Length = 4 then 0 else 1 ]
        "</CellData></Piece></UnstructuredGrid></VTKFile>"
    ]

let private imported (scratch: Scratch) (text: string) =
    let file = scratch.File $"{System.Guid.NewGuid()}.txt"
    File.WriteAllText(file, text)
    importMesh file

/// The sum of the sizes of the nodal forces along an axis.
let private carried (axis: int) (problem: Engine.Model.Problem) =
    List.sum [
        for load in problem.Stages[0].Loads do
            for dof, value in Seq.zip load.Dofs load.Values -> if dof.Axis = axis then abs value else 0.0
    ]

let private faces = named "faces_1"
let private squeezed = [ fix Uy (at 0.0 0.0 ||| at 4.0 0.0); fix Ux (at 2.0 0.0); pressure 1.0 faces ]

/// The problem with every element halved, after a trip through case.json.
let private refined (scratch: Scratch) (problem: Problem) =
    let folder = scratch.File $"{System.Guid.NewGuid()}"
    StoredCase(Problem.resolve problem, folder, null).Write()
    let given = CaseFile.Read(Path.Combine(folder, "case.json")).Problem
    let tree = Engine.Meshes.CellTree(given.Mesh, [||]).With [ 0 .. given.Mesh.ElementCount - 1 ]
    Engine.Model.Inheritance(given, tree).On(Engine.Meshes.RefinedMesh tree)

let private heights (problem: Engine.Model.Problem) (nodes: int seq) =
    nodes |> Seq.countBy (fun node -> problem.Mesh.Coordinates[2 * node + 1]) |> Seq.sort |> List.ofSeq

/// Three plies, each one element thick, with cohesive elements between them.
let private plies =
    let node ply top column = 100 * ply + 10 * top + column + 1

    String.concat "\n" [
        "*NODE"
        for ply in 0..2 do
            for top, column in List.allPairs [ 0; 1 ] [ 0..2 ] do
                $"{node ply top column}, {column}, {ply + top}"
        for kind, set, rows in
            [
                "CPE4", "plies", [ for ply in 0..2 -> (ply, 0), (ply, 1) ]
                "COH2D4", "glue", [ for ply in 0..1 -> (ply, 1), (ply + 1, 0) ]
            ] do
            $"*ELEMENT, TYPE={kind}, ELSET={set}"

            for (below, above), i in List.allPairs rows [ 0; 1 ] do
                joined ", " [
                    (below ||> node) i
                    (below ||> node) i
                    (below ||> node) (i + 1)
                    (above ||> node) (i + 1)
                    (above ||> node) i
                ]
        "*SURFACE, NAME=under\nglue, S1"
    ]

[<Tests>]
let tests =
    testList "named faces" [
        for format, text in [ "Abaqus", abaqus; "Gmsh", gmsh; "VTU", vtu ] do
            test $"a pressure on the top and bottom of a strip from {format} leaves its ends alone" {
                use scratch = new Scratch()
                let problem = planeStress (imported scratch text) concrete squeezed

                for stage, resolved in
                    [ "given", (Problem.resolve problem).Problem; "refined", refined scratch problem ] do
                    Expect.equal (carried 0 resolved) 0.0 $"along x, {stage}"
                    expectNear 1e-9 8.0 (carried 1 resolved) $"along y, {stage}"
                    let loaded = resolved.Stages[0].Loads[0].Dofs |> Seq.map _.Node
                    Expect.equal (heights resolved loaded |> List.map fst) [ 0.0; 1.0 ] $"the loaded nodes, {stage}"

                let fine = refined scratch problem
                Expect.equal (heights fine fine.Mesh.NodeSets["faces_1"]) [ 0.0, 9; 1.0, 9 ] "the refined set"
            }

        test "faces stay faces in mesh.json, an extrusion and an assembly" {
            use scratch = new Scratch()
            let strip = imported scratch abaqus
            StoredCase(Problem.resolve (planeStress strip concrete squeezed), scratch.File "case", null).Write()
            let beside = assembled [ strip |> warped (fun p -> { p with X = p.X + 9.0 }); strip ]

            for name, problem, total in
                [
                    "mesh.json", planeStress (importMesh (scratch.File "case/mesh.json")) concrete squeezed, 8.0
                    "extruded", solid (strip |> extruded (3.0, 2)) concrete (fix Uz back :: squeezed), 24.0
                    "assembled", planeStress beside concrete (clamp right :: squeezed), 16.0
                ] do
                let resolved = (Problem.resolve problem).Problem
                Expect.equal (carried 0 resolved + carried 2 resolved) 0.0 $"across, {name}"
                expectNear 1e-9 total (carried 1 resolved) name
        }

        test "a support on two faces holds no node that a refinement puts between them" {
            use scratch = new Scratch()

            for place in [ faces; top ||| bottom ] do
                let conditions = [ fix Uy place; fix Ux (at 0.0 0.0); force Fx 1.0 right ]
                let fine = refined scratch (planeStress (imported scratch abaqus) concrete conditions)
                Expect.equal (heights fine (fine.Supports[0].Dofs |> Seq.map _.Node)) [ 0.0, 9; 1.0, 9 ] $"{place}"
        }

        test "a surface may have the name of a node set" {
            use scratch = new Scratch()
            let body = imported scratch (deck "*NSET, NSET=Load\n1, 6\n*SURFACE, NAME=Load\nall, S3")

            let resolved =
                (Problem.resolve (planeStress body concrete [ clamp (named "Load"); pressure 1.0 (named "Load") ]))
                    .Problem

            Expect.equal
                (resolved.Supports[0].Dofs |> Array.map _.Node |> Array.distinct)
                [| 0; 5 |]
                "the node set is held"

            expectNear 1e-12 4.0 (carried 1 resolved) "the surface is loaded"
        }

        test "cohesive elements join the faces that they lie between, and so does a surface on them" {
            use scratch = new Scratch()

            for name in [ "glue"; "under" ] do
                let conditions = [ joint bonded (named name); fix Ux left; fix Uy (at 0.0 0.0); displace Ux 1e-3 right ]
                let resolved = (Problem.resolve (planeStrain (imported scratch plies) concrete conditions)).Problem
                Expect.equal (resolved.Joints[0].Sides |> Array.countBy id |> Array.sort) [| 0, 4; 2, 4 |] name
                Expect.equal resolved.Mesh.NodeCount 18 "no ply is cut across"
        }

        test "`where` finds nodes whose coordinates went through single precision" {
            use scratch = new Scratch()

            for digits in [ "G9"; "G8"; "G17" ] do
                let written (value: float) =
                    (float (float32 value)).ToString(digits, System.Globalization.CultureInfo.InvariantCulture)

                let nodes = [
                    for id, x, y in stripNodes -> $"{id}, {written (0.01 * float x)}, {written (0.07 * float y)}"
                ]

                let text =
                    "*NODE\n" + String.concat "\n" nodes + "\n" + (deck "").Substring((deck "").IndexOf "*ELEMENT")

                let select = Selector((imported scratch text).ToMesh())
                Expect.equal (select.Nodes(where (fun p -> p.X >= 0.03 && p.Y = 0.07))) [| 8; 9 |] digits
                let scaledUp = Selector((imported scratch text |> scaled 1000.0).ToMesh())
                Expect.equal (scaledUp.Nodes(where (fun p -> p.X >= 30.0 && p.Y = 70.0))) [| 8; 9 |] $"{digits}, scaled"
        }

        test "parts that lie on each other are a mistake, and parts that touch are not" {
            let at corner size = rectangle (10.0, 10.0, corner) |> meshed size

            for corner, size in [ (0.0, 0.0), 2.0; (0.0, 0.0), 2.5; (9.0, 0.0), 10.0 / 3.0; (8.0, 8.0), 10.0 ] do
                mentions (refusal (assembled [ at (0.0, 0.0) 2.5; at corner size ]).ToMesh) "overlap"

            expectNear
                1e-12
                200.0
                (volume ((assembled [ at (0.0, 0.0) 2.5; at (10.0, 3.0) 0.7 ]).ToMesh()))
                "side by side"
        }

        test "a branch of ||| that selects nothing is a mistake" {
            let beyond = atY 300.0

            for condition in
                [
                    fix Ux (left ||| beyond)
                    fix Ux (left &&& (top ||| beyond))
                    pressure 1.0 (right ||| beyond)
                    madeOf concrete (left ||| beyond)
                    joint bonded (atY 5.0 ||| beyond)
                ] do
                let mistakes = Problem.mistakes (planeStress (square |> meshed 2.5) concrete (condition :: pulled))
                mentions mistakes ": (atY 300) "

            mentions (refusal (square |> refine 1.0 (left ||| beyond) |> meshed 2.5).ToMesh) "(atY 300) of `refine`"
        }

        test "bars and their gauges far outside the body, and a concrete that yields at once, are mistakes" {
            let mistakes kind conditions = Problem.mistakes (kind (square |> meshed 2.5) concrete (pulled @ conditions))
            let bar (y: float) = rebar (elastic 2e5) 1.0 (polyline [ 6.0, 0.0; 6.0, y ])
            mentions (mistakes planeStress [ bar 10.0; monitor "m" (barStress (6000.0, 5000.0)) ]) "far outside"
            Expect.isEmpty (mistakes planeStress [ bar 10.0; monitor "m" (barStress (6.0, 10.1)) ]) "a rough position"
            mentions (mistakes planeStress [ bar 1e100 ]) "ends outside the body"
            mentions (mistakes axisymmetric [ hoop (elastic 2e5) 1.0 (1e300, 5.0) ]) "ends outside the body"
            let weak = concrete |> cdpm2 (30.0, linearCrack (3.0, 0.1), initialYield = 1e-300)
            mentions (mistakes planeStress [ madeOf weak everywhere ]) "The initial yield"
        }

        test "many small selections find what each finds alone" {
            let mesh = (square |> meshed 0.5).ToMesh()
            let shared = Selector mesh

            for i in 0..19 do
                let x = 0.5 * float i

                for place in
                    [
                        within (x = (x, x + 1.0), y = (2.0, 4.0))
                        around x x 1.2
                        polyline [ x, 0.0; 10.0, 10.0 - x ]
                        atX x &&& top
                    ] do
                    Expect.equal (shared.Nodes place) (Selector(mesh).Nodes place) $"the nodes of {place}"
                    Expect.equal (shared.Elements place) (Selector(mesh).Elements place) $"the elements of {place}"
        }

        test "a refined mesh of many sets keeps them in its .vtu" {
            use scratch = new Scratch()
            let sets = String.concat "" [ for i in 1..40 -> $"*ELSET, ELSET=e {i}\n{1 + i % 4}\n" ]
            let problem = planeStress (imported scratch (deck sets)) concrete [ clamp left; displace Uy 0.01 right ]
            let folder = scratch.File "out"
            CaseFolder.Solve(problem |> adaptive (tolerance = 1e-3) |> Problem.resolve, folder) |> ignore
            let mesh = FieldFiles.Read(folder, Array.last (FieldFiles.Increments folder)).Mesh
            let volumes = Engine.Meshes.MeshGeometry.Volumes mesh
            Expect.isGreaterThan mesh.ElementCount 4 "it is refined"

            for i in 1..40 do
                expectNear
                    1e-12
                    1.0
                    (mesh.ElementSets[$"e {i}"] |> Array.sumBy (Array.get volumes))
                    $"the area of set {i}"
        }

        test "strains of many stages add up, and no stage has an unknown for each" {
            let held = [
                fix Uy (top ||| bottom)
                fix Ux (at 0.0 0.0)
                imposedStrain 1e-5 everywhere
                monitor "R" (reaction Fy top)
            ]

            let run =
                (planeStress (square |> meshed 5.0) concrete held, [ 2.0 .. 6.0 ])
                ||> List.fold (fun problem size ->
                    problem |> followedBy [ imposedStrain (size * 1e-5) everywhere ] |> loadHistory [ 0.5 ])
                |> solved

            expectNear 1e-9 (-30000.0 * 10.0 * 11e-5) (last "R" run) "E A times the sum of the strains"
            let problem = run.Definition.Problem

            let model =
                Engine.Assembly.Discretization(
                    problem,
                    Engine.Model.EarlierStages.Of(problem, Array.create 5 1.0, [||])
                )

            Expect.equal model.Dofs.Amplitudes.Length 2 "its own, and the sum of the others"
            Expect.isTrue (obj.ReferenceEquals(run.Snapshot, run.Snapshot)) "a solution has one snapshot"
        }

        test "the manual's modified von Mises strain, as printed, has the strength that it is given" {
            Expect.stringContains
                (File.ReadAllText(Path.Combine(repository, "docs", "theory.md")))
                "+ 12k J₂/(1 + ν)²"
                "the manual"

            let printed =
                customStrain (fun e ->
                    let a = 9.0 * e.I1 / (1.0 - 2.0 * e.Poisson)
                    (a + sqrt (a * a + 120.0 * e.J2 / (1.0 + e.Poisson) ** 2.0)) / 20.0)

            let material = concrete |> softening (linearCrack (3.0, 0.1)) |> drivenBy printed

            let run =
                planeStress (square |> meshed 10.0) material [ fix Uy bottom; fix Ux left; displace Uy 0.002 top ]
                |> solved

            expectNear 1e-6 30.0 run.Summary.PeakForce "f_t A"
        }
    ]
