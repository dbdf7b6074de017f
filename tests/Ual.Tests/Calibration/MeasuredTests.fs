module Ual.Tests.Calibration.MeasuredTests

open System
open System.IO
open System.Text
open Expecto
open Ual
open Ual.Tests

let private curve = [| 0.0, 0.0; 0.0125, 1250.5; 0.025, 900.0; 0.05, 310.25 |]

let private withFile (encoding: Encoding) (text: string) (read: string -> Measured) =
    use scratch = new Scratch()
    File.WriteAllText(scratch.File "test.csv", text, encoding)

    try
        Ok(read (scratch.File "test.csv"))
    with :? Engine.InputException as error ->
        Error error.Message

let private read text = withFile (UTF8Encoding false) text Measured.read
let private points result = result |> Result.map (fun (measured: Measured) -> measured.Points)

let private forms = [
    "no titles", "0,0\n0.0125,1250.5\n0.025,900\n0.05,310.25"
    "semicolons and decimal commas", "Weg;Kraft\r\n0;0\r\n0,0125;1250,5\r\n0,025;900\r\n0,05;310,25\r\n"
    "grouped thousands", "Weg;Kraft\n0;0\n0,0125;1.250,5\n0,025;900\n0,05;310,25"
    "quoted commas", "u,F\n0,0\n\"0,0125\",\"1250,5\"\n\"0,025\",900\n\"0,05\",\"310,25\""
    "blanks and Fortran", " u [mm]  F [N]\n 0 0\n 1.25D-2  1250.5\n 2.5d-2 900 \n\n 0.05\t310.25"
    "notes, units and totals",
    "Beam 3;;\nWidth;50;mm\nSize;175;50\n\nCMOD;Load;\nmm;N;\n0;0;\n0.0125;1250.5;\n0.025;900;\n0.05;310.25;\n;;\nMax;1250.5;\nEnd"
    "numbers among the notes", "width,depth\n50,100\nu,F\n0,0\n0.0125,1250.5\n0.025,900\n0.05,310.25"
    "comments", "# 1,2\n#u,F\n0,0\n% paused\n0.0125,1250.5 # peak\n0.025,900\n0.05,310.25"
    "gaps", "u,F\n0,0\n0.01,\n0.0125,1250.5\n,1000\n0.02,NaN\n0.025,900\nu,F\n0.05,310.25"
    "dates, and a total under them",
    "day,u,F\n1 March 2024,0,0\n1 March 2024,0.0125,1250.5\n2 March 2024,0.025,900\n2 March 2024,0.05,310.25\nTotal,0.0875,2460.75"
    "full-width digits", "u,F\n０,０\n0.0125,１２５０．５\n0.025,900\n0.05,310.25"
    "negative readings", "u\tF\n0\t0\n-0.0125\t-1250.5\n-0.025\t-900\n−0.05\t-310.25"
]

let private refusals = [
    "line 3", "u,F\n0,0\n0.1,1O0\n0.2,5\n0.3,4"
    "'ca. 0'", "u,F\nca. 0,0\n0.1,10\n0.2,5\n0.3,4"
    "'5x'", "u,F\n0,0\n0.1,10\n0.2,5\n0.3,5x"
    "could be decimal or group", "u;F\n0;0\n1;1.250\n2;900"
    "one mark throughout", "u;F\n0;0\n0,1;12.5\n0,2;9"
    "more cells", "u,F\n0,0\n0.1,1,250.5\n0.2,900\n0.3,800\n0.4,700"
    "1 'time', 2 'u', 3 'F'", "time,u,F\n0,0,0\n1,0.1,5\n2,0.2,4"
    "rises and falls", "F,u\n0,0\n10,0.1\n6,0.2\n2,0.3"
    "does not advance", "u,F\n3,1\n2,5\n1,4\n0,0"
    "three complete rows", "u,F\n0,0\n1,1"
    "no line has two numbers", ""
]

/// The curve in a random dialect, under a random encoding.
let private dialect (random: Random) =
    let pick (options: 'T list) = options[random.Next options.Length]
    let separator, mark = pick [ ",", "."; ";", ","; ";", "."; "\t", ","; "\t", "."; "  ", "."; " ", ","; "|", "." ]
    let quote, format, pad = pick [ ""; "\"" ], pick [ "R"; "E6"; "F5" ], pick [ ""; " " ]
    let line cells = String.Join(separator, [ for cell: string in cells -> quote + cell + quote + pad ])
    let number (value: float) = value.ToString(format, Globalization.CultureInfo.InvariantCulture).Replace(".", mark)

    let lines = [
        yield! pick [ []; [ "Test 12 of 2021"; "" ]; [ "# rate, 0.5" ] ]
        yield! pick [ []; [ line [ "CMOD"; "Load" ] ]; [ line [ "CMOD"; "Load" ]; line [ "µm"; "kN" ] ] ]
        for x, y in curve do
            line [ number x; number y ]
            yield! pick [ []; []; [ "" ]; [ "# note" ] ]
    ]

    pick [ Encoding.UTF8; UTF8Encoding false; Encoding.Unicode; Encoding.Latin1 ],
    String.Join(pick [ "\n"; "\r\n"; "\r" ], lines)

[<Tests>]
let tests =
    testList "measured curves" [
        for name, text in forms do
            test $"are read with {name}" { Expect.equal (points (read text)) (Ok curve) "points" }

        for words, text in refusals do
            test $"are refused with {words}" {
                Expect.stringContains (Expect.wantError (points (read text)) "refused") words "message"
            }

        test "columns are chosen by title or number, and scaled" {
            let text = "Time;Load;CMOD\ns;kN;mm\n0;0;0\n1;1,5;0,25\n2;0,5;0,5"
            let choose path = Measured.read (path, x = "cmod", y = "2") |> Measured.scaled (y = 1000.0)
            let measured = Expect.wantOk (withFile Encoding.UTF8 text choose) "read"
            Expect.equal measured.Points [| 0.0, 0.0; 0.25, 1500.0; 0.5, 500.0 |] "points"
            Expect.equal (fst measured.Labels) "CMOD [mm]" "label"
        }

        test "an unloading loop and a spike of the gauge are left out" {
            let loop = [ 0.0, 0.0; 1.0, 9.0; 2.0, 7.0; 2.0, 7.0; 1.5, 3.0; 1.2, 1.0; 1.8, 5.0; 3.0, 5.0 ]
            let measured = Measured.ofPoints (loop @ [ 4.0, 4.0; 99.0, 3.5; 5.0, 3.0; 6.0, 2.0; 7.0, 1.0 ])
            Expect.equal (Array.map fst measured.Points) [| 0.0 .. 7.0 |] "gauge"
            Expect.equal (Array.map snd measured.Points[..4]) [| 0.0; 9.0; 7.0; 5.0; 4.0 |] "force"
        }

        test "every dialect gives the same curve" {
            for seed in 1..400 do
                let encoding, text = dialect (Random seed)
                Expect.equal (points (withFile encoding text Measured.read)) (Ok curve) text
        }

        test "a damaged file is refused, or loses little" {
            let rows = [ for i in 1..30 -> 0.25 * float i, 100.5 - float i ]
            let text = "u;F\n" + String.Join('\n', [ for x, y in rows -> FormattableString.Invariant $"{x};{y}" ])

            for seed in 1..600 do
                let random = Random seed
                let junk = "\";,\t #-ex\n\u0001é("
                let damaged = text.Insert(random.Next text.Length, string junk[random.Next junk.Length])

                for found in Result.toList (points (read damaged)) do
                    Expect.isLessThanOrEqual (List.except found rows).Length 2 damaged
        }

        test "the published curves are read" {
            let beam = Measured.envelope (shared "experiments/gregoire_D50_halfnotched_envelope.csv")
            let panel = Measured.read (shared "experiments/winkler_lpanel_seriesA.csv")
            let peak part = beam.Band |> Array.map part |> Array.max |> round

            Expect.equal
                (peak (fun (_, low, _) -> low), peak (fun (_, _, high) -> high))
                (933.0, 1114.0)
                "the beam's peaks"

            Expect.equal (panel.Points.Length, panel.Peak) (32, 7219.1) "the panel"
        }
    ]
