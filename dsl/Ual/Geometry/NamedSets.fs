namespace Ual

open System
open System.Collections.Generic
open Ual.Engine.Meshes

/// What one name stands for in a mesh.
[<Sealed>]
type internal NamedSet(mesh: Mesh, nodes: int array option, elements: int array option, facets: FacetId array option) =
    let nodesOf (element: int) : int array = mesh.NodesOf(element).ToArray()

    let ownFacets: MeshFacet seq option =
        match facets, nodes, elements with
        | Some listed, _, _ -> Some(listed |> Seq.map _.In(mesh))
        | None, None, Some region -> Some(region |> Seq.collect (fun element -> MeshFacet.AllOf(mesh, element)))
        | _ -> None

    let keys =
        lazy (ownFacets |> Option.map (fun own -> HashSet(own |> Seq.map (fun facet -> NodeGroup facet.Nodes))))

    member val Nodes: HashSet<int> =
        match nodes, elements with
        | Some own, _ -> HashSet own
        | None, Some region -> HashSet(Seq.collect nodesOf region)
        | None, None -> HashSet(defaultArg ownFacets Seq.empty |> Seq.collect _.Nodes)

    member val Elements: HashSet<int> option = elements |> Option.map (fun own -> HashSet<int>(own))

    /// Whether it is a set of edges or faces.
    member _.IsSurface: bool = facets.IsSome

    /// Whether it has the edge or face with these nodes. A set of nodes alone has all whose nodes it has.
    member this.Has(facet: int array) : bool =
        match keys.Value with
        | Some own -> own.Contains(NodeGroup facet)
        | None -> Array.forall this.Nodes.Contains facet

    /// The nodes of all that has the name.
    member this.Reach: int seq =
        Seq.concat [
            this.Nodes :> int seq
            defaultArg elements [||] |> Seq.collect nodesOf
            defaultArg facets [||] |> Seq.collect _.In(mesh).Nodes
        ]

/// Finds a mesh's sets by name, in any case of the letters if none has just these.
[<Sealed>]
type internal NamedSets(mesh: Mesh) =
    let found = Dictionary<string, NamedSet>()
    let nodes, elements = NamedSets.Finder mesh.NodeSets, NamedSets.Finder mesh.ElementSets
    let facets = NamedSets.Finder mesh.FacetSets

    static member Finder<'T>(sets: IReadOnlyDictionary<string, 'T>) : string -> 'T option =
        let folded = lazy Linq.Enumerable.ToLookup(sets.Keys, id, StringComparer.OrdinalIgnoreCase)

        fun name ->
            if sets.ContainsKey name then
                Some sets[name]
            else
                Seq.tryHead folded.Value[name] |> Option.map (fun key -> sets[key])

    member _.Item
        with get (name: string): NamedSet =
            if not (found.ContainsKey name) then
                found[name] <-
                    match nodes name, elements name, facets name with
                    | None, None, None ->
                        match Seq.append mesh.NodeSets.Keys mesh.ElementSets.Keys |> set |> Set.toList with
                        | [] -> Mistake.refuse $"the mesh has no set \"{name}\", nor any other; select by position."
                        | names ->
                            let listed = String.Join(", ", List.truncate 100 names)
                            let rest = if names.Length > 100 then $" and {names.Length - 100} more" else ""
                            Mistake.refuse $"the mesh has no set \"{name}\"; its sets are {listed}{rest}."
                    | ownNodes, ownElements, ownFacets -> NamedSet(mesh, ownNodes, ownElements, ownFacets)

            found[name]
