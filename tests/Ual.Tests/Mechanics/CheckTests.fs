module Ual.Tests.Mechanics.CheckTests

open Expecto
open Ual.Engine
open Ual.Engine.Continuation
open Ual.Engine.Elements
open Ual.Engine.Materials
open Ual.Engine.Meshes
open Ual.Engine.Model
open Ual.Tests.Specimens

let private plate = notchedPlate 4 100.0 1e-4 (mazarsConcrete 300.0 0.0)
let private mistakesOf s = Simulation.Mistakes(caseOf (AutoSolver()) s) |> List.ofSeq

let private expectOnly (phrase: string) s =
    match mistakesOf s with
    | [ mistake ] -> Expect.stringContains mistake phrase "the message"
    | mistakes -> failtest $"expected one mistake about '{phrase}', found %A{mistakes}"

[<Tests>]
let tests =
    testList "mistakes in a problem" [
        test "a sound problem has none" { Expect.isEmpty (mistakesOf plate) "mistakes" }
        test "a body that can slide" { expectOnly "slide along x" { plate with Supports = [ plate.Supports.Head ] } }
        test "no load" { expectOnly "no load" { plate with Loads = [] } }

        test "a solid that can spin" {
            let cube = regularBox Shape.Hex8 2 1.0
            let pull = Load.Displacement("pull", nodesAt cube 2 1.0, 2, 0.1)
            let supports = [ hold 2 (nodesAt cube 2 0.0); hold 0 [| 0 |]; hold 1 [| 0 |] ]

            expectOnly "rotate about z" {
                specimen cube (Material(1.0, 0.2)) with
                    Supports = supports
                    Loads = [ pull ]
            }
        }

        test "a piece that hangs on one node" {
            let hinged =
                Mesh(
                    Dimension = 2,
                    Coordinates = [| 0.0; 0.0; 1.0; 0.0; 0.0; 1.0; 2.0; 0.0; 2.0; 1.0 |],
                    Shapes = [| Shape.Tri3; Shape.Tri3 |],
                    Offsets = [| 0; 3; 6 |],
                    Connectivity = [| 0; 1; 2; 1; 3; 4 |]
                )

            expectOnly "piece of the mesh at (1, 0) is free to move: it can rotate" {
                specimen hinged (Material(1.0, 0.2)) with
                    Supports = [ hold 0 [| 0; 2 |]; hold 1 [| 0 |] ]
                    Loads = [ Load.Force("push", [| 4 |], 1, 1.0) ]
            }
        }

        test "a node that is both held and pulled" {
            let corner = nodesWhere plate.Mesh (fun p -> p = [| 100.0; 100.0 |])

            expectOnly "'support' and 'pull' conflict: at (100, 100)" {
                plate with
                    Supports = hold 1 corner :: plate.Supports
            }
        }

        test "an element too large for its fracture energy is named with the limit" {
            // The limit of linear softening is 2 E G_f / f_t².
            let brittle = Material(300.0, 0.2, Softening = CrackBandLaw(CohesiveCurve.Linear, 1.0, 0.05))
            let mixed = { plate with MaterialAt = fun element -> if element = 6 then brittle else Material(300.0, 0.2) }
            expectOnly "Element 7 is too large for its fracture energy: it is 35.36 across, and the limit is 30." mixed
        }

        test "all are reported at once, before solving" {
            let wrong = { plate with MaterialAt = (fun _ -> Material(nan, 0.5)); Supports = []; Loads = [] }
            let case = caseOf (UalSolver(MaxArcLength = -1.0)) wrong

            Expect.throwsC (fun () -> runOn 1 case |> ignore) (fun error ->
                for phrase in [ "Young's modulus"; "Poisson's ratio"; "no load"; "free to move"; "largest arc length" ] do
                    Expect.exists (error :?> InputException).Mistakes _.Contains(phrase) phrase)
        }
    ]
