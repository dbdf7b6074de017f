/// `ual run` compiles a script once. It must never run stale code, nor behave otherwise than fsi.
module Ual.Tests.CompiledScriptTests

open System.Collections.Concurrent
open System.IO
open Expecto
open Ual.Tests.Sweeps

let private save (scratch: Scratch) (name: string) (text: string) =
    File.WriteAllText(scratch.File name, text)
    scratch.File name

let private start (scratch: Scratch) variables words =
    startToolWith (("XDG_CACHE_HOME", scratch.File "cache") :: variables) ("run" :: words)

let private runWith scratch variables words = start scratch variables words |> outcomeOf

let private run scratch script =
    match runWith scratch [] [ script ] with
    | 0, output, _ -> output
    | outcome -> failtest $"{outcome}"

let private entries (scratch: Scratch) = filesNamed "*" (scratch.File "cache/ual/scripts")

[<Tests>]
let tests =
    testList "compiled scripts" [
        test "a script is compiled once, and again when a file that it loads changes or its entry is damaged" {
            use scratch = new Scratch()
            let part = save scratch "part.fsx" "let value = 1"
            let script = save scratch "main.fsx" "#load \"part.fsx\"\nprintfn \"%d\" Part.value"
            let written () = entries scratch |> Array.map File.GetLastWriteTimeUtc
            Expect.equal (run scratch script) "1" "the first run"
            let first = written ()
            Expect.equal (run scratch script, first.Length, written ()) ("1", 1, first) "the second, from the cache"

            let entry = (entries scratch)[0]
            File.WriteAllBytes(entry, File.ReadAllBytes(entry)[..999])
            Expect.equal (run scratch script) "1" "after the entry was cut short"

            let time = File.GetLastWriteTimeUtc part
            File.WriteAllText(part, "let value = 2")
            File.SetLastWriteTimeUtc(part, time)
            Expect.equal (run scratch script) "2" "after an edit that kept the size and the date"
        }

        test "the output, the warnings and the exit code are those of fsi" {
            use scratch = new Scratch()
            save scratch "part.fsx" "printfn \"loaded from %s\" __SOURCE_FILE__\nlet scale = 2.5" |> ignore

            let script =
                """#load "part.fsx"
let squares = Array.Parallel.init 3 (fun i -> Part.scale * float (i * i))
let first (values: float list) = match values with head :: _ -> head
printfn "%A %s %A" squares __SOURCE_DIRECTORY__ (Script.arguments ())
printfn "%A" (first [ 1.0 ])
exit 7
"""
                |> save scratch "same.fsx"

            let words = [ script; "one word"; "--"; "-x" ]
            let code, output, errors = runWith scratch [] words
            let fsiCode, fsiOutput, fsiErrors = runWith scratch [ "UAL_FSI", "1" ] words
            Expect.equal (code, output) (fsiCode, fsiOutput) "the same"
            Expect.equal code 7 "the script's own exit code"
            Expect.stringContains output $"[|0.0; 2.5; 10.0|] {scratch.Path}" "the values and the folder"
            Expect.all [ errors; fsiErrors ] _.Contains("same.fsx(3,40): warning FS0025") "the warning and its place"
            Expect.isGreaterThan (FileInfo((entries scratch)[0]).Length) 1000L "it was compiled"
        }

        test "what only fsi can run is left to it, and a cache that cannot be written is done without" {
            use scratch = new Scratch()
            let interactive = save scratch "own.fsx" "printfn \"%d\" fsi.PrintWidth"
            Expect.equal (run scratch interactive) "78" "fsi's own settings"
            save scratch "cache" "a file in the folder's place" |> ignore
            Expect.equal (run scratch (save scratch "plain.fsx" "printfn \"ran\"")) "ran" "without a cache"
        }

        test "--watch runs a script again at each edit, survives a mistake, and ends on a signal" {
            use scratch = new Scratch()
            save scratch "part.fsx" "let word = \"first\"" |> ignore
            let script = save scratch "main.fsx" "#load \"part.fsx\"\nprintfn \"%s\" Part.word"
            use child = start scratch [] [ script; "--watch" ]
            let lines = ConcurrentQueue<string>()

            try
                child.OutputDataReceived.Add(fun line -> lines.Enqueue(string line.Data))
                child.ErrorDataReceived.Add(fun line -> lines.Enqueue(string line.Data))
                child.BeginOutputReadLine()
                child.BeginErrorReadLine()

                for shown, next in [ "first", "let word = 3"; "error FS0001", "let word = \"mended\"" ] do
                    waitUntil shown (fun () -> child.HasExited || lines |> Seq.exists _.Contains(shown))
                    save scratch "part.fsx" next |> ignore

                waitUntil "the last edit runs" (fun () -> child.HasExited || Seq.contains "mended" lines)
                Commands.succeed (Commands.onPath [ "sh" ]) [ "-c"; $"kill -TERM {child.Id}" ] |> ignore
                child.WaitForExit()
                Expect.equal child.ExitCode 130 (String.concat "\n" lines)
            finally
                child.Kill true
        }
    ]
