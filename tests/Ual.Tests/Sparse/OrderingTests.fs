module Ual.Tests.Sparse.OrderingTests

open Expecto
open Ual.Engine.Sparse
open Ual.Tests.Sparse.Matrices

let private flops (layout: Layout) =
    use workers = new Workers(1)
    use lu = analyse workers null layout
    lu.Flops

let private ofGraph = layout (fun _ -> 3) >> flops

let private moved (move: float -> float -> float[]) (graph: Graph) = {
    graph with
        Points = graph.Points |> Array.map (fun point -> move point[0] point[1])
}

[<Tests>]
let tests =
    let side = 63
    let square = lazy (grid [ side; side ])

    // George's nested dissection of a k by k grid takes 829/84 k^3 multiplications by Cholesky's method. An LU takes
    // twice as many, as many additions, and 27 times that for three unknowns a node.
    let george = 829.0 / 84.0 * pown (float side) 3 * 4.0 * 27.0

    testList "sparse.ordering" [
        let meshes = [
            "regular", id
            "graded a thousandfold", moved (fun x y -> [| 1.12 ** x; 1.12 ** y |])
            "turned by 45 degrees", moved (fun x y -> [| x + y; x - y |])
            "with ragged planes", jittered 1.5
        ]

        for name, change in meshes do
            test $"a square grid costs no more than George's dissection: {name}" {
                Expect.isLessThan (ofGraph (change square.Value)) george "flops"
            }

        test "dissection beats minimum degree on a solid" {
            let solid = layout (fun _ -> 1) (grid [ 16; 16; 16 ] |> jittered 1.0)
            Expect.isLessThan (flops solid) (0.7 * flops { solid with Positions = null }) "flops"
        }

        test "a rigid plate along one side adds little" {
            let ties = [| for i in 1 .. side - 1 -> [| 0; side * i |] |]
            let tied = { square.Value with Cells = Array.append square.Value.Cells ties }
            Expect.isLessThan (ofGraph tied) (1.1 * ofGraph square.Value) "flops"
        }

        test "the work for a bar is proportional to its length" {
            Expect.isLessThan (ofGraph (grid [ 4000 ])) (11.0 * ofGraph (grid [ 400 ])) "flops"
        }
    ]
