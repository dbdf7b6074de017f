/// Adaptive runs, against uniform fine meshes and closed forms.
module Ual.Tests.Refinement.AdaptiveTests

open System
open System.IO
open System.Threading
open Expecto
open Ual
open Ual.Engine.Continuation
open Ual.Tests

let private sound = elastic (30000.0, 0.2)
let private softens = sound |> softening (exponential (1e-4, 0.99, 400.0))
let private cohesive length = sound |> softening (linearCrack (3.0, 0.05)) |> phaseField length
let private curveOf (s: Solution) = Array.zip s.Displacement s.Force
let private codes (s: Solution) = List.ofSeq s.Summary.WarningCodes

let private soundly problem =
    let s = Problem.solve problem
    Expect.isTrue s.Summary.Complete s.Summary.Message
    Expect.isLessThan s.Summary.EnergyError 0.02 "energy error"
    s

/// The upper half of a plate with a notch.
let private plate shape size material =
    planeStress (rectangle (40.0, 80.0) |> meshedWith shape size) material [
        fix Uy (bottom &&& within (x = (10.0, 40.0)))
        fix Ux top
        displace Uy 0.03 top
    ]
    |> stopAt (forceShare = 0.5)

let private weakBar material =
    uniaxial (bar 100.0 |> meshed 4.0) material [
        area 0.9 (within (x = (48.0, 52.0)))
        fix Ux left
        displace Ux 2.0 right
    ]
    |> stopAt (forceShare = 0.01)

let private localizing = sound |> softening (exponential (1e-4, 0.9999, 200.0)) |> localizingGradient (lc = 4.0)

let private panel size =
    let sound = elastic (25850.0, 0.18)

    let concrete =
        sound
        |> softening (exponential (2.7 / 25850.0, 0.99, 250.0))
        |> drivenBy (modifiedVonMises 11.5)
        |> gradient 5.0

    let shape =
        polygon [ 0.0, 0.0; 250.0, 0.0; 250.0, 250.0; 500.0, 250.0; 500.0, 500.0; 0.0, 500.0 ]
        |> withNodesAt [ (475.0, 250.0) ]

    planeStress (shape |> meshed size) concrete [
        madeOf sound (within (x = (400.0, 500.0)) ||| within (y = (0.0, 100.0)))
        thickness 100.0 everywhere
        clamp bottom
        displace Uy 0.6 (at 475.0 250.0)
    ]

/// The centres of the elements with at least this damage.
let private crackOf least (s: Solution) = [|
    for element, damage in Array.indexed s.Fields.Damage do
        if damage >= least then
            Specimens.centreOf s.Mesh element
|]

/// Holds a run that is refined to a size to one that has that size everywhere.
let private expectAsUniform coarse size (problem: float -> Problem) =
    let refined, uniform = soundly (problem coarse |> adaptive (size = size)), soundly (problem size)
    near 0.01 refined.Summary.PeakForce uniform.Summary.PeakForce "peak"
    near 0.02 refined.Summary.Dissipation uniform.Summary.Dissipation "dissipation"
    Expect.isLessThan (curveDistance (curveOf refined) (curveOf uniform)) 0.02 "the curves' distance"
    Expect.isLessThan refined.Summary.Unknowns uniform.Summary.Unknowns "unknowns"
    let least = 0.9 * Array.max uniform.Fields.Damage
    let apart one other = Array.map2 (fun a b -> (a - b) * (a - b)) one other |> Array.sum |> sqrt

    for these, those in [ refined, uniform; uniform, refined ] do
        let others = crackOf least those

        for centre in crackOf least these do
            Expect.isLessThan (others |> Seq.map (apart centre) |> Seq.min) (1.5 * size) "the cracks' distance"

    for element, damage in Array.indexed refined.Fields.Damage do
        if damage > 0.3 then
            Expect.isLessThan (CrackSizes.Of(refined.Mesh, element)) (1.001 * size) "the size of a damaged element"

let private row (state: PathState) = state.Point.Increment, state.Point.Displacement, state.Point.Force, state.Level

/// Runs a few states in each of a chain of simulations, each restored from the last one's snapshot.
let rec private inPieces (definition: CaseDefinition) (snapshot: byte array option) =
    use simulation = new Simulation(definition, 1)
    use cancel = new CancellationTokenSource()
    snapshot |> Option.iter (fun bytes -> simulation.Restore(new MemoryStream(bytes)))

    let rows = [
        for count, state in Seq.indexed (simulation.Run cancel.Token) do
            if count = 4 then
                cancel.Cancel()

            row state
    ]

    use saved = new MemoryStream()
    simulation.Save saved

    if simulation.Summary.Reason = StopReason.Interrupted then
        let further, error = inPieces definition (Some(saved.ToArray()))
        rows @ further, error
    else
        rows, simulation.Summary.MeshError

[<Tests>]
let tests =
    testList "adaptive" [
        test "the L-panel has the peak of its uniform mesh, with under 30 % of its unknowns" {
            let run = soundly (panel 12.5 |> adaptive (size = 1.5625))
            near 0.01 run.Summary.PeakForce 7841.0 "peak"
            Expect.isLessThan (float run.Summary.Unknowns) (0.3 * 2.0 * 76800.0) "unknowns"
        }

        for shape in [ Tri3; Tri6; Quad4; Quad8 ] do
            test $"gradient damage on {shape} is as on a uniform mesh" {
                expectAsUniform 10.0 1.25 (fun size -> plate shape size (softens |> gradient 3.0))
            }

        test "localizing damage is as on a uniform mesh" {
            expectAsUniform 10.0 1.25 (fun size ->
                plate Quad4 size (softens |> localizingGradient (lc = 5.0, residual = 0.05)))
        }

        test "the phase field's shear test finds the crack of a uniform mesh" {
            let glass = elastic (210.0, 0.3) |> softening (at2 2.7e-3) |> phaseField 0.03 |> hybrid

            expectAsUniform 0.125 (1.0 / 64.0) (fun size ->
                planeStrain (rectangle (1.0, 1.0) |> cut (slit ((0.0, 0.5), (0.5, 0.5))) |> meshed size) glass [
                    clamp bottom
                    fix Uy (top ||| left ||| right)
                    displace Ux 0.03 top
                ]
                |> stopAt (forceShare = 0.3))
        }

        for shape, material in [ Hex8, cohesive 5.0; Tet4, softens |> gradient 5.0 ] do
            test $"a solid of {shape} finds the crack of a uniform mesh" {
                expectAsUniform 10.0 2.5 (fun size ->
                    solid (cuboid (30.0, 80.0, 10.0) |> meshedWith shape size) material [
                        fix Uy (bottom &&& within (x = (10.0, 30.0)))
                        fix Uz back
                        fix Ux top
                        displace Uy 0.1 top
                    ]
                    |> stopAt (forceShare = 0.5))
            }

        test "stages and a load that reverses are as on a uniform mesh" {
            expectAsUniform 10.0 1.25 (fun size ->
                planeStress (rectangle (40.0, 80.0) |> meshed size) (softens |> gradient 3.0 |> closingInCompression) [
                    fix Uy (bottom &&& within (x = (10.0, 40.0)))
                    fix Ux top
                    displace Uy 0.006 top
                ]
                |> loadHistory [ 1.0; -0.3 ]
                |> followedBy [ displace Uy 0.009 top ])
        }

        test "Newton's method takes it too" {
            expectAsUniform 10.0 2.5 (fun size ->
                plate Quad4 size (softens |> gradient 6.0)
                |> solvedBy (Solver.newton (maxStep = 0.01))
                |> stopAt (loadFactor = 0.4))
        }

        for name, material in [ "gradient damage", softens |> gradient 3.0; "a phase field", cohesive 3.0 ] do
            test $"a refinement in mid-path of {name} leaves no step in the curve, and keeps the audit" {
                // The last pass of a run meets few coarse elements, so this follows a first one.
                let definition = Problem.resolve (plate Quad4 2.5 material)

                let refiner =
                    Refiner(
                        definition.Problem,
                        Adaptivity(),
                        Targets = Array.create definition.Problem.Mesh.ElementCount 1
                    )

                let rec follow (refining: Refiner) =
                    use workers = new Engine.Sparse.Workers(1)
                    let onMesh = CaseDefinition(refiner.Problem)
                    use follower = new PathFollower(onMesh, workers, Engine.Assembly.Effort(), refining)

                    let states = [|
                        while follower.Advance() do
                            follower.Current
                    |]

                    if follower.NeedsRestart then follow refining else states, follower.Audit.Error

                let refined, audit = follow refiner

                let curve (states: PathState array) = [|
                    for state in states -> state.Point.Displacement, state.Point.Force
                |]

                Expect.isGreaterThan (refined |> Array.distinctBy _.Model.Mesh.ElementCount).Length 4 "meshes"
                Expect.isLessThan audit 0.02 "energy error"

                // Each of the two curves may be off by the accuracy.
                let apart = curveDistance (curve refined) (curve (fst (follow null)))
                Expect.isLessThan apart (2.0 * AutoSolver().Accuracy) "the distance from the curve on its last mesh"
            }

        test "the localizing bar reaches its limit within twice the tolerance, and knows how closely" {
            let run = soundly (weakBar localizing |> adaptive ())
            let fine n = soundly (weakBar localizing |> adaptive (size = 100.0 / n)) |> _.Summary.Dissipation
            near 0.04 run.Summary.Dissipation 0.016 "dissipation"
            near (2.0 * run.Summary.MeshError.Value) run.Summary.Dissipation (fine 6400.0) "dissipation by the estimate"
            Expect.isLessThan run.Summary.MeshError.Value 0.02 "mesh error"
            Expect.isEmpty (codes run) "warnings"
        }

        for tolerance in [ 0.05; 0.01 ] do
            test $"a broken bar of AT1 dissipates its fracture energy within {tolerance}, twice over" {
                let run =
                    uniaxial (bar 100.0 |> meshed 10.0) (sound |> softening (at1 0.005) |> phaseField 5.0) [
                        madeOf (sound |> softening (at1 0.0045) |> phaseField 5.0) (within (x = (30.0, 70.0)))
                        fix Ux left
                        displace Ux 2.0 right
                    ]
                    |> stopAt (forceShare = 0.001)
                    |> adaptive (tolerance = tolerance)
                    |> soundly

                near (2.0 * tolerance) run.Summary.Dissipation 0.0045 "dissipation"
                Expect.isLessThan run.Summary.MeshError.Value tolerance "mesh error"
            }

        test "the elastic part is refined too" {
            // Pure bending by a linear traction: the end turns by M L/(E I), and the work is M²L/(2 E I).
            let run =
                planeStress (rectangle (100.0, 20.0) |> meshedWith Tri3 10.0) sound [
                    fix Ux left
                    fix Uy (at 0.0 10.0)
                    tractionBy Fx (fun p -> p.Y - 10.0) right
                    monitor "tip" (displacement Uy (at 100.0 10.0))
                ]
                |> adaptive ()
                |> soundly

            near 0.02 (Array.last (run.Monitor "tip")) (-100.0 * 100.0 / (2.0 * 30000.0)) "deflection"
        }

        test "local damage is said not to converge" {
            let run = Problem.solve (weakBar softens |> adaptive ())
            Expect.contains (codes run) "mesh_not_converging" "warnings"
            Expect.isGreaterThan run.Summary.MeshError.Value 0.2 "mesh error"
            Expect.isLessThan run.Summary.Unknowns 200 "unknowns"
        }

        test "a limit on the unknowns holds, and the error that remains is told" {
            let run = soundly (weakBar localizing |> adaptive (maxUnknowns = 500))
            Expect.isLessThanOrEqual run.Summary.Unknowns 500 "unknowns"
            Expect.contains (codes run) "mesh_limit" "warnings"
            let error = run.Summary.Dissipation / 0.016 - 1.0
            Expect.isTrue (error / run.Summary.MeshError.Value |> fun ratio -> ratio > 0.5 && ratio < 2.0) $"{error}"
        }

        test "a size that does not fit gives way to the smallest that does" {
            let run = soundly (weakBar localizing |> adaptive (size = 0.125, maxUnknowns = 1000))
            Expect.equal run.Summary.Unknowns 800 "the unknowns of 400 elements"
            Expect.contains (codes run) "mesh_limit" "warnings"
            Expect.isGreaterThan run.Summary.MeshError.Value 0.1 "mesh error"
        }

        test "a point load is named, not refined for ever" {
            let run =
                planeStress (rectangle (40.0, 20.0) |> meshed 5.0) sound [ clamp bottom; force Fy -10.0 (at 20.0 20.0) ]
                |> adaptive ()
                |> soundly

            Expect.equal (codes run) [ "point_load" ] "warnings"
        }

        for name, problem in
            [
                "a size", plate Tri3 10.0 (softens |> gradient 3.0) |> adaptive (size = 1.25)
                "a tolerance", plate Quad4 10.0 (cohesive 8.0) |> adaptive (tolerance = 0.1)
            ] do
            test $"{name} gives the same bits on any number of threads, and from snapshots" {
                let definition = Problem.resolve problem
                use simulation = new Simulation(definition, 3)
                let whole = simulation.Run() |> Seq.map row |> List.ofSeq
                Expect.isGreaterThan simulation.Summary.MeshLevel.Pass 1 "passes"
                Expect.equal (inPieces definition None) (whole, simulation.Summary.MeshError) "rows and error"
            }

        for phrase, setting in
            [
                "not both", adaptive (size = 1.0, tolerance = 0.02)
                "size of `adaptive`", adaptive (size = 0.0)
                "tolerance of `adaptive`", adaptive (tolerance = 2.0)
                "most unknowns", adaptive (maxUnknowns = -1)
            ] do
            test $"a mistake is named: {phrase}" {
                Expect.stringContains
                    (String.Join(' ', Problem.mistakes (setting (weakBar localizing))))
                    phrase
                    "mistakes"
            }
    ]
