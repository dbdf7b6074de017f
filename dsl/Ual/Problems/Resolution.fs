namespace Ual

open Ual.Engine
open Ual.Engine.Continuation
open Ual.Engine.Model

/// Checks a problem, resolves it to the arrays that the engine takes, and solves it in memory.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Problem =
    let private adaptivityOf (problem: Ual.Problem) : Adaptivity option =
        match problem.Basis with
        | Basis.Described(_, body, _) -> problem.Adaptivity |> Option.map _.With(Array.ofList body.Circles)
        | Basis.Resolved _ -> problem.Adaptivity

    let private specimenOf (context: Context) (problem: Ual.Problem) : Specimen =
        let circles = adaptivityOf problem |> Option.map (_.Circles >> Array.ofSeq)

        match problem.Basis with
        | Basis.Resolved resolved -> Specimen(resolved, dict [], circles)
        | Basis.Described(kinematics, body, material) ->
            let conditions = problem.Stages.Head.Conditions
            let mesh, jointFaces = Jointing.part (body.MeshAlong context (Jointing.guides conditions)) conditions

            let bare =
                Ual.Engine.Model.Problem(
                    Mesh = mesh,
                    Kinematics = kinematics,
                    Materials = [| material |],
                    ElementMaterials = Array.zeroCreate mesh.ElementCount,
                    Sections = Array.create mesh.ElementCount 1.0,
                    Supports = [||],
                    Stages = [||]
                )

            Specimen(bare, jointFaces, circles)

    /// The mistakes that can be found without a mesh.
    let private materialMistakes (problem: Ual.Problem) : string list = [
        match problem.Basis with
        | Basis.Described(_, _, material) -> yield! material.Mistakes()
        | Basis.Resolved _ -> ()
        for condition in problem.Conditions do
            match condition.Effect with
            | Effect.Material(material, _) -> yield! material.Mistakes()
            | _ -> ()
    ]

    let private apply (specimen: Specimen) (stage: int, plan: StagePlan) : string list = [
        // Loads and monitors need the thickness, the joints and the bars, wherever in the list those are given.
        let isStructure (effect: Effect) = effect.IsSection || effect.IsJoint || effect.IsRebar || effect.IsHoop
        let structure, others = List.indexed plan.Conditions |> List.partition (snd >> _.Effect >> isStructure)
        let place = if stage = 0 then "" else $" of stage {stage + 1}"

        for index, condition in structure @ others do
            match Mistake.attempt (fun () -> specimen.Apply(stage, condition)) with
            | Ok() -> ()
            | Error mistakes -> for mistake in mistakes -> $"Condition {index + 1}{place}, `{condition}`: {mistake}"
    ]

    /// Runs to the end. An adaptive run begins anew on each finer mesh, and its path is the last.
    let internal pathOf (simulation: Simulation) : PathPoint array =
        let points = ResizeArray()

        for state in simulation.Run() do
            if state.Point.Increment = 0 then
                points.Clear()

            points.Add state.Point

        points.ToArray()

    let private tryResolve (context: Context) (problem: Ual.Problem) : Result<CaseDefinition, string list> =
        match Mistake.attempt (fun () -> specimenOf context problem) with
        | Error mistakes -> Error(mistakes @ List.distinct (materialMistakes problem))
        | Ok specimen ->
            let own = List.indexed problem.Stages |> List.collect (apply specimen)

            if problem.Basis.IsDescribed then
                specimen.AddContact(not problem.IgnoresSlitContact)

            let plans = [ for stage in problem.Stages -> stage.LoadFactors, stage.Stop ]
            let resolved = specimen.ToProblem(plans, problem.IgnoresOutOfPlaneStrain)

            let definition =
                CaseDefinition(
                    (if problem.HasPlainElements then resolved.WithPlainElements() else resolved),
                    Solver = problem.Solver,
                    KeepsSymmetry = problem.KeepsSymmetry,
                    Adaptivity = Option.toObj (adaptivityOf problem),
                    Limits = problem.Limits
                )

            match own @ List.ofSeq (Simulation.Mistakes definition) with
            | [] -> Ok definition
            | mistakes -> Error mistakes

    let internal resolveIn (context: Context) (problem: Ual.Problem) : CaseDefinition =
        tryResolve context problem |> Result.defaultWith (fun mistakes -> raise (InputException mistakes))

    /// Everything that is wrong with a problem, without solving it.
    let mistakes (problem: Ual.Problem) : string list =
        match tryResolve (Ambient.context ()) problem with
        | Ok _ -> []
        | Error mistakes -> mistakes

    /// Meshes a problem and turns its selections into arrays. Raises an InputException with all its mistakes.
    let resolve (problem: Ual.Problem) : CaseDefinition = resolveIn (Ambient.context ()) problem

    /// Without solving, draws the mesh, regions, supports, loads, bars and gauges into an SVG file, and prints each
    /// load's resultant and the unknowns and memory to expect.
    let preview (path: string) (problem: Ual.Problem) : unit =
        let definition = resolve problem
        Output.save path (Preview.svg definition)
        Preview.lines definition @ [ $"Wrote {path}" ] |> List.iter System.Console.WriteLine

    /// A case that is already resolved, such as one read from a file, as a problem that can be changed and swept.
    let ofDefinition (definition: CaseDefinition) : Ual.Problem =
        let plans = [
            for stage in definition.Problem.Stages ->
                { StagePlan.Of [] with History = List.ofSeq stage.LoadHistory; Stop = stage.Stop }
        ]

        {
            problemOn (Basis.Resolved definition.Problem) [] with
                Earlier = (List.rev plans).Tail
                Last = List.last plans
                KeepsSymmetry = definition.KeepsSymmetry
                Adaptivity = Option.ofObj definition.Adaptivity
                Solver = definition.Solver
                Limits = definition.Limits
        }

    /// Solves a problem on one thread and writes no files. A run that stops early says why in its summary.
    let solve (problem: Ual.Problem) : Solution =
        let definition = resolve problem
        use simulation = new Simulation(definition)
        let points = pathOf simulation
        Solution(definition, points, simulation.Summary, simulation.Current.Fields())
