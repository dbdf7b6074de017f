namespace Ual.Cli

/// What the tool tells its caller.
[<RequireQualifiedAccess>]
module internal ExitCode =
    [<Literal>]
    let Complete = 0

    /// A defect of the tool itself.
    [<Literal>]
    let Defect = 1

    [<Literal>]
    let BadInput = 2

    /// Stopped before the end, with the partial results kept.
    [<Literal>]
    let Stopped = 3

    [<Literal>]
    let Interrupted = 130
