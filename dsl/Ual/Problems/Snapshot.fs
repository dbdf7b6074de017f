namespace Ual

open Ual.Engine.Assembly
open Ual.Engine.Elements
open Ual.Engine.Meshes

/// One crack of a state, in the elements or along a joint.
[<Sealed>]
type Crack internal (measured: MeasuredCrack) =
    /// Its middle line, from the end that is open the more. In a solid, the line along its longest extent; in a bar, one point.
    member _.Path: Point list = [ for at in measured.Path -> { X = at.X; Y = at.Y; Z = at.Z } ]

    /// The length of its path.
    member _.Length: float = measured.Length

    /// The most that its faces have parted, at right angles to it.
    member _.MaxOpening: float = measured.Opening

    /// The most that its faces have slid along each other.
    member _.MaxSliding: float = measured.Sliding

    /// Its length and largest opening.
    override _.ToString() : string = $"crack of length {measured.Length:G4}, open by {measured.Opening:G4}"

/// The fields of one state.
[<Sealed>]
type Snapshot internal (increment: int, mesh: Mesh, fields: Fields) =
    let probe = lazy FieldProbe(mesh, fields)

    let cracksFrom (level: float option) : Crack list = [
        for measured in CrackMeter.Measure(probe.Value, Option.toNullable level) -> Crack measured
    ]

    let cracks = lazy cracksFrom None

    let position (coordinates: float list) : Vector =
        if coordinates.Length <> mesh.Dimension then
            Mistake.refuse
                $"The mesh is {mesh.Dimension}D, but the point {Mistake.position coordinates} is {coordinates.Length}D."

        Vector.From(System.ReadOnlySpan(Array.ofList coordinates))

    let along (field: string) (start: float list) (finish: float list) (count: int option) : (float * float) array =
        let start, line = position start, Vector.op_Subtraction (position finish, position start)
        let steps = max 1 (defaultArg count 201 - 1)

        Array.init (steps + 1) (fun step ->
            let share = float step / float steps
            share * line.Length, probe.Value.At(field, Vector.op_Addition (start, Vector.op_Multiply (share, line))))

    member internal _.Probe: FieldProbe = probe.Value

    /// The state's number in the curve.
    member _.Increment: int = increment

    /// The mesh that the fields live on.
    member _.Mesh: Mesh = mesh

    /// Displacement, damage, stress and the rest, as arrays over the nodes or the elements.
    member _.Fields: Fields = fields

    /// The names that `At`, `Along` and `FieldPlot.contours` take.
    member _.FieldNames: string list = List.ofSeq probe.Value.Names

    /// The cracks, the longest first: where damage has reached 0.9, or a phase field 0.5.
    member _.Cracks: Crack list = cracks.Value

    /// The cracks, counted from another level of damage.
    member _.CracksAbove(damage: float) : Crack list =
        if not (damage > 0.0 && damage <= 1.0) then
            Mistake.refuse $"Cracks count from a damage above 0 and at most 1, not from {Mistake.number damage}."

        cracksFrom (Some damage)

    /// A field at a point of the body, as in `At("stress_xx", 10.0, 5.0)`. Damage is its element's.
    member _.At(field: string, x: float, ?y: float, ?z: float) : float =
        let coordinates = x :: List.choose id [ y; z ]

        if not (probe.Value.ElementAt(position coordinates)).HasValue then
            Mistake.refuse
                $"The point {Mistake.position coordinates} lies outside the body, which has no '{field}' there."

        probe.Value.At(field, position coordinates)

    /// Distances and values at evenly spaced points of a line, 201 unless told; NaN outside the body.
    member _.Along(field: string, start: float * float, finish: float * float, ?points: int) : (float * float) array =
        along field [ fst start; snd start ] [ fst finish; snd finish ] points

    /// The same in a solid.
    member _.Along
        (field: string, start: float * float * float, finish: float * float * float, ?points: int)
        : (float * float) array =
        let listed (x: float, y: float, z: float) = [ x; y; z ]
        along field (listed start) (listed finish) points
