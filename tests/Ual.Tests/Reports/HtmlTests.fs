module Ual.Tests.HtmlTests

open System
open System.IO
open System.Text.RegularExpressions
open Expecto
open Ual
open Ual.Tests.StudiesInMemory

/// What a reader does and sees, through the page alone.
let private reader =
    """
    const $ = selector => document.querySelector(selector), $$ = selector => [...document.querySelectorAll(selector)];
    const seen = [], see = value => seen.push(String(value));
    const headed = name => $$("th").find(heading => heading.textContent === name);
    const cellsOf = name => $$("tbody tr").map(row => row.cells[headed(name).cellIndex].textContent);
    const type = text => { $("#filter").value = text; $("#filter").dispatchEvent(new Event("input")); };
    const ink = () => $("canvas").getContext("2d").getImageData(0, 0, $("canvas").width, $("canvas").height)
        .data.filter((red, i, all) => i % 4 === 0 && Math.abs(red - all[i + 1]) > 60).length;
    """

/// Opens a study's report in Chromium, runs a script on it and returns what that saw.
let private browse (folder: Scratch) (script: string) =
    let finish = "document.documentElement.textContent = 'SEEN:' + seen.map(encodeURIComponent).join('/');"
    let probe = $"<script>{{ {reader} try {{ {script} }} catch (error) {{ see(error); }} {finish} }}</script>"
    File.WriteAllText(folder.File "probe.html", File.ReadAllText(folder.File "report.html") + probe)

    let page =
        Commands.succeed (Commands.onPath [ "chromium"; "chromium-browser"; "google-chrome" ]) [
            yield! [ "--headless"; "--disable-gpu"; "--no-first-run"; "--window-size=1400,1000"; "--dump-dom" ]
            yield! [
                "--disable-background-networking"
                "--disable-component-update"
                "--disable-sync"
                "--disable-quic"
            ]
            "--host-resolver-rules=MAP * ~NOTFOUND"
            "--user-data-dir=" + folder.File "profile"
            if Environment.IsPrivilegedProcess then
                "--no-sandbox"
            Uri(folder.File "probe.html").AbsoluteUri
        ]

    Regex.Match(page, "SEEN:([^<]*)</html>").Groups[1].Value.Split '/'
    |> Array.map Uri.UnescapeDataString
    |> List.ofArray

[<Tests>]
let report =
    testList "report.html" [
        test "sorts, filters and toggles, and shows text as text" {
            use folder = new Scratch()

            [ for peak in [ 2.0; 10.0; 0.0; 1.5 ] -> {| note = awkward; peak = peak |} ]
            |> study folder.Path awkward (fun case -> if case.peak > 0.0 then snapBack case.peak else [])
            |> StudyFiles.write 2

            let seen =
                browse
                    folder
                    """
                    see($("h1").textContent); see(cellsOf("note")[0]); see($("#made"));
                    headed("peak_force").click(); see(cellsOf("peak_force"));
                    headed("peak_force").click(); see(cellsOf("peak_force"));
                    type("peak >= 2"); see(cellsOf("case"));
                    type("failed"); $("tbody tr").click(); see($("#detail p").textContent);
                    type(""); see($$("#gallery img").length);
                    $("#none").click(); see(ink());
                    $("tbody input").click(); see(ink() > 500); see($("#drawn").textContent);
                """

            Expect.equal
                seen
                [ awkward; awkward; "null"; "1.5,2,10,"; "10,2,1.5,"; "2,1"; awkward; "3"; "0"; "true"; "1 of 4 shown" ]
                "seen"

            Expect.isFalse
                (Regex.IsMatch(File.ReadAllText(folder.File "report.html"), """(src|href)="(https?:)?//"""))
                "nothing is fetched"
        }

        test "shows the codes of warnings, and sorts and filters by them" {
            use folder = new Scratch()

            [ 0.0; 2.0 ]
            |> study folder.Path "warned" (fun peak -> if peak > 0.0 then snapBack peak else [])
            |> StudyFiles.write 2

            let seen =
                browse
                    folder
                    """
                    headed("warning_codes").click(); see(cellsOf("warning_codes")); see(headed("warning_codes").ariaSort);
                    type("local_damage"); see(cellsOf("case"));
                    $("tbody tr").click(); see($("#detail .warning").textContent);
                """

            Expect.equal
                seen
                [ "local_damage,"; "ascending"; "2"; "Local damage depends on the mesh. [local_damage]" ]
                "seen"
        }

        test "stays usable and under 20 MB at 10,000 cases" {
            use folder = new Scratch()
            let random = Random 1
            // Jagged curves, of which simplifying can drop no point for free.
            let curve (case: {| a: float; b: float; c: float |}) = [
                for i in 0..99 -> float i, case.a * float (i * i % 17 + i)
            ]

            List.init 10_000 (fun _ -> {| a = random.NextDouble(); b = random.NextDouble(); c = random.NextDouble() |})
            |> study folder.Path "large" curve
            |> StudyFiles.write 2

            Expect.isLessThan (FileInfo(folder.File "report.html").Length) 20_000_000L "bytes"

            let seen =
                browse
                    folder
                    """
                    see($("#drawn").textContent); see($$("*").length < 5000); see($$("#gallery img").length);
                    headed("case").click(); $("#next").click(); see(cellsOf("case")[0]);
                    type("case=7777"); see(cellsOf("case")); see(ink() > 500);
                """

            Expect.equal seen [ "10000 of 10000 shown"; "true"; "200"; "9900"; "7777"; "true" ] "seen"
        }

        test "a simplified curve keeps its corners" {
            let dense = [
                for (x, y), (u, v) in List.pairwise (snapBack 2.0) do
                    for t in 0.0 .. 200.0 -> x + (u - x) * t / 200.0, y + (v - y) * t / 200.0
            ]

            let sketch = Sketches.ofCurve 12 (Curve(dense |> List.mapi MadeMeshes.pathPoint |> Array.ofList, []))

            let corners =
                sketch.Corners |> Array.chunkBySize 2 |> Array.map (fun bytes -> int (BitConverter.ToUInt16 bytes))

            Expect.equal sketch.Box [ 0.0; 2.0; 0.0; 2.0 ] "box"
            Expect.equal corners [| 0; 0; 32768; 65535; 16384; 16384; 65535; 8192 |] "corners"
        }
    ]
