/// Specimens large enough for the default solver to factorize them in singles.
module Ual.Tests.Solvers.LargeSpecimens

open Ual.Engine
open Ual.Engine.Continuation
open Ual.Engine.Elements
open Ual.Engine.Materials
open Ual.Engine.Model
open Ual.Tests.Specimens

/// Half of an edge-notched cube, pulled until it has cracked some way.
let notchedBlock () =
    let mesh = regularBox Shape.Hex8 10 100.0
    let ligament = nodesWhere mesh (fun p -> p[1] = 0.0 && p[0] > 29.0 + 0.2 * p[2])

    let concrete =
        Material(3e4, 0.2, Softening = ExponentialLaw(1e-4, 0.9, 3000.0), EquivalentStrain = RankineStrain())

    {
        specimen mesh concrete with
            Supports = [ hold 0 (nodesAt mesh 0 100.0); hold 1 ligament; hold 2 (nodesAt mesh 2 0.0) ]
            Loads = [ Load.Displacement("pull", nodesAt mesh 1 100.0, 1, 0.009) ]
    }

/// A unit plate of 100 rows with a Young's modulus of 1, but of `foot` in the lowest, under a unit stress.
let onSoftFoot (foot: float) =
    let mesh = regularBox Shape.Quad4 100 1.0
    let sections = Array.create mesh.ElementCount 1.0

    {
        specimen mesh null with
            MaterialAt = fun element -> Material((if (centreOf mesh element)[1] < 0.01 then foot else 1.0), 0.0)
            Supports = [ hold 0 (nodesAt mesh 0 0.0); hold 1 (nodesAt mesh 1 0.0) ]
            Loads = [ traction mesh sections (nodesAt mesh 1 1.0) [| 0.0; 1.0 |] ]
    }
