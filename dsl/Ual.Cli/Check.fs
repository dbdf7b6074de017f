namespace Ual.Cli

open System
open System.Collections.Generic
open Argu
open Ual.Engine
open Ual.Engine.Continuation
open Ual.Engine.Formats
open Ual.Engine.Meshes
open Ual.Engine.Model

[<RequireQualifiedAccess>]
type internal CheckArgument =
    | [<MainCommand; ExactlyOnce>] File of FILE: string
    | Json

    interface IArgParserTemplate with
        member this.Usage: string =
            match this with
            | File _ -> "a mesh (Gmsh .msh, Abaqus .inp) or a case (*_parameters.txt, case.json)."
            | Json -> "print the findings as JSON."

/// `ual check`: validates a mesh or a case without solving it.
[<RequireQualifiedAccess>]
module internal Check =
    [<Literal>]
    let private JsonFormat = 1

    let private read (path: string) : InputFile =
        let input = InputFile.Read(path, Nullable())

        for definition in Option.ofObj input.Definition |> Option.toList do
            Simulation.Mistakes definition |> Seq.map (fun mistake -> $"{path}: {mistake}") |> InputException.ThrowIfAny

        input

    /// Each set's name, with what it holds and how many.
    let private sets (mesh: Mesh) : (string * (string * int) list) list =
        let size (things: string) (sets: IReadOnlyDictionary<string, 'Member array>) (name: string) =
            if sets.ContainsKey name then [ things, sets[name].Length ] else []

        [
            for name in Seq.append mesh.NodeSets.Keys mesh.ElementSets.Keys |> Seq.distinct |> Seq.sort ->
                name,
                size "nodes" mesh.NodeSets name
                @ size "facets" mesh.FacetSets name
                @ size "elements" mesh.ElementSets name
        ]

    let private shapes (mesh: Mesh) : (string * int) array =
        mesh.Shapes |> Array.countBy id |> Array.map (fun (shape, count) -> string shape, count)

    let private volume (mesh: Mesh) : float = Array.sum (MeshGeometry.Volumes mesh)

    /// What a case is, beside its mesh: a line for its kinematics, its broken nodes, each bed of springs and each stage.
    let private outline (problem: Problem) : string list = [
        $"  kinematics: {Spelling.Word problem.Kinematics}"

        if problem.BrokenNodes.Count > 0 then
            $"  nodes that start broken: {problem.BrokenNodes.Count}"

        for bed in problem.Springs do
            $"  springs {Spelling.Quote bed.Name}: {bed.Sizes.Length}"

        for index, stage in Seq.indexed problem.Stages do
            let describe (load: Load) =
                $"""{Spelling.Quote load.Name} ({if load.IsHeld then "held " else ""}{Spelling.Word load.Quantity})"""

            let heading = if problem.HasStages then $"stage {index + 1}" else "loads"
            $"""  {heading}: {String.Join(", ", Seq.map describe stage.Loads)}"""
    ]

    let private printJson (members: JsonOutput -> unit) : unit =
        // As bytes, since JSON is UTF-8 whatever the console's code page.
        use output = Console.OpenStandardOutput()
        output.Write(ReadOnlySpan(JsonOutput.Document(JsonFormat, members)))

    let private messages (json: JsonOutput) (key: string) (texts: IReadOnlyList<string>) : unit =
        json.Lines(key, texts.Count, fun line index -> line.Append(JsonOutput.Literal texts[index]) |> ignore)

    let private describeJson (input: InputFile) (json: JsonOutput) : unit =
        let counts (entries: (string * int) seq) =
            Action(fun () -> entries |> Seq.iter (fun (key, count) -> json.Number(key, float count)))

        json.Flag("valid", true)
        json.Text("kind", if isNull input.Definition then "mesh" else "case")

        for definition in Option.ofObj input.Definition |> Option.toList do
            json.Text("kinematics", Spelling.Word definition.Problem.Kinematics)
            json.Number("stages", float definition.Problem.Stages.Count)

        json.Number("dimension", float input.Mesh.Dimension)
        json.Number("nodes", float input.Mesh.NodeCount)
        json.Number("elements", float input.Mesh.ElementCount)
        json.Number("volume", volume input.Mesh)
        json.Object("shapes", counts (shapes input.Mesh))

        json.Object(
            "sets",
            fun () -> sets input.Mesh |> List.iter (fun (name, sizes) -> json.Object(name, counts sizes))
        )

        messages json "warnings" input.Notes

    let private describe (path: string) (input: InputFile) : string list = [
        let mesh = input.Mesh

        let listed (counts: (string * int) seq) =
            String.Join(", ", counts |> Seq.map (fun (what, count) -> $"{count} {what}"))

        let measure = [| "length:  "; "area:    "; "volume:  " |][mesh.Dimension - 1]
        let kind = if isNull input.Definition then "mesh" else "case"
        $"{path}: a valid {mesh.Dimension}D {kind}"
        $"  nodes:    {mesh.NodeCount}"
        $"  elements: {listed (shapes mesh)}"
        FormattableString.Invariant $"  {measure} {volume mesh:G10}"

        for name, sizes in sets mesh do
            $"  set {Spelling.Quote name}: {listed sizes}"

        for definition in Option.ofObj input.Definition |> Option.toList do
            yield! outline definition.Problem

        for note in input.Notes do
            $"note: {note}"
    ]

    let run (words: string array) : int =
        let arguments = Arguments.parse<CheckArgument> "check" words
        let path = arguments.GetResult CheckArgument.File

        if arguments.Contains CheckArgument.Json then
            try
                printJson (describeJson (read path))
            with :? InputException as error ->
                printJson (fun json ->
                    json.Flag("valid", false)
                    messages json "mistakes" error.Mistakes)

                reraise ()
        else
            describe path (read path) |> List.iter Console.Out.WriteLine

        ExitCode.Complete
