// The L-shaped panel tested by Winkler (2001), in N and mm.
//   ual run winkler.fsx -- curve.csv     fits E, f_t and G_f to its columns: displacement, load
// Without a file it solves the panel with the literature's values only.
#load "../ual.fsx" "beam.fsx" "panel.fsx"

open Ual
open Beam
open Panel

let size = if Script.flag "quick" then 25.0 else 10.0
let mesh = outline |> refine size (within (x = (0.0, 270.0), y = (230.0, 310.0))) |> meshed 50.0
let panel (concrete: Concrete) : Problem = pushedUp mesh concrete.young (cracking hordijkCrack poisson concrete)

match Script.arguments () with
| [] -> (Study.solve "panel" (panel literature)).PeakForce |> Expected.near "the unfitted peak" measuredPeak 0.25
| file :: _ ->
    let test = [ experiment ("Panel", panel, Measured.read file) ]
    let unfitted = (test |> Calibration.compare literature).Head
    printfn $"Literature's values: peak %.0f{unfitted.Peak}, RMS error %.3f{unfitted.RmsError} of the measured peak"

    let fit =
        test
        |> Calibration.fit (
            start = literature,
            lower = { young = 10000.0; strength = 1.5; fractureEnergy = 0.04 },
            upper = { young = 40000.0; strength = 5.0; fractureEnergy = 0.3 }
        )

    fit |> Calibration.report "fit"

    Calibration.overlay fit.Comparisons
    |> Plot.add [ Plot.dashed "literature's values" unfitted.Points ]
    |> Plot.labelled "Displacement (mm)" "Force (N)"
    |> Plot.save (Script.out () + "/winkler.svg")

    Expected.between "the RMS error over the peak" 0.0 0.1 fit.RmsError
    Expected.near "the fitted peak" measuredPeak 0.05 fit.Comparisons.Head.Peak
