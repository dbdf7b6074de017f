[<AutoOpen>]
module Ual.Tests.Folders

open System
open System.IO
open Expecto

let repository = Path.GetFullPath(Path.Combine(__SOURCE_DIRECTORY__, "..", "..", ".."))

/// The tool's own build, which unlike the copy beside the tests is compiled ahead of time.
let toolPath =
    let output = DirectoryInfo(Path.TrimEndingDirectorySeparator AppContext.BaseDirectory)
    Path.Combine(repository, "dsl", "Ual.Cli", "bin", output.Parent.Name, output.Name, "ual.dll")

/// A file of other people's data, kept beside the repository. The test is skipped where that folder is absent.
let shared (relative: string) =
    let folder = Path.GetFullPath(Path.Combine(repository, "..", "shared"))

    if not (Directory.Exists folder) then
        skiptest "../shared is absent"

    Path.Combine(folder, relative)

/// An empty folder that is deleted after use.
type Scratch() =
    let folder = Directory.CreateTempSubdirectory "ual-test-"
    member _.Path = folder.FullName
    member _.File(name: string) = Path.Combine(folder.FullName, name)

    interface IDisposable with
        member _.Dispose() = folder.Delete true
