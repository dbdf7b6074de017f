/// Small files of each format, and ways to read them.
module Ual.Tests.BasicSamples

open System.IO
open Expecto
open Ual.Engine
open Ual.Engine.Formats
open Ual.Engine.Meshes

/// A 3 by 1.5 plate of a quadrilateral and two triangles, with gaps in its numbers.
let gmsh2 =
    """$MeshFormat
2.2 0 8
$EndMeshFormat
$PhysicalNames
2
1 1 "left edge"
2 1 "soft"
$EndPhysicalNames
$Nodes
6
10 0 0 0
20 1.5 0 0
30 3 0 0
40 0 1.5 0
50 1.5 1.5 0
60 3 1.5 0
$EndNodes
$Elements
4
1 1 2 1 4 40 10
7 3 2 1 1 10 20 50 40
8 2 2 0 2 20 30 60
9 2 2 0 2 20 60 50
$EndElements
"""

/// The same plate.
let gmsh4 =
    """$MeshFormat
4.1 0 8
$EndMeshFormat
$PhysicalNames
2
1 1 "left edge"
2 1 "soft"
$EndPhysicalNames
$Entities
0 1 2 0
4 0 0 0 0 1.5 0 1 -1 0
1 0 0 0 1.5 1.5 0 1 1 0
2 1.5 0 0 3 1.5 0 0 0
$EndEntities
$Nodes
1 6 10 60
2 1 0 6
10
20
30
40
50
60
0 0 0
1.5 0 0
3 0 0
0 1.5 0
1.5 1.5 0
3 1.5 0
$EndNodes
$Elements
3 4 1 9
1 4 1 1
1 40 10
2 1 3 1
7 10 20 50 40
2 2 2 2
8 20 30 60
9 20 60 50
$EndElements
"""

/// The same plate.
let abaqus =
    """*Part, name=Plate
*Node
10, 0., 0.
20, 1.5, 0.
30, 3., 0.
40, 0., 1.5
50, 1.5, 1.5
60, 3., 1.5
** A comment
*Element, type=CPS4, elset=soft
7, 10, 20, 50, 40
*Element, type=CPS3
8, 20, 30, 60
9, 20, 60, 50
*Nset, nset="left edge", generate
10, 40, 30
*End Part
"""

/// All that a mesh says, in a form that compares by value. Names of sets are in lower case.
let content (mesh: Mesh) =
    let sets (named: seq<System.Collections.Generic.KeyValuePair<string, int array>>) =
        named |> Seq.map (fun set -> set.Key.ToLowerInvariant(), set.Value) |> Map.ofSeq

    mesh.Coordinates, mesh.Shapes, mesh.Connectivity, sets mesh.NodeSets, sets mesh.ElementSets

let volume (mesh: Mesh) = Array.sum (MeshGeometry.Volumes mesh)

let readMesh (text: string) =
    use scratch = new Scratch()
    File.WriteAllText(scratch.File "mesh", text)
    MeshFile.Read(scratch.File "mesh")

let readAuthors (parameters: string) (mesh: string) =
    use scratch = new Scratch()
    AuthorsCase.Read(AuthorsFiles.write scratch.Path parameters mesh)

/// The authors' plate in n by n elements.
let plate n = (readAuthors AuthorsFiles.parameters (AuthorsFiles.mesh n)).Definition

/// Replaces a text that must be there.
let swap (old: string) (replacement: string) (text: string) =
    Expect.stringContains text old "the text to replace"
    text.Replace(old, replacement)

/// Expects a refusal whose message has all these parts.
let expectRefusal (parts: string list) (read: unit -> 'Result) =
    let message =
        try
            read () |> ignore
            None
        with :? InputException as error ->
            Some error.Message

    for part in parts do
        Expect.stringContains (Expect.wantSome message "a refusal") part "the message"

let expectNear (expected: float) (actual: float) what =
    Expect.floatClose { absolute = 1e-12; relative = 1e-12 } actual expected what
