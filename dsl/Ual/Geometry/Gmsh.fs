/// Unstructured meshes from the gmsh program, which runs once for each distinct geometry.
module internal Ual.Gmsh

open System
open System.Diagnostics
open System.IO
open System.Security.Cryptography
open System.Text
open Ual.Engine.Elements
open Ual.Engine.Formats
open Ual.Engine.Meshes

let private patience = TimeSpan.FromMinutes 20.0
let private maxElements = 1e7

/// gmsh ran but gave no sound mesh, which another filling may.
exception private NotMeshed of cause: string

let private launch (folder: string) : ProgramResult =
    let program = Environment.GetEnvironmentVariable "UAL_GMSH" |> Option.ofObj |> Option.defaultValue "gmsh"

    let words = [ "shape.geo"; "-2"; "-v"; "2"; "-format"; "msh22"; "-o"; "shape.msh" ]
    let options = ProcessStartInfo(program, words, WorkingDirectory = folder)

    // Gmsh reads the options that its user has saved from here.
    options.Environment["GMSH_HOME"] <- folder

    let ended =
        try
            Programs.tryRunWithin patience options
        with :? TimeoutException ->
            Mistake.refuse
                $"gmsh did not finish in {Mistake.number patience.TotalMinutes} minutes. Use larger elements."

    match ended with
    | Some result -> result
    | None ->
        Mistake.refuse (
            "This geometry has round or slanted lines or is `unstructured`, "
            + $"so it needs the program gmsh, but '{program}' could not be started. "
            + "Install it (`apt install gmsh`, `brew install gmsh`, or from https://gmsh.info) and put it on the PATH, "
            + "or set UAL_GMSH to its full path."
        )

let private read (file: string) : Mesh * byte array = MeshFile.Read(file).Mesh, File.ReadAllBytes file

let private runIn (folder: string) (script: string) : Mesh * byte array =
    File.WriteAllText(Path.Combine(folder, "shape.geo"), script)
    use _ = AppDomain.CurrentDomain.ProcessExit.Subscribe(fun _ -> Directory.Delete(folder, true))
    let gmsh = launch folder
    let failure (cause: string seq) = raise (NotMeshed(String.Join(' ', cause)))
    let file = Path.Combine(folder, "shape.msh")

    let complaints =
        (gmsh.Errors + "\n" + gmsh.Output).Split('\n') |> Array.filter _.StartsWith("Error", StringComparison.Ordinal)

    if gmsh.ExitCode <> 0 || complaints.Length > 0 then
        failure (complaints |> Seq.truncate 3 |> Seq.map _.Trim())
    else
        Mistake.attempt (fun () -> read file) |> Result.defaultWith failure

let private run (script: string) : Mesh * byte array =
    let folder = Directory.CreateTempSubdirectory "ual-gmsh-"

    try
        runIn folder.FullName script
    finally
        folder.Delete true

let private nameOf (script: string) : string =
    Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes script), 0, 10) + ".msh"

let private fileOf (context: Context) (script: string) : FileInfo option =
    context.MeshFolder |> Option.map (fun folder -> FileInfo(Path.Combine(folder, nameOf script)))

let private meshOf (context: Context) (script: string) : Mesh =
    let name, stored = nameOf script, fileOf context script

    // A file that a full disk or a broken copy has cut short is made again.
    let obtain () =
        stored
        |> Option.filter _.Exists
        |> Option.bind (fun file -> Mistake.attempt (fun () -> read file.FullName) |> Result.toOption)
        |> Option.defaultWith (fun () -> run script)

    let mesh, content =
        try
            context.GmshMeshes.GetOrAdd(name, lazy (obtain ())).Value
        with _ ->
            // In a notebook, gmsh may have been installed by the next try.
            context.GmshMeshes.TryRemove name |> ignore
            reraise ()

    for file in stored |> Option.filter (fun file -> not file.Exists || file.Length <> content.Length) |> Option.toList do
        OutputFile.CreateFolder(string file.DirectoryName)
        OutputFile.Write(file.FullName, content)

    mesh

/// The first mesh of one shape alone that these scripts give.
let rec private firstOf (context: Context) (shape: Shape) (scripts: string list) : Mesh =
    // A failure leaves no file, so a later script's mesh is what tells a node without gmsh to pass it over.
    let isKnown (script: string) : bool =
        context.GmshMeshes.ContainsKey(nameOf script) || fileOf context script |> Option.exists _.Exists

    let script, later = scripts.Head, scripts.Tail

    if List.exists isKnown later then
        firstOf context shape later
    else
        try
            match meshOf context script with
            | mesh when later.IsEmpty || mesh.Shapes |> Array.forall ((=) shape) -> Some mesh
            | _ -> None
        with
        | NotMeshed _ when not later.IsEmpty -> None
        | NotMeshed cause ->
            Mistake.refuse
                $"gmsh could not mesh the geometry; check that its cuts leave a body, and `refine` any thin strip. {cause}"
        |> Option.defaultWith (fun () -> firstOf context shape later)

/// A plane mesh of one shape.
let mesh (context: Context) (shape: Shape) (size: float) (zones: FineZone list) (geometry: Geometry) : Mesh =
    let cells (box: Interval array) (side: float) = (box[0].Length / side + 1.0) * (box[1].Length / side + 1.0)

    let estimate =
        cells (Contours.bounds geometry.Contour) size
        + List.sumBy (fun (zone: FineZone) -> cells zone.Box zone.Size) zones

    if estimate > maxElements then
        Mistake.refuse
            $"The mesh would have about {Mistake.number (round estimate)} elements, too many for gmsh. Use larger ones."

    let fillings =
        if shape = Shape.Tri3 || shape = Shape.Tri6 then
            [ GmshScript.Filling.Triangles ]
        else
            [
                GmshScript.Filling.Recombined
                GmshScript.Filling.Subdivided
                GmshScript.Filling.SimplySubdivided
                GmshScript.Filling.SubdividedTriangles
            ]

    let quadratic = shape = Shape.Tri6 || shape = Shape.Quad8
    firstOf context shape [ for filling in fillings -> GmshScript.text filling quadratic size zones geometry ]
