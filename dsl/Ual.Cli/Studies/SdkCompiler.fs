namespace Ual.Cli

open System
open System.Collections
open System.IO
open System.Reflection
open System.Runtime.InteropServices
open System.Runtime.Loader

/// Loads the compiler beside this tool, with the FSharp.Core that it was built for.
[<Sealed>]
type private CompilerContext(folder: string) =
    inherit AssemblyLoadContext "F# compiler"

    override this.Load(name: AssemblyName) : Assembly | null =
        let path = Path.Combine(folder, $"{name.Name}.dll")
        if File.Exists path then this.LoadFromAssemblyPath path else null

/// The F# compiler of the installed SDK, in this process, so that it is warm from its second script on.
/// It is called by reflection, since it belongs to the SDK and not to this tool.
[<RequireQualifiedAccess>]
module internal SdkCompiler =
    /// The folder of the newest version that goes with this runtime.
    let private newest (parts: string array) : string option =
        let root =
            Path.GetFullPath(Path.Combine [| RuntimeEnvironment.GetRuntimeDirectory(); "../../.."; yield! parts |])

        let versionOf (folder: string) : Version option =
            match Version.TryParse(Path.GetFileName folder) with
            | true, NonNull version when version.Major = Environment.Version.Major -> Some version
            | _ -> None

        (if Directory.Exists root then Directory.GetDirectories root else [||])
        |> Array.filter (versionOf >> Option.isSome)
        |> Array.sortBy versionOf
        |> Array.tryLast

    /// The compiler's folder, and that of the framework's reference assemblies.
    let folders: (string * string) option =
        (newest [| "sdk" |], newest [| "packs"; "Microsoft.NETCore.App.Ref" |])
        ||> Option.map2 (fun sdk pack ->
            Path.Combine(sdk, "FSharp"), Path.Combine(pack, "ref", $"net{Environment.Version.Major}.0"))

    /// Calls a method with nothing for its optional arguments.
    let private call (target: objnull) (method: MethodInfo) (given: objnull array) : obj =
        nonNull (
            method.Invoke(
                target,
                Array.init (method.GetParameters().Length) (fun i -> if i < given.Length then given[i] else null)
            )
        )

    let private property (name: string) (target: obj) : objnull =
        nonNull(target.GetType().GetProperty name).GetValue target

    let private checker: Lazy<obj> =
        lazy
            let service =
                CompilerContext(fst folders.Value).LoadFromAssemblyName(AssemblyName "FSharp.Compiler.Service")

            let kind = nonNull (service.GetType "FSharp.Compiler.CodeAnalysis.FSharpChecker")
            call null (nonNull (kind.GetMethod "Create")) [||]

    /// As fsi prints it.
    let private describe (diagnostic: obj) : string =
        let read (name: string) = property name diagnostic
        let file, line, column = read "FileName", read "StartLine", (unbox<int>(read "StartColumn")) + 1
        $"""{file}({line},{column}): {(string (read "Severity")).ToLowerInvariant()} {read "ErrorNumberText"}: {read "Message"}"""

    /// The warnings if it compiles these arguments, and nothing if it cannot for any reason.
    let tryCompile (arguments: string list) : string list option =
        try
            let references = [ for file in Directory.GetFiles(snd folders.Value, "*.dll") -> "-r:" + file ]
            let words = Array.ofList ([ "fsc"; "--noframework"; "--targetprofile:netcore" ] @ references @ arguments)
            let pending = call checker.Value (nonNull (checker.Value.GetType().GetMethod "Compile")) [| words |]
            let runner = nonNull (pending.GetType().Assembly.GetType "Microsoft.FSharp.Control.FSharpAsync")

            let run =
                nonNull(runner.GetMethod "RunSynchronously").MakeGenericMethod(pending.GetType().GetGenericArguments())

            let outcome = call null run [| pending |]
            let diagnostics = nonNull (property "Item1" outcome) :?> IEnumerable |> Seq.cast<obj> |> List.ofSeq

            if
                isNull (property "Item2" outcome)
                && diagnostics |> List.forall (fun one -> string (property "Severity" one) <> "Error")
            then
                Some [ for one in diagnostics -> describe one ]
            else
                None
        with _ ->
            None
