[<AutoOpen>]
module Ual.Tests.Near

open Expecto

let closeBy (tolerance: float) (actual: float) (expected: float) (what: string) =
    Expect.isLessThanOrEqual (abs (actual - expected)) tolerance $"{what}: {actual}, not {expected}"

/// Within a share of the expected value.
let near (share: float) (actual: float) (expected: float) (what: string) =
    closeBy (share * abs expected) actual expected what
