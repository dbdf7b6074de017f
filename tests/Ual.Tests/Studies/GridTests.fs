module Ual.Tests.GridTests

open System
open System.IO
open System.Text
open Expecto
open MathNet.Numerics.Distributions
open MathNet.Numerics.Statistics
open Ual
open Ual.Tests.Sweeps

type Support =
    | Free
    | Clamped

type Row = { size: float; count: int; wet: bool; support: Support; note: string option }

let private expected = [
    { size = 1.5; count = 10; wet = true; support = Free; note = None }
    { size = 0.002; count = 2000; wet = false; support = Clamped; note = Some "a, b" }
]

let private read<'Case> (encoding: Encoding) (text: string) =
    use scratch = new Scratch()
    File.WriteAllText(scratch.File "cases.csv", text, encoding)
    Grid.csv<'Case>(scratch.File "cases.csv")

let private plain = "size,count,wet,support,note\n1.5,10,true,Free,\n0.002,2000,false,Clamped,\"a, b\"\n"

let private savedAs = [
    "plain", UTF8Encoding false :> Encoding, plain
    "with a BOM and CRLF", UTF8Encoding true, plain.Replace("\n", "\r\n")
    "in UTF-16 with tabs",
    Encoding.Unicode,
    "size\tcount\twet\tsupport\tnote\n1.5\t10\tTRUE\tfree\t\n2D-3\t2e3\tFALSE\tCLAMPED\ta, b"
    "by a German spreadsheet",
    Encoding.Latin1,
    "sep=;\nVersuchsreihe März;;;;;\n\nSize [mm];Count;Wet;Support;Note;\n1,5;10;WAHR;Free;;\n;;;;;\n0,002;2000;FALSCH;Clamped;a, b;\n"
    "typed, reordered, with units and comments",
    Encoding.UTF8,
    "# size, in mm\n note , SIZE , who, wet, support, count\n, mm, , , , -\n\n , 1.5 , me, yes, Free, 10\n# skipped\n \"a, b\", .002, you, no, Clamped, 2000\n"
]

let private refused = [
    "a misspelt column",
    "sise,count,wet,support\n1,1,1,Free",
    "line 1: there is no column 'size'. Add it, or rename one of: sise"
    "a word for a number",
    "size,count,wet,support\n1,1,1,Free\n\nNaN,1,1,Free",
    "line 4: 'size' must be a number, but is 'NaN'"
    "a fraction for a count", "size,count,wet,support\n1,1.5,1,Free", "'count' must be a whole number"
    "an unknown choice", "size,count,wet,support\n1,1,1,Pinned", "one of Free, Clamped"
    "a row cut short", "size,count,wet,support\n1,1", "'wet' must be true or false, but is empty"
    "decimal commas between commas", "size,count,wet,support\n1,5,1,1,Free", "decimal commas"
    "a comma that may group thousands", "size;count;wet;support\n1,250;1;1;Free", "'1,250' could be 1250 or 1.250"
    "a point among decimal commas", "size;count;wet;support\n1,5;30.000;1;Free", "'30.000' could be 30000"
    "an open quotation", "size,count,wet,support\n1,1,1,\"Free\n2,1,1,Free", "line 2: a quotation mark"
    "no rows", "size,count,wet,support\n", "no cases"
]

/// How many of the values fall in each of a number of equal intervals of [0, 1].
let private occupancy intervals values = values |> List.countBy (fun x -> int (x * float intervals)) |> List.map snd

let private unitSquare (draw: Draw) = draw.Between(0.0, 1.0), draw.Between(0.0, 1.0)

[<Tests>]
let tests =
    testList "Grids" [
        test "ranges include their end and have round values" {
            Expect.equal (Grid.steps 0.1 0.1 0.3) [ 0.1; 0.2; 0.3 ] "steps"
            Expect.equal (Grid.steps 0.3 -0.1 -0.15) [ 0.3; 0.2; 0.1; 0.0; -0.1 ] "down through zero"
            Expect.equal (Grid.linear 0.1 0.7 4) [ 0.1; 0.3; 0.5; 0.7 ] "linear"
            Expect.equal (Grid.log 1e-12 1e-6 4) [ 1e-12; 1e-10; 1e-8; 1e-6 ] "log"
        }

        test "impossible ranges are refused" {
            expectRefusal "do not lead" (fun () -> Grid.steps 1.0 0.0 2.0)
            expectRefusal "must not reach zero" (fun () -> Grid.log 0.0 1.0 3)
            expectRefusal "but is 0" (fun () -> Grid.linear 0.0 1.0 0)
        }

        for name, encoding, text in savedAs do
            test $"reads cases saved {name}" { Expect.equal (read<Row> encoding text) expected "the cases" }

        for name, text, message in refused do
            test $"refuses {name}" { expectRefusal message (fun () -> read<Row> Encoding.UTF8 text) }

        test "columns that differ only in letter case go to their own fields" {
            Expect.equal (read<{| E: float; e: float |}> Encoding.UTF8 "e,E\n1,2") [ {| E = 2.0; e = 1.0 |} ] "E and e"
        }

        test "a Latin hypercube has one case in each interval of each dimension" {
            let xs, ys = List.unzip (Sample.latinHypercube 1 50 unitSquare)
            Expect.equal (occupancy 50 xs, occupancy 50 ys) (List.replicate 50 1, List.replicate 50 1) "strata"
            Expect.isLessThan (abs (Correlation.Pearson(xs, ys))) 0.4 "the dimensions are shuffled apart"
        }

        test "a longer sample keeps the cases of a shorter one, and a seed decides them" {
            for sample in [ Sample.sequence; Sample.random ] do
                Expect.equal (List.take 500 (sample 7 1000 unitSquare)) (sample 7 500 unitSquare) "the first 500"
                Expect.notEqual (sample 7 5 unitSquare) (sample 8 5 unitSquare) "another seed"
        }

        test "the sequence fills the square evenly" {
            let cells = Sample.sequence 3 72 unitSquare |> List.map (fun (x, y) -> int (8.0 * x), int (9.0 * y))
            Expect.hasLength (List.distinct cells) 72 "one case in each of 8 by 9 cells"
        }

        test "draws follow their distributions" {
            let draw (draw: Draw) = draw.From(Normal(30e3, 2e3)), draw.From(Weibull(2.0, 3.0)), draw.From(Poisson 4.0)
            let normal, weibull, poisson = List.unzip3 (Sample.latinHypercube 5 1000 draw)
            Expect.isLessThan (abs (normal.Mean() - 30e3)) 5.0 "the normal mean"
            Expect.isLessThan (abs (normal.StandardDeviation() - 2e3)) 15.0 "its deviation"
            Expect.isLessThan (abs (weibull.Mean() - 1.5 * sqrt Math.PI)) 0.005 "Weibull's mean"
            Expect.isLessThan (abs (List.averageBy float poisson - 4.0)) 0.02 "Poisson's mean"
        }
    ]
