namespace Ual

open System
open System.Globalization
open System.IO
open System.Text
open System.Text.RegularExpressions
open Ual.Engine
open Ual.Engine.Formats

/// Hands cases to Slurm as a job array.
[<RequireQualifiedAccess>]
module internal Slurm =
    /// Most sites allow no more jobs in the queue, whatever they allow in an array.
    [<Literal>]
    let private UsualTasks = 1000

    /// A busy controller lets squeue time out now and then. Waiting ends only after so many failures in a row.
    [<Literal>]
    let private MostFailures = 30

    /// What Slurm has of a study now. Refuses a machine without Slurm, before anything is written.
    let queue (root: string) : SlurmQueue =
        if not (Programs.isInstalled "sbatch") then
            raise (
                InputException "--slurm needs sbatch, which is not on the PATH. Run this on the cluster's login node."
            )

        SlurmQueue.Read root

    let private taskLimit (flags: SlurmFlags) : int =
        let settings = Programs.tryOutput "scontrol" [ "show"; "config" ] |> Option.defaultValue ""
        let limits = Regex.Matches(settings, @"\b(?:MaxArraySize|max_array_tasks)\s*=\s*([0-9]{1,9})")

        [
            defaultArg flags.MaxTasks UsualTasks
            for limit in limits do
                int limit.Groups[1].Value
        ]
        |> List.min
        |> max 1

    /// Deals the cases round, since neighbours in a grid tend to cost alike.
    let bundle (limit: int) (jobs: Job array) : Job list list =
        let tasks = min limit jobs.Length
        List.init tasks (fun task -> [ for index in task..tasks .. jobs.Length - 1 -> jobs[index] ])

    let private sbatch (flags: SlurmFlags) (name: string) (folder: string) (tasks: int) : Submission =
        let cap = flags.MaxRunning |> Option.map (fun most -> $"%%{most}")

        // Of two settings sbatch keeps the later, so the user's come after ours.
        let arguments = [
            $"--job-name=ual-{OutputFolder.slug name}"
            "--output=" + Path.Combine(folder.Replace("%", "%%"), "task-%a.log")
            yield! flags.Options
            "--parsable"
            $"""--array=0-{tasks - 1}{defaultArg cap ""}"""
            Path.Combine(folder, "job.sh")
        ]

        let answer =
            Programs.tryRun "sbatch" arguments |> Option.defaultValue { ExitCode = 1; Output = ""; Errors = "" }

        let id =
            Regex.Match(answer.Output, @"^(?:Submitted batch job )?([0-9]+)(?:;(\S+))?\s*$", RegexOptions.Multiline)

        let submission = { Folder = folder; Id = id.Groups[1].Value; Cluster = id.Groups[2].Value }

        // The controller may have queued a job whose answer was lost or silenced, and its tasks need the folder.
        if
            not id.Success
            && answer.ExitCode <> 0
            && not (Regex.IsMatch(answer.Errors, "timed? ?out|send/recv|Zero Bytes", RegexOptions.IgnoreCase))
        then
            Directory.Delete(folder, true)
            raise (InputException $"sbatch did not take the job: {answer.Errors} {answer.Output}")

        SlurmQueue.Record submission

        match SlurmQueue.TryIdentify submission with
        | Some identified -> identified
        | None when answer.ExitCode = 0 -> { submission with Id = "(not told)" }
        | None ->
            raise (
                InputException
                    $"sbatch gave no answer, and the job is not in the queue yet: {answer.Errors} The same command submits what is still missing."
            )

    /// Sets aside the results that are to be solved again, since a task solves only what has none.
    let private reopen (store: CaseStore) (jobs: Job array) : unit =
        for job in jobs do
            if job.Cause.Restarts then
                for claim in Option.toList (store.TryClaim(job.Hash, fun _ -> false)) do
                    use _ = claim
                    store.Reopen(job.Hash, true)

    /// Submits the jobs that are not in the queue already.
    let submit
        (session: Session)
        (flags: SlurmFlags)
        (name: string)
        (fields: FieldSelection)
        (queue: SlurmQueue)
        (jobs: Job array)
        : unit =
        let queued, missing = jobs |> Array.partition (fun job -> queue.Holds job.Hash)

        if queued.Length > 0 then
            session.Output.WriteLine
                $"""Slurm still has {Wording.count queued.Length "case"} from an earlier submission."""

        if missing.Length > 0 then
            let stamp = DateTime.UtcNow.ToString("yyyyMMdd-HHmmss", CultureInfo.InvariantCulture)
            let folder = Path.Combine(OutputFolder.slurm session.Root, $"{stamp}-{Random.Shared.Next 0x10000:x4}")
            let script = SlurmJob.script (SlurmJob.freezeTool session.Root) folder flags.Setup
            let tasks = bundle (taskLimit flags) missing

            SlurmJob.write folder {
                Tasks = tasks
                Fields = fields
                TimeLimit = session.Flags.TimeLimit
                Script = session.Script
            }

            StoredFile.write (Path.Combine(folder, "job.sh")) (Encoding.UTF8.GetBytes script)
            reopen (CaseStore session.Root) missing
            let submission = sbatch flags name folder tasks.Length

            session.Output.WriteLine
                $"""Submitted {Wording.count missing.Length "case"} as job {submission.Id}, in {Wording.count tasks.Length "task"}. Logs go to {folder}"""

    /// Waits until the queue holds none of the jobs, asking less and less often. An interrupt leaves them queued.
    let wait (session: Session) (jobs: Job array) : unit =
        let rec poll (seconds: float) (failures: int) =
            let queue =
                if failures < MostFailures then
                    Mistake.attempt (fun () -> SlurmQueue.Read session.Root)
                else
                    Ok(SlurmQueue.Read session.Root)

            let isQueued = queue |> Result.map (fun read -> jobs |> Array.exists (fun job -> read.Holds job.Hash))

            if isQueued <> Ok false && not (session.Interrupt.WaitHandle.WaitOne(TimeSpan.FromSeconds seconds)) then
                poll (min 60.0 (1.1 * seconds)) (if queue.IsOk then 0 else failures + 1)

        poll 1.0 0
