/// A crack band dissipates G_f, whatever drives it and whatever holds its sides.
module Ual.Tests.Solvers.FractureEnergyTests

open Expecto
open Ual
open Ual.Tests
open Ual.Tests.Solvers.Solutions

let private measures = [
    "Rankine", rankine
    "Mazars", mazarsStrain
    "von Mises", modifiedVonMises ()
    "energy", energyNorm
    "a user's", customStrain (fun e -> 1.3 * max e.E1 0.0 + 0.6 * max e.I1 0.0)
]

let private laws = [
    "linear", linearCrack (3.0, 0.1)
    "exponential", exponentialCrack (3.0, 0.1)
    "Hordijk", hordijkCrack (3.0, 0.1)
]

/// The dissipation over G_f and the area of a strip, 10 high, in which one column of elements of this size cracks.
let private shareOfStrip space (size: float) poisson (band: Material -> Material) =
    let sound, column = elastic (30000.0, poisson), within (x = (size, 2.0 * size))
    let face = rectangle (3.0 * size, 10.0) |> meshed size
    let conditions = [ madeOf (band sound) column; fix Ux left; fix Uy (at 0.0 0.0); displace Ux 0.6 right ]

    let problem, area =
        match space with
        | "plane stress" -> planeStress face sound conditions, 10.0
        | "plane strain" -> planeStrain face sound conditions, 10.0
        | _ -> solid (face |> extruded (4.0, 2)) sound (fix Uz (back &&& left) :: conditions), 40.0

    (soundly problem).Summary.Dissipation / (0.1 * area)

let private lone (material: Material) pull =
    planeStress (rectangle (10.0, 10.0) |> divided 1) material [ fix Ux left; fix Uy bottom; displace Ux pull right ]
    |> keepingSymmetry
    |> soundly

[<Tests>]
let tests =
    testList "fracture energy" [
        for name, measure in measures do
            for space in [ "plane stress"; "plane strain"; "a solid" ] do
                test $"a band driven by {name} dissipates G_f in {space}" {
                    for poisson, size in [ 0.0, 5.0; 0.2, 2.0; 0.2, 10.0; 0.33, 5.0 ] do
                        let share =
                            shareOfStrip space size poisson (softening (linearCrack (3.0, 0.1)) >> drivenBy measure)

                        near 0.03 share 1.0 $"Poisson's ratio {poisson}, size {size}"
                }

            test $"so does a lone element with free sides, driven by {name}" {
                let material = elastic (30000.0, 0.2) |> softening (linearCrack (3.0, 0.1)) |> drivenBy measure
                near 0.03 (lone material 0.6).Summary.Dissipation 1.0 "dissipation"
            }

        for name, law in laws do
            test $"the {name} curve does too, also if its cracks close" {
                for closing in [ id; closingInCompression ] do
                    near
                        0.03
                        (shareOfStrip
                            "plane strain"
                            5.0
                            0.2
                            (softening law >> drivenBy (modifiedVonMises ()) >> closing))
                        1.0
                        "share"
            }

        test "weak and strong columns of one material give G_f" {
            for (_, measure), poisson in List.allPairs (List.take 4 measures) [ 0.2; 0.33 ] do
                let material strength =
                    elastic (30000.0, poisson) |> softening (linearCrack (strength, 0.1)) |> drivenBy measure

                for space in [ planeStress; planeStrain ] do
                    let strip =
                        space (rectangle (20.0, 10.0) |> meshed 2.0) (material 3.0) [
                            madeOf (material 2.7) (within (x = (10.0, 12.0)))
                            fix Ux left
                            fix Uy (at 0.0 0.0)
                            displace Ux 0.3 right
                        ]

                    near 0.03 (soundly strip).Summary.Dissipation 1.0 "dissipation"
        }

        test "the conventional band dissipates G_f E′/(E γ²)" {
            let share space measure =
                shareOfStrip space 2.0 0.2 (softening (linearCrack (3.0, 0.1)) >> drivenBy measure >> conventionalBand)

            near 0.005 (share "plane stress" rankine) (1.0 - 0.2 * 0.2) "Rankine"
            near 0.005 (share "plane strain" mazarsStrain) (0.8 / (1.2 * 0.6)) "Mazars"
        }

        test "crushing keeps its larger energy" {
            let material =
                elastic (30000.0, 0.2) |> softening (linearCrack (3.0, 0.1)) |> drivenBy (modifiedVonMises (k = 10.0))

            near 0.03 (lone material -2.0).Summary.Dissipation 100.0 "k² times G_f"
        }
    ]
