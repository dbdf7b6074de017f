/// A case.json typed by hand, with axisymmetry, a behaviour, springs, an imposed strain and stages.
module Ual.Tests.Formats.StagedCaseTests

open System.IO
open Expecto
open Ual.Engine
open Ual.Engine.Continuation
open Ual.Engine.Formats
open Ual.Tests
open Ual.Tests.Specimens

let private mesh =
    """*Node
1, 0, 0
2, 1, 0
3, 1, 2
4, 0, 2
*Element, type=CAX4, elset=all
1, 1, 2, 3, 4
*Nset, nset=bottom
1, 2
*Nset, nset=top
3, 4
"""

let private case =
    """{
  "format": 1,
  "mesh": "rod.inp",
  "kinematics": "axisymmetric",
  "materials": [{
    "young": 1000, "poisson": 0.3,
    "behaviour": { "type": "von_mises_plasticity", "yield_stress": 2, "hardening": 0 }
  }],
  "supports": [],
  "ties": [{ "name": "platen", "nodes": "bottom", "axis": "y" }],
  "springs": [{ "name": "bed", "nodes": "bottom", "axis": "y", "stiffness": 500 }],
  "loads": [{ "name": "cooling", "elements": "all", "quantity": "strain", "values": -0.001 }],
  "monitors": [
    { "name": "lid", "nodes": [2], "axis": "y", "quantity": "displacement", "weights": 1 },
    { "name": "base", "nodes": [0], "axis": "y", "quantity": "displacement", "weights": 1 }
  ],
  "earlier_stops": [{ "monitors": [{ "monitor": "lid", "value": -0.0015 }] }],
  "later_stages": [{
    "loads": [{ "name": "pull", "nodes": "top", "axis": "y", "quantity": "displacement", "values": 0.01 }],
    "load_history": [2]
  }]
}"""

let private opened (text: string) =
    use folder = new Scratch()
    File.WriteAllText(folder.File "rod.inp", mesh)
    File.WriteAllText(folder.File "case.json", text)
    InputFile.Read(folder.File "case.json", System.Nullable())

let private read text = (opened text).Definition

let private mistakes text =
    try
        String.concat "\n" (Simulation.Mistakes(read text))
    with :? InputException as error ->
        error.Message

[<Tests>]
let tests =
    testList "a staged case typed by hand" [
        test "cools until its monitor is met, and is then pulled until it yields" {
            let run = runOn 1 (read case)
            near 1e-9 (run.Points |> Array.findBack (fun point -> point.Stage = 1)).LoadFactor 0.75 "the cooling"
            near 1e-9 run.Last.Monitors[0] 0.0185 "the lid"
            near 1e-6 run.Last.Force (2.0 * System.Math.PI) "the yield force"
            near 1e-6 run.Last.Monitors[1] (2.0 * System.Math.PI / 1000.0) "the stretch of the springs"
        }

        test "is told of its axisymmetric mesh only if it is something else" {
            Expect.isEmpty (opened case).Notes "notes"
            let flat = opened (case.Replace("\"axisymmetric\"", "\"plane_strain\", \"sections\": 1"))
            Expect.exists flat.Notes _.Contains("the case must be `axisymmetric`") "the note"
        }

        for before, after, words in
            [
                "von_mises_plasticity", "von_mises_plastcity", "von_mises_plasticity"
                "\"yield_stress\": 2, ", "", "yield_stress"
                "\"yield_stress\": 2", "\"yield_stress\": -2", "yield stress"
                "\"elements\": \"all\"", "\"elements\": \"top\"", "no element set 'top'"
                "\"values\": -0.001", "\"values\": [1, 2]", "4 corners"
                "\"stiffness\": 500", "\"stiffness\": -500", "stiffness"
                "\"stiffness\": 500", "\"sizes\": [1], \"stiffness\": 500", "sizes must add up"
                "\"supports\"", "\"sections\": 2, \"supports\"", "has no thickness"
                "\"earlier_stops\": [", "\"earlier_stops\": [{}, ", "earlier stages"
                "\"monitor\": \"lid\"", "\"monitor\": \"lip\"", "no monitor called 'lip'"
                "[2]\n", "[0]\n", "Stage 2: The load history"
            ] do
            test $"is refused with '{words}'" {
                Expect.stringContains (mistakes (case.Replace(before, after))) words "the message"
            }
    ]
