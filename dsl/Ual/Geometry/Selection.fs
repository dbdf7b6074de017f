namespace Ual

open System

[<RequireQualifiedAccess; NoEquality; NoComparison>]
type internal Place =
    | Box of Interval array
    | Disc of x: float * y: float * radius: float
    | Side of axis: int * upper: bool
    /// The faces of slits; with an axis, those whose material lies on the upper or the lower side along it.
    | Face of side: (int * bool) option
    | Nearest of coordinates: float array
    | Named of string
    /// Corners with two coordinates each, which in a solid go through the depth, or with three.
    | Polyline of corners: float array list
    | Border of Place * Place
    | Where of (Point -> bool)
    | Both of Place * Place
    | Either of Place * Place
    | Outside of Place

/// A part of a mesh: its nodes for a support, load or monitor, and its elements for a material or thickness.
[<Sealed>]
type Selection private (words: string, operands: Selection list, place: Place) =
    internal new(description: string, place: Place) = Selection(description, [], place)

    member internal _.Place: Place = place

    /// What `&&&`, `|||` or `~~~` made it of.
    member internal _.Operands: Selection list = operands

    /// The parts that `|||` joins, however many; or else itself.
    member internal this.Branches: Selection list =
        let rec gather (found: Selection list) (pending: Selection list) =
            match pending with
            | [] -> found
            | next :: rest when next.Place.IsEither -> gather found (List.rev next.Operands @ rest)
            | next :: rest -> gather (next :: found) rest

        gather [] [ this ]

    /// What is in both.
    static member (&&&)(a: Selection, b: Selection) : Selection =
        Selection(" &&& ", [ a; b ], Place.Both(a.Place, b.Place))

    /// What is in either. Each must select something.
    static member (|||)(a: Selection, b: Selection) : Selection =
        Selection(" ||| ", [ a; b ], Place.Either(a.Place, b.Place))

    /// Everything else.
    static member (~~~)(a: Selection) : Selection = Selection("~~~", [ a ], Place.Outside a.Place)

    member private _.WriteTo(text: Text.StringBuilder) : Text.StringBuilder =
        match operands with
        | [ a; b ] -> b.WriteTo(a.WriteTo(text.Append '(').Append words).Append ')'
        | [ a ] -> a.WriteTo(text.Append('(').Append words).Append ')'
        | _ -> text.Append words

    /// The selection as a script writes it.
    override this.ToString() : string = this.WriteTo(Text.StringBuilder()).ToString()

/// Selections by name and by position. Combine them with `&&&`, `|||` and `~~~`.
[<AutoOpen>]
module Selections =
    let private call (name: string) (arguments: float list) (place: Place) : Selection =
        Selection($"""({name} {String.Join(' ', List.map Mistake.number arguments)})""", place)

    let private plane (axis: int) (value: float) : Place =
        Place.Box(Array.init 3 (fun other -> if other = axis then Interval(value, value) else Interval.All))

    /// The whole mesh.
    let everywhere: Selection = Selection("everywhere", Place.Box(Array.create 3 Interval.All))

    /// Where x is least.
    let left: Selection = Selection("left", Place.Side(0, false))

    /// Where x is greatest.
    let right: Selection = Selection("right", Place.Side(0, true))

    /// Where y is least.
    let bottom: Selection = Selection("bottom", Place.Side(1, false))

    /// Where y is greatest.
    let top: Selection = Selection("top", Place.Side(1, true))

    /// Where z is least.
    let back: Selection = Selection("back", Place.Side(2, false))

    /// Where z is greatest.
    let front: Selection = Selection("front", Place.Side(2, true))

    /// Both faces of every slit, with its tips. In an imported mesh, a slit is where faces with doubled nodes touch.
    let slitFaces: Selection = Selection("slitFaces", Place.Face None)

    /// The face on the left of each slit, towards lesser x.
    let leftFace: Selection = Selection("leftFace", Place.Face(Some(0, false)))

    /// The face on the right of each slit, towards greater x.
    let rightFace: Selection = Selection("rightFace", Place.Face(Some(0, true)))

    /// The face below each slit. `at x y &&& lowerFace` is one of two nodes that coincide.
    let lowerFace: Selection = Selection("lowerFace", Place.Face(Some(1, false)))

    /// The face above each slit. `at x y &&& upperFace` is one of two nodes that coincide.
    let upperFace: Selection = Selection("upperFace", Place.Face(Some(1, true)))

    /// The face behind each slit of a solid, towards lesser z.
    let backFace: Selection = Selection("backFace", Place.Face(Some(2, false)))

    /// The face in front of each slit of a solid, towards greater z.
    let frontFace: Selection = Selection("frontFace", Place.Face(Some(2, true)))

    /// The node at (x, y); on a slit, those of both faces, with a warning; in a solid, the line of nodes through the depth.
    let at (x: float) (y: float) : Selection =
        call "at" [ x; y ] (Place.Box [| Interval(x, x); Interval(y, y); Interval.All |])

    /// The nodes with this x.
    let atX (x: float) : Selection = call "atX" [ x ] (plane 0 x)

    /// The nodes with this y.
    let atY (y: float) : Selection = call "atY" [ y ] (plane 1 y)

    /// The nodes with this z.
    let atZ (z: float) : Selection = call "atZ" [ z ] (plane 2 z)

    /// The node nearest to (x, y); in a solid, all that are equally near in x and y.
    let nearest (x: float) (y: float) : Selection = call "nearest" [ x; y ] (Place.Nearest [| x; y |])

    /// The disc about (x, y), with its rim; in a solid, the cylinder through the depth.
    let around (x: float) (y: float) (radius: float) : Selection =
        call "around" [ x; y; radius ] (Place.Disc(x, y, radius))

    let private through (name: string) (corners: float array list) : Selection =
        let shown = corners |> List.truncate 4 |> List.map Mistake.position
        let rest = if corners.Length > shown.Length then "; ..." else ""
        Selection($"""({name} [{String.Join("; ", shown)}{rest}])""", Place.Polyline corners)

    /// Straight lines through these points, for a bar or a joint; in a solid, the surface that they make through the depth.
    let polyline (corners: (float * float) list) : Selection = through "polyline" [ for x, y in corners -> [| x; y |] ]

    /// Straight lines through these points of a solid, for a bar.
    let polyline3D (corners: (float * float * float) list) : Selection =
        through "polyline3D" [ for x, y, z in corners -> [| x; y; z |] ]

    /// Where the elements of two regions meet, as for a joint between them.
    let border (first: Selection) (second: Selection) : Selection =
        Selection($"(border {first} {second})", Place.Border(first.Place, second.Place))

    /// A set of an imported mesh: a physical group of Gmsh, or a set or surface of Abaqus.
    let named (name: string) : Selection = Selection($"(named \"{name}\")", Place.Named name)

    /// The nodes whose position, or the elements whose centre, passes a test.
    let where (test: Point -> bool) : Selection = Selection("(where ...)", Place.Where test)

/// Selections with optional arguments.
[<AutoOpen; AbstractClass; Sealed>]
type BoxSelections =
    /// A box with its faces, as in `within (x = (80.0, 95.0))`. An axis left out is unbounded.
    static member within(?x: float * float, ?y: float * float, ?z: float * float) : Selection =
        let ranges = [| x; y; z |]

        let given =
            ranges
            |> Array.indexed
            |> Array.choose (fun (axis, range) ->
                range |> Option.map (fun (a, b) -> $"{Mistake.axisName axis} = {Mistake.position [ a; b ]}"))

        let intervals = ranges |> Array.map (Option.map Interval.Between >> Option.defaultValue Interval.All)
        Selection($"""(within ({String.Join(", ", given)}))""", Place.Box intervals)
