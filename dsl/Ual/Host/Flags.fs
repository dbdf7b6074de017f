namespace Ual

open System
open System.Text.RegularExpressions
open Argu
open Ual.Engine
open Ual.Engine.Formats

[<RequireQualifiedAccess>]
type internal StudyFlag =
    | [<Unique>] Out of dir: string
    | [<Unique>] Jobs of n: int
    | List
    | Filter of conditions: string
    | Force
    | [<CustomCommandLine "--retry-failed">] RetryFailed
    | [<Unique>] Shard of ``i/n``: string
    | [<Unique>] Fields of ``none|last|key|all|n``: string
    | [<Unique; CustomCommandLine "--time-limit">] TimeLimit of time: string
    | Slurm
    | Sbatch of option: string
    | Setup of line: string
    | [<Unique; CustomCommandLine "--max-running">] MaxRunning of n: int
    | [<Unique; CustomCommandLine "--max-tasks">] MaxTasks of n: int
    | Wait

    interface IArgParserTemplate with
        member this.Usage: string =
            match this with
            | Out _ -> "the study's folder (default: out/<script name>)."
            | Jobs _ -> "the cores to use, one for each case solved at a time (default: all)."
            | List -> "print the grid with the state of each case, and solve nothing."
            | Filter _ -> "solve only the cases that match, as in lc=3 or \"size<2,clamped=true\"."
            | Force -> "solve finished cases again."
            | RetryFailed -> "solve the cases that failed or stopped again."
            | Shard _ -> "solve only the i-th of n shares of the grid, as in 1/4."
            | Fields _ -> "the states whose fields are saved (default: key)."
            | TimeLimit _ -> "the wall time of each case, as in 90, 15m or 2h. The next run carries on."
            | Slurm -> "submit the missing cases as a Slurm job array; once none is missing, collate."
            | Sbatch _ -> "an option for sbatch, as in --sbatch=--time=2:00:00. May be repeated."
            | Setup _ -> "a line for the job script, as in \"module load dotnet\". May be repeated."
            | MaxRunning _ -> "the most tasks of the array that run at a time."
            | MaxTasks _ -> "the most tasks in the array (default: Slurm's limit, up to 1000)."
            | Wait -> "with --slurm, wait for the array to end, then collate."

/// How a job array is submitted.
type internal SlurmFlags = {
    Options: string list
    Setup: string list
    MaxRunning: int option
    MaxTasks: int option
    Wait: bool
}

/// The flags that every script takes.
type internal Flags = {
    Out: string option
    Cores: int
    List: bool
    Filters: string list
    Force: bool
    RetryFailed: bool
    /// The share, from 1, and the number of shares.
    Shard: (int * int) option
    Fields: FieldSelection option
    TimeLimit: TimeSpan option
    Slurm: SlurmFlags option
    /// The words that are left for the script, "--" included.
    Own: string list
}

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Flags =
    let private parser =
        lazy
            ArgumentParser.Create<StudyFlag>(
                programName = "ual run SCRIPT.fsx",
                checkStructure = false,
                usageStringCharacterWidth = 110
            )

    let usage () : string =
        parser.Value.PrintUsage(
            "Runs a script. Words that are not listed here, and any after --, are the script's own.\n"
            + "With --watch, ual run starts it again whenever it, or a file that it loads, is saved.\n"
            + "With --preview, it draws the cases with their supports and loads, and solves nothing.\n"
        )

    let asksForHelp (words: string list) : bool = words |> List.exists (fun word -> word = "--help" || word = "-h")

    /// The words for sbatch in one --sbatch, which may hold several options. A value may have blanks.
    let private sbatchWords (given: string) : string list = [
        for option in Regex.Split(given.Trim(), @"\s+(?=--[a-z]|-[A-Za-z])") do
            yield!
                (if Regex.IsMatch(option, @"^[\w-]+ ") then
                     option.Split(' ', 2, StringSplitOptions.TrimEntries)
                 else
                     [| option |])
    ]

    /// Splits --name=value, so that both spellings mean the same. An option for sbatch stays whole.
    let private separate (before: string, word: string) : string array =
        if word.StartsWith("--", StringComparison.Ordinal) && before <> "--sbatch" then
            word.Split('=', 2)
        else
            [| word |]

    let private duration (text: string) : TimeSpan option =
        let parts = Regex.Match(text, @"^(.+?)\s*(s|m|min|h|d)?$")
        let unit = dict [ "", 1.0; "s", 1.0; "m", 60.0; "min", 60.0; "h", 3600.0; "d", 86400.0 ]

        NumberText.Parse parts.Groups[1].Value
        |> Option.ofNullable
        |> Option.map ((*) unit[parts.Groups[2].Value])
        |> Option.filter (fun seconds -> seconds > 0.0)
        |> Option.map (min 1e9 >> TimeSpan.FromSeconds)

    let private shard (text: string) : (int * int) option =
        let parts = Regex.Match(text, @"^([0-9]{1,9})/([0-9]{1,9})$")

        if parts.Success then
            Some(int parts.Groups[1].Value, int parts.Groups[2].Value) |> Option.filter (fun (i, n) -> 1 <= i && i <= n)
        else
            None

    let private mistakesIn (given: StudyFlag list) : string list = [
        for flag in given do
            match flag with
            | StudyFlag.Out dir when String.IsNullOrWhiteSpace dir -> "--out needs the name of a folder."
            | StudyFlag.Jobs n when n < 1 -> $"--jobs must be at least 1, but is {n}."
            | StudyFlag.MaxRunning n when n < 1 -> $"--max-running must be at least 1, but is {n}."
            | StudyFlag.MaxTasks n when n < 1 -> $"--max-tasks must be at least 1, but is {n}."
            | StudyFlag.Shard text when (shard text).IsNone ->
                $"--shard must be i/n with i from 1 to n, as in 1/4, but is '{text}'."
            | StudyFlag.TimeLimit text when (duration text).IsNone ->
                $"--time-limit must be a positive time such as 90, 15m or 2h, but is '{text}'."
            | StudyFlag.Sbatch option when not (option.StartsWith '-') ->
                $"--sbatch takes an option of sbatch, as in --sbatch=--time=2:00:00, but has '{option}'."
            | StudyFlag.Sbatch option when Regex.IsMatch(option, @"(^|\s)(-a|--array|--wrap)") ->
                $"--sbatch cannot pass on '{option}': Ual makes the array. Shape it with --max-tasks and --max-running."
            | StudyFlag.Sbatch _
            | StudyFlag.Setup _
            | StudyFlag.MaxRunning _
            | StudyFlag.MaxTasks _
            | StudyFlag.Wait when not (List.contains StudyFlag.Slurm given) ->
                "--sbatch, --setup, --max-running, --max-tasks and --wait need --slurm."
            | _ -> ()
    ]

    let private ofResults (given: ParseResults<StudyFlag>) : Flags =
        InputException.ThrowIfAny(given.GetAllResults() |> mistakesIn |> List.distinct)
        Filter.check (given.GetResults StudyFlag.Filter)

        let slurm = {
            Options = List.collect sbatchWords (given.GetResults StudyFlag.Sbatch)
            Setup = given.GetResults StudyFlag.Setup
            MaxRunning = given.TryGetResult StudyFlag.MaxRunning
            MaxTasks = given.TryGetResult StudyFlag.MaxTasks
            Wait = given.Contains StudyFlag.Wait
        }

        {
            Out = given.TryGetResult StudyFlag.Out
            Cores = given.GetResult(StudyFlag.Jobs, Int32.MaxValue) |> min Environment.ProcessorCount
            List = given.Contains StudyFlag.List
            Filters = given.GetResults StudyFlag.Filter
            Force = given.Contains StudyFlag.Force
            RetryFailed = given.Contains StudyFlag.RetryFailed
            Shard = given.TryGetResult StudyFlag.Shard |> Option.bind shard
            Fields = given.TryGetResult StudyFlag.Fields |> Option.map FieldSelection.Parse
            TimeLimit = given.TryGetResult StudyFlag.TimeLimit |> Option.bind duration
            Slurm = if given.Contains StudyFlag.Slurm then Some slurm else None
            Own = given.UnrecognizedCliParams
        }

    let parse (words: string list) : Flags =
        try
            let words = List.pairwise ("" :: words) |> Seq.collect separate |> Array.ofSeq
            parser.Value.ParseCommandLine(words, ignoreUnrecognized = true, raiseOnUsage = false) |> ofResults
        with :? ArguParseException as error ->
            let complaint = error.Message.ReplaceLineEndings("\n").Split('\n').[0].Replace("ERROR: ", "")
            raise (InputException $"{complaint} See ual run --help.")

    /// Whether a script's text names a flag, as its own.
    let isNamedBy (sources: SourceFile list) (word: string) : bool =
        sources |> List.exists (fun file -> Regex.IsMatch(file.Text, $"\"-*{Regex.Escape(word.TrimStart '-')}\""))

    /// Whether a flag stands before any "--", after which all words are the script's own.
    let has (words: string list) (flag: string) : bool = words |> List.takeWhile ((<>) "--") |> List.contains flag

    /// Refuses what is probably a misspelt flag: one before any "--" that the script's text never names.
    let checkOwn (sources: SourceFile list) (flags: Flags) : unit =
        let known = [|
            yield! [ "--preview"; "--watch" ]
            for case in parser.Value.GetArgumentCases() do
                yield! case.CommandLineNames.Value
        |]

        InputException.ThrowIfAny [
            for word in flags.Own |> List.takeWhile ((<>) "--") do
                if word = "--watch" && not (isNamedBy sources word) then
                    "--watch needs `ual run`."
                elif Regex.IsMatch(word, "^--?[A-Za-z]") && word <> "--preview" && not (isNamedBy sources word) then
                    $"There is no flag {word}. {Spelling.Suggest(word, known)}"
        ]
