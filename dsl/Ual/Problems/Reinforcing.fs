/// Turns the paths of bars, and the places where they are read, into coordinates.
module internal Ual.Reinforcing

open System
open Ual.Engine.Elements
open Ual.Engine.Meshes
open Ual.Engine.Model

/// Both ends of each straight stretch of a path.
let rec endsOf (mesh: Mesh) (path: Place) : float array =
    match path with
    | Place.Polyline corners when corners |> List.exists (fun corner -> corner.Length > max mesh.Dimension 2) ->
        Mistake.refuse "`polyline3D` is for solids; use `polyline`."
    | Place.Polyline corners when corners |> List.exists (fun corner -> corner.Length < mesh.Dimension) ->
        Mistake.refuse "a bar in a solid needs three coordinates; use `polyline3D`."
    | Place.Polyline corners ->
        match
            corners |> List.map (Array.take mesh.Dimension) |> List.pairwise |> List.filter (fun (a, b) -> a <> b)
        with
        | [] -> Mistake.refuse "a polyline needs two different points or more."
        | stretches -> Array.concat [ for a, b in stretches -> Array.append a b ]
    | Place.Either(a, b) -> Array.append (endsOf mesh a) (endsOf mesh b)
    | Place.Named name ->
        match NamedSets.Finder mesh.LineSets name with
        | Some ends -> ends
        | None ->
            let names = String.Join(", ", Seq.sort mesh.LineSets.Keys)
            Mistake.refuse $"the mesh has no line elements called \"{name}\"; its sets of lines are [{names}]."
    | _ ->
        Mistake.refuse "a bar runs along a `polyline`, a `polyline3D`, or the `named` line elements of a mesh's file."

/// Reads the bar that passes nearest to a position.
let gauge (mesh: Mesh) (rebars: Rebar seq) (factor: float) (position: float array) (isStress: bool) : BarGauge =
    let dimension = mesh.Dimension

    let distance (bar: Rebar) : float =
        Array.chunkBySize (2 * dimension) bar.Ends
        |> Seq.map (fun ends ->
            Slit.Distance(Vector.From position, Vector.From ends[.. dimension - 1], Vector.From ends[dimension..]))
        |> Seq.min

    if Seq.isEmpty rebars then
        Mistake.refuse "the problem has no `rebar` or `hoop` to read."
    elif position.Length <> max dimension 2 then
        Mistake.refuse $"a point of this mesh has {max dimension 2} coordinates."
    else
        let index, bar = Seq.indexed rebars |> Seq.minBy (snd >> distance)
        BarGauge(index, Array.take dimension position, (if isStress then factor / bar.Area else factor))
