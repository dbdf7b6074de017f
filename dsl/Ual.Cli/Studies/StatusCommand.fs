namespace Ual.Cli

open System
open System.IO
open Argu
open Ual
open Ual.Engine

[<RequireQualifiedAccess>]
type internal StatusArgument =
    | [<MainCommand; ExactlyOnce>] Folder of dir: string
    | Json

    interface IArgParserTemplate with
        member this.Usage: string =
            match this with
            | Folder _ -> "a study's folder."
            | Json -> "print the counts and every case as JSON."

/// `ual status`: what is done, running and failed. It writes nothing.
[<RequireQualifiedAccess>]
module internal StatusCommand =
    [<Literal>]
    let private MostListed = 30

    let private states = [ "complete"; "stopped"; "failed"; "running"; "queued"; "unfinished" ]

    type private CaseState = { Case: CaseResult<unit>; State: string; Detail: string }

    let private stateOf (store: CaseStore) (queue: SlurmQueue) (case: CaseResult<unit>) : CaseState =
        let isOpen = case.Hash <> "" && case.Summary.IsNone
        let holder = if isOpen then store.Holder case.Hash |> Option.filter (queue.HasEnded >> not) else None

        match holder with
        | Some holder -> {
            Case = case
            State = "running"
            Detail = $"On {holder.Machine}, at step {max 0 (case.Curve.Points.Length - 1)}."
          }
        | None when case.Status = Status.Unfinished && queue.Holds case.Hash -> {
            Case = case
            State = "queued"
            Detail = "It waits in Slurm."
          }
        | None -> { Case = case; State = string case.Status; Detail = case.Message }

    /// A folder copied to a machine whose Slurm does not answer can still be looked at.
    let private queueOf (root: string) : SlurmQueue =
        try
            SlurmQueue.Read root
        with :? InputException as error ->
            Console.Error.WriteLine error.Message
            SlurmQueue.Empty

    let private counts (cases: CaseState list) : (string * int) list = [
        for state in states -> state, cases |> List.sumBy (fun case -> if case.State = state then 1 else 0)
    ]

    let private lines (name: string, cases: CaseState list) : string list = [
        let tally = String.Join(", ", [ for state, number in counts cases -> $"{number} {state}" ])
        $"""{Wording.plain name}: {Wording.count cases.Length "case"}: {tally}"""

        let notable =
            cases
            |> List.filter (fun case ->
                not case.Case.IsComplete
                && case.State <> "queued"
                && (case.Case.Reason <> Outcomes.notRun.Reason || case.State = "running"))
            |> List.sortBy (fun case -> case.State <> "running", case.State <> "failed")

        let rows =
            Wording.table [
                for case in notable -> [ $"case {case.Case.Number}"; case.Case.Label; case.State; case.Detail ]
            ]

        yield! Wording.abridged MostListed rows |> List.map ((+) "  ")
    ]

    let private json (studies: (string * CaseState list) list) : string =
        let write (json: Ual.Engine.Formats.JsonOutput) =
            let case (case: CaseState) =
                json.Number("case", float case.Case.Number)
                Json.writeTexts [ "label", case.Case.Label; "state", case.State ] json
                Json.writeTexts [ "message", case.Detail; "folder", case.Case.Folder ] json

            let study (name: string, cases: CaseState list) =
                json.Text("name", name)
                counts cases |> Seq.iter (fun (state, number) -> json.Number(state, float number))
                json.Objects("cases", cases, case)

            json.Objects("studies", studies, study)

        Text.Encoding.UTF8.GetString(StoredFile.encode write)

    let run (arguments: ParseResults<StatusArgument>) : int =
        let manifests = Manifest.readAll (Path.GetFullPath(arguments.GetResult StatusArgument.Folder))
        let queue = queueOf (CaseStore.Of manifests.Head).Root

        let studies = [
            for folder, manifest in manifests ->
                manifest.Name,
                (StoredResults.load<unit> folder manifest).Cases
                |> List.map (stateOf (CaseStore.Of(folder, manifest)) queue)
        ]

        if arguments.Contains StatusArgument.Json then
            Console.Out.Write(json studies)
        else
            studies |> List.collect lines |> List.iter Console.WriteLine

        ExitCode.Complete
