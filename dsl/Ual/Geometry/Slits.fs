/// The slits of a geometry, and the ends that come too near to something without meeting it.
module internal Ual.Slits

open System
open Ual.Engine.Elements
open Ual.Engine.Meshes

/// A gap under this share of the smallest elements is taken for a rounded coordinate.
let private threadShare: float = 0.01

let private vector (x: float, y: float) : Vector = Vector(x, y, 0.0)

let ofGeometry (geometry: Geometry) : Slit array = [|
    for (ax, ay), (bx, by) in Contours.slits geometry ->
        let name = $"The slit from {Mistake.position [ ax; ay ]} to {Mistake.position [ bx; by ]}"
        Slit(name, vector (ax, ay), vector (bx, by))
|]

/// The distance from a point to a contour, which is negative inside it.
let private clearance (point: Vector) (contour: Contour) : float =
    match contour with
    | Contour.Circle(x, y, radius) -> Double.Hypot(point.X - x, point.Y - y) - radius
    | _ ->
        let corners = Contours.corners contour
        let gaps = [ for a, b in Contours.edges corners -> Slit.Distance(point, vector a, vector b) ]
        if Contours.encloses corners point.X point.Y then -List.min gaps else List.min gaps

/// An end that stops just short would hold its slit shut by a thread, which no picture shows.
let nearMisses (smallestSize: float) (geometry: Geometry) : string list =
    let slits = ofGeometry geometry
    let roundOff = 1e-9 * (Contours.bounds geometry.Contour |> Array.map _.Length |> Array.max)

    let holes = Array.ofList (Contours.holes geometry)
    let nearSlits = BoxGrid(slits |> Array.map (fun slit -> Box.Between(slit.Mouth, slit.Tip)))
    let nearHoles = BoxGrid(Array.map Contours.box holes)

    let miss (slit: Slit) (point: Vector) : string option =
        let around = Box(point, point).Padded(threadShare * smallestSize + roundOff)
        let toHoles = [ for hole in nearHoles.Meeting around -> clearance point holes[hole] ]
        let depth = List.min (-clearance point geometry.Contour :: toHoles)
        let gaps = [| for other in nearSlits.Meeting around -> slits[other].DistanceTo point |]
        let apart = gaps |> Array.filter (fun gap -> gap > roundOff)
        let meetsAnother = apart.Length < gaps.Length - 1
        let gap = Array.fold min depth apart

        if depth <= roundOff || meetsAnother || gap >= threadShare * smallestSize then
            None
        else
            let rounded = gap.ToString("G2", Globalization.CultureInfo.InvariantCulture)

            let other, remedy =
                if gap = depth then
                    "the boundary", "on the boundary or beyond"
                else
                    "another slit", "on that slit"

            Some(
                $"{slit.Name} misses {other} by only {rounded} at {Mistake.position [ point.X; point.Y ]}. "
                + $"End it {remedy}, or `refine` there if the gap is meant."
            )

    [
        for slit in slits do
            yield! List.choose (miss slit) [ slit.Mouth; slit.Tip ]
    ]
