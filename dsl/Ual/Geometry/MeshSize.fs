/// Refuses a mesh that could never be solved, before the minutes that making it would take.
module internal Ual.MeshSize

open Ual.Engine.Assembly

/// The estimate is rough, and a study that a larger machine has solved is meshed again to be collated.
let private leniency = 4.0

let refuseBeyondMemory (context: Context) (dimension: int) (nodes: float) : unit =
    let gigabytes (bytes: float) = Mistake.number (ceil (bytes / 1e9))
    let needed = MemoryLimit.OfNodes(max nodes 2.0, dimension, dimension)

    // The estimate is for a square or a cube. A slender body takes little more than its vectors and elements.
    if needed > leniency * context.SolvingMemory && 2000.0 * float dimension * nodes > context.SolvingMemory then
        Mistake.refuse (
            $"The mesh would have {Mistake.number (round nodes)} nodes or more, and need about {gigabytes needed} GB to solve, "
            + $"but there are {gigabytes context.SolvingMemory}. Use larger elements, and `refine` where it cracks."
        )

/// The fewest corners that a geometry's mesh can have.
let leastNodes (size: float) (zones: FineZone list) (geometry: Geometry) : float =
    let whole = FineZones.bounds geometry

    let cells (box: Interval array) (side: float) =
        box |> Array.fold (fun count range -> count * range.Length / side) 1.0

    let filled =
        if geometry.Contour.IsSegment then
            1.0
        else
            (Contours.area geometry.Contour - List.sumBy Contours.area (Contours.holes geometry))
            / (whole[0].Length * whole[1].Length)

    // A zone may lie over all that is void.
    let inZone (zone: FineZone) =
        (if zone.Round then 0.75 else 1.0) * cells zone.Box zone.Size - (1.0 - filled) * cells whole zone.Size

    List.max (filled * cells whole size :: List.map inZone zones)
