// Varied specimens, each with a coarse mesh for `adaptive` and a zone that fixed fine meshes resolve. N and mm.
#load "../ual.fsx"

open Ual

[<NoComparison; NoEquality>]
type Specimen = {
    Name: string
    Geometry: Geometry
    Shape: ElementShape option
    /// The size that the adaptive run starts from.
    Coarse: float
    /// Where it cracks, and the size there of the finest fixed mesh.
    Zone: Selection
    Fine: float
    Problem: Body -> Problem
}

let private sound: Material = elastic (young = 30000.0, poisson = 0.2)
let private softens: Material = sound |> softening (exponential (1e-4, 0.99, 400.0))
let private concrete (lc: float) : Material = softens |> drivenBy (modifiedVonMises (k = 10.0)) |> gradient lc
let private cohesive (length: float) : Material = sound |> softening (linearCrack (3.0, 0.05)) |> phaseField length
let private toTheEnd: Problem -> Problem = stopAt (forceShare = 0.05)
let private halfway: Problem -> Problem = stopAt (forceShare = 0.5)

let private pulledBar (name: string) (material: Material) (share: float) : Specimen = {
    Name = name
    Geometry = bar 100.0 |> withNodesAt [ 48.0, 0.0; 52.0, 0.0 ]
    Shape = None
    Coarse = 4.0
    Zone = everywhere
    Fine = 1.0 / 64.0
    Problem =
        fun body ->
            uniaxial body material [ area 0.9 (within (x = (48.0, 52.0))); fix Ux left; displace Ux 2.0 right ]
            |> stopAt (forceShare = share)
}

let private bars: Specimen list = [
    pulledBar "bar, gradient" (softens |> gradient 4.0) 0.05
    pulledBar
        "bar, localizing"
        (sound |> softening (exponential (1e-4, 0.9999, 200.0)) |> localizingGradient (lc = 4.0))
        0.01
    pulledBar "bar, Mazars' law" (sound |> softening (mazars (1e-4, 0.9, 1e4)) |> gradient 3.0) 0.2
    pulledBar "bar, cohesive phase field" (cohesive 5.0) 0.01
    pulledBar "bar, AT1" (sound |> softening (at1 0.005) |> phaseField 5.0) 0.01
]

/// The upper half of a plate with a notch, which is the free part of its lower edge.
let private halfPlate
    (name: string)
    (shape: ElementShape)
    (fine: float)
    (problem: Body -> Condition list -> Problem)
    : Specimen = {
    Name = name
    Geometry = rectangle (40.0, 40.0) |> withNodesAt [ (10.0, 0.0) ]
    Shape = Some shape
    Coarse = 10.0
    Zone = within (y = (0.0, 8.0))
    Fine = fine
    Problem = fun body -> problem body [ fix Uy (bottom &&& within (x = (10.0, 40.0))) ]
}

let private pulledBy (reach: float) (material: Material) (body: Body) (supports: Condition list) : Problem =
    planeStress body material [ yield! supports; fix Ux top; displace Uy reach top ]

let private notched: Specimen list = [
    halfPlate "notched plate, gradient" Quad4 0.25 (fun body supports ->
        pulledBy 0.05 (concrete 3.0) body supports |> halfway)
    halfPlate "notched plate, localizing" Quad8 0.25 (fun body supports ->
        pulledBy 0.05 (softens |> localizingGradient (lc = 4.0, residual = 0.05)) body supports |> halfway)
    halfPlate "notched plate, unloaded and closed" Tri3 0.25 (fun body supports ->
        pulledBy 0.008 (concrete 3.0 |> closingInCompression) body supports |> loadHistory [ 0.7; -0.3; 1.0 ])
    halfPlate "notched rod" Quad4 0.25 (fun body _ ->
        axisymmetric body (concrete 3.0) [ fix Uy (bottom &&& within (x = (0.0, 10.0))); displace Uy 0.05 top ]
        |> halfway)
    halfPlate "shrinking plate" Tri3 0.25 (fun body supports ->
        planeStrain body (concrete 3.0) [ yield! supports; clamp top; imposedStrain -2e-4 everywhere ])
    halfPlate "crack under pressure" Quad4 0.25 (fun body supports ->
        planeStrain body (concrete 3.0) [
            yield! supports
            fix Ux left
            pressure 20.0 (bottom &&& within (x = (0.0, 10.0)))
        ]
        |> stopAt (forceShare = 0.8))
    halfPlate "bent, then pulled" Tri6 0.25 (fun body supports ->
        planeStress body (concrete 3.0) [
            yield! supports
            fix Ux right
            displaceBy Uy (fun p -> 5e-5 * (20.0 - p.X)) top
        ]
        |> followedBy [ displace Uy 0.008 top ])
]

/// A quarter of a plate with a hole.
let private holed
    (name: string)
    (shape: ElementShape)
    (fine: float)
    (material: Material)
    (ending: Problem -> Problem)
    : Specimen = {
    Name = name
    Geometry = rectangle (30.0, 40.0) |> cut (circle ((0.0, 0.0), 10.0))
    Shape = Some shape
    Coarse = 8.0
    Zone = within (y = (0.0, 10.0))
    Fine = fine
    Problem = fun body -> planeStress body material [ fix Ux left; fix Uy bottom; displace Uy 0.05 top ] |> ending
}

let private slitPlate
    (name: string)
    (shape: ElementShape)
    (material: Material)
    (ending: Problem -> Problem)
    : Specimen = {
    Name = name
    Geometry = rectangle (6.0, 16.0) |> cut (slit ((0.0, 8.0), (2.0, 8.0)))
    Shape = Some shape
    Coarse = 2.0
    Zone = within (x = (1.5, 6.0), y = (7.5, 8.5))
    Fine = 0.03
    Problem = fun body -> planeStrain body material [ clamp bottom; fix Ux top; displace Uy 0.2 top ] |> ending
}

let private others: Specimen list = [
    holed "holed plate, gradient" Tri6 0.25 (concrete 3.0) halfway
    holed "holed plate, Rankine" Quad4 0.25 (softens |> drivenBy rankine |> gradient 2.0) halfway
    holed "holed plate, plastic" Quad8 0.5 (sound |> yielding (20.0, hardening = 1000.0)) id
    slitPlate "slit plate, cohesive phase field" Quad4 (cohesive 2.0) toTheEnd
    slitPlate "slit plate, AT1" Tri3 (sound |> softening (at1 0.005) |> phaseField 2.0 |> splitBy Split.None) halfway
    slitPlate "slit plate, AT2" Quad4 (sound |> softening (at2 0.005) |> phaseField 2.0 |> splitBy Split.None) halfway
    {
        Name = "L-panel"
        Geometry =
            polygon [ 0.0, 0.0; 250.0, 0.0; 250.0, 250.0; 500.0, 250.0; 500.0, 500.0; 0.0, 500.0 ]
            |> withNodesAt [ 450.0, 250.0; 400.0, 500.0; 0.0, 100.0 ]
        Shape = Some Quad4
        Coarse = 50.0
        Zone = within (x = (50.0, 280.0), y = (230.0, 310.0))
        Fine = 1.5
        Problem =
            fun body ->
                planeStress body (concrete 10.0) [
                    madeOf sound (within (x = (400.0, 500.0)) ||| within (y = (0.0, 100.0)))
                    clamp bottom
                    traction Fy 5.0 (atY 250.0 &&& within (x = (450.0, 500.0)))
                ]
                |> stopAt (forceShare = 0.6)
    }
    {
        Name = "floating beam"
        Geometry = rectangle (200.0, 20.0) |> withNodesAt [ (10.0, 20.0) ]
        Shape = Some Tri3
        Coarse = 10.0
        Zone = within (x = (0.0, 30.0))
        Fine = 0.25
        Problem =
            fun body ->
                planeStrain body (concrete 3.0) [
                    fix Ux left
                    springs Uy 1.0 bottom
                    pressure 5.0 (top &&& within (x = (0.0, 10.0)))
                ]
                |> stopAt (displacement = 0.35)
    }
    {
        Name = "elastic cantilever"
        Geometry = rectangle (100.0, 20.0)
        Shape = Some Tri3
        Coarse = 10.0
        Zone = everywhere
        Fine = 0.25
        Problem = fun body -> planeStress body sound [ clamp left; displace Uy 0.1 right ]
    }
    {
        Name = "notched prism"
        Geometry = cuboid (8.0, 8.0, 1.0) |> withNodesAt [ (2.0, 0.0) ]
        Shape = Some Hex8
        Coarse = 1.0
        Zone = within (y = (0.0, 3.0))
        Fine = 0.2
        Problem =
            fun body ->
                solid body (concrete 3.0) [
                    fix Uy (bottom &&& within (x = (2.0, 8.0)))
                    fix Uz back
                    fix Ux top
                    displace Uy 0.05 top
                ]
                |> halfway
    }
]

let all: Specimen list = bars @ notched @ others

let private meshOf (specimen: Specimen) (size: float) : Geometry -> Body =
    match specimen.Shape with
    | Some shape -> meshedWith shape size
    | None -> meshed size

let coarse (specimen: Specimen) : Problem = specimen.Geometry |> meshOf specimen specimen.Coarse |> specimen.Problem

/// On a fixed mesh of so many times the finest size. Outside the zone its elements are up to four times as large.
let fine (times: float) (specimen: Specimen) : Problem =
    let size = times * specimen.Fine
    specimen.Geometry |> refine size specimen.Zone |> meshOf specimen (4.0 * size) |> specimen.Problem
