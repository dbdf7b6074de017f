// The notched concrete beam that several of these studies share. Units are N and mm.
#load "../ual.fsx"

open Ual

type Concrete = { young: float; strength: float; fractureEnergy: float }

/// A crack-band law, such as `hordijkCrack`, from the strength and the fracture energy.
type Law = float * float -> SofteningLaw

let cracking (law: Law) (poisson: float) (c: Concrete) : Material =
    elastic (young = c.young, poisson = poisson) |> softening (law (c.strength, c.fractureEnergy))

/// Three-point bending over a span of 2.5 depths, 50 thick and notched to half its depth,
/// with `rows` elements over the ligament. The monitor "cmod" is the opening of the notch's mouth.
let notchedBeam (law: Law) (depth: float) (rows: int) (concrete: Concrete) : Problem =
    let middle, halfSpan, size = 1.75 * depth, 1.25 * depth, depth / 2.0 / float rows
    let leftSupport, rightSupport = middle - halfSpan, middle + halfSpan
    let crack = within (x = (middle - size / 2.0, middle + size / 2.0), y = (depth / 2.0, depth))

    let mesh =
        rectangle (width = 3.5 * depth, height = depth)
        |> cut (notch (mouth = (middle, 0.0), tip = (middle, depth / 2.0), width = size))
        |> withNodesAt [ leftSupport, 0.0; rightSupport, 0.0 ]
        |> refine size crack
        |> meshed (depth / 3.0)

    // Point loads would crush the concrete around them, so it stays elastic there.
    let bearings =
        around leftSupport 0.0 (depth / 3.0)
        ||| around rightSupport 0.0 (depth / 3.0)
        ||| around middle depth (depth / 4.0)

    planeStress mesh (cracking law 0.2 concrete) [
        madeOf (elastic (young = concrete.young, poisson = 0.2)) (bearings &&& ~~~crack)
        thickness 50.0 everywhere
        clamp (at leftSupport 0.0)
        fix Uy (at rightSupport 0.0)
        displace Uy -3.0 (top &&& crack)
        monitor "cmod" (opening Ux (at (middle - size / 2.0) 0.0) (at (middle + size / 2.0) 0.0))
    ]
