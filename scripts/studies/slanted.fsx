// A beam in three dimensions whose notch crosses it at 45 degrees, which a study and the benchmarks share. N and mm.
#load "../ual.fsx"

open Ual

let stiff: Material = elastic (young = 37000.0, poisson = 0.2)

let concrete: Material = stiff |> softening (exponentialCrack (strength = 3.9, fractureEnergy = 0.1))

/// Shears the middle of the beam. The shear fades towards the supports and towards the loaded top.
let slant (p: Point) : Point =
    let fade = max 0.0 (1.0 - abs (p.X - 130.0) / 120.0) * min 1.0 ((60.0 - p.Y) / 40.0)
    { p with X = p.X + fade * (p.Z - 10.0) }

let beamOf (concrete: Material) (size: float) (layers: int) : Problem =
    let mesh =
        rectangle (width = 260.0, height = 60.0)
        |> cut (notch (mouth = (130.0, 0.0), tip = (130.0, 20.0), width = size))
        |> withNodesAt [ 10.0, 0.0; 250.0, 0.0 ]
        |> refine size (within (x = (130.0 - 2.5 * size, 130.0 + 2.5 * size), y = (20.0, 60.0)))
        |> meshed 20.0
        |> extruded (depth = 20.0, layers = layers)
        |> warped slant

    solid mesh concrete [
        madeOf stiff (~~~(within (x = (90.0, 170.0))))
        clamp (at 10.0 0.0)
        fix Uy (at 250.0 0.0)
        displace Uy -0.5 (top &&& within (x = (130.0 - size / 2.0, 130.0 + size / 2.0)))
    ]
    |> stopAt (forceShare = 0.25)

let beam: float -> int -> Problem = beamOf concrete
