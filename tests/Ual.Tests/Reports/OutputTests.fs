module Ual.Tests.OutputTests

open System.IO
open Expecto
open nietras.SeparatedValues
open Ual
open Ual.Engine
open Ual.Tests.StudiesInMemory

/// The rows of a CSV file by an independent reader, headings first.
let private readCsv (path: string) =
    use reader = SepReaderOptions(Sep ',', HasHeader = false, Unescape = true).FromFile path
    let rows = ResizeArray()

    while reader.MoveNext() do
        rows.Add(Array.init reader.Current.ColCount (fun i -> reader.Current[i].ToString()))

    fun (heading: string) -> [ for row in Seq.tail rows -> row[Array.findIndex ((=) heading) rows[0]] ]

let private curveOf (case: {| lc: float; size: float |}) =
    match case.lc with
    | 0.0 -> []
    | 9.0 -> [ 0.0, 0.0; 1.0, 1.0 ]
    | lc -> snapBack (lc * case.size)

let private grid lengths sizes =
    study "unused" "grid" curveOf [ for size, lc in List.allPairs sizes lengths -> {| lc = lc; size = size |} ]

let private drawn (chart: Chart) = [ for series in chart.Series -> series.Label, List.ofArray series.Points ]

[<Tests>]
let files =
    testList "collated files" [
        test "results.csv has a row for every case, with all digits and no formula" {
            use folder = new Scratch()

            [ {| note = awkward; status = 0.1 + 0.2 |}; {| note = "two\nlines"; status = -1.0 |} ]
            |> study folder.Path "study" (fun case -> if case.status > 0.0 then snapBack 2.0 else [])
            |> Results.derive "twice" (fun case -> 2.0 * case.PeakForce)
            |> StudyFiles.write 2

            let column = readCsv (folder.File "results.csv")
            Expect.equal (column "note") [ "'" + awkward; "two\nlines" ] "text"

            Expect.equal
                (column "case.status")
                [ "0.30000000000000004"; "-1" ]
                "a parameter named as one of our columns"

            Expect.equal (column "status") [ "complete"; "failed" ] "status"
            Expect.equal (column "peak_force", column "twice") ([ "2"; "" ], [ "4"; "" ]) "results"
            Expect.equal (column "warning_codes") [ "local_damage"; "" ] "codes"
            Expect.equal (column "folder") [ "cases/0"; "cases/1" ] "relative folders"
            Expect.equal (Directory.GetFiles folder.Path).Length 3 "no temporary file is left"
        }

        test "curves.csv is long, and holds the monitors of every case" {
            use folder = new Scratch()

            studyWith List.singleton folder.Path "study" (fun _ -> snapBack 2.0) [ "left"; "right" ]
            |> StudyFiles.write 2

            let column = readCsv (folder.File "curves.csv")
            let values, blanks = [ "0"; "2"; "1"; "4" ], List.replicate 4 ""
            Expect.equal (column "case") (List.collect (List.replicate 4) [ "1"; "2" ]) "cases"
            Expect.equal (column "value") (List.collect (List.replicate 4) [ "left"; "right" ]) "parameters"
            Expect.equal (List.take 4 (column "force")) [ "0"; "2"; "0.5"; "0.25" ] "forces"
            Expect.equal (column "left", column "right") (values @ blanks, blanks @ values) "monitors"
        }

        test "a write that fails leaves the old file" {
            use folder = new Scratch()
            Output.save (folder.File "a") "old"

            Expect.throws
                (fun () ->
                    Output.replace (folder.File "a") (fun writer ->
                        writer.Write "new"
                        failwith "full"))
                "passed on"

            Expect.equal (Directory.GetFiles folder.Path |> Array.map File.ReadAllText) [| "old" |] "files"
        }

        test "figures stay in the study's folder under distinct portable names" {
            use folder = new Scratch()
            let results = study folder.Path "study" snapBack [ 1.0 ]
            let names = [ "../up"; "a/b"; "a:b"; "CON"; ""; String.replicate 300 "x"; "lc=3, é" ]

            for name in names do
                Report.damage results name results.Cases.Head [ 1; 2 ]

            let files = Directory.GetFiles folder.Path |> Array.map Path.GetFileName
            Expect.equal files.Length names.Length "one each"
            Expect.all files (fun file -> file.Length < 70 && not (file.Contains ':') && file <> "CON.svg") "portable"
            Expect.stringContains (File.ReadAllText(folder.File "lc=3, é.svg")) "u = 0.5, F = 0.25" "caption"
        }
    ]

[<Tests>]
let tables =
    let table =
        Table.ofRows [ "a_b|*c*", 1234567.0, 1.234567e-7; "[φ] 5% --", -0.123456, nan ]
        |> Table.headed [ "name"; "x"; "y" ]

    testList "tables" [
        test "Markdown" {
            Expect.equal
                ((Table.markdown table).Split '\n')
                [|
                    @"| name        |             x |         y |"
                    @"| ----------- | ------------: | --------: |"
                    @"| a_b\|\*c\*  | 1234567.00000 | 1.2346e-7 |"
                    @"| \[φ\] 5% -- |      -0.12346 |           |"
                    ""
                |]
                "lines"
        }

        test "LaTeX" {
            let text = table |> Table.digits 2 |> Table.latex

            Expect.equal
                (System.Text.RegularExpressions.Regex.Replace(text, " +", " ").Split '\n')
                [|
                    @"\begin{tabular}{lrr}"
                    @"\hline"
                    @"name & x & y \\"
                    @"\hline"
                    @"a\_b\textbar{}{*}c{*} & $1234567.00$ & $1.2\times10^{-7}$ \\"
                    @"{[}$\varphi${]} 5\% -{}- & $-0.12$ & \\"
                    @"\hline"
                    @"\end{tabular}"
                    ""
                |]
                "lines"
        }

        test "columns of a study" {
            let results = grid [ 1.0; 0.0 ] [ 3.0 ]

            Expect.equal
                (results |> Table.ofResults [ "lc"; "peak_force" ] |> Table.csv)
                "lc,peak_force\n1,3\n0,\n"
                "rows"

            Expect.throwsC (fun () -> Table.ofResults [ "peak" ] results |> ignore) (fun error ->
                Expect.stringContains error.Message "peak_force" "choices")

            Expect.throwsT<InputException> (fun () -> Table.save "table.xlsx" table) "format"
        }
    ]

[<Tests>]
let figures =
    testList "figures" [
        test "curves are labelled, incomplete ones as such" {
            Expect.equal
                (grid [ 2.0; 9.0 ] [ 1.0 ] |> Figure.curves |> drawn)
                [ "lc=2", snapBack 2.0; "lc=9 (stopped)", [ 0.0, 0.0; 1.0, 1.0 ] ]
                "series"
        }

        test "a large study is sampled, and says so" {
            let chart = grid [ 10.0 .. 1009.0 ] [ 1.0 ] |> Figure.curves
            Expect.equal (chart.Series.Length, chart.Title) (200, "200 of 1000 cases") "sample"
        }

        test "a result against a parameter has a line for each value of the others" {
            Expect.equal
                (grid [ 2.0; 1.0; 9.0; 0.0 ] [ 1.0; 3.0 ] |> Figure.against "lc" "peak_force" |> drawn)
                [
                    "size=1", [ 1.0, 1.0; 2.0, 2.0 ]
                    "size=3", [ 1.0, 3.0; 2.0, 6.0 ]
                    "stopped early", [ 9.0, 1.0; 9.0, 1.0 ]
                ]
                "series"
        }

        test "a band counts the failed cases" {
            let chart = grid [ 1.0; 2.0; 6.0; 0.0 ] [ 1.0 ] |> Figure.band "displacement" "force"
            Expect.equal chart.Title "4 cases, 1 of them incomplete" "title"
            Expect.contains (List.last chart.Series).Points (1.0, 2.0) "median peak"
        }

        test "a profile of a plate is refused" {
            let case = (grid [ 1.0 ] [ 1.0 ]).Cases.Head
            Expect.throwsT<InputException> (fun () -> Figure.profile "damage" case [ 1 ] |> ignore) "2D"
        }

        test "a fit pairs the colours of each specimen" {
            let chart = Figure.fit "cmod" "force" [ "small", [||], [||]; "large", [||], [||] ]
            Expect.equal [ for series in chart.Series -> series.Colour.Value ] [ 0; 0; 1; 1 ] "colours"
            Expect.equal chart.Series[3].Label "large, fitted" "label"
        }

        test "a script's expectation fails on a miss and on NaN" {
            Expected.near "peak" 2.0 0.01 2.01

            for miss in [ 2.03; nan ] do
                Expect.throws (fun () -> Expected.near "peak" 2.0 0.01 miss) "near"
                Expect.throws (fun () -> Expected.between "peak" 1.0 2.0 miss) "between"
        }
    ]
