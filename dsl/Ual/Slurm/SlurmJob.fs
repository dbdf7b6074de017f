namespace Ual

open System
open System.IO
open System.Text
open System.Text.Json
open System.Threading
open Ual.Engine
open Ual.Engine.Formats
open Ual

/// One job array: the cases of each task, and how to solve them. It is kept in a folder of its own under DIR/slurm.
type internal SlurmJob = {
    Tasks: Job list list
    Fields: FieldSelection
    TimeLimit: TimeSpan option
    /// What is known of the script that the cases came from.
    Script: (string * string) list
}

/// The files of a job array, which hold all that a compute node needs apart from the cases.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal SlurmJob =
    /// Names the folder of the tool that started the script.
    [<Literal>]
    let ToolVariable = "UAL_TOOL_FOLDER"

    [<Literal>]
    let private FileName = "tasks.json"

    let write (folder: string) (job: SlurmJob) : unit =
        StoredFile.encode (fun json ->
            let case (case: Job) =
                Json.writeTexts [ "hash", case.Hash; "label", case.Label ] json
                json.Writer.WriteNumber("bytes", case.Bytes)

            json.Text("fields", string job.Fields)
            json.Number("time_limit", job.TimeLimit |> Option.map _.TotalSeconds |> Option.toNullable)
            json.Object("script", fun () -> Json.writeTexts job.Script json)
            json.Writer.WriteStartArray "tasks"
            job.Tasks |> List.iter (fun task -> json.Objects(task, case))
            json.Writer.WriteEndArray())
        |> StoredFile.write (Path.Combine(folder, FileName))

    let tryRead (folder: string) : SlurmJob option =
        let case (case: JsonElement) = {
            Hash = Json.textOf "hash" case
            Label = Json.textOf "label" case
            Cause = Cause.New
            Bytes = case.GetProperty("bytes").GetInt64()
        }

        Path.Combine(folder, FileName)
        |> StoredFile.tryRead (fun root -> {
            Tasks = [
                for task in root.GetProperty("tasks").EnumerateArray() ->
                    [ for item in task.EnumerateArray() -> case item ]
            ]
            Fields = FieldSelection.Parse(Json.textOf "fields" root)
            TimeLimit = Json.tryMember "time_limit" root |> Option.map (_.GetDouble() >> TimeSpan.FromSeconds)
            Script = Json.textsOf (root.GetProperty "script")
        })

    let private toolFolder () : string =
        [ Environment.GetEnvironmentVariable ToolVariable; Path.GetDirectoryName typeof<Cell>.Assembly.Location ]
        |> List.choose Option.ofObj
        |> List.tryFind (fun folder -> File.Exists(Path.Combine(folder, "ual.dll")))
        |> Option.defaultWith (fun () ->
            raise (InputException "--slurm needs the ual tool for the compute nodes. Start the script with ual run."))

    /// Copies the tool into the study, where a later build or update cannot change it, and gives the path of its ual.dll.
    let freezeTool (root: string) : string =
        let tool = toolFolder ()

        let files =
            [|
                for pattern in [ "*.dll"; "ual.*.json" ] do
                    yield! Directory.GetFiles(tool, pattern)
            |]
            |> Array.sort

        let digests = files |> Array.map (File.ReadAllBytes >> StoredFile.digest) |> String.Concat

        let copy =
            Path.Combine(
                OutputFolder.slurm root,
                "tool-" + StoredFile.digest(Encoding.ASCII.GetBytes digests).Substring(0, 12)
            )

        for file in files do
            StoredFile.update (Path.Combine(copy, string (Path.GetFileName file))) (File.ReadAllBytes file)

        Path.Combine(copy, "ual.dll")

    /// Text as one word of a shell, whatever is in it.
    let private quoted (text: string) : string = "'" + text.Replace("'", @"'\''") + "'"

    /// The batch script. It is a login shell, in which `module` is defined.
    let script (tool: string) (folder: string) (setup: string list) : string =
        String.concat "\n" [
            "#!/bin/bash -l"
            // The set-up comes before any command, so that sbatch reads the #SBATCH lines in it.
            yield! setup
            $"dotnet={quoted (Programs.dotnet ())}"
            "[ -x \"$dotnet\" ] || dotnet=dotnet"
            $"exec \"$dotnet\" {quoted tool} task {quoted folder} \"$SLURM_ARRAY_TASK_ID\""
            ""
        ]

    /// Solves the cases of one task, on the cores that Slurm gave it. True if all came to an end.
    let runTask (folder: string) (index: int) (cancel: CancellationToken) : bool =
        match tryRead folder with
        | Some job when index >= 0 && index < job.Tasks.Length ->
            let store = CaseStore(Path.GetFullPath(Path.Combine(folder, "..", "..")))
            let granted = NumberText.Parse(string (Environment.GetEnvironmentVariable "SLURM_CPUS_PER_TASK"))

            let settings = {
                Store = store
                Cores = Math.Clamp(int (granted.GetValueOrDefault 1.0), 1, Environment.ProcessorCount)
                Fields = job.Fields
                TimeLimit = job.TimeLimit
                Provenance = fun () -> Provenance.now job.Script @ [ "slurm_task", Claimants.self.SlurmTask ]
                Output = Console.Out
            }

            Runner.run settings cancel (Array.ofList job.Tasks[index]) |> ignore
            job.Tasks[index] |> List.forall (fun case -> store.Outcome(case.Hash).Summary.IsSome)
        | _ -> raise (InputException $"{folder}: there is no task {index} here.")
