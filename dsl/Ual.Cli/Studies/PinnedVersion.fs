namespace Ual.Cli

open System.Text.RegularExpressions
open Ual
open Ual.Engine

/// Where a script's copy of Ual comes from.
[<RequireQualifiedAccess>]
type internal Supplier =
    | Tool
    | NuGet

/// Decides which version of Ual runs a script that names one.
[<RequireQualifiedAccess>]
module internal PinnedVersion =
    /// A #r line for one of our packages.
    let reference: Regex =
        Regex(
            """^[ \t]*#r[ \t]+@?"\s*nuget\s*:\s*(?<package>Ual(\.Engine)?)\s*(,\s*(Version\s*=\s*)?(?<range>\[?(?<version>[^"\]\s]*)\]?)\s*)?" *""",
            RegexOptions.Multiline ||| RegexOptions.IgnoreCase ||| RegexOptions.CultureInvariant
        )

    let private isLater (version: string) : bool =
        let numbers (text: string) = [ for part in Regex.Matches(text.Split('-')[0], "[0-9]{1,9}") -> int part.Value ]
        numbers version > numbers Provenance.version

    let private settle (scratch: string) (sources: SourceFile list) (onSlurm: bool) (pin: Match) : Supplier * string =
        let asked, ours = pin.Groups["version"].Value, Provenance.version

        let instead (why: string) =
            Supplier.Tool,
            $"The script asks for Ual {asked}, {why}. It runs with this tool's Ual {ours}, whose results may differ."

        if onSlurm && not (isLater asked) then
            instead "but compute nodes solve with this tool"
        else
            match PackageFeeds.tryFetch scratch sources pin.Groups["package"].Value pin.Groups["range"].Value with
            | Some found when found <> ours ->
                Supplier.NuGet,
                $"The script asks for Ual {asked} and this tool is {ours}. It runs with Ual {found} from NuGet."
            | None when isLater asked ->
                raise (
                    InputException
                        $"The script asks for Ual {asked}, which NuGet cannot supply, and this tool is the older {ours}. Update the tool, or change the version in the script's #r line."
                )
            | _ -> instead "which NuGet cannot supply"

    /// The supplier, and what to tell the user if the script names a version other than the tool's. A later version
    /// runs the scripts of an earlier one, so the tool can stand in for that.
    let choose (scratch: string) (sources: SourceFile list) (onSlurm: bool) : Supplier * string option =
        let isOther (pin: Match) = not (List.contains pin.Groups["version"].Value [ ""; "*"; Provenance.version ])

        match sources |> Seq.collect (fun file -> reference.Matches file.Text) |> Seq.tryFind isOther with
        | None -> Supplier.Tool, None
        | Some pin ->
            let supplier, notice = settle scratch sources onSlurm pin
            supplier, Some notice
