/// What the libraries make public is documented.
module Ual.Tests.DocCommentTests

open System.IO
open System.Reflection
open System.Runtime.CompilerServices
open System.Text.RegularExpressions
open System.Xml.Linq
open Expecto
open FSharp.Reflection

let private dsl = typeof<Ual.Chart>.Assembly

/// The full names of the types, union cases, record fields, functions and members that were written by hand.
let private declared (library: Assembly) = [
    let visible = BindingFlags.Public ||| BindingFlags.Instance ||| BindingFlags.Static ||| BindingFlags.DeclaredOnly
    let generated (item: MemberInfo) = item.IsDefined(typeof<CompilerGeneratedAttribute>, false)

    for kind in library.GetExportedTypes() do
        if not (kind.IsNested && FSharpType.IsUnion(kind.DeclaringType, true)) then
            let name = kind.FullName.Replace('+', '.')
            name

            if FSharpType.IsUnion kind then
                yield! [ for case in FSharpType.GetUnionCases kind -> $"{name}.{case.Name}" ]

            for item in kind.GetMembers visible do
                match item with
                | :? PropertyInfo when not (generated item) -> $"{name}.{item.Name}"
                | :? MethodInfo as method when not (method.IsSpecialName || generated item) ->
                    if not (FSharpType.IsUnion kind && method.IsDefined typeof<CompilationMappingAttribute>) then
                        $"{name}.{item.Name}"
                | _ -> ()
]

let private documented (library: Assembly) =
    set [
        for entry in XDocument.Load(Path.ChangeExtension(library.Location, ".xml")).Descendants(XName.Get "member") do
            if entry.Value.Trim() <> "" then
                Regex.Replace(entry.Attribute(XName.Get "name").Value, @"^.:|``\d+|\(.*", "")
    ]

[<Tests>]
let api =
    testList "api" [
        // The C# compiler checks the engine's.
        test "public F# members have doc comments" {
            let missing = Set.difference (set (declared dsl)) (documented dsl)
            Expect.contains (declared dsl) "Ual.Plot.line" "functions are found"
            Expect.isEmpty missing $"""undocumented: {String.concat ", " missing}"""
        }
    ]
