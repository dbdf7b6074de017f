// Writes Winkler's L-panel with gradient damage twice: meshed uniformly at --size, and refined to that from 12.5.
#load "../../scripts/ual.fsx"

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

// The displacement under the point load grows with each halving, so the curves are compared by the opening.
let panel (size: float) : Problem =
    planeStress (shape |> meshed size) concrete [
        madeOf sound (within (x = (400.0, 500.0)) ||| within (y = (0.0, 100.0)))
        thickness 100.0 everywhere
        clamp bottom
        displace Uy 0.6 (at 475.0 250.0)
        monitor "opening" (opening Uy (at 250.0 225.0) (at 250.0 275.0))
    ]
    |> stopAt (monitor = ("opening", 0.27))

for name, problem in [ "uniform", panel size; "adaptive", panel 12.5 |> adaptive (size = size) ] do
    let folder = Directory.CreateDirectory(Path.Combine((Script.option "into").Value, name))
    Ual.Engine.Formats.CaseFile.Write(Problem.resolve problem, folder.FullName)
