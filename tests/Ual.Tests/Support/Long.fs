/// The tests that take a third of the time of all. They run where UAL_LONG_TESTS is set, as in CI.
module Ual.Tests.Long

open System
open Expecto

let private isWanted = not (String.IsNullOrEmpty(Environment.GetEnvironmentVariable "UAL_LONG_TESTS"))

/// The body of a test starts with this if the test is a long one.
let onlyIfWanted () =
    if not isWanted then
        skiptest "it is long; set UAL_LONG_TESTS=1"
