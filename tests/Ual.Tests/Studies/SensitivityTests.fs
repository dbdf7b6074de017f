module Ual.Tests.SensitivityTests

open System
open Expecto
open Ual
open Ual.Tests.Sweeps

type Inputs = { x: float; y: float; z: float }

let private drawn (draw: Draw) =
    let angle () = draw.Between(-Math.PI, Math.PI)
    { x = angle (); y = angle (); z = angle () }

let private ishigami (p: Inputs) = sin p.x + 7.0 * sin p.y ** 2.0 + 0.1 * p.z ** 4.0 * sin p.x

let private covers (estimate: Influence) (exact: float) (what: string) =
    Expect.isTrue (estimate.Low <= exact + 1e-9 && exact - 1e-9 <= estimate.High) $"{what}: {estimate} against {exact}"

[<Tests>]
let tests =
    testList "sensitivity" [
        test "Sobol's indices of Ishigami's function are met, within narrow intervals" {
            let design = Sensitivity.sobol 1 4096 drawn
            let found = Sensitivity.indicesOf "f" design (Seq.map ishigami design.Cases)

            let ofX, ofY, ofBoth =
                (1.0 + 0.1 * Math.PI ** 4.0 / 5.0) ** 2.0 / 2.0, 49.0 / 8.0, 0.01 * Math.PI ** 8.0 * 8.0 / 225.0

            let variance = ofX + ofY + ofBoth

            for input, alone, total in [ "x", ofX, ofX + ofBoth; "y", ofY, ofY; "z", 0.0, ofBoth ] do
                for estimate, exact in [ found.FirstOrder input, alone / variance; found.Total input, total / variance ] do
                    covers estimate exact input
                    Expect.isLessThan (abs (estimate.Value - exact)) 0.02 input
                    Expect.isLessThan (estimate.High - estimate.Low) 0.1 "the interval"
        }

        test "a screening gives a linear input's whole effect with no spread, and finds the one that does nothing" {
            let design = Sensitivity.screening 1 10 drawn
            let found = Sensitivity.effectsOf "f" design [ for p in design.Cases -> p.y * p.y - 3.0 * p.x ]
            Expect.hasLength design.Cases 40 "cases"
            Expect.floatClose Accuracy.medium (found.MeanEffect "x").Value (6.0 * Math.PI) "linear"
            Expect.isLessThan ((found.Spread "x").Value + (found.MeanEffect "z").Value) 1e-8 "none"
            Expect.isGreaterThan (found.Spread "y").Value 5.0 "curved"
        }

        test "it goes through the cache, and counts the cases that fail" {
            use scratch = new Scratch()

            let design samples =
                Sensitivity.sobol 1 samples (fun draw -> {
                    phi = draw.Between(0.2, 0.8)
                    elements = draw.OneOf [ 5; 7; 9 ]
                })

            let define (case: Weakness) = if case.phi > 0.75 then failwith "too strong" else weakBar case
            let run samples = (design samples).Cases |> Study.sweep "bars" define |> runIn scratch.Path []
            let first, second = run 16, run 32

            let distinct (ran: Ran<Weakness>) =
                (Results.complete ran.Results).Cases |> List.distinctBy _.Hash |> List.length

            expectSolved (distinct second - distinct first) second.Printed

            let found = Sensitivity.indices "peak_force" (design 32) second.Results
            Expect.equal found.Failed ((design 32).Cases |> List.filter (fun case -> case.phi > 0.75)).Length "failed"
            covers (found.Total "phi") 1.0 "the peak is 3 phi"
            Expect.isLessThan (found.Total "elements").Value 1e-6 "on any mesh"
            Expect.isMatch (Table.markdown found.Table) @"phi .*\| +2\d \| +[1-9] \|" "samples used and lost"
            Expect.stringContains (Plot.svg found.Chart) $"128 cases, {found.Failed} of them failed" "the figure"

            expectRefusal "whole study" (fun () ->
                Sensitivity.indices "peak_force" (design 32) (Results.complete second.Results))
        }

        test "in a band, a broken specimen carries nothing and has dissipated all" {
            use scratch = new Scratch()

            let define (energy: float) =
                let material strength = elastic 30e3 |> softening (linearCrack (strength, energy))

                uniaxial (bar 100.0 |> divided 10) (material 3.0) [
                    madeOf (material 2.9) (within (x = (0.0, 10.0)))
                    fix Ux left
                    displace Ux 0.2 right
                ]

            let results = (Grid.linear 0.04 0.2 9 |> Study.sweep "bars" define |> runIn scratch.Path []).Results

            let median column =
                (Band.along [ 0.1 ] "displacement" column [ 0.5 ] results).Quantiles.Head |> snd |> Array.head

            Expect.equal (median "force") 0.0 "five of the nine have parted by 2 G / f = 0.1"
            Expect.isLessThan (abs (median "dissipation" - 0.12)) 0.001 "the middle energy"
        }

        test "a column of a table keeps one number of decimals" {
            let rows = Table.ofRows [ 1, 3.01844, 2e-5; 20, 12.5, 0.0015; 300, 100.0, 0.0 ] |> Table.markdown

            Expect.equal
                [ for row in rows.Split('\n')[2..4] -> row.Replace(" ", "") ]
                [ "|1|3.0184|2.0e-5|"; "|20|12.5000|1.5e-3|"; "|300|100.0000|0|" ]
                "rows"
        }
    ]
