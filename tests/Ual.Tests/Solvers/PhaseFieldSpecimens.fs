/// The specimens that the headers of References/phase-field define.
module Ual.Tests.Solvers.PhaseFieldSpecimens

open Ual

let concrete (law: SofteningLaw) =
    elastic 30000.0 |> softening law |> phaseField 5.0 |> splitBy Split.None |> conventionalBand

let steel (law: SofteningLaw) length = elastic (210.0, 0.3) |> softening law |> phaseField length |> conventionalBand

/// A grid whose lines divide each stretch, given by its end, into so many equal parts.
let private graded (xs: (float * int) list) (ys: (float * int) list) =
    let lines parts =
        (0.0, 0) :: parts
        |> List.pairwise
        |> List.collect (fun ((a, _), (b, n)) -> [ for i in 1..n -> a + (b - a) * float i / float n ])
        |> fun inner -> Array.ofList (0.0 :: inner)

    let x, y = lines xs, lines ys

    rectangle (float (x.Length - 1), float (y.Length - 1))
    |> meshed 1.0
    |> warped (fun p -> { p with X = x[int (round p.X)]; Y = y[int (round p.Y)] })

let strip material reach =
    planeStrain (graded [ 100.0, 401 ] [ 1.0, 1 ]) material [
        thickness 0.99 (within (x = (49.0, 51.0)))
        fix Uy everywhere
        fix Ux left
        displace Ux reach right
    ]

let private halfPlate body ligament material reach =
    planeStrain body material [ fix Uy (bottom &&& within (x = ligament)); fix Ux top; displace Uy reach top ]

let notchedFrom tip = halfPlate (graded [ 0.45, 15; 1.0, 110 ] [ 0.05, 10; 0.14, 6; 0.5, 8 ]) (tip, 1.0)
let tension = notchedFrom 0.5
let twin = halfPlate (graded [ 1.0, 40 ] [ 0.1, 4; 0.5, 4 ]) (0.2, 0.8)

let shearMeshed (mesh: Geometry -> Body) material reach =
    planeStrain (rectangle (1.0, 1.0) |> cut (slit ((0.0, 0.5), (0.5, 0.5))) |> mesh) material [
        clamp bottom
        fix Uy (top ||| left ||| right)
        displace Ux reach top
    ]

let shear = shearMeshed (meshed 0.025)
