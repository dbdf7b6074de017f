namespace Ual

open System
open Ual.Engine

/// What a study is, apart from its cases. Provenance is for display: versions, script, commit, machine, time.
type internal StudyHeading = { Name: string; Folder: string; Provenance: (string * string) list }

/// The cases of a study with their results, in the grid's order.
[<Sealed>]
type Results<'Case> private (heading: StudyHeading, cases: CaseResult<'Case> list, isPostponed: bool) =
    let read () : CaseResult<'Case> list = if isPostponed then raise (PostponedException heading.Name) else cases

    internal new(heading: StudyHeading, cases: CaseResult<'Case> list) = Results(heading, cases, false)

    /// The same study with cases that cannot be read, so that nothing is concluded from a part of them.
    member internal _.Postponed: Results<'Case> = Results(heading, cases, true)

    member internal _.Heading: StudyHeading = heading

    /// The study's name.
    member _.Name: string = heading.Name

    /// The full path of the study's folder.
    member _.Folder: string = heading.Folder

    /// Versions, script, commit, machine and time of the last run.
    member _.Provenance: (string * string) list = heading.Provenance

    /// Every case, whatever its status. All have the same columns in the same order.
    member _.Cases: CaseResult<'Case> list = read ()

    /// The name and the number of cases.
    override _.ToString() : string = $"{heading.Name} ({cases.Length} cases)"

    interface Collections.Generic.IEnumerable<CaseResult<'Case>> with
        member _.GetEnumerator() : Collections.Generic.IEnumerator<CaseResult<'Case>> =
            (Seq.ofList (read ())).GetEnumerator()

        member _.GetEnumerator() : Collections.IEnumerator = (read () :> Collections.IEnumerable).GetEnumerator()

/// Selects from results and adds to them.
[<RequireQualifiedAccess>]
module Results =
    /// The cases that pass a test.
    let filter (keep: CaseResult<'Case> -> bool) (results: Results<'Case>) : Results<'Case> =
        Results(results.Heading, List.filter keep results.Cases)

    /// The cases whose record passes a test.
    let where (keep: 'Case -> bool) (results: Results<'Case>) : Results<'Case> =
        results |> filter (fun result -> keep result.Case)

    /// The cases that reached their end.
    let complete (results: Results<'Case>) : Results<'Case> = results |> filter _.IsComplete

    /// The first case whose record passes a test.
    let find (wanted: 'Case -> bool) (results: Results<'Case>) : CaseResult<'Case> =
        results.Cases
        |> List.tryFind (fun result -> wanted result.Case)
        |> Option.defaultWith (fun () -> raise (InputException $"No case of '{results.Name}' is the one asked for."))

    /// Splits the cases by a key of their record, in order of first appearance.
    let groupBy (key: 'Case -> 'Key) (results: Results<'Case>) : ('Key * Results<'Case>) list =
        results.Cases
        |> List.groupBy (fun result -> key result.Case)
        |> List.map (fun (group, cases) -> group, Results(results.Heading, cases))

    /// Adds a column, or replaces a derived one. It is empty for cases that failed or are unfinished, and for NaN.
    let derive (column: string) (value: CaseResult<'Case> -> float) (results: Results<'Case>) : Results<'Case> =
        let add (result: CaseResult<'Case>) =
            let number = if result.Summary.IsSome then value result else nan
            let cell = if Double.IsNaN number then Cell.Missing else Cell.Number number
            let others = result.Derived |> List.filter (fun (name, _) -> name <> column)
            CaseResult(result.Case, { result.Row with Derived = others @ [ column, cell ] })

        Results(results.Heading, List.map add results.Cases)
