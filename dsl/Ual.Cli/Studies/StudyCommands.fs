/// The commands that run and inspect studies. Each takes the words after its name and gives the exit code.
module internal Ual.Cli.StudyCommands

open System
open System.Threading
open Ual
open Ual.Engine

let run (words: string array) : int = RunCommand.run (List.ofArray words)

let status (words: string array) : int = StatusCommand.run (Arguments.parse "status" words)

let verify (words: string array) : int = VerifyCommand.run (Arguments.parse "verify" words)

/// What a Slurm job runs on a compute node.
let task (words: string array) : int =
    match words with
    | [| folder; index |] when index.Length > 0 && index.Length < 10 && String.forall Char.IsAsciiDigit index ->
        let interrupt = new CancellationTokenSource()
        Interrupts.onSignal interrupt.Cancel
        let ended = SlurmJob.runTask folder (int index) interrupt.Token

        if interrupt.IsCancellationRequested then ExitCode.Interrupted
        elif ended then ExitCode.Complete
        else ExitCode.Stopped
    | _ -> raise (InputException "ual task FOLDER INDEX is for the jobs that ual run --slurm submits.")
