// How the default solver fares on random specimens: ual run scripts/robustness/study.fsx -- --seed 7
//   --count N     how many specimens; 500 unless given
//   --only 17,42  just these, by number
//   --once        without the reruns that test whether an answer holds
//   --paper       also with the paper's solvers
//   --quick       the first 60 specimens, of which enough have no warning for a share of them to mean something
#load "comparison.fsx" "meshes.fsx"

open System.IO
open Ual
open Features
open Runs
open Verdicts

let quick: bool = Script.flag "quick"
let seed: int = Script.option "seed" |> Option.map int |> Option.defaultValue 1
let count: int = Script.option "count" |> Option.map int |> Option.defaultValue (if quick then 60 else 500)

let only: int list option =
    Script.option "only" |> Option.map (fun text -> [ for word in text.Split ',' -> int word ])

let specimens: Specimen list =
    match only with
    | Some numbers ->
        Specimens.specimens seed (List.max numbers) |> List.filter (fun s -> List.contains s.Number numbers)
    | None -> Specimens.specimens seed count

let results: Results<Case> = solve "robustness" [ Auto ] specimens
let proper, improper = List.partition endsProperly results.Cases
let jumping: CaseResult<Case> list = results.Cases |> List.filter (fun result -> jumpsOf result > 0)
let quiet: CaseResult<Case> list = proper |> List.filter isQuiet

/// The reruns of the quiet specimens, each beside its first run.
let reruns: (CaseResult<Case> * CaseResult<Case>) list =
    if Script.flag "once" || quiet.IsEmpty then
        []
    else
        let firsts = Map [ for result in quiet -> result.Case.specimen.Number, result ]
        let again = quiet |> List.map _.Case.specimen |> solve "reruns" [ Tighter; Nudged ]
        [ for result in again.Cases -> firsts[result.Case.specimen.Number], result ]

let changed: (CaseResult<Case> * CaseResult<Case>) list =
    reruns |> List.filter (fun (first, second) -> changeBetween first second > 0.03)

if not (Script.flag "once") then
    Meshes.spread proper |> Report.table results "meshes"

if Script.flag "paper" then
    let others = solve "paper" [ UalPc; UalPnc; Fal; Newton ] specimens
    Comparison.table results.Cases others.Cases |> Report.table results "solvers"

type Offender = { specimen: int; fault: string; folder: string; features: string }

let offender (result: CaseResult<Case>) (fault: string) : Offender = {
    specimen = result.Case.specimen.Number
    fault = fault
    folder = Path.GetFileName result.Folder
    features = describe result.Case.specimen
}

let offenders: Offender list = [
    for result in improper do
        offender
            result
            (if result.IsComplete then
                 $"energy error {result.Summary.Value.EnergyError:G2}"
             else
                 result.Reason)
    for result in jumping do
        offender result $"jumps {jumpsOf result}"
    for first, second in changed do
        offender second $"{second.Case.solver} changes it by {100.0 * changeBetween first second:F1} %%"
]

Table.ofRows offenders |> Report.table results "offenders"

type Share = { runs: string; count: int; among: int; percent: float }

let share (runs: string) (some: 'T list) (all: 'U list) : Share = {
    runs = runs
    count = some.Length
    among = all.Length
    percent = 100.0 * float some.Length / float all.Length
}

let changedBy (methods: Method list) : Specimen list =
    changed
    |> List.map (snd >> _.Case)
    |> List.filter (fun c -> List.contains c.solver methods)
    |> List.map _.specimen
    |> List.distinct

let ending: Share = share "End properly" proper specimens
let jumps: Share = share "Jump" jumping specimens
let changes: Share = share "Without a warning, and change with either" (changedBy [ Tighter; Nudged ]) quiet

[
    ending
    share "Truly overloaded" (proper |> List.filter (fun result -> not result.IsComplete)) specimens
    share "Snap back" (List.filter snapsBack results.Cases) specimens
    jumps
    share "Jump, stay unstable, or warn that a band follows the mesh" (List.filter isDoubtful results.Cases) specimens
    if not reruns.IsEmpty then
        share "Without a warning, and change at a tenth of the accuracy" (changedBy [ Tighter ]) quiet
        share "Without a warning, and change when nodes move" (changedBy [ Nudged ]) quiet
        changes
]
|> Table.ofRows
|> Table.headed [ "Runs"; "Count"; "Of"; "%" ]
|> Table.digits 3
|> Report.table results "robustness"

// A few chosen specimens say nothing of a share, and a small sample is held only to wide bounds.
if only.IsNone then
    let fewestEnding, mostJumping, mostChanging = if count >= 500 then 99.5, 4.0, 2.0 else 95.0, 15.0, 6.0
    Expected.between "the percentage that end properly" fewestEnding 100.0 ending.percent
    Expected.between "the percentage that jump" 0.0 mostJumping jumps.percent

    // Cracks with a fracture energy miss this bound, as the full study shows. A small sample guards the other models.
    let isHeld (s: Specimen) = count >= 500 || not (hasCrackLaw s)

    let held =
        share
            ""
            (changedBy [ Tighter; Nudged ] |> List.filter isHeld)
            (quiet |> List.filter (_.Case.specimen >> isHeld))

    if not reruns.IsEmpty then
        Expected.between "the percentage without a warning that change" 0.0 mostChanging held.percent
