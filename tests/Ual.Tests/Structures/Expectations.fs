module Ual.Tests.Structures.Expectations

open Expecto
open Ual
open Ual.Tests

let expectValue (share: float) (expected: float) (actual: float) = near share actual expected "the value"

let expectMistake (word: string) (problem: Problem) =
    let mistakes = Problem.mistakes problem
    Expect.exists mistakes _.Contains(word) $"%A{mistakes}"
