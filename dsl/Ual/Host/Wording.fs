namespace Ual

open System

/// The lines in which a study tells what it does.
[<RequireQualifiedAccess>]
module internal Wording =
    /// The user's text on one line, without the characters that steer a terminal.
    let plain (text: string) : string = text |> String.map (fun letter -> if Char.IsControl letter then ' ' else letter)

    let count (number: int) (noun: string) : string = if number = 1 then $"1 {noun}" else $"{number} {noun}s"

    /// The first lines of a list, and how many more there are.
    let abridged (most: int) (lines: string list) : string list =
        if lines.Length <= most then
            lines
        else
            List.truncate most lines @ [ $"and {lines.Length - most} more" ]

    let outcome (outcome: Outcome) : string =
        match outcome.Summary with
        | Some summary when summary.Complete ->
            let mesh =
                if summary.MeshError.HasValue then
                    $", mesh error %.2g{100.0 * summary.MeshError.Value} %%"
                else
                    ""

            $"complete, peak force %.6g{summary.PeakForce}{mesh}, %.2f{summary.Seconds} s"
        | _ -> plain $"{outcome.Status}. {outcome.Message}"

    /// How many there are of each word, as in "10 complete, 2 stopped".
    let tally (words: string seq) : string =
        words
        |> Seq.countBy id
        |> Seq.sort
        |> Seq.map (fun (word, number) -> $"{number} {word}")
        |> String.concat ", "

    let private duplicates (planned: Planned array) : string list = [
        for identity, rows in planned |> Seq.indexed |> Seq.groupBy (fun (_, row) -> row.Entry.Identity) do
            if identity.IsHash && Seq.length rows > 1 then
                let numbers = abridged 8 [ for index, _ in rows -> string (index + 1) ] |> String.concat ", "
                $"duplicates: cases {numbers} are the same problem, which is solved once"
    ]

    /// What a run is about to do, and why.
    let plan (name: string) (planned: Planned array) : string list = [
        let jobs = Plan.jobs planned
        let solved = planned |> Seq.filter (fun row -> row.Job.IsNone && row.Outcome.Summary.IsSome) |> Seq.length
        $"""{plain name}: {count planned.Length "case"}, {solved} cached, {jobs.Length} to solve"""

        let causes = [ for cause, number in jobs |> Array.countBy _.Cause -> $"{number} {cause}" ]

        for line in abridged 8 causes @ abridged 5 (duplicates planned) do
            "  " + plain line
    ]

    /// Rows of cells in aligned columns.
    let table (rows: string list list) : string list =
        let rows = rows |> List.map (List.map plain)
        let widths = List.transpose rows |> List.map (List.map String.length >> List.max)

        [
            for row in rows ->
                String.Join("  ", List.map2 (fun width (cell: string) -> cell.PadRight width) widths row).TrimEnd()
        ]

    /// The selected rows of a grid, with what a run would do about each.
    let grid (selects: int -> bool) (planned: Planned array) : string list =
        table [
            for first in Array.truncate 1 planned do
                [ "case"; yield! List.map fst first.Entry.Parameters; "hash"; "state" ]

            for index, row in Array.indexed planned do
                if selects index then
                    [
                        string (index + 1)
                        yield! row.Entry.Parameters |> List.map (snd >> string)

                        match row.Entry.Identity with
                        | Identity.Hash hash -> hash.Substring(0, 16)
                        | Identity.Undefined _ -> "-"

                        match row.Job with
                        | Some job -> string job.Cause
                        | None when row.Outcome.Status = Status.Complete -> string Status.Complete
                        | None -> outcome row.Outcome
                    ]
        ]
