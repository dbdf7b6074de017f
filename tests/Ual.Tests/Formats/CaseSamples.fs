/// A case that uses every kind of value that case.json can hold.
module Ual.Tests.CaseSamples

open System
open Ual.Engine.Continuation
open Ual.Engine.Materials
open Ual.Engine.Model
open Ual.Tests.BasicSamples

let private call name (arguments: Formula list) : Formula = CallFormula(name, Array.ofList arguments)

let private materials = [|
    Material(
        3e4,
        0.2,
        Softening = MazarsLaw(1e-4, 0.7, 1e4),
        Gradient = Gradient(0.1 + 0.2, Localizing(0.01, 4.0)),
        MaxDamage = 0.99,
        DamageLimit = DamageLimit.Multiply
    )
    Material(
        2.5e4,
        0.1,
        Softening = ExponentialLaw(2e-4, 0.9, 350.0),
        EquivalentStrain = ModifiedVonMisesStrain(8.0, 6.0)
    )
    Material(1e21, -0.5, Softening = CrackBandLaw(CohesiveCurve.Hordijk, 3.0, 0.1), EquivalentStrain = RankineStrain())
    Material(1.0, 0.0, Softening = TableLaw([| 1e-4; 1e-3 |], [| 0.0; 0.9 |]), EquivalentStrain = EnergyNormStrain())
    Material(
        2.0,
        0.3,
        Softening =
            FormulaLaw(
                1e-4,
                call "-" [ ConstantFormula 1.0; call "/" [ ConstantFormula 1e-4; VariableFormula "kappa" ] ]
            ),
        EquivalentStrain = FormulaStrain(call "+" [ VariableFormula "e1"; ConstantFormula 0.0 ])
    )
|]

let solvers: Solver list = [
    AutoSolver 0.01
    UalSolver(
        UalScheme.NonConsistent,
        MaxArcLength = 0.5,
        MinArcLength = 1e-9,
        FirstArcLength = 0.25,
        Spherical = true,
        StrainTolerance = 1e-7
    )
    UalSolver(
        FirstLoadFactor = 0.125,
        Tolerance = 1e-5,
        FewIterations = 3,
        ManyIterations = 9,
        MaxIterations = 17,
        MaxFailures = 7
    )
    FalSolver(MaxArcLength = 0.75)
    NewtonSolver(MaxStep = 0.2, MinStep = 1e-4)
    MonitorSolver("gap", -0.001)
]

let rich (solver: Solver) =
    let loads = [|
        Load("pull", Quantity.Displacement, [| Dof(2, 0) |], [| -0.01 |], 0.01)
        Load("weight", Quantity.Force, [| Dof(1, 1); Dof(4, 1) |], [| 0.5; -1.5 |], 7.0, IsHeld = true)
    |]

    let stop = StopConditions(Displacement = 0.005, ForceShare = 0.1, Monitors = [| MonitorTarget("gap", 0.3) |])

    let problem =
        Problem(
            Mesh = (readMesh gmsh2).Mesh,
            Kinematics = Kinematics.PlaneStress,
            Materials = materials,
            ElementMaterials = [| 0; 4; 2 |],
            Sections = [| 1.0; 2.5; 1.0 |],
            Supports = [| Support("wall", [| Dof(3, 0); Dof(0, 1); Dof(0, 0) |]) |],
            Ties = [| Tie("plate", [| Dof(2, 0); Dof(5, 0) |]) |],
            Stages = [| LoadStage(loads, LoadHistory = [| 0.5; 0.0; 1.0 |], Stop = stop) |],
            Monitors = [| Gauge("gap", Quantity.Displacement, [| Dof(1, 0); Dof(4, 0) |], [| 1.0; -1.0 |]) |],
            IgnoreOutOfPlaneStrain = true
        )

    CaseDefinition(problem, Solver = solver, Limits = RunLimits(77, 9.5))

/// Every public value under an object, by its path. It needs no change when the data model grows, so nothing can be forgotten.
let rec flatten (path: string) (value: obj) : (string * string) list =
    match value with
    | null -> [ path, "null" ]
    | :? string as text -> [ path, text ]
    | :? IFormattable as scalar -> [ path, scalar.ToString(null, Globalization.CultureInfo.InvariantCulture) ]
    | :? bool as flag -> [ path, string flag ]
    | :? Collections.IEnumerable as items ->
        items
        |> Seq.cast<obj>
        |> Seq.indexed
        |> Seq.collect (fun (i, item) -> flatten $"{path}[{i}]" item)
        |> List.ofSeq
    | _ -> [
        path, value.GetType().Name

        for property in value.GetType().GetProperties() do
            yield! flatten $"{path}.{property.Name}" (property.GetValue value)
      ]
