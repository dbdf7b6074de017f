/// Describes a library's public API as text, and compares two such records.
module Ual.Tests.ApiRecord

open System
open System.Reflection
open System.Text.RegularExpressions
open PublicApiGenerator

let describe (library: Assembly) =
    let noise = [|
        "System.Diagnostics.DebuggerDisplayAttribute"
        "System.Diagnostics.CodeAnalysis.DynamicDependencyAttribute"
        typeof<SerializableAttribute>.FullName
        typeof<CompilationMappingAttribute>.FullName
        typeof<CompilationRepresentationAttribute>.FullName
    |]

    let options = ApiGeneratorOptions(IncludeAssemblyAttributes = false, ExcludeAttributes = noise)
    let text = library.GeneratePublicApi(options).ReplaceLineEndings "\n"
    // Shortened, for a record that is read in diffs.
    Regex.Replace(text, @"\n +(?=\d)|(Microsoft\.FSharp\.(Core|Collections)|System\.Collections\.Generic)\.", "")
    + "\n"

type private Fact =
    /// What a program may rely on, which must stay.
    | Offers of place: string * what: string
    /// What a program must go along with, which may not be added to a type that it knows.
    | Demands of place: string * what: string

/// The facts of one declaration, apart from its attributes, and the name that it gives to what is inside it.
let private factsOf (place: string) (line: string) =
    let kind =
        Regex.Match(
            line,
            @"^(?<modifiers>.*?)\b(?<name>(class|struct|interface|enum) .+?)( : (?<bases>.+?))?( \{ \})?$"
        )

    if line.StartsWith "namespace " then
        line, []
    elif kind.Success && not (line.Contains '(') then
        let inside = $"""{place}, {kind.Groups["name"].Value}"""
        let bases = Regex.Matches(kind.Groups["bases"].Value, @"[\w.]+(<[^:]*?>+)?") |> Seq.map _.Value

        inside,
        [
            Offers(inside, "exists")
            for name in bases do
                Offers(inside, name)
            for word in Regex.Matches(kind.Groups["modifiers"].Value, "sealed|abstract|static") do
                Demands(inside, word.Value)
        ]
    else
        let plain =
            Regex.Replace(line, @"\b(required|abstract|virtual|override) |(?<=NumericalVersion) = \d+|( \{.*\}|;)$", "")

        $"{place}, {plain}",
        [
            Offers(place, plain)
            for accessor in Regex.Matches(line, @"\b(get|set|init);") do
                Offers(place, $"{plain} {accessor.Value}")
            if Regex.IsMatch(line, @"\b(abstract|virtual) ") then
                Offers(place, $"{plain} can be overridden")
            if Regex.IsMatch(line, @"\b(required|abstract) ") || place.Contains ", interface " then
                Demands(place, line)
        ]

let private facts (record: string) =
    // By depth, the names of the declarations that the current line is inside.
    let places = Collections.Generic.Dictionary(dict [ -1, "" ])
    let attributes = ResizeArray()

    set [
        // A long declaration goes on in a line that is indented further than a brace would take it.
        for text in Regex.Replace(record, @"\n {16,}", " ").Split '\n' do
            let line, depth = text.Trim(), (text.Length - text.TrimStart().Length) / 4

            if line.StartsWith '[' then
                attributes.Add line
            elif line.Length > 1 then
                let name, found = factsOf places[depth - 1] line
                places[depth] <- name
                yield! found

                for attribute in attributes do
                    if attribute = "[RequireQualifiedAccess]" then
                        Demands(name, attribute)
                    elif Regex.IsMatch(attribute, "AutoOpen|CompilationArgumentCounts|TupleElementNames|Extension") then
                        Offers(name, attribute)

                attributes.Clear()
    ]

/// What would break a program that was written against the earlier record.
let breaks (earlier: string) (later: string) =
    let before, after = facts earlier, facts later

    [
        for fact in before - after do
            match fact with
            | Offers(place, what) -> $"{place} has lost: {what}"
            | Demands _ -> ()
        for fact in after - before do
            match fact with
            | Demands(place, what) when before.Contains(Offers(place, "exists")) -> $"{place} now demands: {what}"
            | _ -> ()
    ]
