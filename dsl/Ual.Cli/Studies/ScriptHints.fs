namespace Ual.Cli

open System
open System.Reflection
open System.Text.RegularExpressions
open Ual.Engine.Formats

/// Plain words for the slips of people who come to F# from MATLAB or Python.
[<RequireQualifiedAccess>]
module internal ScriptHints =
    let private members: Lazy<MemberInfo array> =
        lazy
            typeof<Ual.Problem>.Assembly.GetExportedTypes()
            |> Array.collect _.GetMembers(BindingFlags.Public ||| BindingFlags.Static ||| BindingFlags.DeclaredOnly)

    let private isOpen (item: MemberInfo) : bool = nonNull(item.DeclaringType).IsDefined(typeof<AutoOpenAttribute>)

    /// How many arguments each of our functions takes one after another, where that is more than one.
    let private curried: Lazy<Map<string, int>> =
        lazy
            Map [
                for item in members.Value do
                    match item.GetCustomAttribute<CompilationArgumentCountsAttribute>() with
                    | NonNull counts when Seq.forall ((=) 1) counts.Counts ->
                        let owner = nonNull(item.DeclaringType).Name.Replace("Module", "")
                        (if isOpen item then item.Name else $"{owner}.{item.Name}"), Seq.length counts.Counts
                    | _ -> ()
            ]

    let private foreign: Map<string, string> =
        Map [
            "linspace", "Grid.linear 0.0 1.0 5"
            "logspace", "Grid.log 1e-8 1e-6 3"
            "arange", "Grid.steps 0.0 0.1 1.0"
            "range", "[ 0 .. 9 ]"
            "len", "List.length items"
            "numel", "List.length items"
            "print", "printfn $\"{value}\""
            "disp", "printfn $\"{value}\""
            "fprintf", "printfn $\"{value}\""
            "pi", "System.Math.PI"
            "True", "true"
            "False", "false"
            "def", "let name argument = ..."
            "import", "open Ual"
        ]

    let private tryMatch (pattern: string) (text: string) : Match option =
        Some(Regex.Match(text, pattern)) |> Option.filter _.Success

    /// One of our functions that takes its arguments in a row, called with them in brackets.
    let private call (line: string) : string option =
        Regex.Matches(line, @"(?<![\w.])([\w.]+)\s*(?=\(((?>[^()]|(?<in>\()|(?<-in>\)))*)(?(in)(?!))\))")
        |> Seq.tryPick (fun found ->
            let arguments = Regex.Split(found.Groups[2].Value, @",(?![^(\[]*[)\]])") |> Array.map _.Trim()
            let name = found.Groups[1].Value

            let alone (argument: string) =
                if argument.Contains ' ' && not (argument.StartsWith '"') then
                    $"({argument})"
                else
                    argument

            // These take a pair as one of their arguments.
            if
                arguments.Length > 1
                && not (name.StartsWith "with")
                && curried.Value.TryFind name |> Option.exists (fun count -> count >= arguments.Length)
            then
                Some
                    $"""`{name}` takes its arguments with blanks between them: ({name} {String.Join(' ', Array.map alone arguments)})."""
            else
                None)

    let private unknown (source: string array) (name: string) : string =
        let own =
            source
            |> Seq.collect (fun line -> Regex.Matches(line, @"\blet (?:rec |mutable )?(\w+)"))
            |> Seq.map _.Groups[1].Value

        let known =
            members.Value |> Seq.filter isOpen |> Seq.map _.Name |> Seq.append own |> Seq.distinct |> Array.ofSeq

        match foreign.TryFind name with
        | Some instead -> $"In F#, write {instead}"
        | None when Array.contains name known -> $"Define `{name}` above the line that uses it."
        | None -> Spelling.Suggest(name, known)

    /// A hint for the compiler's message on a line of a source, counted from 1.
    let tryFind (source: string array) (number: int) (message: string) : string option =
        let code (text: string) =
            Regex.Replace(
                text,
                @"""[^""]*""|//.*",
                fun (found: Match) -> if found.Value.StartsWith '"' then "\"…\"" else ""
            )

        let line = code source[number - 1]
        let says (pattern: string) = Regex.IsMatch(message, pattern, RegexOptions.Singleline)
        let commas = @"(?<![\w)\]])\[[^\[\];]*?[\w)""] *, *[^\[\];]*\]"

        let listAbove =
            source[.. number - 1]
            |> Array.tryFindIndexBack (fun text -> Regex.IsMatch(Regex.Replace(code text, @"\([^()]*\)", "x"), commas))

        [
            tryMatch @"[\w)]\s*\^\s*[\w(-]" line
            |> Option.map (fun _ -> "F# writes a power with **, as in 10.0 ** 2.0.")
            tryMatch "!=|~=" line |> Option.map (fun _ -> "F# writes 'is not equal to' as <>.")
            tryMatch "[^=<>]==[^=]" line |> Option.map (fun _ -> "F# compares with a single =.")
            tryMatch @"^\s*(%|# )" line |> Option.map (fun _ -> "A comment begins with //.")
            tryMatch @"The value or constructor '(\w+)' is not defined" message
            |> Option.map (fun found -> unknown source found.Groups[1].Value)
            tryMatch @"settable return property '(\w+)'.*signature(.*)" (message.ReplaceLineEndings " ")
            |> Option.map (fun found ->
                Spelling.Suggest(
                    found.Groups[1].Value,
                    [| for name in Regex.Matches(found.Groups[2].Value, @"(?<![.\w])\w+(?=:)") -> name.Value |]
                ))
            call source[number - 1]
            if says @"tuple|\w \* \w" then
                listAbove
                |> Option.map (fun index ->
                    $"Commas make a tuple. Part the items of a list by semicolons, as in [ 1.0; 2.0 ], on line {index + 1}.")
            if says @"\bfloat\b.*\bint\b|\bint\b.*\bfloat\b" then
                Some
                    "F# keeps whole numbers and floats apart: write 100.0 for 100, or convert by `float n`. Counts and seeds are whole."
        ]
        |> List.tryPick id
