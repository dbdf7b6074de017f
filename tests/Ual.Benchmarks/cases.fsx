// Writes the --case of a benchmark, with elements of --size, into the folder --into.
#load "../../scripts/studies/slanted.fsx"
#load "../../scripts/studies/concrete.fsx"

open System.IO
open Ual

let size: float = float (Script.option "size").Value
let sound: Material = elastic (young = 25850.0, poisson = 0.18)

let concrete: Material =
    sound
    |> softening (exponential (2.7 / 25850.0, 0.99, 250.0))
    |> drivenBy (modifiedVonMises (k = 11.5))
    |> gradient 5.0

let shape: Geometry =
    polygon [ 0.0, 0.0; 250.0, 0.0; 250.0, 250.0; 500.0, 250.0; 500.0, 500.0; 0.0, 500.0 ]
    |> withNodesAt [ (475.0, 250.0) ]

/// Winkler's L-panel with gradient damage.
let panel (size: float) : Problem =
    planeStress (shape |> meshed size) concrete [
        madeOf sound (within (x = (400.0, 500.0)) ||| within (y = (0.0, 100.0)))
        thickness 100.0 everywhere
        clamp bottom
        displace Uy 0.6 (at 475.0 250.0)
    ]

/// The displacement under the point load grows with each halving, so meshes are compared by the opening.
let gauged (problem: Problem) : Problem =
    problem
    |> also [ monitor "opening" (opening Uy (at 250.0 225.0) (at 250.0 275.0)) ]
    |> stopAt (monitor = ("opening", 0.27))

/// Half of a beam of CDPM2 in four-point bending, until its steel has yielded.
let reinforced (size: float) : Problem =
    planeStress (rectangle (1100.0, 300.0) |> withNodesAt [ (1000.0, 0.0) ] |> meshed size) (Concrete.concreteOf 30.0) [
        thickness 150.0 everywhere
        madeOf (Concrete.elasticityOf 30.0) (around 1000.0 0.0 70.0)
        rebar (elastic 200e3 |> yielding 500.0) 226.0 (polyline [ 0.0, 40.0; 1080.0, 40.0 ])
        fix Ux left
        fix Uy (at 1000.0 0.0)
        pressure 5.0 (top &&& within (x = (250.0, 350.0)))
    ]
    |> stopAt (displacement = 4.0)

let problem: Problem =
    match (Script.option "case").Value with
    | "panel" -> panel size
    | "gauged-panel" -> gauged (panel size)
    | "adaptive-panel" -> gauged (panel 12.5) |> adaptive (size = size)
    | "slanted-notch" -> Slanted.beam size (int (round (20.0 / size)))
    | "reinforced-beam" -> reinforced size
    | other -> failwith $"There is no case '{other}'."

let folder: DirectoryInfo = Directory.CreateDirectory (Script.option "into").Value
Ual.Engine.Formats.CaseFile.Write(Problem.resolve problem, folder.FullName)
