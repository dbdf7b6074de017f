/// Cells and readings that are no values, and what is said of them.
module Ual.Tests.Calibration.LeftOutTests

open System.IO
open Expecto
open Ual
open Ual.Tests

type Case = { name: string; size: float; lc: float option }

/// What a reader makes of a file or why it refuses it, with all that it warns of.
let private reading (write: string -> unit) (read: string -> 'T) =
    use scratch = new Scratch()
    let context, path = Context(), scratch.File "lab.xlsx"
    write path
    let outcome = Ambient.within context (fun () -> Mistake.attempt (fun () -> read path))
    outcome |> Result.mapError (String.concat " "), String.concat "\n" context.Warnings

let private inBook edit sheets read = reading (fun path -> Workbooks.writeEdited edit path sheets) read
let private inText (lines: string seq) read = reading (fun path -> File.WriteAllLines(path, lines)) read
let private casesOf edit rows = inBook edit [ "S", "name|size|lc" :: rows ] Grid.csv<Case> |> fst
let private swap (before: string) (after: string) (xml: string) = xml.Replace(before, after)

let private refuses (parts: string list) (outcome: Result<'T, string>) =
    match outcome with
    | Error message -> parts |> List.iter (fun part -> Expect.stringContains message part "the cause")
    | Ok value -> failtest $"It was read as {value}"

/// 300 readings with a peak of 2000 at 0.05, of which the first is in line 2.
let private curve = [
    for i in 0..299 -> float i / 1000.0, round (2000.0 * float i / 50.0 * exp (1.0 - float i / 50.0))
]

let private logged (spoil: int -> float * float -> float * float) =
    inText
        ("CMOD,Load" :: [ for index, point in List.indexed curve -> sprintf "%g,%g" <|| spoil index point ])
        Measured.read

[<Tests>]
let tests =
    testList "what is left out" [
        test "errors and formulas without values are refused in a grid, where they are used" {
            casesOf id [ "a|2|#DIV/0!"; "#REF!|#REF!|#REF!"; "d|1|3" ]
            |> refuses [ "line 2"; "#DIV/0!"; "line 3"; "#REF!" ]

            casesOf id [ "a|2|=B2*2" ] |> refuses [ "formula without a value" ]

            let zeroed = swap "<v></v>" "<v>0</v>"

            casesOf (zeroed >> swap "</sheets>" "</sheets><calcPr fullCalcOnLoad='1'/>") [ "a|2|=B2*2" ]
            |> refuses [ "formula without a value" ]

            Expect.equal
                (casesOf zeroed [ "a|2|=B2*0" ])
                (Ok [ { name = "a"; size = 2.0; lc = Some 0.0 } ])
                "a calculated zero"

            let unused = inBook id [ "S", [ "name|size|note"; "a|2|#REF!" ] ] Grid.csv<Case> |> fst
            Expect.equal unused (Ok [ { name = "a"; size = 2.0; lc = None } ]) "a column that is not used"
        }

        test "a merged cell has its value in each row" {
            let merged =
                swap
                    "</sheetData>"
                    "</sheetData><mergeCells><mergeCell ref='C2:C4'/><mergeCell ref='A3:A4'/></mergeCells>"

            let cases =
                casesOf merged [ "a|2|5"; "b|1"; "|0.5" ] |> Result.map (List.map (fun case -> case.name, case.lc))

            Expect.equal cases (Ok [ "a", Some 5.0; "b", Some 5.0; "b", Some 5.0 ]) "the cases"
        }

        test "a hidden sheet is read only by its name" {
            let sheets = [ "Now", [ "name|sise"; "new|1" ]; "Old", [ "name|size"; "old|9" ] ]

            let read suffix =
                inBook (swap "name='Old'" "name='Old' state='veryHidden'") sheets (fun path ->
                    Grid.csv<Case>(path + suffix))
                |> fst

            read "" |> refuses [ "no column 'size'" ]
            Expect.equal (read "#Old" |> Result.map _.Head.name) (Ok "old") "by name"
        }

        test "Strict OOXML is read" {
            let strict =
                swap "schemas.openxmlformats.org/spreadsheetml/2006" "purl.oclc.org/ooxml/spreadsheetml"
                >> swap "schemas.openxmlformats.org/officeDocument/2006" "purl.oclc.org/ooxml/officeDocument"

            Expect.equal (casesOf strict [ "a|2|5" ]) (Ok [ { name = "a"; size = 2.0; lc = Some 5.0 } ]) "the case"
        }

        test "a unit of per cent and a numbered title are no comments" {
            let numbers = [ "0|0|0"; "0.1|5|10"; "0.2|9|18"; "0.3|7|14" ]

            for read in
                [
                    (fun rows -> inBook id [ "S", rows ])
                    List.map (swap "|" ",") >> inText
                    List.map (swap "|" ";") >> inText
                ] do
                let peak rows x y = read (rows @ numbers) (fun path -> Measured.read(path, x, y).Peak) |> fst
                peak [ "Strain|Stress|Force"; "%|MPa|N" ] "Strain" "Stress (kPa)" |> refuses [ "Stress [MPa]" ]
                Expect.equal (peak [ "CMOD|Load #1|Load #2" ] "CMOD" "Load #2") (Ok 18.0) "the second load"
        }

        for name, spoilt, spoil in
            [
                "two readings of a gauge at its limit", [ 30; 31 ], (fun (_, y) -> 9.999, y)
                "a dozen readings of a gauge that slipped", [ 70..81 ], (fun (x, y) -> x + 0.21, y)
                "a gauge's mark for no reading", [ 100 ], (fun (_, y) -> -999.0, y)
                "a gauge that starts with an odd reading", [ 0; 1 ], (fun (_, y) -> 7.3, y)
                "a load's mark for no reading", [ 100 ], (fun (x, _) -> x, -999999.0)
                "a load cell that is lost for good", [ 180..299 ], (fun (x, _) -> x, 9.9e37)
                "a spike of the load", [ 120; 200 ], (fun (x, _) -> x, 4321.0)
            ] do
            test $"{name}: just those lines are left out, and named" {
                let outcome, said =
                    logged (fun index point -> if List.contains index spoilt then spoil point else point)

                let sound = curve |> List.indexed |> List.filter (fun (index, _) -> not (List.contains index spoilt))
                Expect.equal (outcome |> Result.map (_.Points >> List.ofArray)) (Ok(List.map snd sound)) "the curve"

                Expect.isMatch
                    said
                    $"left out {spoilt.Length} lines? with a wild reading: {spoilt.Head + 2}"
                    "the lines"
            }

        test "a sudden failure, a peak of 999 and a curve of few points are no wild readings" {
            let snapped index (x, y) = if index < 299 then x, y else 5.0, 0.0

            for spoil in
                [
                    snapped
                    (fun _ (x, y) -> x, round (y * 0.4995))
                    (fun index (x, y) -> x, (if index > 50 then y / 20.0 else y))
                ] do
                let outcome, said = logged spoil
                Expect.equal (outcome |> Result.map _.Points.Length, said) (Ok 300, "") "all of it, without a word"

            Expect.equal
                (Measured.ofPoints [ 0.0, 0.0; 1.0, 999.0; 2.0, 10.0; 3.0, 8.0; 4.0, 5.0 ]).Peak
                999.0
                "a brittle test"
        }

        test "gaps, errors, comments, totals and steps back are counted" {
            let rows = [ "u|F"; "0|0"; "1|5"; "2|#DIV/0!"; "3|"; "# 3.5|8"; "4|9"; "5|7"; "3|2"; "2|1"; "6|6"; "7|4" ]
            let outcome, said = inBook id [ "S", rows ] Measured.read
            Expect.isOk outcome "it is read"

            for words in
                [ "2 lines with an empty cell or an error: 4, 5."; "totals or comments: 6."; "its earlier readings: " ] do
                Expect.stringContains said words "what is said"

            inBook id [ "S", [ "t|u|F"; "0|0|=A2"; "1|1|=A3"; "2|2|=A4" ] ] (fun path -> Measured.read (path, "u", "F"))
            |> fst
            |> refuses [ "formula without a value" ]
        }
    ]
