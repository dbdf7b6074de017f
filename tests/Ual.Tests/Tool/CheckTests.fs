module Ual.Tests.CheckTests

open System.IO
open System.Text.Json
open Expecto
open Ual
open Ual.Tests.UalTool

let private check (path: string) = JsonDocument.Parse(output 0 [ "check"; path; "--json" ]).RootElement

let private expectSizes (found: JsonElement) (nodes: int) (elements: int) (volume: float) (name: string) =
    Expect.equal
        (found.GetProperty("nodes").GetInt32(), found.GetProperty("elements").GetInt32())
        (nodes, elements)
        name

    Expect.floatClose { absolute = 0.0; relative = 1e-9 } (found.GetProperty("volume").GetDouble()) volume name

// Areas by Green's theorem, with Archimedes' segment for each curved side; volumes by SciPy's convex hull.
// meshio has to be told the shapes of some Abaqus types.
let private program =
    """
from scipy.spatial import ConvexHull
meshio.abaqus._abaqus.abaqus_to_meshio_type.update(CPE3="triangle", CPE4R="quad", CPS4R="quad", CPS8="quad8", CPS6M="triangle6")
def size(kind, x):
    if kind in ("tetra", "hexahedron"):
        return ConvexHull(x).volume
    n = 3 if kind.startswith("triangle") else 4
    a, b = x[:n, :2], np.roll(x[:n, :2], -1, 0)
    cross = lambda u, v: (u[:, 0] * v[:, 1] - u[:, 1] * v[:, 0]).sum() / 2
    return abs(cross(a, b) + (4 / 3 * cross(x[n:, :2] - a, b - a) if len(x) > n else 0))
def describe(path):
    mesh = meshio.read(path, "gmsh" if path.endswith(".msh") else "abaqus")
    top = max(block.dim for block in mesh.cells)
    cells = [(block.type, nodes) for block in mesh.cells if block.dim == top for nodes in block.data]
    used = len(np.unique(np.concatenate([nodes for _, nodes in cells])))
    return {"sizes": [used, len(cells), sum(size(kind, mesh.points[nodes]) for kind, nodes in cells)], "sets": list(mesh.field_data)}
print(json.dumps([describe(path) for path in sys.argv[1:]]))
"""

[<Tests>]
let tests =
    testList "ual check" [
        test "agrees with meshio on other people's meshes" {
            let files = Directory.GetFiles(shared "meshes", "*", SearchOption.AllDirectories) |> List.ofArray
            let read = files |> List.filter (fun file -> not (file.Contains "unsupported"))
            Expect.isGreaterThan read.Length 15 "the meshes are there"

            for file, peer in Seq.zip read ((Meshio.evaluate program read).EnumerateArray()) do
                let found, sizes = check file, Meshio.numbers peer "sizes"
                expectSizes found (int sizes[0]) (int sizes[1]) sizes[2] file

                for name in peer.GetProperty("sets").EnumerateArray() do
                    Expect.isTrue (fst (found.GetProperty("sets").TryGetProperty(name.GetString()))) $"{name} in {file}"
        }

        test "refuses an unsupported element by name, in JSON too" {
            let file = shared "meshes/ferrite-mesh-parser/unsupported_element.inp"
            let json, message = start [] [ "check"; file; "--json" ] |> finish 2
            expectAll [ "unsupported_element.inp, line 23"; "CUSTOM4CELL" ] message
            Expect.isFalse (JsonDocument.Parse(json).RootElement.GetProperty("valid").GetBoolean()) "valid"
        }

        test "measures a case and says what it assumed" {
            use scratch = new Scratch()
            expectSizes (check (plate scratch 5)) 36 25 1e4 "the plate"

            output 0 [ "check"; plate scratch 5 ]
            |> expectAll [
                "a valid 2D case"
                "25 Quad4"
                "kinematics: plane_"
                "(displacement)"
                "eq_strain_type is not given"
            ]
        }

        test "counts the nodes that start broken" {
            use scratch = new Scratch()
            let glass = elastic (210.0, 0.3) |> softening (at2 2.7e-3) |> phaseField 2.0

            let cracked =
                planeStrain (rectangle (4.0, 4.0) |> meshed 1.0) glass [
                    clamp bottom
                    displace Uy 0.01 top
                    broken (within (x = (0.0, 2.0), y = (1.0, 2.0)))
                ]

            Ual.Engine.Formats.CaseFile.Write(Problem.resolve cracked, scratch.Path)
            output 0 [ "check"; scratch.Path ] |> expectAll [ "nodes that start broken: 6" ]
        }

        test "finds a body that is free to move" {
            use scratch = new Scratch()

            let loose =
                AuthorsFiles.write
                    scratch.Path
                    AuthorsFiles.parameters
                    ((AuthorsFiles.mesh 2).Replace("3 1 0", "3 2 0"))

            errors 2 [ "check"; loose ] |> expectAll [ "plate_parameters.txt"; "free" ]
        }
    ]
