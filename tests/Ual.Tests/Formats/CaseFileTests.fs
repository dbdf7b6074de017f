module Ual.Tests.CaseFileTests

open System
open System.Globalization
open System.IO
open System.Security.Cryptography
open Expecto
open Ual.Engine.Continuation
open Ual.Engine.Formats
open Ual.Engine.Model
open Ual.Tests.BasicSamples
open Ual.Tests.CaseSamples

// Files of format 1, which every later version must read and, while the format stands, write.
let private barMesh =
    """{
  "format": 1,
  "dimension": 1,
  "nodes": [
    [0],
    [1.5]
  ],
  "elements": [
    [0, 1]
  ],
  "node_sets": [
    {
      "name": "end",
      "nodes": [1]
    }
  ],
  "element_sets": []
}
"""

let private barCase =
    """{
  "format": 1,
  "mesh": "mesh.json",
  "kinematics": "bar",
  "ignore_out_of_plane_strain": false,
  "solver": {
    "type": "auto",
    "accuracy": 0.002
  },
  "stop": {
    "monitors": [],
    "increments": 100000
  },
  "load_history": [1],
  "materials": [
    {
      "young": 30000,
      "poisson": 0.2,
      "softening": {
        "type": "mazars",
        "threshold": 1E-05,
        "a": 0.7,
        "b": 10000
      },
      "equivalent_strain": {
        "type": "mazars"
      },
      "max_damage": 1,
      "damage_limit": "cap"
    }
  ],
  "element_materials": 0,
  "sections": 2,
  "supports": [
    {
      "name": "wall",
      "nodes": [0],
      "axis": "x"
    }
  ],
  "ties": [],
  "loads": [
    {
      "name": "Zug à 90°",
      "nodes": [1],
      "axis": "x",
      "quantity": "displacement",
      "values": -0.01,
      "fixed": false
    }
  ],
  "monitors": []
}
"""

let private read (case: string) (mesh: string) =
    use scratch = new Scratch()
    File.WriteAllText(scratch.File "case.json", case)
    File.WriteAllText(scratch.File "mesh.json", mesh)
    CaseFile.Read(scratch.File "case.json")

let private sha256 (text: string) = Convert.ToHexStringLower(SHA256.HashData(Text.Encoding.UTF8.GetBytes text))

let private identityOf case mesh = CaseFile.Identity(read case mesh)

let private storing =
    testList "storing" [
        for index, solver in List.indexed solvers do
            test $"every value comes back, with solver {index}" {
                use scratch = new Scratch()
                let original = rich solver
                CaseFile.Write(original, scratch.Path)
                let copy = CaseFile.Read(scratch.File CaseFile.Name)
                Expect.equal (flatten "" copy) (flatten "" original) "values"
                Expect.equal (CaseFile.Identity copy) (CaseFile.Identity original) "identity"
            }

        for culture in [ ""; "de-DE"; "tr-TR"; "sv-SE" ] do
            test $"bytes and identity are canonical in the locale '{culture}'" {
                use scratch = new Scratch()
                let usual = CultureInfo.CurrentCulture
                CultureInfo.CurrentCulture <- CultureInfo culture

                try
                    let definition = read (swap "\"ties\"" "\"TIES\"" barCase) barMesh

                    let hashed =
                        $"numerical version {Simulation.NumericalVersion}\n" + swap "mesh.json" (sha256 barMesh) barCase

                    CaseFile.Write(definition, scratch.Path)

                    Expect.equal
                        (File.ReadAllBytes(scratch.File "case.json"))
                        (Text.Encoding.UTF8.GetBytes barCase)
                        "case"

                    Expect.equal (File.ReadAllText(scratch.File "mesh.json")) barMesh "mesh"
                    Expect.equal (CaseFile.Identity definition) (sha256 hashed) "identity"
                finally
                    CultureInfo.CurrentCulture <- usual
            }

        test "the last digit of a value or a node is another case, but a time limit is not" {
            let identity = identityOf barCase barMesh
            Expect.notEqual (identityOf (swap "0.7," "0.7000000000000001," barCase) barMesh) identity "value"
            Expect.notEqual (identityOf barCase (swap "1.5" "1.5000000000000002" barMesh)) identity "node"
            Expect.equal (identityOf (swap "100000" "100000, \"seconds\": 5" barCase) barMesh) identity "time"
        }

        test "cases share a mesh, and move with it" {
            use scratch = new Scratch()

            for index, solver in List.indexed solvers do
                CaseFile.Write(rich solver, scratch.File $"study/cases/{index}", scratch.File "study/meshes")

            Directory.Move(scratch.File "study", scratch.File "moved")
            Expect.hasLength (Directory.GetFiles(scratch.File "moved/meshes")) 1 "one mesh"

            Expect.equal
                (CaseFile.Identity(CaseFile.Read(scratch.File "moved/cases/1/case.json")))
                (CaseFile.Identity(rich solvers[1]))
                "case"
        }

        test "a short case typed by hand is the same case" {
            let typed =
                """// A bar
                { Loads: [{ "NAME": "Zug à 90°", "nodes": "End", "axis": "X", "quantity": "Displacement", "values": -1.0D-2, "fixed": FALSE },],
                  "supports": [{ "name": "wall", "nodes": [0], "axis": "x" }], /* the area */ "sections": 2.,
                  "materials": [{ "young": "3e4", "poisson": .2, "softening": { "type": "MAZARS", "threshold": 1d-5, "a": 0.7, "b": +1e4 } }],
                  "kinematics": "bar", "mesh": "MESH.json", "format": 1 }"""

            Expect.equal (identityOf typed barMesh) (identityOf barCase barMesh) "identity"
        }

        test "the manual's example is a valid case" {
            let manual = File.ReadAllText(Path.Combine(repository, "docs", "formats.md"))
            let example = manual.Split("```json")[1] |> _.Split("```") |> Array.head
            let edges = "\"left edge\", generate\n10, 40, 30"
            let mesh = swap edges "bottom\n10, 20, 30\n*Nset, nset=top\n40, 50, 60" abaqus
            Expect.isEmpty (Simulation.Mistakes(read (swap "plate.msh" "mesh.json" example) mesh)) "mistakes"
        }

        test "a case may name a Gmsh mesh and its sets, and give lc" {
            let typed =
                barCase
                |> swap "\"bar\"" "\"plane strain\""
                |> swap "[0]" "\"left edge\""
                |> swap "\"max_damage\": 1" "\"gradient\": { \"lc\": 3 }"

            let problem = (read typed gmsh4).Problem

            Expect.equal
                (problem.Supports[0].Dofs, problem.Materials[0].Gradient.C)
                ([| Dof(0, 0); Dof(3, 0) |], 4.5)
                "set and c"
        }
    ]

let private refusals =
    testList "refusals" [
        for old, replacement, parts in
            [
                "\"format\": 1", "\"format\": 3, \"novelty\": 1", [ "case.json, line 2"; "format 3"; "newer" ]
                "\"poisson\": 0.2", "\"poisson\": 0.5", [ "line 18"; "0.5"; "below 0.5" ]
                "\"a\": 0.7", "\"a\": 1.7", [ "line 22"; "1.7" ]
                "\"young\"", "\"yuong\"", [ "line 17"; "Did you mean 'young'?" ]
                "\"accuracy\"", "\"acuracy\"", [ "line 8"; "Did you mean 'accuracy'?" ]
                "0.002", "7", [ "line 8"; "accuracy must be between" ]
                "\"auto\"", "\"riks\"", [ "line 7"; "'riks'"; "ual-pc" ]
                "30000", "NaN", [ "line 17"; "'NaN'" ]
                "30000", "1e999", [ "line 17"; "'1e999'" ]
                "0.2,", "0,2,", [ "line 18"; "not valid JSON" ]
                "\"sections\": 2", "\"sections\": [2, 3]", [ "line 33"; "2 entries for 1 elements" ]
                "\"sections\": 2", "\"sections\": 2, \"Sections\": 3", [ "line 33"; "already" ]
                "[0]", "[2]", [ "line 37"; "from 0 to 1, but is 2" ]
                "[0]", "\"edn\"", [ "line 37"; "Did you mean 'end'?" ]
                "\"ties\": []", "\"ties\": " + String('[', 100_000), [ "depth of 256" ]
                "mesh.json", "other.json", [ "line 3"; "'other.json' was not found" ]
                "mesh.json", "case.json", [ "\"dimension\" is missing" ]
            ] do
            test $"{replacement[..30]} for {old}" {
                expectRefusal parts (fun () -> read (swap old replacement barCase) barMesh)
            }

        test "a newer mesh" {
            expectRefusal [ "mesh has format 3" ] (fun () ->
                read barCase (swap "\"format\": 1" "\"format\": 3" barMesh))
        }

        test "a missing node" {
            expectRefusal [ "mesh.json, line 9"; "but is 5" ] (fun () -> read barCase (swap "[0, 1]" "[0, 5]" barMesh))
        }

        test "all mistakes at once" {
            let edited = barCase |> swap "30000" "-3" |> swap "\"bar\"" "\"beam\"" |> swap "-0.01" "true"
            expectRefusal [ "line 4"; "line 17"; "line 48" ] (fun () -> read edited barMesh)
        }
    ]

[<Tests>]
let tests = testList "case.json" [ storing; refusals ]
