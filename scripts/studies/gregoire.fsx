// The half-notched beam of depth 50 tested by Grégoire, Rojas-Solano and Pijaudier-Cabot (2013).
//   ual run gregoire.fsx -- envelope.csv     fits E, f_t and G_f to its columns: CMOD, lowest load, highest load
// Without a file it solves the beam with the literature's values only.
#load "../ual.fsx" "beam.fsx"

open Ual
open Beam

let beam = notchedBeam hordijkCrack 50.0 (if Script.flag "quick" then 8 else 20)
let literature = { young = 37000.0; strength = 3.9; fractureEnergy = 0.09 }
let lowestPeak, highestPeak = 933.0, 1114.0

match Script.arguments () with
| [] ->
    let result = Study.solve "beam" (beam literature |> stopAt (monitor = ("cmod", 0.2)))
    Expected.near "the unfitted peak" ((lowestPeak + highestPeak) / 2.0) 0.25 result.PeakForce
| file :: _ ->
    let test = [ experiment ("Beam", beam, Measured.envelope file, gauge = "cmod") ]
    let unfitted = (test |> Calibration.compare literature).Head
    printfn $"Literature's values: peak %.0f{unfitted.Peak}, RMS error %.3f{unfitted.RmsError} of the measured peak"

    let fit =
        test
        |> Calibration.fit (
            start = literature,
            lower = { young = 20000.0; strength = 1.5; fractureEnergy = 0.03 },
            upper = { young = 60000.0; strength = 6.0; fractureEnergy = 0.3 }
        )

    fit |> Calibration.report "fit"

    Calibration.overlay fit.Comparisons
    |> Plot.add [ Plot.dashed "literature's values" unfitted.Points ]
    |> Plot.labelled "CMOD (mm)" "Force (N)"
    |> Plot.save (Script.out () + "/gregoire.svg")

    Expected.between "the RMS error over the peak" 0.0 0.1 fit.RmsError
    Expected.between "the fitted peak" lowestPeak highestPeak fit.Comparisons.Head.Peak
