namespace Ual

open System

/// Raised on reading the cases of a study that flags such as --shard have left unsolved. The host of a script takes it
/// for the script's proper end.
[<Sealed>]
type internal PostponedException(study: string) =
    inherit Exception($"The study '{study}' has cases that --list, --filter, --shard or --slurm left for a later run.")

[<RequireQualifiedAccess>]
module internal Postponed =
    /// Whether an error is that exception, or wraps it as tasks and reflection do.
    let rec caused (error: exn) : bool =
        match error, error.InnerException with
        | :? PostponedException, _ -> true
        | :? AggregateException as several, NonNull _ -> Seq.forall caused several.InnerExceptions
        | (:? Reflection.TargetInvocationException | :? TypeInitializationException), NonNull inner -> caused inner
        | _ -> false
