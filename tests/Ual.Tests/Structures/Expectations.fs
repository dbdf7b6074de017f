module Ual.Tests.Structures.Expectations

open Expecto
open Ual

let near (tolerance: float) (expected: float) (actual: float) =
    Tests.Specimens.near tolerance actual expected "the value"

let expectMistake (word: string) (problem: Problem) =
    let mistakes = Problem.mistakes problem
    Expect.exists mistakes _.Contains(word) $"%A{mistakes}"
