/// Checks on problems that are solved through the DSL.
module Ual.Tests.Solvers.Solutions

open Expecto
open Ual

let jumps (s: Solution) = s.Points |> Array.filter (fun p -> p.Constraint = "rescue") |> Array.length

/// Solves a problem that must complete without a jump, with its audit passed.
let soundly (problem: Problem) =
    let s = Problem.solve problem
    Expect.isTrue s.Summary.Complete s.Summary.Message
    Expect.equal (jumps s) 0 "jumps"
    Expect.isLessThan s.Summary.EnergyError 0.03 "energy error"
    s

let atAccuracy accuracy problem = problem |> solvedBy (Solver.auto accuracy) |> soundly

/// The elements that have lost nine tenths of their stiffness.
let cracked (s: Solution) = [
    for element, damage in Array.indexed s.Fields.Damage do
        if damage > 0.9 then
            element
]

let fault name =
    Problem.ofDefinition (Ual.Engine.Formats.CaseFile.Read(Ual.Tests.Folders.shared $"faults/solver/{name}/case.json"))

let notchedWall size = rectangle (100.0, 100.0) |> cut (notch ((0.0, 50.0), (30.0, 50.0), 4.0)) |> meshed size
