/// What a script's author sees before anything is solved.
module Ual.Tests.ScriptErrorTests

open System.IO
open Expecto
open Ual.Tests.Sweeps

let private run (scratch: Scratch) (text: string) (words: string list) =
    File.WriteAllText(scratch.File "try.fsx", "open Ual\n" + text)
    tool ([ "run"; scratch.File "try.fsx"; "--out"; scratch.File "out" ] @ words)

[<Tests>]
let tests =
    testList "before solving" [
        for text, place, hint in
            [
                "let c = fix Ux (at(0.0, 0.0))", "at(", "(at 0.0 0.0)"
                "let a = 10.0^2.0", "^2", "**"
                "let c = displace Uy 1 top |> ignore; 2 * 3.0", "3.0", "100.0 for 100"
                "let sizes = [1.0, 2.0]\nlet bodies = [ for size in sizes -> bar 1.0 |> meshed size ]",
                "size ]",
                "semicolons, as in [ 1.0; 2.0 ], on line 2"
                "let r = rectangel (1.0, 2.0)", "rectangel", "Did you mean 'rectangle'?"
            ] do
            test $"a slip is shown with a caret and a hint: {hint}" {
                use scratch = new Scratch()
                let code, _, errors = run scratch text []
                let line = Array.last (text.Split '\n')
                Expect.equal code 2 "bad input"
                let caret = "^".PadLeft(line.IndexOf place + 1)
                Expect.stringContains errors $"| {line}\n      | {caret}\nhint: " "the caret"
                Expect.stringContains errors hint "the hint"
            }

        test "--preview draws cases, tells of mistakes and solves nothing, unless it follows --" {
            use scratch = new Scratch()

            let study =
                """let results = [ 0.5; -1.0 ] |> Study.sweep "bars" (fun phi -> Paper.bar (elements = 11, phi = phi)) |> Study.run
printfn "peak %g" results.Cases.Head.PeakForce
"""

            let code, output, _ = run scratch study [ "--preview" ]
            Expect.equal code 2 "the second case has a mistake"
            Expect.isMatch output @"(?s)case 1 .*10 unknowns.*preview-1.svg.*case 2 .*failed: " "both cases"
            Expect.isEmpty (filesNamed "result.json" scratch.Path) "nothing is solved"
            Expect.isFalse (output.Contains "peak") "the script ends where it needs results"
            let _, own, _ = run scratch ("printfn \"own %b\" (Script.flag \"preview\")\n" + study) [ "--"; "--preview" ]
            Expect.isMatch own "(?s)own true.*peak 1.5" "the script's own"
        }
    ]
