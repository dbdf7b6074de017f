module Ual.Tests.Calibration.FitTests

open System
open System.IO
open Expecto
open Ual
open Ual.Tests

type Rod = { young: float; strength: float; energy: float; area: float }

let private truth = { young = 30000.0; strength = 3.0; energy = 0.1; area = 1.0 }
let private start = { truth with young = 60000.0; strength = 1.5; energy = 0.05 }
let private lower = { truth with young = 5000.0; strength = 0.5; energy = 0.02 }
let private upper = { truth with young = 90000.0; strength = 9.0; energy = 0.5 }

/// A rod that cracks in its first element.
let private rod length (p: Rod) =
    uniaxial (bar length |> divided 4) (elastic p.young) [
        madeOf (elastic p.young |> softening (exponentialCrack (p.strength, p.energy))) left
        area p.area everywhere
        fix Ux left
        displace Ux 0.2 right
    ]

/// Its closed form, with 1 % noise.
let private measured length =
    let noise = MathNet.Numerics.Distributions.Normal(0.0, 0.03, Random 3)

    Measured.ofPoints [
        for i in 0..99 do
            let stress = 0.03 * float i
            stress * length / 30000.0, stress + noise.Sample()
        for i in 0..400 do
            let opening = 3e-4 * float i
            let stress = 3.0 * exp (-30.0 * opening)
            stress * length / 30000.0 + opening, stress + noise.Sample()
    ]

let private tested model length = experiment ($"L = {length}", model length, measured length)

let private inFolder (work: string -> unit) =
    use scratch = new Scratch()
    Script.within [ "--out"; scratch.Path; "--jobs"; "1" ] (fun () -> work scratch.Path)

let private recovered (fit: Fit<Rod>) =
    for part in [ _.young; _.strength; (fun (p: Rod) -> p.energy) ] do
        Expect.isLessThan (abs (part fit.Parameters / part truth - 1.0)) 0.02 $"%A{fit.Parameters}"

let private refusal (work: unit -> 'T) =
    (Expect.throwsC (work >> ignore) (fun error -> error :?> Engine.InputException)).Message

[<Tests>]
let tests =
    testSequenced
    <| testList "calibration" [
        test "recovers a closed form's parameters, reports them, and predicts another size" {
            inFolder (fun folder ->
                let run () = [ tested rod 50.0; tested rod 150.0 ] |> Calibration.fit (start, lower, upper)

                let written () =
                    Directory.GetFiles(folder, "result.json", SearchOption.AllDirectories)
                    |> Array.sort
                    |> Array.map File.GetLastWriteTimeUtc

                let fit = run ()
                recovered fit
                Expect.isEmpty fit.Warnings "warnings"
                Expect.isLessThan fit.RmsError 0.012 "the residual is the noise"
                Expect.isGreaterThan fit.RmsError 0.005 "the noise shows"

                let before = written ()
                Expect.equal (run ()).Parameters fit.Parameters "a second fit"
                Expect.equal (written ()) before "solves nothing"

                Expect.isLessThan
                    (Calibration.compare fit.Parameters [ tested rod 250.0 ]).Head.RmsError
                    0.012
                    "prediction"

                Calibration.report "fit" fit
                Expect.stringContains (File.ReadAllText(Path.Combine(folder, "fit.md"))) "strength" "table"
                Expect.stringContains (File.ReadAllText(Path.Combine(folder, "fit.svg"))) "L = 150, measured" "overlay")
        }

        test "gets past trials that throw or stop early" {
            inFolder (fun _ ->
                let mishaps = ref 0

                let fragile length (p: Rod) =
                    if p.young > 61000.0 || p.strength > 3.05 then
                        mishaps.Value <- mishaps.Value + 1
                        failwith "out of range"
                    elif p.energy > 0.102 then
                        rod length p |> stopAt (increments = 3)
                    else
                        rod length p

                recovered ([ tested fragile 150.0 ] |> Calibration.fit (start, lower, upper))
                Expect.isGreaterThan mishaps.Value 0 "some trials failed")
        }

        test "names parameters that trade off, have no effect or end on a bound" {
            inFolder (fun _ ->
                let doubts model upper =
                    let fit =
                        [ tested model 150.0 ]
                        |> Calibration.fit (start, { lower with area = 0.5 }, { upper with area = 2.0 })

                    [ for estimate in fit.Estimates -> estimate.Name, defaultArg estimate.Doubt "" ] |> Map

                Expect.stringContains (doubts rod upper).["area"] "makes up for" "the area scales all the others"
                let found = doubts (fun length p -> rod length { p with area = 1.0 }) { upper with energy = 0.09 }
                Expect.stringContains found["area"] "do not depend" "no effect"
                Expect.stringContains found["energy"] "upper bound" "bound"
                Expect.equal found["strength"] "" "the strength is known")
        }

        test "refuses a hopeless start with its cause" {
            inFolder (fun _ ->
                let fit start test () = [ test ] |> Calibration.fit (start, lower, upper)
                let inOtherUnits scale = experiment ("rod", rod 50.0, scale (measured 50.0))

                Expect.stringContains
                    (refusal (fit { start with young = 1.0 } (tested rod 50.0)))
                    "'young' must start between"
                    "bounds"

                Expect.stringContains (refusal (fit start (tested rod 5e4))) "gives no curve" "a band too wide"

                Expect.stringContains
                    (refusal (fit start (inOtherUnits (Measured.scaled (y = 1e-3)))))
                    "Measured.scaled"
                    "kN"

                Expect.stringContains (refusal (fit start (inOtherUnits (Measured.scaled (x = 1e3))))) "full load" "µm")
        }
    ]
