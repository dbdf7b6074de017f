namespace Ual

open System
open System.Diagnostics
open System.IO

/// The process that holds a claim. The scope tells apart containers that share a machine's name but not its processes.
type internal Claimant = { Machine: string; Scope: string; Process: int; Start: string; SlurmTask: string }

/// Says whether the process behind a claim still exists.
[<RequireQualifiedAccess>]
module internal Claimants =
    /// When a running process started, which tells it from a later one with its number.
    let private startOf (id: int) : string option =
        try
            if OperatingSystem.IsLinux() then
                // Process would count a killed process that nobody has reaped as running.
                let status = File.ReadAllText $"/proc/{id}/stat"
                let fields = status.Substring(status.LastIndexOf ')' + 2).Split ' '
                if fields[0] = "Z" then None else Some fields[19]
            else
                use running = Process.GetProcessById id
                Some(string (running.StartTime.ToUniversalTime().Ticks))
        with
        | :? IOException
        | :? ArgumentException
        | :? InvalidOperationException
        | :? ComponentModel.Win32Exception
        | :? UnauthorizedAccessException -> None

    let self: Claimant =
        let variable name = Environment.GetEnvironmentVariable name |> Option.ofObj

        {
            Machine = Environment.MachineName
            Scope = if OperatingSystem.IsLinux() then string (FileInfo "/proc/self/ns/pid").LinkTarget else ""
            Process = Environment.ProcessId
            Start = startOf Environment.ProcessId |> Option.defaultValue ""
            SlurmTask =
                (variable "SLURM_ARRAY_JOB_ID", variable "SLURM_ARRAY_TASK_ID")
                ||> Option.map2 (fun job task -> $"{job}_{task}")
                |> Option.defaultValue ""
        }

    /// Whether a claimant runs; nothing where that cannot be seen from here.
    let isRunning (claimant: Claimant) : bool option =
        if claimant.Machine = self.Machine && claimant.Scope = self.Scope && self.Start <> "" then
            Some(startOf claimant.Process = Some claimant.Start)
        else
            None

    let encode (claimant: Claimant) : byte array =
        StoredFile.encode (fun json ->
            json.Number("process", float claimant.Process)
            Json.writeTexts [ "machine", claimant.Machine; "scope", claimant.Scope ] json
            Json.writeTexts [ "start", claimant.Start; "slurm_task", claimant.SlurmTask ] json)

    let tryRead (path: string) : Claimant option =
        path
        |> StoredFile.tryRead (fun root -> {
            Machine = Json.textOf "machine" root
            Scope = Json.textOf "scope" root
            Process = root.GetProperty("process").GetInt32()
            Start = Json.textOf "start" root
            SlurmTask = Json.textOf "slurm_task" root
        })
