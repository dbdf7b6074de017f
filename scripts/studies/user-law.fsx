// A softening law and an equivalent strain of your own. Both are stored with each case, with the values that
// they capture, so changing `threshold` solves the cases again and changing this comment does not.
#load "../ual.fsx"

open Ual

type Case = { power: float }

let young, threshold, compressiveRatio = 30000.0, 1e-4, 10.0

/// Beyond the threshold the stress falls as a power of the strain.
let powerLaw (power: float) = customLaw (threshold, fun kappa -> 1.0 - (threshold / kappa) ** (1.0 + power))

/// The largest extension, or a tenth of the largest shortening.
let extremeStrain = customStrain (fun e -> max e.E1 (-e.E3 / compressiveRatio))

let cube (c: Case) : Problem =
    let material = elastic (young = young, poisson = 0.2) |> softening (powerLaw c.power) |> drivenBy extremeStrain

    solid (cuboid (width = 10.0, height = 10.0, depth = 10.0) |> meshed 10.0) material [
        fix Ux left
        fix Uy bottom
        fix Uz back
        rigidPlate Uy top
        rigidPlate Uz front
        displace Ux 0.004 right
    ]

let powers = if Script.flag "quick" then [ 1.0 ] else [ 0.5; 1.0; 2.0 ]

let results = [ for power in powers -> { power = power } ] |> Study.sweep "power law" cube |> Study.run

Report.curves results

for case in results.Cases do
    let stress = young * threshold / 4.0 ** case.Case.power
    Expected.near $"the last force with {case.Label}" (100.0 * stress) 1e-4 (Array.last case.Curve.Force)
