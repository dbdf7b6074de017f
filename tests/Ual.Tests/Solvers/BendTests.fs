module Ual.Tests.Solvers.BendTests

open Expecto
open Ual.Engine.Assembly
open Ual.Engine.Continuation
open Ual.Engine.Sparse
open Ual.Tests
open Ual.Tests.Specimens

/// Misses predictions by so many times one pattern, each at its growth, and gives the multiple of the pattern
/// and the change of the load factor that are then expected at a growth of 3.
let private expectedAfter (finish: Bend -> unit) (misses: (float * float) list) =
    let problem = problemOf (notchedPlate 6 100.0 1e-4 (mazarsConcrete 300.0 6.0))
    use workers = new Workers(1)
    use system = new Equations(Discretization problem, workers, Effort(), Shortcuts())
    let trial = Trial(system, system.Model.Legs(Array.zeroCreate system.Size)[0])
    let bend, pattern = Bend trial, Array.init system.Size (fun i -> 2.0 + sin (float i))

    for growth, multiple in misses do
        bend.Learn(pattern |> Array.map ((*) -multiple), -5.0 * multiple, growth)

    finish bend

    bend.At 3.0
    |> Option.ofNullable
    |> Option.map (fun (struct (unknowns, loadChange)) -> Array.map2 (/) unknowns pattern, loadChange)

let private expectMultiple expected misses =
    let multiples, loadChange = Expect.wantSome (expectedAfter ignore misses) "a bend"
    Array.iter (fun multiple -> near 1e-12 multiple expected "unknowns") multiples
    near 1e-12 loadChange (5.0 * expected) "load factor"

[<Tests>]
let tests =
    testList "the bend of the path" [
        test "of a parabola goes with the square of the growth, and is not quite trusted" {
            let expected misses = (Expect.wantSome (expectedAfter ignore misses) "a bend" |> fst)[0]
            let unit = expected [ 1.0, 1.0; 2.0, 4.0 ]
            Expect.isTrue (unit > 4.5 && unit < 9.0) $"most of 3², but is {unit}"
            near 1e-12 (expected [ 0.5, 0.25; 1.5, 2.25 ]) unit "from other steps on the parabola"
            near 1e-12 (expected [ 1.0, 7.0; 2.0, 28.0 ]) (7.0 * unit) "on a steeper one"
        }

        test "that halves from step to step is expected to halve again" {
            expectMultiple (0.25 * 9.0) [ 1.0, 1.0; 2.0, 2.0 ]
        }

        for name, misses in
            [
                "one step", [ 1.0, 1.0 ]
                "misses to either side", [ 1.0, 1.0; 1.0, -1.0 ]
                "a straight stretch", [ 1.0, 0.0; 1.0, 1.0 ]
                "a step without growth", [ 1.0, 1.0; 0.0, 1.0 ]
            ] do
            test $"is not told from {name}" { Expect.isNone (expectedAfter ignore misses) "bend" }

        test "is carried to a finer mesh" {
            let doubled (bend: Bend) = bend.Follow(fun values -> Array.map ((*) 2.0) values)
            let multiples, _ = Expect.wantSome (expectedAfter doubled [ 1.0, 1.0; 2.0, 2.0 ]) "a bend"
            near 1e-12 multiples[0] (2.0 * 0.25 * 9.0) "unknowns"
        }

        test "can be forgotten" { Expect.isNone (expectedAfter _.Forget() [ 1.0, 1.0; 2.0, 4.0 ]) "bend" }
    ]
