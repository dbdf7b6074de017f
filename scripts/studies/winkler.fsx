// The L-shaped panel tested by Winkler (2001), in N and mm.
//   ual run winkler.fsx -- curve.csv     fits E, f_t and G_f to its columns: displacement, load
// Without a file it solves the panel with the literature's values only.
#load "../ual.fsx" "beam.fsx"

open Ual
open Beam

let size = if Script.flag "quick" then 25.0 else 10.0
let literature = { young = 25850.0; strength = 2.7; fractureEnergy = 0.089 }
let measuredPeak = 7219.0

let panel (concrete: Concrete) : Problem =
    let mesh =
        polygon [ 0.0, 0.0; 250.0, 0.0; 250.0, 250.0; 500.0, 250.0; 500.0, 500.0; 0.0, 500.0 ]
        |> withNodesAt [ (480.0, 250.0) ]
        |> refine size (within (x = (0.0, 270.0), y = (230.0, 310.0)))
        |> meshed 50.0

    planeStress mesh (cracking hordijkCrack 0.18 concrete) [
        madeOf (elastic (young = concrete.young, poisson = 0.18)) (around 480.0 250.0 80.0)
        thickness 100.0 everywhere
        clamp bottom
        displace Uy 1.01 (at 480.0 250.0)
    ]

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
