namespace Ual.Cli

open System
open Argu
open Ual.Engine
open Ual.Engine.Formats

[<RequireQualifiedAccess>]
type internal SolveArgument =
    | [<MainCommand; ExactlyOnce>] File of FILE: string
    | [<ExactlyOnce; EqualsAssignmentOrSpaced>] Out of DIR: string
    | [<Unique; EqualsAssignmentOrSpaced>] Solver of NAME: string
    | [<Unique; EqualsAssignmentOrSpaced>] Accuracy of SHARE: string
    | [<Unique; EqualsAssignmentOrSpaced>] Threads of N: string
    | [<Unique; EqualsAssignmentOrSpaced>] Fields of WHICH: string
    | [<Unique; EqualsAssignmentOrSpaced; CustomCommandLine "--time-limit">] TimeLimit of SECONDS: string
    | Force

    interface IArgParserTemplate with
        member this.Usage: string =
            match this with
            | File _ -> "the case: a *_parameters.txt of the authors' codes, or a case.json."
            | Out _ -> "the folder for the results. An unfinished run in it is carried on."
            | Solver _ -> "auto, ual-pc, ual-pnc, fal or nr, in place of the file's solver."
            | Accuracy _ -> "of the auto solver, as a share of the curve's extent (default 0.002)."
            | Threads _ -> "the number of threads (default: the cores, up to 8)."
            | Fields _ -> "the states to save: none, last, key (default), all, or every N-th."
            | TimeLimit _ -> "pause after this long; the same command carries on."
            | Force -> "replace the run that the folder holds, even if it is of another case."

/// Turns the words after `ual solve` into arguments.
[<RequireQualifiedAccess>]
module internal SolveWords =
    let byArgu (words: string array) : SolveArgument list =
        (Arguments.parse<SolveArgument> "solve" words).GetAllResults()

    let rec private scan (words: string list) (found: SolveArgument list) : SolveArgument list option =
        match words with
        | [] -> Some found
        | "--force" :: rest -> scan rest (SolveArgument.Force :: found)
        | file :: rest when not (file.StartsWith '-') -> scan rest (SolveArgument.File file :: found)
        | _ :: value :: _ when value.StartsWith '-' -> None
        | "--out" :: value :: rest -> scan rest (SolveArgument.Out value :: found)
        | "--solver" :: value :: rest -> scan rest (SolveArgument.Solver value :: found)
        | "--accuracy" :: value :: rest -> scan rest (SolveArgument.Accuracy value :: found)
        | "--threads" :: value :: rest -> scan rest (SolveArgument.Threads value :: found)
        | "--fields" :: value :: rest -> scan rest (SolveArgument.Fields value :: found)
        | "--time-limit" :: value :: rest -> scan rest (SolveArgument.TimeLimit value :: found)
        | _ -> None

    /// The arguments of a plain, correct command line. Building Argu's parser takes as long as solving
    /// a small plate, so it is kept for help, mistakes and other spellings.
    let plain (words: string array) : SolveArgument list option =
        let isComplete (found: SolveArgument list) =
            let isOnce (argument: SolveArgument) =
                (found |> List.filter (fun other -> other.GetType() = argument.GetType())).Length = 1

            List.exists (fun (argument: SolveArgument) -> argument.IsFile) found
            && List.exists (fun (argument: SolveArgument) -> argument.IsOut) found
            && List.forall isOnce found

        scan (List.ofArray words) [] |> Option.filter isComplete

/// What `ual solve` was asked to do.
type internal SolveRequest = {
    File: string
    Folder: string
    Solver: Nullable<SolverKind>
    Accuracy: float option
    Threads: int
    Fields: FieldSelection
    TimeLimit: Nullable<TimeSpan>
    Force: bool
}

[<RequireQualifiedAccess>]
module internal SolveRequest =
    let private solverKind (name: string) : SolverKind =
        match Spelling.Fold name with
        | "auto" -> SolverKind.Auto
        | "ualpc" -> SolverKind.UalPc
        | "ualpnc" -> SolverKind.UalPnc
        | "fal" -> SolverKind.Fal
        | "nr" -> SolverKind.Nr
        | _ ->
            raise (InputException $"--solver must be auto, ual-pc, ual-pnc, fal or nr, but is {Spelling.Quote name}.")

    let private threads (text: string) : int =
        match NumberText.TryParseWhole text with
        | true, count when count >= 1 && count <= 1024 -> count
        | _ -> raise (InputException $"--threads must be a whole number from 1 to 1024, but is {Spelling.Quote text}.")

    let private apply (request: SolveRequest) (argument: SolveArgument) : SolveRequest =
        match argument with
        | SolveArgument.File path -> { request with File = path }
        | SolveArgument.Out folder -> { request with Folder = folder }
        | SolveArgument.Solver name -> { request with Solver = Nullable(solverKind name) }
        | SolveArgument.Accuracy share -> { request with Accuracy = Some(Arguments.positive "--accuracy" share) }
        | SolveArgument.Threads count -> { request with Threads = threads count }
        | SolveArgument.Fields choice -> { request with Fields = FieldSelection.Parse choice }
        | SolveArgument.Force -> { request with Force = true }
        | SolveArgument.TimeLimit seconds ->
            let limit = TimeSpan.FromSeconds(min 1e9 (Arguments.positive "--time-limit" seconds))
            { request with TimeLimit = Nullable limit }

    let parse (words: string array) : SolveRequest =
        let usual = {
            File = ""
            Folder = ""
            Solver = Nullable()
            Accuracy = None
            Threads = min Environment.ProcessorCount 8
            Fields = FieldSelection.Key
            TimeLimit = Nullable()
            Force = false
        }

        SolveWords.plain words |> Option.defaultWith (fun () -> SolveWords.byArgu words) |> List.fold apply usual
