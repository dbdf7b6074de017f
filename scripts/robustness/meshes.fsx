// How much the specimens with a fracture energy change on another mesh.
#load "verdicts.fsx"

open MathNet.Numerics.Statistics
open Ual
open Features
open Runs

type Spread = {
    model: string
    specimens: int
    peak: float
    peakOfMost: float
    energy: float
    energyOfMost: float
}

/// Solves those of some runs again that have a crack law and are complete, and gives the changes in percent.
let spread (runs: CaseResult<Case> list) : Table =
    let firsts = runs |> List.filter (fun run -> run.IsComplete && hasCrackLaw run.Case.specimen)

    let seconds =
        if firsts.IsEmpty then
            []
        else
            (firsts |> List.map _.Case.specimen |> solve "meshes" [ Remeshed ]).Cases

    [
        for isBand, pairs in
            List.zip firsts seconds |> List.groupBy (fun (run, _) -> run.Case.specimen.Model = CrackBand) do
            let changes (value: CaseResult<Case> -> float) = [
                for first, second in pairs ->
                    if not second.IsComplete then infinity
                    elif value first = value second then 0.0
                    else 100.0 * abs (abs (value second / value first) - 1.0)
            ]

            let peaks, energies = changes _.PeakForce, changes _.Dissipation

            {
                model = if isBand then "Crack band" else "Phase field"
                specimens = pairs.Length
                peak = Statistics.Median peaks
                peakOfMost = Statistics.Percentile(peaks, 90)
                energy = Statistics.Median energies
                energyOfMost = Statistics.Percentile(energies, 90)
            }
    ]
    |> Table.ofRows
    |> Table.headed [ "Model"; "Specimens"; "Peak, median"; "Nine in ten"; "Energy, median"; "Nine in ten of those" ]
    |> Table.digits 2
