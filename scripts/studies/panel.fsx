// The L-shaped panel tested by Winkler (2001), which two of these studies share. Units are N and mm.
#load "../ual.fsx" "beam.fsx"

open Ual
open Beam

let literature: Concrete = { young = 25850.0; strength = 2.7; fractureEnergy = 0.089 }
let poisson: float = 0.18
let measuredPeak: float = 7219.0

/// The inner corner is at (250, 250).
let outline: Geometry =
    polygon [ 0.0, 0.0; 250.0, 0.0; 250.0, 250.0; 500.0, 250.0; 500.0, 500.0; 0.0, 500.0 ]
    |> withNodesAt [ (480.0, 250.0) ]

/// Fixed at its base and pushed up near the end of its arm, where it stays elastic with the given modulus.
let pushedUp (mesh: Body) (young: float) (material: Material) : Problem =
    planeStress mesh material [
        madeOf (elastic (young, poisson)) (around 480.0 250.0 80.0)
        thickness 100.0 everywhere
        clamp bottom
        displace Uy 1.01 (at 480.0 250.0)
    ]
