// The double-notched panel tested by Nooru-Mohamed (1992), which two of these studies share. Units are N and mm.
#load "../ual.fsx"

open Ual

let concrete: Material =
    elastic (young = 29000.0, poisson = 0.2) |> softening (hordijkCrack (strength = 3.0, fractureEnergy = 0.11))

let outline: Geometry =
    rectangle (width = 200.0, height = 200.0)
    |> cut (notch (mouth = (0.0, 100.0), tip = (25.0, 100.0), width = 5.0))
    |> cut (notch (mouth = (200.0, 100.0), tip = (175.0, 100.0), width = 5.0))

/// Glued into two L-shaped steel frames, which cannot turn. It is sheared, and then pulled while that force is held.
let pulled (mesh: Body) (material: Material) (shear: float) (pull: float) : Problem =
    let upperFrame = top ||| (left &&& within (y = (100.0, 200.0)))
    let lowerFrame = bottom ||| (right &&& within (y = (0.0, 100.0)))

    planeStress mesh material [
        thickness 50.0 everywhere
        clamp lowerFrame
        rigidPlate Ux upperFrame
        rigidPlate Uy upperFrame
        force Fx shear upperFrame
    ]
    |> followedBy [ displace Uy pull upperFrame ]
