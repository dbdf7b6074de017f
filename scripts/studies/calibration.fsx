// Fits E, f_t and G_f to beams of two sizes at once, and predicts a third.
// The "measurements" are computed from known values with 1 % noise; for real ones use Measured.read.
#load "../ual.fsx" "beam.fsx"

open MathNet.Numerics.Distributions
open Ual
open Beam

let rows = if Script.flag "quick" then 4 else 12
let truth = { young = 37000.0; strength = 3.9; fractureEnergy = 0.1 }
let noise = Normal(0.0, 0.01, MathNet.Numerics.Random.MersenneTwister 7)

let test (depth: float) : Experiment<Concrete> =
    let run = notchedBeam exponentialCrack depth rows truth |> stopAt (monitor = ("cmod", 0.15)) |> Problem.solve
    let logger = MathNet.Numerics.Interpolate.Linear(run.Monitor "cmod", run.Force)

    let measured =
        Measured.ofPoints [
            for cmod in Grid.linear 0.0 0.15 500 ->
                cmod, logger.Interpolate cmod + run.Summary.PeakForce * noise.Sample()
        ]

    experiment ($"D = {depth}", notchedBeam exponentialCrack depth rows, measured, gauge = "cmod")

let fit =
    [ test 50.0; test 100.0 ]
    |> Calibration.fit (
        start = { young = 18500.0; strength = 7.8; fractureEnergy = 0.2 },
        lower = { young = 10000.0; strength = 1.0; fractureEnergy = 0.02 },
        upper = { young = 80000.0; strength = 10.0; fractureEnergy = 0.5 }
    )

fit |> Calibration.report "fit"

let prediction = [ test 200.0 ] |> Calibration.compare fit.Parameters
Calibration.overlay prediction |> Plot.save (Script.out () + "/prediction.svg")

Expected.near "Young's modulus" truth.young 0.02 fit.Parameters.young
Expected.near "the strength" truth.strength 0.02 fit.Parameters.strength
Expected.near "the fracture energy" truth.fractureEnergy 0.02 fit.Parameters.fractureEnergy
Expected.between "the prediction's RMS error, 1 % noise included," 0.0 0.015 prediction.Head.RmsError
