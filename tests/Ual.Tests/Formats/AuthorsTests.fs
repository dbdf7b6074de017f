module Ual.Tests.AuthorsTests

open System
open System.IO
open Expecto
open Ual.Engine.Continuation
open Ual.Engine.Formats
open Ual.Engine.Materials
open Ual.Engine.Model
open Ual.Tests.BasicSamples

let private parameters, mesh = AuthorsFiles.parameters, AuthorsFiles.mesh 2

let private newerKeys =
    """tolerance: 1e-6
ArcLength_upper_limit: 3e-2
ArcLength_lower_limit: 1e-20
Scheme_ID: 2
ST: 1e-7
max_failed_attempts: 15
eq_strain_type: 3
Damage_type 2
k_damage_parameter 8
"""

let private solverUnder (kind: SolverKind) =
    use scratch = new Scratch()
    AuthorsCase.Read(AuthorsFiles.write scratch.Path (parameters + newerKeys) mesh, Nullable kind).Definition.Solver

let private meaning =
    testList "meaning" [
        test "the material is theirs" {
            let problem = (readAuthors parameters mesh).Definition.Problem

            let expected =
                Material(
                    300.0,
                    0.2,
                    Softening = MazarsLaw(1e-4, 0.7, 1e4),
                    Gradient = Gradient 78.125,
                    MaxDamage = 0.999,
                    NeverCloses = true,
                    DamageLimit = DamageLimit.Multiply
                )

            Expect.sequenceEqual problem.Materials [ expected ] "E = 2μ(1 + ν) and c = lc²/2"

            Expect.equal
                (problem.Kinematics, problem.IgnoreOutOfPlaneStrain)
                (Kinematics.PlaneStrain, true)
                "kinematics"

            Expect.allEqual problem.Sections 1.0 "thickness"
        }

        test "the newer keys choose the law, the measure and the scheme" {
            let read = readAuthors (swap "Constraint_type: 1" "Constraint_type: 2" parameters + newerKeys) mesh
            let material = read.Definition.Problem.Materials[0]
            Expect.equal material.Softening (ExponentialLaw(1e-4, 0.7, 1e4)) "law"
            Expect.equal material.EquivalentStrain (ModifiedVonMisesStrain(8.0, 6.0)) "measure"

            let expected =
                UalSolver(
                    UalScheme.NonConsistent,
                    MaxArcLength = 3e-2,
                    MinArcLength = 1e-20,
                    FirstArcLength = 2e-4,
                    Spherical = true,
                    FirstLoadFactor = 0.002,
                    Tolerance = 1e-6,
                    StrainTolerance = 1e-7,
                    FewIterations = 4,
                    ManyIterations = 11,
                    MaxIterations = 25,
                    MaxFailures = 15
                )

            Expect.equal read.Definition.Solver expected "solver"
            Expect.isEmpty read.Notes "nothing is assumed"
        }

        test "what is assumed is said" {
            use scratch = new Scratch()
            File.Move(AuthorsFiles.write scratch.Path parameters mesh, scratch.File "SNS_mine_parameters.txt")
            let read = AuthorsCase.Read(scratch.File "SNS_mine_parameters.txt")

            Expect.equal
                read.Definition.Problem.Materials[0].EquivalentStrain
                (ModifiedVonMisesStrain(10.0, 1.0))
                "shear, by the name"

            Expect.equal (read.Definition.Solver :?> UalSolver).MaxArcLength 1e-3 "Δl_max"

            for key in [ "eq_strain_type"; "k_damage_parameter"; "Damage_type"; "ArcLength_upper_limit"; "Scheme_ID" ] do
                Expect.exists read.Notes _.StartsWith(key) key
        }

        test "another solver takes the file's settings for it" {
            let newton =
                NewtonSolver(
                    FirstLoadFactor = 0.02,
                    MaxStep = 0.04,
                    Tolerance = 1e-6,
                    FewIterations = 4,
                    ManyIterations = 11,
                    MaxIterations = 25
                )

            let fal = solverUnder SolverKind.Fal :?> FalSolver
            Expect.equal (solverUnder SolverKind.Nr) newton "NR"
            Expect.equal (fal.MaxArcLength, fal.StrainTolerance, fal.FirstLoadFactor) (3e-2, 1e-7, 0.002) "FAL"
            Expect.equal (solverUnder SolverKind.UalPc :?> UalSolver).Scheme UalScheme.Consistent "PC"
            Expect.equal (solverUnder SolverKind.Auto) (AutoSolver()) "auto"
        }

        test "loads come largest first, the positive one on a tie, and zeros are supports" {
            let edited = mesh |> swap "7 2 0.01" "7 2 -0.02" |> swap "9 2 0.01" "9 2 0.02"
            let problem = (readAuthors parameters edited).Definition.Problem
            let loads = [ for load in problem.Stages[0].Loads -> load.Dofs, load.Values, load.Magnitude ]

            let expected = [
                [| Dof(8, 1) |], [| 0.02 |], 0.02
                [| Dof(6, 1) |], [| -0.02 |], 0.02
                [| Dof(7, 1) |], [| 0.01 |], 0.01
            ]

            Expect.equal loads expected "loads"
            Expect.equal problem.Supports[0].Dofs [| Dof(1, 1); Dof(2, 0); Dof(2, 1) |] "supports"
        }

        test "conditions follow their nodes when an unused one is dropped" {
            let edited =
                "No._nodes: 4\n9 9\n0 0\n1 0\n0 1\nNo._elements: 1\n1 3 2 3 4\nNo._nodes_with_prescribed_DOFs: 2\n1 1 0\n4 2 0.5"

            let problem = (readAuthors parameters edited).Definition.Problem

            Expect.equal
                (problem.Mesh.NodeCount, problem.Stages[0].Loads[0].Dofs, problem.Supports.Count)
                (3, [| Dof(2, 1) |], 0)
                "the third node"
        }

        test "their own cases have the stated areas and pass every check" {
            for name, area in
                [ "SSNT_Coarse", 1e4; "TNT", 1e4; "SNT", 12000.0 - 0.5; "Direct_tension_test", 3000.0 - 50.0 ] do
                let definition = AuthorsCase.Read(shared $"cases/{name}_parameters.txt").Definition
                expectNear area (volume definition.Problem.Mesh) name
                Expect.isEmpty (Simulation.Mistakes definition) name
        }
    ]

let private refusals =
    testList "refusals" [
        for old, replacement, parts in
            [
                "Poissons_ratio: 0.2", "Poissons_ratio: 0.5", [ "plate_parameters.txt, line 18"; "'0.5'"; "below 0.5" ]
                "Poissons_ratio: 0.2", "Poisons_ratio: 0.2", [ "line 18"; "Did you mean 'Poissons_ratio'?" ]
                "0.999", "0,999", [ "line 23"; "'0,999'"; "decimal point" ]
                "125.0", "NaN", [ "line 17"; "'NaN'" ]
                "125.0", "1 25", [ "line 17"; "'1 25'" ]
                "SolverID:   2", "SolverID: 3", [ "line 2"; "2 (gradient damage)" ]
                "lc:         12.5", "", [ "'lc' is missing" ]
                "flaglf:     false", "lc 3", [ "line 13"; "line 7"; "Keep one" ]
                "plate_mesh.txt", "other.txt", [ "line 25"; "'other.txt' was not found" ]
            ] do
            test $"parameters with '{replacement}' for '{old}'" {
                expectRefusal parts (fun () -> readAuthors (swap old replacement parameters) mesh)
            }

        for old, replacement, parts in
            [
                "No._nodes: 9", "No._nodes: 2000000000", [ "plate_mesh.txt, line 1"; "2000000000"; "9 rows" ]
                "No._elements: 4", "No._elements: 3", [ "line 12"; "4 rows" ]
                "50\t50", "nan\t50", [ "line 7"; "'nan'" ]
                "50\t50", "50\t50\t0", [ "line 7"; "x and y" ]
                "4 4 5 6 9 8", "4 4 5 6 19 8", [ "line 18"; "element 4 uses node 19" ]
                "4 4 5 6 9 8", "4 4 5 6 8 9", [ "line 18"; "element 4 is crossed" ]
                "3 1 0", "3 3 0", [ "DOF must be 1 (x) or 2 (y), but is 3" ]
                "3 1 0", "9 2 0", [ "DOF 2 of node 9"; "0.01" ]
            ] do
            test $"a mesh with '{replacement}' for '{old}'" {
                expectRefusal parts (fun () -> readAuthors parameters (swap old replacement mesh))
            }

        test "mistakes in both files come at once" {
            let edited = parameters |> swap "125.0" "-1" |> swap "0.999" "2"

            expectRefusal [ "Shear_modulus"; "dmax"; "No._nodes is 8" ] (fun () ->
                readAuthors edited (swap "No._nodes: 9" "No._nodes: 8" mesh))
        }
    ]

[<Tests>]
let tests = testList "authors' files" [ meaning; refusals ]
