/// What a compiled program can bind to in a library. It covers what the F# compiler generates, such as union cases.
module Ual.Tests.Signatures

open System.Text.RegularExpressions
open Mono.Cecil

let rec private ofType (kind: TypeDefinition) = [
    let own (signature: string) = signature.Replace(kind.FullName + "::", "")

    if kind.IsPublic || kind.IsNestedPublic then
        $"""{kind.FullName}: {if kind.IsValueType then "value" else "reference"} type"""

        for field in kind.Fields do
            // Constants are copied into their users. This one is meant to change.
            if field.IsPublic && field.Name <> "NumericalVersion" then
                $"""{kind.FullName}: {own field.FullName}{if field.HasConstant then $" = {field.Constant}" else ""}"""

        for method in kind.Methods do
            if method.IsPublic || (method.IsFamily && not kind.IsSealed) then
                $"""{kind.FullName}: {if method.IsStatic then "static " else ""}{own method.FullName}"""

        yield! Seq.collect ofType kind.NestedTypes
]

let ofLibrary (path: string) =
    use library = ModuleDefinition.ReadModule path

    [
        for signature in Seq.collect ofType library.Types ->
            Regex.Replace(signature, @"(Microsoft\.FSharp\.(Core|Collections)|System(\.\w+)*)\.", "")
    ]
