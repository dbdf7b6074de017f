// What makes the strength of a notched beam scatter: its material's mean values, or where its weak spots lie? N and mm.
#load "../ual.fsx"

open MathNet.Numerics.Distributions
open Ual

type Case = { young: float; strength: float; energy: float; pattern: int }

let beam (case: Case) : Problem =
    let strength = RandomField.lognormal (seed = case.pattern, mean = case.strength, cov = 0.15, length = 15.0)

    let concrete (p: Point) = elastic (case.young, 0.2) |> softening (linearCrack (strength p, case.energy))

    let body =
        rectangle (250.0, 100.0)
        |> cut (notch ((125.0, 0.0), (125.0, 30.0), 5.0))
        |> refine 5.0 (atX 125.0)
        |> meshed 20.0

    planeStress body (elastic (case.young, 0.2)) [
        thickness 50.0 everywhere
        varying concrete (within (x = (122.5, 127.5))) // the ligament
        clamp (at 0.0 0.0)
        fix Uy (at 250.0 0.0)
        displace Uy -1.0 (top &&& within (x = (122.5, 127.5)))
    ]
    |> stopAt (forceShare = 0.04)

let design =
    Sensitivity.sobol 1 (if Script.flag "quick" then 48 else 256) (fun draw ->
        let around (mean: float) (cov: float) = draw.From(LogNormal.WithMeanVariance(mean, (cov * mean) ** 2.0))

        {
            young = around 30e3 0.08
            strength = around 3.0 0.12
            energy = around 0.1 0.2
            pattern = draw.OneOf [ 1..1000 ]
        })

let results = design.Cases |> Study.sweep "scatter" beam |> Study.fields "none" |> Study.run
let indices = Sensitivity.indices "peak_force" design results
Report.table results "indices" indices.Table
Report.figure results "indices" indices.Chart
Figure.band "displacement" "force" results |> Report.figure results "band"

// A beam this small breaks at a load that goes nearly with its strength, and hardly with its stiffness.
Expected.between "the total index of the stiffness" 0.0 0.05 (indices.Total "young").Value
Expected.between "the total index of the strength" 0.25 0.9 (indices.Total "strength").Value
