namespace Ual

open System

/// Numbers that a script vouches for. Each check prints a line, and ends the script with an error on a miss.
[<RequireQualifiedAccess>]
module Expected =
    let private check (holds: bool) (statement: FormattableString) =
        let text = FormattableString.Invariant statement

        if holds then
            Console.WriteLine("As expected: " + text)
        else
            failwith ("Not as expected: " + text)

    /// Checks that a value lies within a relative tolerance of the expected one, 0.02 meaning 2 %.
    let near (what: string) (expected: float) (tolerance: float) (actual: float) : unit =
        check
            (abs (actual - expected) <= tolerance * abs expected)
            $"{what} is {actual:G6}, against {expected:G7} within {100.0 * tolerance:G3} %%."

    /// Checks that a value lies between two bounds, which are included.
    let between (what: string) (low: float) (high: float) (actual: float) : unit =
        check (low <= actual && actual <= high) $"{what} is {actual:G6}, against {low:G7} to {high:G7}."
