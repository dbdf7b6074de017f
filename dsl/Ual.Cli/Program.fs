module internal Ual.Cli.Program

open System
open System.Globalization
open System.IO
open Argu
open Ual.Engine
open Ual.Engine.Formats

[<Literal>]
let private Help =
    """Ual traces the force-displacement path of cracking solids through its snap-backs.

USAGE: ual COMMAND [ARGUMENTS]

COMMANDS:
    new NAME                write a starter study
    run SCRIPT.fsx          run a script or a study
    solve FILE --out DIR    solve one case: a *_parameters.txt or a case.json
    check FILE [--json]     validate a mesh or a case without solving it
    status DIR              show what is done, running and failed in a study
    verify DIR              solve a study's cases again and compare

OPTIONS:
    --help                  show this; after a command, show its arguments
    --version               show the version

EXIT CODES: 0 complete, 2 bad input, 3 stopped before the end, 130 interrupted."""

let private version () : string = (nonNull (typeof<InputException>.Assembly.GetName().Version)).ToString 3

let private succeedWith (text: string) : int =
    Console.Out.WriteLine text
    ExitCode.Complete

let private fail (code: int) (text: string) : int =
    Console.Error.WriteLine text
    code

// Only the parser of the command at hand is built: building one takes longer than solving a small case.
let rec private dispatch (command: string) (words: string array) : int =
    match command with
    | "run" -> StudyCommands.run words
    | "status" -> StudyCommands.status words
    | "verify" -> StudyCommands.verify words
    | "task" -> StudyCommands.task words
    | "new" -> Starter.create words
    | "solve" -> Solve.run words
    | "check" -> Check.run words
    | "--version"
    | "version" -> succeedWith $"ual {version ()}"
    | "help" when words.Length > 0 && words[0] <> "help" -> dispatch words[0] [| "--help" |]
    | "--help"
    | "-h"
    | "help" -> succeedWith Help
    | _ ->
        let hint = Spelling.Suggest(command, [| "new"; "run"; "solve"; "check"; "status"; "verify" |])
        raise (InputException $"There is no command {Spelling.Quote command}. {hint} See ual --help.")

/// What went wrong in the user's terms. A stack trace is shown only for a defect, and only on request.
let rec private explain (command: string) (error: exn) : int =
    match error with
    | :? AggregateException as several -> explain command several.InnerExceptions[0]
    | :? ArguParseException as parse when parse.ErrorCode = ErrorCode.HelpText -> succeedWith (parse.Message.TrimEnd())
    | :? ArguParseException as parse ->
        let cause = parse.Message.Split('\n').[0].TrimEnd().Replace("ERROR: ", "")
        fail ExitCode.BadInput $"error: {cause} See ual {command} --help."
    | :? InputException as input ->
        fail ExitCode.BadInput ("error: " + String.Join(Environment.NewLine + "  ", input.Mistakes))
    | :? OutOfMemoryException ->
        fail
            ExitCode.BadInput
            "error: this does not fit in the memory available. Use a coarser mesh, or allow more memory."
    | :? OperationCanceledException -> fail ExitCode.Interrupted "interrupted"
    | :? IOException
    | :? UnauthorizedAccessException -> fail ExitCode.Stopped $"error: {error.Message}"
    | _ when isNull (Environment.GetEnvironmentVariable "UAL_TRACE") ->
        fail ExitCode.Defect $"error: a defect in Ual: {error.Message} Set UAL_TRACE=1 to see where."
    | _ -> fail ExitCode.Defect $"error: a defect in Ual: {error}"

[<EntryPoint>]
let main (words: string array) : int =
    // Only scripts can ask for a culture, and a short solve would notice the loading of them.
    if words.Length > 0 && words[0] = "solve" then
        BareNode.doWithoutCultures ()
    else
        BareNode.allowForNoIcu ()

    if words.Length = 0 then
        fail ExitCode.BadInput Help
    elif words[0] = CompiledScript.Command && words.Length > 2 then
        CompiledScript.host words[1] words[2] (List.ofArray words[3..])
    else
        CultureInfo.DefaultThreadCurrentCulture <- CultureInfo.InvariantCulture
        CultureInfo.DefaultThreadCurrentUICulture <- CultureInfo.InvariantCulture

        try
            dispatch
                words[0]
                (words[1..] |> Array.map (fun word -> if word = "-h" && words.Length = 2 then "--help" else word))
        with error ->
            explain words[0] error
