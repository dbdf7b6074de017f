namespace Ual.Cli

open System
open System.IO
open System.Threading
open Argu
open Ual
open Ual.Engine
open Ual.Engine.Continuation

[<RequireQualifiedAccess>]
type internal VerifyArgument =
    | [<MainCommand; ExactlyOnce>] Folder of dir: string
    | [<Unique>] Sample of n: int
    | [<Unique>] Seed of seed: int
    | [<Unique>] Tolerance of share: string
    | [<Unique>] Jobs of n: int

    interface IArgParserTemplate with
        member this.Usage: string =
            match this with
            | Folder _ -> "a study's folder."
            | Sample _ -> "solve only this many of its cases, chosen at random."
            | Seed _ -> "the seed of that choice (default: 1)."
            | Tolerance _ -> "the largest relative difference in curve, peak force and dissipation (default: 0.001)."
            | Jobs _ -> "the cores to use (default: all)."

/// `ual verify`: solves a study's cases again from its folder alone. It writes nothing.
[<RequireQualifiedAccess>]
module internal VerifyCommand =
    let private positive (flag: string) (value: int option) : int =
        match value with
        | Some value when value < 1 -> raise (InputException $"{flag} must be at least 1, but is {value}.")
        | value -> defaultArg value Int32.MaxValue

    let private toleranceOf (text: string) : float =
        match Option.ofNullable (Formats.NumberText.Parse text) with
        | Some tolerance when tolerance >= 0.0 -> tolerance
        | _ -> raise (InputException $"--tolerance must be a number that is zero or positive, but is '{text}'.")

    /// What may account for a difference. A hash covers the numerical version, so only under the same one does it
    /// show an edit.
    let private noteOn (case: CaseResult<unit>) (definition: CaseDefinition) (agrees: bool) : string =
        let ours = Simulation.NumericalVersion

        match Provenance.versionsOf case.Folder with
        | Some(_, numerical) when numerical <> ours && agrees -> ""
        | Some(ual, numerical) when numerical <> ours ->
            let age = if numerical < ours then "older" else "newer"
            $" Ual {ual} solved it with the {age} numerical version {numerical} (this is {ours}), which may explain that."
        | _ when Formats.CaseFile.Identity definition = case.Hash -> ""
        | Some _ -> " Its case.json or its mesh was edited."
        | None -> " Its case.json was edited, or stored by another numerical version."

    /// Whether a case agrees, and a sentence on it.
    let private judge (tolerance: float) (resources: Resources) (rivals: int) (case: CaseResult<unit>) : bool * string =
        try
            let definition = Formats.CaseFile.Read(Path.Combine(case.Folder, Formats.CaseFile.Name))

            let differences =
                resources.Use(Simulation.EstimateBytes definition, rivals, Verification.compare case definition)

            let what, largest =
                differences
                |> List.maxBy (fun (_, difference) -> if Double.IsNaN difference then infinity else difference)

            let note = noteOn case definition (largest <= tolerance)

            if largest <= tolerance then true, $"agrees to %.2g{largest}.{note}"
            elif Double.IsFinite largest then false, $"DIFFERS in its {what} by %.2g{largest}.{note}"
            else false, $"DIFFERS in its {what}.{note}"
        with :? InputException as error ->
            false, $"DIFFERS: {error.Message}"

    /// Prints a line for each case, and counts those that differ.
    let private verify (tolerance: float) (cores: int) (cases: CaseResult<unit> array) : int =
        let resources, finished = Resources(cores, Resources.AvailableMemory), ref 0

        let check (case: CaseResult<unit>) =
            let agrees, sentence =
                if case.Summary.IsSome then
                    judge tolerance resources cases.Length case
                else
                    false, $"DIFFERS: {case.Message}"

            let count = $"[{Interlocked.Increment &finished.contents}/{cases.Length}]"
            Console.WriteLine(Wording.plain $"{count} {Path.GetFileName case.Folder} ({case.Label}) {sentence}")
            agrees

        cases |> Threads.map cores check |> Seq.filter not |> Seq.length

    let run (arguments: ParseResults<VerifyArgument>) : int =
        let root = Path.GetFullPath(arguments.GetResult VerifyArgument.Folder)
        let tolerance = toleranceOf (arguments.GetResult(VerifyArgument.Tolerance, "0.001"))
        let size = positive "--sample" (arguments.TryGetResult VerifyArgument.Sample)
        let cores = positive "--jobs" (arguments.TryGetResult VerifyArgument.Jobs) |> min Environment.ProcessorCount

        let stored, unsolved =
            [
                for folder, manifest in Manifest.readAll root do
                    yield! (StoredResults.load<unit> folder manifest).Cases
            ]
            |> List.partition (fun case -> case.Summary.IsSome || case.Reason = Outcomes.damaged.Reason)

        if stored.IsEmpty then
            raise (InputException $"{root}: no case of this study has been solved, so there is nothing to verify.")

        let distinct = stored |> List.distinctBy _.Hash |> Array.ofList
        let random = MathNet.Numerics.Random.MersenneTwister(arguments.GetResult(VerifyArgument.Seed, 1), false)
        let order = MathNet.Numerics.Combinatorics.GeneratePermutation(distinct.Length, random)
        let chosen = order |> Array.truncate size |> Array.sort |> Array.map (Array.get distinct)
        let differing = verify tolerance cores chosen

        let left =
            if unsolved.IsEmpty then
                ""
            else
                $""" {Wording.count unsolved.Length "case"} had no result to compare."""

        Console.WriteLine
            $"""{chosen.Length - differing} of {Wording.count chosen.Length "case"} solved again agree within %g{tolerance}.{left}"""

        if differing = 0 then ExitCode.Complete else ExitCode.Stopped
