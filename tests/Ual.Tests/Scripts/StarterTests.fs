/// `ual new`. That its study runs, from a clone and from packages, is tried by .ci/install.
module Ual.Tests.StarterTests

open System.IO
open Expecto
open Ual.Cli
open Ual.Engine

[<Tests>]
let starter =
    testList "ual new" [
        test "pins the version and loads a library that exists" {
            use folder = new Scratch()
            Expect.equal (Starter.create [| folder.Path |]) 0 "exit code"
            let script = File.ReadAllLines(folder.File "study.fsx")
            let loaded = (script |> Array.find _.StartsWith("#load")).Split('"')[1]
            Expect.isTrue (File.Exists(Path.GetFullPath(loaded, folder.Path))) loaded

            Expect.stringContains
                (File.ReadAllText(folder.File ".config/dotnet-tools.json"))
                Ual.Provenance.version
                "tool"
        }

        test "leaves a folder that holds something else alone" {
            use folder = new Scratch()
            File.WriteAllText(folder.File "study.fsx", "mine")
            Expect.throwsT<InputException> (fun () -> Starter.create [| folder.Path |] |> ignore) "refused"
            Expect.equal (Directory.GetFileSystemEntries folder.Path |> Array.map File.ReadAllText) [| "mine" |] "files"
        }
    ]
