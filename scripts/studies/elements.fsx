// The standard tests of finite elements, on default settings: the table of docs/validation.md.
open System
open Ual

type Row = { test: string; mesh: string; reference: float; computed: float; ratio: float }

let rows: ResizeArray<Row> = ResizeArray()

/// Adds a row whose ratio must lie within a tolerance of 1, or of what other codes' like elements give.
let check (test: string) (mesh: string) (reference: float) (expected: float, tolerance: float) (computed: float) =
    rows.Add {
        test = test
        mesh = mesh
        reference = reference
        computed = computed
        ratio = computed / reference
    }

    Expected.between $"{test} on {mesh}" (expected - tolerance) (expected + tolerance) (computed / reference)

let right3: float * float = 1.0, 0.03

/// Tri6 is not enriched, and is a little stiff where the volume is kept.
let keepingVolume (shape: ElementShape) : float * float = if shape = Tri6 then 1.0, 0.05 else right3

let isSolid (shape: ElementShape) : bool = List.contains shape [ Tet4; Tet10; Hex8; Hex20; Wedge6 ]

/// Unit cells, one deep in a solid, with their nodes then moved.
let grid (shape: ElementShape) (across: int, up: int) (map: Point -> Point) : Body =
    (if isSolid shape then
         cuboid (float across, float up, 1.0)
     else
         rectangle (float across, float up))
    |> meshedWith shape 1.0
    |> warped map

let plane (x: float, y: float) (p: Point) : Point = { p with X = x; Y = y }

/// A slice in plane strain, of plane or solid elements.
let slice (shape: ElementShape) (body: Body) (material: Material) (conditions: Condition list) : Problem =
    if isSolid shape then
        solid body material (fix Uz (back ||| front) :: conditions)
    else
        planeStrain body material conditions

// The patch test: an even stress in distorted elements.
for shapes, name in
    [ [ Tri3; Tri6; Quad4; Quad8 ], "4 plane shapes"; [ Tet4; Tet10; Hex8; Hex20; Wedge6 ], "5 solid shapes" ] do
    [
        for shape, poisson in List.allPairs shapes [ 0.25; 0.499 ] do
            let hat (at: float) = 1.0 - abs (at - 1.0)
            let skewed (p: Point) = plane (p.X + 0.3 * hat p.X * p.Y / 2.0, p.Y + 0.2 * hat p.Y * (p.X - 0.7) / 2.0) p
            let conditions = [ fix Ux left; fix Uy bottom; traction Fx 1.0 right ]
            let run = slice shape (grid shape (2, 2) skewed) (elastic (1e3, poisson)) conditions |> Problem.solve
            yield! run.Fields.Stress |> Seq.chunkBySize 6 |> Seq.map Array.head
    ]
    |> List.maxBy (fun stress -> abs (stress - 1.0))
    |> check "Patch test, ν = 0.25 and 0.499, worst stress" name 1.0 (1.0, 1e-7)

// Cook (1974); nearly incompressible, as in Simo and Rifai (1990).
let cook (shape: ElementShape) (cells: int) : Body =
    grid shape (cells, cells) (fun p ->
        let s, t = p.X / float cells, p.Y / float cells
        plane (48.0 * s, 44.0 * s + t * (44.0 - 28.0 * s)) p)

let deflectionAt (x: float, y: float) (problem: Problem) : float =
    problem
    |> also [ monitor "v" (displacement Uy (nearest x y)) ]
    |> Problem.solve
    |> _.Monitor("v")
    |> Array.last

for shape, cells in [ Quad4, 8; Quad8, 4 ] do
    planeStress (cook shape cells) (elastic (1.0, 1.0 / 3.0)) [ clamp left; force Fy 1.0 right ]
    |> deflectionAt (48.0, 52.0)
    |> check "Cook's membrane" $"{cells}×{cells} {shape}" 23.96 right3

for shape, cells in [ Quad4, 16; Quad8, 8; Tri3, 32; Tri6, 16 ] do
    planeStrain (cook shape cells) (elastic (250.0, 0.4999)) [ clamp left; force Fy 100.0 right ]
    |> deflectionAt (48.0, 60.0)
    |> check "Cook's membrane, ν = 0.4999" $"{cells}×{cells} {shape}" 7.77 (keepingVolume shape)

// MacNeal and Harder (1985). No element of four nodes that passes the patch test can bend as a trapezoid (MacNeal 1987).
let tipOf (problem: Problem) : float = Array.last (Problem.solve problem).Displacement

let beam (shape: ElementShape) (lean: int -> float) : Body =
    let shift (x: float) =
        let at (cell: int) = if cell = 0 || cell >= 6 then 0.0 else lean cell
        Double.Lerp(at (int x), at (int x + 1), x - floor x)

    grid shape (6, 1) (fun p -> { X = p.X + shift p.X * 0.2 * (p.Y - 0.5); Y = 0.2 * p.Y; Z = 0.1 * p.Z })

for name, lean, ofQuad4, ofQuad8 in
    [
        "rectangles", (fun _ -> 0.0), right3, right3
        "parallelograms", (fun _ -> 1.0), (0.63, 0.03), right3
        "trapezoids", (fun cell -> if cell % 2 = 0 then 1.0 else -1.0), (0.05, 0.01), (0.9, 0.05)
    ] do
    for shape, expected in [ Quad4, ofQuad4; Quad8, ofQuad8 ] do
        planeStress (beam shape lean) (elastic (1e7, 0.3)) [ thickness 0.1 everywhere; clamp left; force Fy 1.0 right ]
        |> tipOf
        |> check $"Straight beam of {name}" $"6×1 {shape}" 0.1081 expected

solid (beam Hex8 (fun _ -> 0.0)) (elastic (1e7, 0.3)) [ clamp left; force Fz 1.0 right ]
|> tipOf
|> check "Straight beam, out of its plane" "6×1×1 Hex8" 0.4321 right3

for shape, cells in [ Quad4, 12; Quad8, 12 ] do
    let bent (p: Point) =
        let radius, angle = 4.32 - 0.2 * p.Y, Math.PI / 2.0 * p.X / float cells
        plane (radius * cos angle, radius * sin angle) p

    planeStress (grid shape (cells, 1) bent) (elastic (1e7, 0.25)) [
        thickness 0.1 everywhere
        clamp bottom
        force Fy 1.0 left
    ]
    |> tipOf
    |> check "Curved beam" $"{cells}×1 {shape}" 0.08734 right3

for axis, name, reference in [ Fz, "along its width", 5.424e-3; Fy, "across it", 1.754e-3 ] do
    let twisted (p: Point) =
        let y, z, angle = 0.55 * (p.Y - 1.0), 0.32 * (p.Z - 0.5), Math.PI / 24.0 * p.X
        { p with Y = y * cos angle - z * sin angle; Z = y * sin angle + z * cos angle }

    solid (grid Hex8 (12, 2) twisted) (elastic (29e6, 0.22)) [ clamp left; force axis 1.0 right ]
    |> tipOf
    |> check $"Twisted beam, {name}" "12×2×1 Hex8" reference right3

// Lamé's tube, with MacNeal and Harder's radii.
let rubber: Material = elastic (1000.0, 0.4999)
let lame: float = 1.4999 / 1000.0 * 9.0 / 72.0 * (0.0002 * 3.0 + 81.0 / 3.0)

for shape in [ Quad4; Tri3 ] do
    axisymmetric (rectangle (6.0, 2.0, corner = (3.0, 0.0)) |> meshedWith shape 1.0) rubber [
        fix Uy (top ||| bottom)
        pressure 1.0 left
    ]
    |> tipOf
    |> check "Thick tube, ν = 0.4999" $"6×2 {shape}, rings" lame right3

for shape in [ Quad4; Quad8; Tri3; Tri6; Hex8; Hex20; Tet4; Tet10; Wedge6 ] do
    let quarter (p: Point) =
        plane
            (3.0 * 3.0 ** (p.X / 6.0) * cos (Math.PI / 16.0 * p.Y),
             3.0 * 3.0 ** (p.X / 6.0) * sin (Math.PI / 16.0 * p.Y))
            p

    slice shape (grid shape (6, 8) quarter) rubber [ fix Ux left; fix Uy bottom; pressure 1.0 (around 0.0 0.0 3.0) ]
    |> tipOf
    |> check "Thick tube, ν = 0.4999" $"6×8 {shape}" lame right3

// Prandtl (1920): a smooth punch bears (2 + π) k.
for shape in [ Quad4; Tri3; Quad8; Tri6 ] do
    let size = if shape = Quad4 || shape = Tri3 then 0.625 else 1.25

    let body =
        rectangle (50.0, 40.0) |> refine size (within (x = (0.0, 20.0), y = (30.0, 40.0))) |> meshedWith shape 5.0

    planeStrain body (elastic (200e3, 0.3) |> yielding 200.0) [
        fix Ux (left ||| right)
        clamp bottom
        displace Uy -1.0 (top &&& within (x = (0.0, 10.0)))
    ]
    |> Problem.solve
    |> _.Summary.PeakForce
    |> check
        "Prandtl's punch"
        $"{shape}, {10.0 / size} under half of it"
        (10.0 * (2.0 + Math.PI) * 200.0 / sqrt 3.0)
        (keepingVolume shape)

// Hertz (1882): half of a cylinder of radius 50 on a block of the same steel.
let hertz () : unit =
    let fine (size: float) (geometry: Geometry) =
        geometry |> refine size (within (x = (0.0, 2.0), y = (-1.5, 1.5))) |> meshed 10.0

    let rounded (p: Point) = { p with Y = p.Y + (50.0 - sqrt (2500.0 - p.X * p.X)) * (1.0 - p.Y / 30.0) }

    let body =
        assembled [
            rectangle (30.0, 30.0) |> fine 0.1 |> warped rounded
            rectangle (30.0, 30.0, corner = (0.0, -30.0)) |> fine 0.13
        ]

    let load, modulus = 2000.0, 200e3 / (2.0 * (1.0 - 0.09))

    planeStrain body (elastic (200e3, 0.3)) [
        joint (contact ()) (within (x = (0.0, 3.0), y = (0.0, 0.1)))
        fix Ux left
        fix Uy bottom
        force Fy (-load / 2.0) top
    ]
    |> Problem.solve
    |> _.Fields.Joints
    |> Seq.map (fun point -> -point.NormalTraction)
    |> Seq.max
    |> check
        "Hertz's cylinder, largest pressure"
        "Quad4, 11 over the contact"
        (sqrt (load * modulus / (Math.PI * 50.0)))
        right3

hertz ()

// NAFEMS LE1, the elliptic membrane. One element of the coarse mesh spans the whole peak.
for shape, around, across, tolerance in
    [ Quad8, 3, 2, 0.07; Quad8, 6, 4, 0.03; Quad4, 24, 16, 0.03; Tri3, 48, 32, 0.03 ] do
    let elliptic (p: Point) =
        let share, angle = p.X / float across, Math.PI / 2.0 * p.Y / float around
        // The inner half of the elements takes a third of the width.
        let out = max (2.0 * share / 3.0) ((4.0 * share - 1.0) / 3.0)
        plane ((2.0 + 1.25 * out) * cos angle, (1.0 + 1.75 * out) * sin angle) p

    let outer = where (fun p -> Double.Hypot(p.X / 3.25, p.Y / 2.75) > 1.0 - 1e-5)

    planeStress (grid shape (across, around) elliptic) (elastic (210e3, 0.3)) [
        fix Ux left
        fix Uy bottom
        pressure -10.0 outer
    ]
    |> Problem.solve
    |> _.Snapshot.At("stress_yy", 2.0, 0.0)
    |> check "NAFEMS LE1, σ_yy at D" $"{around}×{across} {shape}" 92.7 (1.0, tolerance)

// NAFEMS LE11, the cylinder, taper and sphere under a temperature of r + z.
for shape, size in [ Quad4, 0.025; Quad8, 0.05 ] do
    let outline =
        polygon [
            0.7071, 0.0
            1.4, 0.0
            yield! [
                for step in 1..8 -> 1.4 * cos (Math.PI * float step / 48.0), 1.4 * sin (Math.PI * float step / 48.0)
            ]
            1.0, 1.39
            1.0, 1.79
            0.7071, 1.79
        ]

    axisymmetric (outline |> cut (circle ((0.0, 0.0), 1.0)) |> meshedWith shape size) (elastic (210e3, 0.3)) [
        fix Uy (top ||| bottom)
        thermalStrainBy (fun p -> 2.3e-4 * (p.X + p.Y)) everywhere
    ]
    |> Problem.solve
    |> _.Snapshot.At("stress_yy", 1.0, 0.0)
    |> check "NAFEMS LE11, σ_zz at A" $"{shape} of {size}" -105.0 right3

// NAFEMS NL1, perfect plasticity on a square path of strain.
let along (axis: DisplacementAxis) (sense: float) : Condition list = [
    displace axis (sense * 2.5e-5) (if axis = Ux then right else top)
]

[ along Ux 1.0; along Uy 1.0; along Uy 1.0; along Ux -1.0; along Ux -1.0; along Uy -1.0 ]
|> List.fold
    (fun problem leg -> followedBy leg problem)
    (planeStrain
        (rectangle (1.0, 1.0) |> meshed 1.0)
        (elastic (250e3, 0.25) |> yielding 5.0)
        ([ fix Ux left; fix Uy (bottom ||| top) ] @ along Ux 1.0))
|> Problem.solve
|> _.Snapshot.At("von_mises", 0.5, 0.5)
|> check "NAFEMS NL1, von Mises' stress after seven legs" "1 Quad4" 3.917 right3

Table.ofRows (List.ofSeq rows) |> Table.digits 4 |> Table.markdown |> Console.WriteLine
