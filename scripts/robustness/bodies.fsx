// A specimen's notches, holes and mesh. Lengths are in mm.
#load "features.fsx"

open System
open Ual
open Chance
open Features

/// The size of an element.
let cell: float = 5.0

let widthOf (s: Specimen) : float = cell * float s.Columns
let heightOf (s: Specimen) : float = cell * float s.Rows

/// Two layers of elements for a solid.
let thicknessOf (s: Specimen) : float = if s.Space = Solid then 2.0 * cell else 1.0

type Notch = { Mouth: float * float; Tip: float * float; Width: float }

/// Round or hexagonal in an unstructured mesh, and square in a grid.
type Hole = { Centre: float * float; Radius: float }

/// `Ligament` is the share of the section that the notches leave.
type Cuts = { Sawn: Notch list; Drilled: Hole list; Ligament: float }

let private sawn (s: Specimen) (random: Random) : Notch list * float =
    let along, across = if s.Test = Bending then s.Columns, s.Rows else s.Rows, s.Columns
    let sides = if s.Notches = Opposite then 2.0 else 1.0
    let depth = max 1.0 (floor (between random 0.1 0.5 * float across / sides))
    let width = weighted random [ 3, 1.0; 1, 2.0 ]
    let slant = if s.Meshing = Unstructured then between random 0.02 0.25 * depth else 0.0

    // The flanks lie on grid lines.
    let station (share: float) = floor (share * float along - width / 2.0 + 0.5) + width / 2.0
    let middle, quarter = station (pick random [ 0.5; between random 0.35 0.65 ]), station 0.28
    let place (a: float) (b: float) = if s.Test = Bending then cell * a, cell * b else cell * b, cell * a

    let from (edge: float) (inward: float) (at: float) (lean: float) = {
        Mouth = place at edge
        Tip = place (at + lean) (edge + inward * depth)
        Width = cell * width
    }

    match s.Notches with
    | Unnotched -> [], 1.0
    | Single -> [ from 0.0 1.0 middle slant ], 1.0 - depth / float across
    | Opposite -> [ from 0.0 1.0 middle slant; from across -1.0 middle slant ], 1.0 - 2.0 * depth / float across
    | Twin -> [ from 0.0 1.0 quarter -slant; from 0.0 1.0 (float along - quarter) slant ], 1.0 - depth / float across

/// Whether a cell or more lies between a hole and the box around two points.
let private isClearOf (hole: Hole) (margin: float) (ax: float, ay: float) (bx: float, by: float) : bool =
    let x, y = hole.Centre
    let gap (value: float) (a: float) (b: float) = max (min a b - value) (value - max a b)
    max (gap x ax bx) (gap y ay by) >= hole.Radius + margin + cell

let private drilled (s: Specimen) (random: Random) (notches: Notch list) : Hole list =
    let candidate () =
        let largest = if s.Holes > 3 then 2 else max 2 (min s.Rows s.Columns / 3)
        let span = random.Next((if s.Test = Bursting && s.Holes <= 3 then 2 else 1), largest + 1)
        let centre (cells: int) = cell * (float (random.Next(1, cells - span)) + float span / 2.0)
        { Centre = centre s.Columns, centre s.Rows; Radius = cell * float span / 2.0 }

    let add (holes: Hole list) (hole: Hole) =
        let fits =
            notches |> List.forall (fun notch -> isClearOf hole (notch.Width / 2.0) notch.Mouth notch.Tip)
            && holes |> List.forall (fun other -> isClearOf hole other.Radius other.Centre other.Centre)

        if fits && holes.Length < s.Holes then holes @ [ hole ] else holes

    List.init (20 * s.Holes) (fun _ -> candidate ()) |> List.fold add []

/// It may find no room for all the holes.
let cutsOf (s: Specimen) : Cuts =
    let random = Random s.Details
    let notches, ligament = sawn s random
    { Sawn = notches; Drilled = drilled s random notches; Ligament = ligament }

/// Moves each node by up to so many cells along each axis, erratically but the same each time.
let private shaken (cells: float) (phase: float) (isFree: int -> float -> bool) : Body -> Body =
    warped (fun p ->
        let moved (axis: int) (value: float) =
            let noise = sin (phase + float (axis + 1) * (12.9 * p.X + 78.2 * p.Y + 37.7 * p.Z + 0.61 * p.X * p.Y))
            if isFree axis value then value + cells * cell * noise else value

        { X = moved 0 p.X; Y = moved 1 p.Y; Z = moved 2 p.Z })

/// Moves every node by a millionth of an element, which selections do not notice.
let nudged: Body -> Body = shaken 1e-6 1.0 (fun _ _ -> true)

/// Meshed again, the same outline is unstructured and its elements are a little smaller.
let bodyOf (again: bool) (s: Specimen) (cuts: Cuts) (random: Random) : Body =
    let opening (hole: Hole) =
        let (x, y), radius = hole.Centre, hole.Radius

        if s.Meshing <> Unstructured then
            rectangle (2.0 * radius, 2.0 * radius, corner = (x - radius, y - radius))
        elif radius >= 1.5 * cell then
            circle (centre = (x, y), radius = radius)
        else
            // A circle gets 16 edges however small it is, which would multiply the elements.
            polygon [
                for i in 0.0 .. 5.0 -> x + radius * cos (i * Math.PI / 3.0), y + radius * sin (i * Math.PI / 3.0)
            ]

    let shapes = [ for n in cuts.Sawn -> notch (n.Mouth, n.Tip, n.Width) ] @ List.map opening cuts.Drilled
    let outline = (rectangle (widthOf s, heightOf s), shapes) ||> List.fold (fun body shape -> cut shape body)

    let mesh (shape: ElementShape) =
        if again then
            unstructured outline |> meshedWith shape (0.85 * cell)
        else
            outline |> meshedWith shape cell

    let body =
        match s.Element with
        | Hex8 -> mesh Quad4 |> extruded (thicknessOf s, 2)
        | Tet4 -> mesh Tri3 |> extruded (thicknessOf s, 2)
        | plane -> mesh plane

    // The outer faces stay flat, for the supports.
    let isInner (axis: int) (value: float) = value > 0.0 && value < [| widthOf s; heightOf s; thicknessOf s |][axis]
    let distortion, phase = between random 0.05 0.2, between random 0.0 Math.Tau
    if s.Meshing = Distorted && not again then shaken distortion phase isInner body else body
