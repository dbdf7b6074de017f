// Random specimens as problems. A seed and a number always give the same one; gmsh's version may change its mesh.
#load "loadings.fsx"

open System
open Ual
open Features
open Bodies
open Materials
open Loadings

/// A draw is repeated only if its holes do not fit, or if nothing in it decides where the crack starts.
let specimens (seed: int) (count: int) : Specimen list =
    let random = Random seed
    let isPosed (s: Specimen) = not (isFeatureless s) && (cutsOf s).Drilled.Length = s.Holes
    [ for number in 1..count -> Seq.initInfinite (fun _ -> draw random number) |> Seq.find isPosed ]

/// The problem, on its own mesh or meshed again and after a last change to its body, and the displacement that it should reach.
/// It runs to there, or until the force is 1 % of its peak.
let problemOf (again: bool) (change: Body -> Body) (s: Specimen) : Problem * float =
    // The cuts have used the details' own sequence.
    let cuts, random = cutsOf s, Random(Random(s.Details).Next())
    let body, material = change (bodyOf again s cuts random), materialOf s random
    let loading = loadingOf s cuts random

    let posed =
        match s.Space with
        | PlaneStress -> planeStress
        | PlaneStrain -> planeStrain
        | Solid -> solid

    let problem =
        posed body (material 1.0) [
            yield! textureOf s random material
            yield! loading.Supports
            if s.Space = Solid then
                fix Uz back
            yield! loading.Scaled
            if s.Held then
                yield! loading.Preload
        ]
        |> loadHistory (historyOf s random)
        |> stopAt (forceShare = 0.01)

    (if s.Control = Displacement then
         problem
     else
         problem |> stopAt (displacement = loading.Reach)),
    loading.Reach
