namespace Ual

open System.IO

/// What --preview shows of a study: some of its cases, unsolved.
[<RequireQualifiedAccess>]
module internal Previews =
    let private most = 12

    /// Draws cases, each given by its number, its label and its problem. A mistake sets the exit code.
    let show
        (session: Session)
        (folder: string)
        (name: string)
        (cases: (int * string * (unit -> Problem)) array)
        : unit =
        let shown = Spread.atMost most cases
        OutputFolder.create session.Root
        session.Say [ $"""{Wording.plain name}: previewing {shown.Length} of {Wording.count cases.Length "case"}""" ]

        for number, label, define in shown do
            session.Interrupt.ThrowIfCancellationRequested()

            session.Say [
                Wording.plain (
                    if label = "" || label = $"case {number}" then
                        $"case {number}"
                    else
                        $"case {number} ({label})"
                )
            ]

            try
                let definition = Problem.resolveIn session (define ())
                let path = Path.Combine(folder, $"preview-{number}.svg")
                Output.save path (Preview.svg definition)
                session.Say [ for line in Preview.lines definition @ [ $"Wrote {path}" ] -> "  " + Wording.plain line ]
            with error when not (Postponed.caused error || error :? IOException) ->
                session.Say [ "  failed: " + Wording.plain (Outcomes.ofException error).Message ]
                session.ExitCode <- 2
