/// Files as testing machines and spreadsheets write them.
module Ual.Tests.Calibration.MachineFileTests

open System.IO
open Expecto
open Ual
open Ual.Tests

type Specimen = { name: string; young: float }

let private curve = [ 0.0, 0.0; 0.1, 500.0; 0.2, 1000.0; 0.3, 600.0; 0.4, 200.0 ]

let private rowsOf (format: float -> float -> float -> string) (points: (float * float) list) =
    String.concat "" [ for x, y in points -> format (10.0 * x) x y + "\n" ]

let private commas = rowsOf (sprintf "%g,%g,%g")
let private tabs = rowsOf (sprintf "%g\t%g\t%g")

/// What a reader makes of a text, or its refusal.
let private reading (text: string) (read: string -> 'T) =
    use scratch = new Scratch()
    File.WriteAllText(scratch.File "lab.txt", text)
    Mistake.attempt (fun () -> read (scratch.File "lab.txt")) |> Result.mapError (String.concat " ")

let private rounded (measured: Measured) = [ for x, y in measured.Points -> System.Math.Round(x, 9) + 0.0, y ]
let private columns x y path = rounded (Measured.read (path, x, y))

let private refuses (words: string) (outcome: Result<'T, string>) =
    match outcome with
    | Error message -> Expect.stringContains message words "the cause"
    | Ok value -> failtest $"It was read as {value}"

[<Tests>]
let tests =
    let titles = "Time,Displacement,Force\n(s),(mm),(N)\n"
    let longer = curve |> List.map (fun (x, y) -> 2.0 * x, y)

    testList "machines' files" [
        for name, text, x, y in
            [
                "a note whose value is a column's number",
                "Probe\t3\t\nZeit\tWeg\tKraft\ns\tmm\tN\n" + tabs curve,
                "2",
                "3"
                "a note whose value is a title",
                "Mode,Displacement\n\nt,Load (N),Displacement (mm)\n" + rowsOf (fun t x y -> $"{t},{y},{x}") curve,
                "Displacement",
                "Load"
                "a table of specimens first",
                "Results\n,Width,Depth\n,(mm),(mm)\n1,100,50\n2,101,50\n3,99,51\n4,98,50\n\n" + titles + commas curve,
                "Displacement",
                "Force"
                "blocks under repeated titles",
                String.concat "\n" [
                    for part in [ curve[..2]; curve[3..] ] ->
                        "Data Acquisition\t\tTime:\t4.1\ts\nt\tWay\tForce\ns\tmm\tN\n" + tabs part
                ],
                "Way",
                "Force [N]"
                "two units of one quantity",
                "u (mm),F (kN),F (N)\n" + rowsOf (fun _ x y -> $"{x},{y / 1000.0},{y}") curve,
                "u",
                "f [n]"
            ] do
            test $"a curve is found under {name}" { Expect.equal (reading text (columns x y)) (Ok curve) "the curve" }

        test "settings under the titles are no titles" {
            let text =
                "CHANNELS: 3\n\nTime\tWeg\tKraft\ns\tmm\tN\ndt =5 ms\tdt =5 ms\tdt =5 ms\n-\tfg = 20 Hz\tfg = 20 Hz\n\n"
                + tabs curve

            Expect.equal
                (reading text (fun path -> Measured.read(path, "2", "3").Labels))
                (Ok("Weg [mm]", "Kraft [N]"))
                "the labels"
        }

        test "a title in another unit is refused" {
            reading (titles + commas curve) (columns "Displacement" "Force (kN)") |> refuses "'Force [N]'"
        }

        for name, between in [ "titles", "\n" + titles; "a caption", "Specimen 2\n"; "nothing", "" ] do
            test $"two specimens with {name} between them are refused, and can be read apart" {
                let text = titles + commas curve + between + commas longer
                reading text (columns "Displacement" "Force") |> refuses "2 specimens"

                Expect.equal
                    (reading text (fun path -> Measured.specimens (path, "2", "3") |> List.map rounded))
                    (Ok [ curve; longer ])
                    "both"
            }

        test "unloading in one step is no new specimen" {
            let text = commas (curve[..3] @ [ 0.01, 0.0; 0.1, 200.0; 0.2, 400.0; 0.3, 590.0 ] @ curve[4..])
            Expect.equal (reading text (columns "2" "3" >> List.last)) (Ok(0.4, 200.0)) "one curve"
        }

        for offset, sense in [ -35.0, 1.0; 12.0, 1.0; 12.0, -1.0 ] do
            test $"a gauge that starts at {offset} and moves by {sense} is called offset, and can be zeroed" {
                let read work =
                    reading (commas [ for x, y in curve -> offset + sense * x, y ]) (fun path ->
                        work (Measured.read (path, "2", "3")))

                Expect.equal (read (Measured.zeroed >> rounded)) (Ok curve) "zeroed"
                read (fun measured -> experiment ("beam", (fun () -> Paper.bar ()), measured)) |> refuses "is offset"
            }

        test "slack is taken out along the first straight part" {
            let slack = [ 5.0, 0.0; 5.1, 10.0; 5.25, 50.0; 5.32, 100.0 ] @ [ for x, y in curve.Tail -> x + 5.3, y ]
            Expect.equal (Measured.ofPoints slack |> Measured.withoutSlack |> rounded) curve "the curve"
        }

        test "a grid keeps inch marks and names that begin with #, and counts its lines" {
            let grid text = reading ("name,young\n" + text) (Grid.csv<Specimen> >> List.map _.name)

            Expect.equal
                (grid "beam 4\",30000\nbeam 6\",21000\n\"a, \"\"b\"\"\",1")
                (Ok [ "beam 4\""; "beam 6\""; "a, \"b\"" ])
                "inches"

            Expect.equal (grid "#1,30000\n# B1,5\nB2,21000") (Ok [ "#1"; "B2" ]) "a mark, and a comment"
            grid "a,oops\nb,21000" |> refuses "line 2"
            grid "\n\"a\nb\",1\n\nc,oops" |> refuses "line 6"
            grid "a,1\n\"b,2\nc,3" |> refuses "line 3"
        }

        test "a grid leaves out its total, and reads thousands that are plainly grouped" {
            let grid text = reading ("name;young\n" + text) (Grid.csv<Specimen> >> List.map _.young)
            Expect.equal (grid "a;1,5\nb;2\nTotal;3,5") (Ok [ 1.5; 2.0 ]) "a total"
            Expect.equal (grid "a;1,5\nb;2\nTotal;7") (Ok [ 1.5; 2.0; 7.0 ]) "a case of that name"

            Expect.equal
                (grid "a;30.000,5\nb;21 000\nc;1.250.000")
                (Ok [ 30000.5; 21000.0; 1250000.0 ])
                "decimal commas"

            Expect.equal (grid "a;30,000.5\nb;1'250.125") (Ok [ 30000.5; 1250.125 ]) "decimal points"
            grid "a;30,000" |> refuses "could be"
        }

        test "workbooks give curves and grids, by the sheet that holds one or by name" {
            use scratch = new Scratch()
            let book = scratch.File "lab.xlsx"
            let sheet (points: (float * float) list) = "u (mm)|F (N)" :: "" :: [ for x, y in points -> $"{x}|{y}" ]

            Workbooks.write book [
                "Cases", [ "Series A"; "name|young"; "4\" cube|1.125"; "B|3e4" ]
                "Beam 1", sheet curve
                "Beam 2", sheet longer
            ]

            Expect.equal
                (Grid.csv<Specimen> book)
                [ { name = "4\" cube"; young = 1.125 }; { name = "B"; young = 3e4 } ]
                "the grid"

            Expect.equal (rounded (Measured.read (book + "#beam 2"))) longer "a sheet by name"
            Mistake.attempt (fun () -> Measured.read book) |> Result.mapError List.head |> refuses "lab.xlsx#Beam 1"
            File.WriteAllBytes(book, File.ReadAllBytes(book)[..300])
            Mistake.attempt (fun () -> Measured.read book) |> Result.mapError List.head |> refuses "damaged"
        }
    ]
