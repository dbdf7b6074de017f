namespace Ual

open System
open System.Reflection

/// Tells the host of the exceptions that a script does not handle, before fsi or the runtime prints them.
[<RequireQualifiedAccess>]
module internal Uncaught =
    let watch (notice: exn -> unit) : unit =
        // fsi has no hook for this. But it calls a script by reflection, which wraps whatever escapes, once the
        // script's own handlers and finally blocks have had their turn.
        AppDomain.CurrentDomain.FirstChanceException.Add(fun thrown ->
            if thrown.Exception :? TargetInvocationException then
                notice thrown.Exception)

        // From a thread that the script started.
        AppDomain.CurrentDomain.UnhandledException.Add(fun thrown ->
            match thrown.ExceptionObject with
            | :? exn as error -> notice error
            | _ -> ())
