namespace Ual

open System
open System.Collections.Generic
open System.IO
open Ual.Engine

/// An array that sbatch accepted, or may have: the id is empty if it did not tell. So is the cluster unless it named one.
type internal Submission = { Folder: string; Id: string; Cluster: string }

/// What Slurm still has of a study's arrays at one moment.
[<Sealed>]
type internal SlurmQueue private (submissions: Submission list, active: HashSet<string>) =
    static let fileName = "submitted.json"

    static let readSubmission (folder: string) : Submission option =
        Path.Combine(folder, fileName)
        |> StoredFile.tryRead (fun root -> {
            Folder = folder
            Id = Json.textOf "job" root
            Cluster = Json.textOf "cluster" root
        })

    /// The lines of the jobs that are pending or running: each one's id, in the given form, and its script.
    static let squeue (id: string) (options: string list) : string array =
        // Variables such as SQUEUE_STATES and SQUEUE_PARTITION would hide our jobs.
        let isSetting (name: string) = name.StartsWith("SQUEUE_", StringComparison.Ordinal)

        match Programs.tryRunWithout isSetting "squeue" ([ "--noheader"; $"--format={id} %%o" ] @ options) with
        | Some { ExitCode = 0; Output = output } -> output.Split '\n'
        | Some refusal when not (refusal.Errors.Contains "Invalid job id") ->
            raise (InputException $"squeue cannot tell which cases are still queued: {refusal.Errors}")
        | _ -> [||]

    static let isOf (submission: Submission) (line: string) : bool =
        line.Contains(string (Path.GetFileName submission.Folder))

    /// The tasks that are pending or running, as "JOB_TASK". Ids come round again, so the script has to match too.
    static let activeTasks (cluster: string, submissions: Submission list) : string list = [
        let ids = String.Join(',', submissions |> List.map _.Id |> List.distinct)

        for line in
            squeue "%i" [
                "--array"
                $"--jobs={ids}"
                if cluster <> "" then
                    $"--clusters={cluster}"
            ] do
            if submissions |> List.exists (fun submission -> isOf submission line) then
                line.Split(' ')[0]
    ]

    let queued =
        HashSet [
            for array in submissions do
                if active |> Seq.exists _.StartsWith($"{array.Id}_", StringComparison.Ordinal) then
                    for job in Option.toList (SlurmJob.tryRead array.Folder) do
                        for index, task in List.indexed job.Tasks do
                            if active.Contains $"{array.Id}_{index}" then
                                yield! task |> List.map _.Hash
        ]

    /// The queue of a machine that is not asked about one.
    static member Empty: SlurmQueue = SlurmQueue([], HashSet())

    /// Asks squeue, if the study has ever been submitted and this machine has Slurm.
    static member Read(root: string) : SlurmQueue =
        let folder = OutputFolder.slurm root
        let folders = if Directory.Exists folder then Directory.GetDirectories folder else [||]
        let submissions = folders |> List.ofArray |> List.choose (readSubmission >> Option.bind SlurmQueue.TryIdentify)
        SlurmQueue(submissions, HashSet(submissions |> List.groupBy _.Cluster |> List.collect activeTasks))

    /// The submission with its id. One that has none is looked for among the user's jobs, by its script.
    static member TryIdentify(submission: Submission) : Submission option =
        if submission.Id <> "" then
            Some submission
        else
            let found =
                squeue "%F" [ "--all"; $"--user={Environment.UserName}" ]
                |> Array.tryFind (isOf submission)
                |> Option.map (fun line -> { submission with Id = line.Split(' ')[0] })

            Option.iter SlurmQueue.Record found
            found

    static member Record(submission: Submission) : unit =
        StoredFile.encodeTexts [ "job", submission.Id; "cluster", submission.Cluster ]
        |> StoredFile.write (Path.Combine(submission.Folder, fileName))

    /// Whether a task that is pending or running has the case in its bundle.
    member _.Holds(hash: string) : bool = queued.Contains hash

    /// Whether a claim is that of one of our tasks which has left the queue, and so need not be waited for.
    member _.HasEnded(claimant: Claimant) : bool =
        not (active.Contains claimant.SlurmTask)
        && submissions
           |> List.exists (fun array -> claimant.SlurmTask.StartsWith($"{array.Id}_", StringComparison.Ordinal))
