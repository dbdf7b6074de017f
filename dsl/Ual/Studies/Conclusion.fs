namespace Ual

open System.IO
open Ual.Engine.Continuation

/// How the run of a study ends: its last lines, its exit code, and whether the script may go on.
[<RequireQualifiedAccess>]
module internal Conclusion =
    let private exitCode (expectsStops: bool) (cases: CaseResult<'Case> list) : int =
        let isExpected (case: CaseResult<'Case>) = case.IsComplete || (expectsStops && case.Status = Status.Stopped)

        if List.forall isExpected cases then
            0
        elif cases |> List.forall (fun case -> case.Hash = "" || case.Reason = Outcomes.BadInput) then
            2
        else
            3

    /// Each warning's kind and line. A stored result may have no codes.
    let private warningsOf (summary: RunSummary) : (string * string) list = [
        for index, text in Seq.indexed summary.Warnings do
            match Seq.tryItem index summary.WarningCodes with
            | Some code -> code, $"{text} [{code}]"
            | None -> text, text
    ]

    let private closingLines (results: Results<'Case>) (judged: CaseResult<'Case> list) (solved: int) : string list = [
        let warnings = results.Cases |> List.choose _.Summary |> List.collect warningsOf
        let failures = judged |> List.filter (fun case -> case.Status = Status.Failed)

        yield!
            Wording.abridged 10 [
                for case in failures -> Wording.plain $"case {case.Number} ({case.Label}) failed: {case.Message}"
            ]

        yield!
            Wording.abridged 5 [
                // The figures in a warning differ from case to case; the first stands for its kind.
                for _, alike in List.groupBy fst warnings ->
                    $"""warning ({Wording.count alike.Length "case"}): {snd alike.Head}"""
            ]

        $"{Wording.plain results.Name}: {Wording.tally (results.Cases |> Seq.map (_.Status >> string))}; {solved} solved in this run"
        $"""Report: {Path.Combine(results.Folder, "report.html")}"""
    ]

    /// Results that flags have left incomplete. A script goes on to its other studies, and gets no further than
    /// its first use of these. A program is given them as they are.
    let postponed (session: Session) (results: Results<'Case>) : Results<'Case> =
        if session.IsHosted then results.Postponed else results

    /// Judges the rows that this run answers for: those selected, but for any that it leaves to Slurm.
    let conclude
        (session: Session)
        (expectsStops: bool)
        (selected: bool array)
        (solved: int)
        (results: Results<'Case>)
        : Results<'Case> =
        let submitsOnly = session.Flags.Slurm |> Option.exists (fun slurm -> not slurm.Wait)

        let isPostponed (case: CaseResult<'Case>) =
            case.Status = Status.Unfinished && (submitsOnly || not selected[case.Number - 1])

        let judged = results.Cases |> List.filter (fun case -> selected[case.Number - 1] && not (isPostponed case))
        let anyPostponed = List.exists isPostponed results.Cases
        session.Say(closingLines results judged solved)

        if submitsOnly && anyPostponed then
            session.Say [
                "Follow the job with ual status. The same command then submits what is missing, or collates."
            ]
        else
            session.ExitCode <- max session.ExitCode (exitCode expectsStops judged)

        if anyPostponed then postponed session results else results
