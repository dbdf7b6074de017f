namespace Ual.Cli

open Argu
open Ual.Engine
open Ual.Engine.Formats

[<RequireQualifiedAccess>]
module internal Arguments =
    /// Parses the words after a command. The tests check the arguments' structure, which would slow every start.
    let parse<'Argument when 'Argument :> IArgParserTemplate>
        (command: string)
        (words: string array)
        : ParseResults<'Argument> =
        ArgumentParser
            .Create<'Argument>(programName = $"ual {command}", usageStringCharacterWidth = 100, checkStructure = false)
            .ParseCommandLine(words)

    /// The value of a flag that takes a positive number, whatever the locale.
    let positive (flag: string) (text: string) : float =
        match NumberText.TryParse text with
        | true, value when value > 0.0 -> value
        | _ -> raise (InputException(NumberText.Complaint(flag, text, "a positive number")))
