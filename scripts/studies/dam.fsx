// A gravity dam in three stages: it is built, its reservoir fills, and a flood over its crest cracks its heel. N and m.
#load "../ual.fsx"

open Ual

let size = if Script.flag "quick" then 2.5 else 1.25
let height, water, flood = 100.0, 9810.0, 15.0

let concrete =
    elastic (young = 25e9, poisson = 0.2)
    |> softening (exponentialCrack (strength = 1.5e6, fractureEnergy = 500.0))

/// 75 wide at the base and 10 at the crest.
let section =
    rectangle (width = 75.0, height = height)
    |> meshed size
    |> warped (fun p -> { p with X = p.X * (1.0 - 65.0 / 75.0 * p.Y / height) })

let dam =
    planeStrain section concrete [
        clamp bottom
        selfWeight 24e3 everywhere
        monitor "shear" (-(reaction Fx bottom))
        monitor "crest" (displacement Ux top)
    ]
    |> followedBy [ pressureBy (fun p -> water * (height - p.Y)) left ]
    |> followedBy [ pressure (water * flood) left ]

let result = Study.solve "dam" dam
let atEndOf (stage: int) (column: string) : float = Array.last (result.Curve.Stage(stage).Column column)
let full = water * height * height / 2.0

printfn $"""The flood moves the crest by %.1f{1000.0 * (atEndOf 3 "crest" - atEndOf 2 "crest")} mm."""
Expected.near "the base shear of the full reservoir" full 1e-4 (atEndOf 2 "shear")
Expected.near "the base shear in the flood" (full + water * flood * height) 1e-4 (atEndOf 3 "shear")
Expected.between "the damage at the heel" 0.9 1.0 (atEndOf 3 "max_damage")
