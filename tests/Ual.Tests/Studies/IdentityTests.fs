module Ual.Tests.IdentityTests

open System
open System.Globalization
open System.IO
open Expecto
open Ual
open Ual.Tests.Sweeps

let private single (problem: Problem) = Study.sweep "one" (fun () -> problem) [ () ]

/// One square of this width, as Gmsh writes it.
let private square (width: int) =
    $"$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n4\n1 0 0 0\n2 {width} 0 0\n3 {width} 1 0\n4 0 1 0\n$EndNodes\n$Elements\n1\n1 3 2 0 1 1 2 3 4\n$EndElements\n"

let private peak (ran: Ran<'Case>) = ran.Results.Cases.Head.PeakForce

[<Tests>]
let tests =
    testList "Identity of cases" [
        test "a rerun solves nothing and rewrites nothing" {
            use scratch = new Scratch()

            let stamps () = [
                for file in Array.sort (filesNamed "*" scratch.Path) -> file, File.GetLastWriteTimeUtc file
            ]

            (bars [ 0.5; 0.8 ] |> runIn scratch.Path []).Printed |> expectSolved 2
            let before = stamps ()
            (bars [ 0.5; 0.8 ] |> runIn scratch.Path []).Printed |> expectSolved 0
            Expect.equal (stamps ()) before "the files"
        }

        test "a grid that grows, in any order, solves only the new cases" {
            use scratch = new Scratch()
            bars [ 0.5; 0.8 ] |> runIn scratch.Path [] |> ignore
            let ran = bars [ 0.8; 0.6; 0.5 ] |> runIn scratch.Path []
            expectSolved 1 ran.Printed
            Expect.stringContains ran.Printed "1 new" "the cause"
            Expect.equal [ for case in ran.Results -> Math.Round(case.PeakForce, 6) ] [ 2.4; 1.8; 1.5 ] "3 phi"
        }

        test "a value that a property captures is part of the case, and the change is named" {
            use scratch = new Scratch()

            let spring (young: float) =
                uniaxial (bar (length = 1.0) |> divided 2) (elastic 1.0) [
                    varying (fun _ -> elastic young) everywhere
                    fix Ux left
                    displace Ux 1.0 right
                ]

            single (spring 300.0) |> runIn scratch.Path [] |> ignore
            let ran = single (spring 310.0) |> runIn scratch.Path []
            Expect.floatClose Accuracy.high (peak ran) 310.0 "EA/L"
            Expect.stringContains ran.Printed "young from 300 to 310" "the cause"
        }

        test "a value that a selection captures is part of the case" {
            use scratch = new Scratch()

            let spring (held: float) =
                uniaxial (bar (length = 4.0) |> divided 4) (elastic 6.0) [
                    fix Ux (where (fun p -> p.X <= held))
                    displace Ux 1.0 right
                ]

            single (spring 1.5) |> runIn scratch.Path [] |> ignore
            let ran = single (spring 2.5) |> runIn scratch.Path []
            Expect.floatClose Accuracy.high (peak ran) 3.0 "EA/L over the last two elements"
            Expect.stringContains ran.Printed "changed: supports" "the cause"
        }

        test "an edited mesh file is solved again, even with its old size and time" {
            use scratch = new Scratch()
            let path = scratch.File "square.msh"

            let solve width =
                File.WriteAllText(path, square width)
                File.SetLastWriteTimeUtc(path, DateTime(2020, 1, 1))

                planeStress (importMesh path) (elastic 10.0) [ clamp bottom; displace Uy 1.0 top ]
                |> single
                |> runIn (scratch.File "out") []

            Expect.floatClose Accuracy.high (peak (solve 1)) 10.0 "one wide"
            let ran = solve 2
            Expect.floatClose Accuracy.high (peak ran) 20.0 "two wide"
            Expect.stringContains ran.Printed "changed: the mesh" "the cause"
        }

        test "the last digit makes another case, and a duplicate is solved once" {
            use scratch = new Scratch()

            let spring (young: float) =
                uniaxial (bar (length = 1.0) |> divided 2) (elastic young) [ fix Ux left; displace Ux 1.0 right ]

            let ran = [ 0.3; Math.BitIncrement 0.3; 0.3 ] |> Study.sweep "springs" spring |> runIn scratch.Path []
            expectSolved 2 ran.Printed
            Expect.stringContains ran.Printed "cases 1, 3 are the same problem" "the notice"
            Expect.equal (statuses ran.Results) (List.replicate 3 Status.Complete) "each row has a result"
        }

        test "hashes and bytes are the same in German and Turkish" {
            use scratch = new Scratch()

            let runAs (culture: string) =
                CultureInfo.CurrentCulture <- CultureInfo culture

                try
                    [
                        for phi in Grid.linear 0.5 0.75 2 ->
                            {| phi = phi; title = "Iı"; solver = Solver.auto (accuracy = 0.005) |}
                    ]
                    |> Study.sweep "TITLE" (fun case ->
                        Paper.bar (elements = 11, phi = case.phi) |> solvedBy case.solver)
                    |> runIn (scratch.File $"in-{culture}") [ "--filter"; "PHI>0.25,TITLE!=i" ]
                    |> _.Results.Folder
                finally
                    CultureInfo.CurrentCulture <- CultureInfo.InvariantCulture

            let stored folder = [
                for name in [ "case.json"; "mesh.json"; "path.csv"; "*.vtu"; "*.svg" ] do
                    for file in Array.sort (filesNamed name folder) ->
                        Path.GetRelativePath(folder, file), File.ReadAllText file
            ]

            let invariant = runAs ""

            for folder in [ runAs "de-DE"; runAs "tr-TR" ] do
                expectSameResults folder invariant
                Expect.equal (stored folder) (stored invariant) "the files of the cases"
        }
    ]
