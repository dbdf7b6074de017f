/// `ual run` on scripts that name another version of Ual. NuGet sees only a feed in the test's folder.
module Ual.Tests.PinnedVersionTests

open System.Diagnostics
open System.IO
open System.IO.Compression
open Expecto
open Ual
open Ual.Tests.Sweeps

let private study =
    """open Ual
Study.solve "bar" (Paper.bar (elements = 11, phi = 0.5)) |> _.PeakForce |> printfn "peak %.3f"
"""

/// Says whether the tool supplied its libraries.
let private probe =
    """System.AppDomain.CurrentDomain.GetAssemblies()
|> Seq.exists (fun library -> library.GetName().Name = "Ual.Dsl")
|> printfn "supplied: %b"
"""

let private pinned (scratch: Scratch) (version: string) (text: string) =
    File.WriteAllText(scratch.File "study.fsx", $"#r \"nuget: Ual, {version}\"\n{text}")
    scratch.File "study.fsx"

/// Puts a package without libraries in a folder.
let private publish (feed: string) (version: string) =
    use package =
        ZipFile.Open(
            Path.Combine(Directory.CreateDirectory(feed).FullName, $"Ual.{version}.nupkg"),
            ZipArchiveMode.Create
        )

    use writer = new StreamWriter(package.CreateEntry("Ual.nuspec").Open())

    writer.Write
        $"<package><metadata><id>Ual</id><version>{version}</version><authors>a</authors><description>d</description></metadata></package>"

let private useFeed (folder: string) (file: string) (feed: string) =
    let source = $"<add key=\"ours\" value=\"{Directory.CreateDirectory(feed).FullName}\" />"

    File.WriteAllText(
        Path.Combine(Directory.CreateDirectory(folder).FullName, file),
        $"<configuration><packageSources><clear />{source}</packageSources></configuration>"
    )

/// Runs the tool for a user who has no package and an empty feed.
let private run (scratch: Scratch) (words: string list) =
    let home = scratch.File "home"

    for settings in [ ".nuget/NuGet"; "NuGet" ] do
        useFeed (Path.Combine(home, settings)) "NuGet.Config" (scratch.File "empty")

    let options =
        ProcessStartInfo(
            Programs.dotnet (),
            toolPath :: "run" :: words,
            RedirectStandardOutput = true,
            RedirectStandardError = true
        )

    for name in [ "HOME"; "DOTNET_CLI_HOME"; "APPDATA"; "XDG_CACHE_HOME"; "NUGET_PACKAGES" ] do
        options.Environment[name] <- home

    options.Environment["DOTNET_CLI_TELEMETRY_OPTOUT"] <- "1"
    options.Environment["DOTNET_GENERATE_ASPNET_CERTIFICATE"] <- "false"
    use child = Process.Start options
    let output, errors = child.StandardOutput.ReadToEndAsync(), child.StandardError.ReadToEndAsync()
    child.WaitForExit()
    child.ExitCode, output.Result, errors.Result

[<Tests>]
let tests =
    testList "Pinned versions" [
        test "an earlier one that cannot be had gives way to the tool's, also in the frozen copy" {
            use scratch = new Scratch()

            for script, out in [ pinned scratch "0.1.0" study, "out"; scratch.File "out/source/study.fsx", "again" ] do
                let code, output, errors = run scratch [ script; "--out"; scratch.File out ]
                Expect.equal code 0 errors
                Expect.stringContains output "peak 1.500" "it ran"
                Expect.stringContains errors "asks for Ual 0.1.0, which NuGet cannot supply" "why"
                Expect.stringContains errors $"runs with this tool's Ual {Provenance.version}" "which version it got"
                let provenance = Map (Study.load<unit>(scratch.File out)).Provenance
                Expect.stringStarts provenance["ual"] Provenance.version "the record"
        }

        test "one that a feed of the script's folder has is taken from there" {
            use scratch = new Scratch()
            publish (scratch.File "feed") "0.1.0"
            useFeed scratch.Path "nuget.config" (scratch.File "feed")
            let code, output, errors = run scratch [ pinned scratch "0.1.0" probe ]
            Expect.equal (code, output.Trim()) (0, "supplied: false") errors
            Expect.stringContains errors "runs with Ual 0.1.0 from NuGet" "which version it got"
        }

        test "the nearest one, from a feed that the script names, is called by its own number" {
            use scratch = new Scratch()
            let feed = scratch.File "feed"
            publish feed "0.1.7"
            File.WriteAllText(scratch.File "study.fsx", $"#i @\"nuget: {feed}\"\n#r \"nuget: Ual, 0.1.0\"\n{probe}")
            let code, output, errors = run scratch [ scratch.File "study.fsx" ]
            Expect.equal code 0 errors
            Expect.stringContains output "supplied: false" "not the tool's"
            Expect.stringContains errors "runs with Ual 0.1.7 from NuGet" "which version it got"
        }

        test "with --slurm an earlier one gives way to the tool's, which the nodes have" {
            use scratch = new Scratch()
            publish (scratch.File "feed") "0.1.0"
            useFeed scratch.Path "nuget.config" (scratch.File "feed")

            let code, output, errors =
                run scratch [ pinned scratch "0.1.0" probe; "--slurm"; "--out"; scratch.File "out" ]

            Expect.equal (code, output.Trim()) (0, "supplied: true") errors
            Expect.stringContains errors "compute nodes" "why"
        }

        test "a later one that cannot be had is refused" {
            use scratch = new Scratch()
            let code, output, errors = run scratch [ pinned scratch "10.0.0" study; "--out"; scratch.File "out" ]
            Expect.equal (code, output) (2, "") "bad input"
            Expect.stringContains errors "Update the tool" "the remedy"
        }
    ]
