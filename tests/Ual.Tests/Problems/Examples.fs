module Ual.Tests.Problems.Examples

open System
open Expecto
open Ual
open Ual.Engine.Meshes
open Ual.Tests

let concrete = elastic (young = 30000.0, poisson = 0.2)
let square = rectangle (width = 10.0, height = 10.0)

/// Conditions that pull any plane mesh upwards in uniaxial stress.
let pulled = [ fix Uy bottom; fix Ux left; displace Uy 0.001 top ]

let expectNear (share: float) (expected: float) (actual: float) = near share actual expected

let mentions (mistakes: string seq) (words: string) =
    Expect.exists mistakes (fun mistake -> mistake.Contains words) $"'{words}' among %A{List.ofSeq mistakes}"

let refusal (work: unit -> 'T) =
    try
        work () |> ignore
        failtest "It was not refused."
    with :? Engine.InputException as error ->
        List.ofSeq error.Mistakes

let volume (mesh: Mesh) =
    Expect.isEmpty (MeshChecks.Mistakes mesh) "the mesh is sound"
    Array.sum (MeshGeometry.Volumes mesh)

let lastForce (problem: Problem) = Array.last (Problem.solve problem).Force

let needsGmsh () = Ual.Tests.Commands.onPath [ "gmsh" ] |> ignore

/// Hides gmsh from the whole process, so a test that uses this must be sequenced.
let withoutGmsh (work: unit -> 'T) : 'T =
    let before = Environment.GetEnvironmentVariable "UAL_GMSH"
    Environment.SetEnvironmentVariable("UAL_GMSH", IO.Path.Combine(Ual.Tests.Folders.repository, "no-such-program"))

    try
        work ()
    finally
        Environment.SetEnvironmentVariable("UAL_GMSH", before)

/// A run that must be complete and pass the energy audit.
let solved (problem: Problem) =
    let run = Problem.solve problem
    Expect.isTrue run.Summary.Complete run.Summary.Message
    Expect.isFalse (run.Summary.Warnings |> Seq.exists _.Contains("energy")) $"energy error {run.Summary.EnergyError}"
    run

let last (monitor: string) (run: Solution) = Array.last (run.Monitor monitor)
