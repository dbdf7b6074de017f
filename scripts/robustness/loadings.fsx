// A specimen's supports and loads, sized as an engineer would: from the strength and the section, without solving.
#load "materials.fsx"

open System
open Ual
open Chance
open Features
open Bodies
open Materials

type Loading = {
    Supports: Condition list
    /// The scaled load. A force or a pressure lies well above what the specimen should carry.
    Scaled: Condition list
    /// A load that the sound specimen should carry with ease, for those that have one.
    Preload: Condition list
    /// A displacement well past the peak.
    Reach: float
}

/// Moves or pushes a rigid platen.
let private platen
    (s: Specimen)
    (axes: DisplacementAxis * ForceAxis)
    (reach: float)
    (total: float)
    (nodes: Selection)
    : Condition list =
    if s.Control = Displacement then
        [ displace (fst axes) reach nodes ]
    else
        [ rigidPlate (fst axes) nodes; force (snd axes) total nodes ]

/// The force that brings the whole width to the tensile strength.
let private capacityOf (s: Specimen) : float = strength * widthOf s * thicknessOf s

/// Pulled, or with a negative stress pushed, between grips or between platens that let it slide.
let private axial (s: Specimen) (random: Random) (reach: float) (stress: float) : Loading = {
    Supports = fix Uy bottom :: pick random [ [ fix Ux (at 0.0 0.0) ]; [ fix Ux (bottom ||| top) ] ]
    Scaled =
        if s.Control = Pressure then
            [ pressure -stress top ]
        else
            platen s (Uy, Fy) (Math.CopySign(reach, stress)) (stress / strength * capacityOf s) top
    Preload = []
    Reach = reach
}

let private tension (s: Specimen) (cuts: Cuts) (random: Random) (reach: float) : Loading =
    let pulled = axial s random reach (3.0 * strength)
    let slenderness = max 1.0 (heightOf s / widthOf s)
    let shear = between random 0.02 0.15 * cuts.Ligament * capacityOf s / slenderness

    if s.Held then
        {
            pulled with
                Supports = [ clamp bottom ]
                Preload = [ rigidPlate Ux top; held (force Fx shear top) ]
        }
    else
        pulled

let private compression (s: Specimen) (random: Random) (reach: float) : Loading = {
    axial s random (6.0 * reach) (-30.0 * strength) with
        Preload = [ held (pressure (between random 0.1 1.0 * strength) (left ||| right)) ]
}

let private shear (s: Specimen) (cuts: Cuts) (random: Random) (reach: float) : Loading = {
    Supports = [ clamp bottom; if s.Held then rigidPlate Uy top else fix Uy top ]
    Scaled = platen s (Ux, Fx) (2.0 * reach) (5.0 * capacityOf s) top
    Preload = [ held (force Fy (-between random 0.1 1.0 * cuts.Ligament * capacityOf s) top) ]
    Reach = 2.0 * reach
}

let private bending (s: Specimen) (cuts: Cuts) (random: Random) (reach: float) : Loading =
    let span, depth = widthOf s, heightOf s
    let near (x: float) = within (x = (x - 1.3 * cell, x + 1.3 * cell))
    let deflection = reach * (span / depth) ** 2.0 / 3.0
    // The even load per area of the top that brings the ligament to its strength.
    let cracking = 4.0 / 3.0 * strength * (cuts.Ligament * depth / span) ** 2.0

    {
        Supports = [ fix Uy (bottom &&& (near 0.0 ||| near span)); fix Ux (at 0.0 0.0) ]
        Scaled =
            if s.Control = Pressure then
                [ pressure (20.0 * cracking) top ]
            else
                platen s (Uy, Fy) -deflection (-10.0 * cracking * span * thicknessOf s) (top &&& near (span / 2.0))
        Preload = [ selfWeight (between random 0.05 0.4 * cracking / depth) everywhere ]
        Reach = deflection
    }

let private bursting (cuts: Cuts) (random: Random) (reach: float) : Loading =
    let hole = cuts.Drilled |> List.maxBy _.Radius
    let (x, y), half = hole.Centre, hole.Radius + 0.3 * cell

    {
        Supports = [ fix Uy bottom; fix Ux (at 0.0 0.0) ]
        Scaled = [ pressure (20.0 * strength) (within (x = (x - half, x + half), y = (y - half, y + half))) ]
        Preload = [ held (pressure (between random 0.1 1.0 * strength) top) ]
        Reach = reach
    }

let loadingOf (s: Specimen) (cuts: Cuts) (random: Random) : Loading =
    // A phase field's crack is wider than the others, and takes more energy.
    let ductility = if isPhaseField s.Model then 8.0 + 2.0 * s.Ductility else s.Ductility
    let reach = strength / young * heightOf s * between random 2.0 4.0 * (1.0 + ductility / 8.0)

    match s.Test with
    | Tension -> tension s cuts random reach
    | Compression -> compression s random reach
    | Shear -> shear s cuts random reach
    | Bending -> bending s cuts random reach
    | Bursting -> bursting cuts random reach

/// The load factors to visit. The first turn may come before the peak or after it.
let historyOf (s: Specimen) (random: Random) : float list =
    let turn = between random 0.15 0.6

    match s.History with
    | Monotonic -> [ 1.0 ]
    | Unloading -> [ turn; 0.0; 1.0 ]
    | Reversal -> pick random [ [ turn; -1.0 ]; [ turn; -turn; 1.0 ] ]
