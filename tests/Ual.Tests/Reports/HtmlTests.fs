module Ual.Tests.HtmlTests

open System
open System.IO
open Expecto
open Ual
open Ual.Tests.StudiesInMemory

/// What a reader does and sees, through the page alone.
let private reader =
    """
    const headed = name => $$("th").find(heading => heading.textContent === name);
    const cellsOf = name => $$("tbody tr").map(row => row.cells[headed(name).cellIndex].textContent);
    const type = text => { $("#filter").value = text; $("#filter").dispatchEvent(new Event("input")); };
    const pick = (id, value) => { $(id).value = value; $(id).dispatchEvent(new Event("change")); };
    const lines = () => $$(".scatterlayer .js-line").length, legend = () => $$(".legendtext").map(text => text.textContent);
    const chosen = () => $("#detail h2").textContent.match(/Case (\d+)/)[1];
    const press = key => document.activeElement.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true, cancelable: true }));
    const pixelOf = (x, y) => {
        const box = $(".nsewdrag").getBoundingClientRect(), share = (value, [low, high]) => (value - low) / (high - low);
        const { xaxis, yaxis } = $("#plot").layout;
        return { clientX: box.left + box.width * share(x, xaxis.range), clientY: box.bottom - box.height * share(y, yaxis.range) };
    };
    const mouse = async (kind, x, y, on = $(".nsewdrag")) => {
        on.dispatchEvent(new MouseEvent(kind, { bubbles: true, cancelable: true, buttons: 1, ...pixelOf(x, y) }));
        await pause(400);
    };
    """

let private browse folder script = Browser.browseAt "1400,1000" folder "report.html" (reader + script)

/// Eight cases, of which the fourth has stopped and the last has failed. Those of a notch of 30 have warnings.
let private sweep (folder: Scratch) =
    [
        for notch in [ 10; 30 ] do
            for solver in [ "auto"; "newton" ] do
                for lc in [ 5.0; 8.0 ] -> {| notch = notch; solver = solver; lc = lc |}
    ]
    |> study folder.Path "auto plates" (fun case ->
        match case.notch, case.solver, case.lc with
        | 10, "newton", 8.0 -> [ 0.0, 0.0; 1.0, 1.0 ]
        | 30, "newton", 8.0 -> []
        | notch, solver, lc -> snapBack (lc / 3.0 + float notch / 100.0 + float solver.Length))
    |> warnedWhere (fun case -> case.notch = 30)

let private onSweep script =
    use folder = new Scratch()
    StudyFiles.write 2 (sweep folder)
    browse folder script

[<Tests>]
let report =
    testList "report.html" [
        test "sorts and ticks, shows text as text, and fetches nothing" {
            use folder = new Scratch()

            [ for peak in [ 2.0; 10.0; 0.0; 1.5 ] -> {| note = awkward + string (peak > 5.0); peak = peak |} ]
            |> study folder.Path awkward (fun case -> if case.peak > 0.0 then snapBack case.peak else [])
            |> StudyFiles.write 2

            let seen =
                browse
                    folder
                    """
                    pick("#colour", "note"); see($("h1").textContent); see(cellsOf("note")[0]); see(legend()[0]); see($("#made"));
                    headed("peak_force").click(); see(cellsOf("peak_force"));
                    headed("peak_force").click(); see(cellsOf("peak_force"));
                    see($$("#gallery img").length);
                    $("#none").click(); see(lines());
                    $("tbody input").click(); see(lines() > 0); see($("#drawn").textContent);
                    see(performance.getEntriesByType("resource").length);
                """

            let expected = [
                awkward
                awkward + "False"
                awkward + "False"
                "null"
                "1.5,2.0,10.0,"
                "10.0,2.0,1.5,"
                "3"
            ]

            Expect.equal seen (expected @ [ "0"; "true"; "1 of 4 shown"; "0" ]) "seen"
        }

        test "the filter agrees with --filter" {
            use folder = new Scratch()
            let results = sweep folder
            StudyFiles.write 2 results

            let filters = [
                "lc=5,lc=8"
                "LC == 5,solver!=AUTO"
                "notch>10,lc<=5"
                "solver>auto"
                "lc=5.0e0,lc!=8"
                "notch="
                "lc=6"
            ]

            let expected = [
                for filter in filters do
                    let holds =
                        Filter.compile [ filter ] (List.map fst results.Cases.Head.Parameters)
                        |> Result.defaultWith failtest

                    String.Join(
                        ',',
                        [
                            for case in results.Cases do
                                if holds case.Parameters then
                                    case.Number
                        ]
                    )
            ]

            Expect.equal
                (browse
                    folder
                    (String.concat "" [ for filter in filters -> $"type('{filter}'); see(cellsOf('case'));" ]))
                expected
                "seen"
        }

        test "the filter's words match what the table shows, and it names a term that it does not understand" {
            let seen =
                onSweep
                    """
                    for (const text of ["notch=30 auto", "not complete", "lc=5 lc=8 notch=10", "peak_force=5.7667", "warned newton", "local_dam"]) {
                        type(text); see(cellsOf("case") + $("#complaint").textContent);
                    }
                    for (const text of ["nocth=30", "lc=five", "plates"]) {
                        type(text); see(cellsOf("case").length + $("#complaint").textContent.match(/"\S+"/)[0]);
                    }
                """

            Expect.equal
                seen
                [ "5,6"; "4,8"; "1,2,3,4"; "1"; "7"; "5,6,7"; "0\"nocth\""; "0\"lc=five\""; "0\"plates\"" ]
                "seen"
        }

        test "a curve can be read, chosen and zoomed into, on axes of the reader's choice" {
            let seen =
                onSweep
                    """
                    await mouse("mousemove", 1, 6.76); see($$(".hovertext tspan.line").map(line => line.textContent).join("|"));
                    await mouse("mousedown", 1, 6.76); await mouse("mouseup", 1, 6.76, document); see(chosen());
                    await mouse("mousedown", 0.5, 2); await mouse("mousemove", 1.5, 6, document); await mouse("mouseup", 1.5, 6, document);
                    see(new URLSearchParams(location.hash.slice(1)).get("zoom").split("_").map(end => Number(end).toFixed(1)));
                    pick("#x", "cmod"); see($(".xtitle").textContent); see(Math.round($("#plot").layout.xaxis.range[1]));
                """

            Expect.equal
                seen
                [
                    "Case 2: lc=8, notch=10, solver=auto|displacement = 1|force = 6.7667"
                    "2"
                    "0.5,1.5,2.0,6.0"
                    "cmod"
                    "4"
                ]
                "seen"
        }

        test "a result is plotted against a parameter, in the colours of the cases that match" {
            let seen =
                onSweep
                    """
                    pick("#show", "results"); pick("#x", "lc"); pick("#colour", "notch"); see(legend());
                    type("notch=10 auto"); see(legend());
                    see($("#plot").data[0].x.filter(Boolean) + "|" + $("#plot").data[0].y.filter(Boolean).map(y => y.toFixed(2)));
                    see($(".ytitle").textContent);
                """

            Expect.equal seen [ "10,30,with warnings,incomplete"; "10"; "5,8|5.77,6.77"; "peak_force" ] "seen"
        }

        test "the figure and the filtered table can be saved" {
            let seen =
                onSweep
                    """
                    const saved = [], blobs = [], make = URL.createObjectURL;
                    HTMLAnchorElement.prototype.click = function () { saved.push(this); };
                    type("lc=8 auto"); $("#svg").click(); $("#png").click();
                    while (saved.length < 2) await pause(100);
                    const named = name => saved.find(link => link.download === name).href;
                    see(decodeURIComponent(named("curves.svg")).includes(">displacement<")); see(named("curves.png").startsWith("data:image/png"));
                    Blob = class { constructor(parts) { blobs.push(parts.join("")); } }; URL.createObjectURL = () => "";
                    $("#csv").click(); see(blobs[0].trim().split("\n").map(row => row.split(",").slice(0, 7)).join("|"));
                """

            Expect.equal seen[..1] [ "true"; "true" ] "figures"

            Expect.equal
                (seen[2].Replace("\"", "").Split '|')
                [|
                    "case,lc,notch,solver,status,reason,peak_force"
                    "2,8,10,auto,complete,load_factor," + (8.0 / 3.0 + 0.1 + 4.0).ToString "R"
                    "6,8,30,auto,complete,load_factor," + (8.0 / 3.0 + 0.3 + 4.0).ToString "R"
                |]
                "the table, with all its digits"
        }

        test "Back restores the view before, and a link restores all of it" {
            use folder = new Scratch()
            StudyFiles.write 2 (sweep folder)

            let state =
                """
                const state = () => [$("#filter").value, $("#show").value, $(".xtitle").textContent, $("#plot").layout.yaxis.type, cellsOf("case"), chosen(),
                    $$("tbody input").map(tick => +tick.checked).join(""), $("#plot").layout.xaxis.range.map(end => end.toFixed(1))].join(" ");
                """

            let first =
                browse
                    folder
                    (state
                     + """
                    type("l"); type("lc"); type("lc=5"); pick("#show", "results"); pick("#x", "notch"); $("#logy").click();
                    headed("case").click(); $$("tbody input")[1].click(); $$("tbody tr")[2].click();
                    await Plotly.relayout($("#plot"), { "xaxis.range": [0, 50] });
                    see(location.hash); see(state());
                    type("lc=8"); history.back(); await pause(500); see(state());
                    history.go(-8); await pause(500); see(location.hash + $("#filter").value + $("#show").value);
                """)

            Expect.equal first[1..] [ "lc=5 results notch log 7,5,3,1 3 1011 0.0,50.0"; first[1]; "curves" ] "Back"

            Expect.equal
                (Browser.browseAt "1400,1000" folder ("report.html" + first[0]) (reader + state + "see(state());"))
                [ first[1] ]
                "a link"
        }

        test "cases with warnings stand out, and the chosen one shows its numbers or why it has no picture" {
            let seen =
                onSweep
                    """
                    see($("header p").textContent); see($$("tbody tr").map(row => +row.textContent.includes("⚠")).join(""));
                    see(new Set($$(".scatterlayer .js-line").map(line => line.style.strokeDasharray !== "")).size);
                    $$("tbody tr")[4].click(); see($("#detail .warning").textContent);
                    see($$("#detail dt").find(name => name.textContent === "peak_force").nextSibling.textContent);
                    $$("tbody tr")[7].click(); see($("#detail .absent").textContent);
                """

            Expect.equal
                seen
                [
                    "6 complete, 1 stopped, 1 failed; ⚠ 3 with warnings"
                    "00001110"
                    "2"
                    "Local damage depends on the mesh. [local_damage]"
                    "5.9667"
                    "No picture: the case is failed."
                ]
                "seen"
        }

        for size in [ "1400,800"; "600,800" ] do
            test $"the keyboard chooses cases without hiding them, and their panel stays on a screen of {size}" {
                use folder = new Scratch()
                [ 1.0 .. 250.0 ] |> study folder.Path "many" snapBack |> StudyFiles.write 2

                let script =
                    """
                    $$("tbody tr")[98].focus(); press("Enter"); see(chosen());
                    press("ArrowDown"); press("ArrowDown"); see(chosen()); see($("#range").textContent); see($("#drawn").textContent);
                    $("#gallery").scrollIntoView();
                    const { top } = $("#detail h2").getBoundingClientRect(); see(scrollY > 500 && top >= 0 && top < innerHeight - 50);
                    $("#scroll").scrollTop = 1e5; $("#next").click(); see($("#scroll").scrollTop);
                    $$("tbody tr").find(row => !row.item.picture).click(); see($("#detail .absent").textContent.includes("room"));
                """

                Expect.equal
                    (Browser.browseAt size folder "report.html" (reader + script))
                    [ "99"; "101"; "101 to 200 of 250"; "250 of 250 shown"; "true"; "0"; "true" ]
                    "seen"
            }

        test "printing has every row that matches" {
            use folder = new Scratch()
            [ 1.0 .. 400.0 ] |> study folder.Path "many" (fun _ -> []) |> StudyFiles.write 2
            // A sheet holds under 80 rows.
            Expect.isGreaterThan (Browser.sheets folder "report.html") 5 "sheets"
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
                    see($("#drawn").textContent.split(",")[0]); see($$("*").length < 8000); see($$("#gallery img").length);
                    headed("case").click(); $("#next").click(); see(cellsOf("case")[0]);
                    pick("#show", "results"); see($("#drawn").textContent);
                    type("case=7777"); see(cellsOf("case"));
                """

            Expect.equal seen [ "2000 of 10000 shown"; "true"; "200"; "9900"; "10000 of 10000 shown"; "7777" ] "seen"
        }

        test "a simplified curve keeps its corners" {
            let dense = [
                for (x, y), (u, v) in List.pairwise (snapBack 2.0) do
                    for t in 0.0 .. 199.0 -> x + (u - x) * t / 200.0, y + (v - y) * t / 200.0
                yield List.last (snapBack 2.0)
            ]

            let sketch = Sketches.ofCurve 48 (Curve(dense |> List.mapi MadeMeshes.pathPoint |> Array.ofList, []))

            let values =
                sketch.Corners |> Array.chunkBySize 2 |> Array.map (fun bytes -> int (BitConverter.ToUInt16 bytes))

            let corners = values |> Array.chunkBySize sketch.Columns.Length |> Array.collect (Array.take 2)
            Expect.equal sketch.Box[..3] [ 0.0; 2.0; 0.0; 2.0 ] "box"
            Expect.equal corners [| 0; 0; 32768; 65535; 16384; 16384; 65535; 8192 |] "corners"
        }

        test "an animation plays its states, each with its point on the curve" {
            use folder = new Scratch()
            let results = study folder.Path "one" snapBack [ 2.0 ]
            Report.animation results "play" results.Cases.Head

            let script =
                """
                const state = () => $("figcaption").textContent + " " + $$("svg").length;
                see(state()); await pause(800); see(state());
                $("input").value = 0; $("input").dispatchEvent(new Event("input")); await pause(800); see(state() + $("button").textContent);
                """

            Expect.equal
                (Browser.browseAt "1200,800" folder "play.html" script)
                [ "Increment 1: u = 1, F = 2 2"; "Increment 2: u = 0.5, F = 0.5 2"; "Increment 1: u = 1, F = 2 2Play" ]
                "seen"
        }
    ]
