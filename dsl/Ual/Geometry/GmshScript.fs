/// A plane geometry in the language of gmsh.
module internal Ual.GmshScript

open System.Globalization
open Ual.Engine.Meshes

let private exact (value: float) : string = value.ToString("R", CultureInfo.InvariantCulture)

let private surface (contour: Contour) : string list =
    match contour with
    | Contour.Circle(x, y, radius) -> [ $"s = news; Disk(s) = {{{exact x}, {exact y}, 0, {exact radius}}};" ]
    | _ ->
        let corners = Contours.corners contour
        let count = corners.Length

        [
            "p = newp;"
            for index, (x, y) in List.indexed corners do
                $"Point(p + {index}) = {{{exact x}, {exact y}, 0}};"
            "l = newl;"
            for index in 0 .. count - 1 do
                $"Line(l + {index}) = {{p + {index}, p + {(index + 1) % count}}};"
            $"w = newll; Curve Loop(w) = {{l:l + {count - 1}}};"
            "s = news; Plane Surface(s) = {w};"
        ]

/// Each kind of shape goes into one operation, since every operation takes time for all that is there already.
let private listed (name: string) (contours: Contour list) : string list = [
    $"{name}() = {{}};"

    for contour in contours do
        yield! surface contour
        $"{name}() += s;"
]

let private holes (contours: Contour list) : string list = [
    if not contours.IsEmpty then
        yield! listed "holes" contours
        "body() = BooleanDifference{ Surface{body()}; Delete; }{ Surface{holes()}; Delete; };"
]

/// Fragmenting makes one surface of each piece, so neighbours share the curves between them.
let private inclusions (contours: Contour list) : string list = [
    if not contours.IsEmpty then
        yield! listed "shapes" contours
        "pieces() = BooleanIntersection{ Surface{shapes()}; Delete; }{ Surface{body()}; };"
        "If(#pieces() > 0)"
        "BooleanFragments{ Surface{body()}; Delete; }{ Surface{pieces()}; Delete; }"
        "EndIf"
]

/// Fragmenting embeds in a surface the pieces of curves that lie inside it, and splits them where they cross.
let private slits (ends: Line list) : string list = [
    if not ends.IsEmpty then
        "lines() = {};"

        for (ax, ay), (bx, by) in ends do
            $"p = newp; Point(p) = {{{exact ax}, {exact ay}, 0}}; Point(p + 1) = {{{exact bx}, {exact by}, 0}};"
            "l = newl; Line(l) = {p, p + 1}; lines() += l;"

        // A piece that crosses a hole could get the same mesh as the hole's rim, which gmsh refuses.
        "inside() = BooleanIntersection{ Curve{lines()}; Delete; }{ Surface{:}; };"
        "If(#inside() > 0)"
        "BooleanFragments{ Surface{:}; Delete; }{ Curve{inside()}; Delete; }"
        "EndIf"
]

let private nodes (places: (float * float) list) : string list = [
    if not places.IsEmpty then
        "nodes() = {};"

        for x, y in places do
            $"p = newp; Point(p) = {{{exact x}, {exact y}, 0}}; nodes() += p;"

        "BooleanFragments{ Surface{:}; Delete; }{ Point{nodes()}; Delete; }"
]

let private shape (geometry: Geometry) : string list = [
    "SetFactory(\"OpenCASCADE\");"
    yield! listed "body" [ geometry.Contour ]
    yield! holes (Contours.holes geometry)
    yield! inclusions (List.map snd geometry.Inclusions)
    yield! slits (Contours.slits geometry @ geometry.Guides)
    yield! nodes (List.distinct geometry.RequiredNodes)
    "Physical Surface(1) = Surface{:};"
]

let private field (size: float) (coarsening: float) (tag: int) (zone: FineZone) : string list =
    let x, y = zone.Box[0], zone.Box[1]

    let kind, place =
        if zone.Round then
            "Ball", [ "XCenter", x.Low + x.Length / 2.0; "YCenter", y.Low + y.Length / 2.0; "Radius", x.Length / 2.0 ]
        else
            "Box", [ "XMin", x.Low; "XMax", x.High; "YMin", y.Low; "YMax", y.High; "ZMin", -size; "ZMax", size ]

    let sizes = [
        "VIn", coarsening * min zone.Size size
        "VOut", coarsening * size
        "Thickness", max 0.0 (size - zone.Size) / GridLines.Growth
    ]

    $"Field[{tag}] = {kind};" :: [ for name, value in place @ sizes -> $"Field[{tag}].{name} = {exact value};" ]

/// How gmsh fills a surface.
[<RequireQualifiedAccess>]
type Filling =
    | Triangles
    /// Triangles joined in pairs, which may leave some over.
    | Recombined
    /// A mesh of twice the size with each element cut into quadrilaterals.
    | Subdivided
    /// The same from the simplest pairing, since the best one often fails beside slits.
    | SimplySubdivided
    /// The same from triangles alone, which gives the worst shapes but needs no pairing.
    | SubdividedTriangles

let text (filling: Filling) (quadratic: bool) (size: float) (zones: FineZone list) (geometry: Geometry) : string =
    let subdivides = not (filling.IsTriangles || filling.IsRecombined)
    let coarsening = if subdivides then 2.0 else 1.0
    let all = zones.Length + 1

    [
        yield! shape geometry
        for index, zone in List.indexed zones do
            yield! field size coarsening (index + 1) zone
        if not zones.IsEmpty then
            $"Field[{all}] = Min; Field[{all}].FieldsList = {{1:{zones.Length}}}; Background Field = {all};"
        $"Mesh.MeshSizeMax = {exact (coarsening * size)};"
        "Mesh.MeshSizeFromPoints = 0; Mesh.MinimumCirclePoints = 16; Mesh.Algorithm = 6; General.NumThreads = 1;"
        if filling.IsRecombined || filling.IsSubdivided then
            "Mesh.RecombinationAlgorithm = 1; Mesh.RecombineAll = 1;"
        if filling.IsSimplySubdivided then
            "Mesh.RecombinationAlgorithm = 0; Mesh.RecombineAll = 1;"
        if subdivides then
            "Mesh.SubdivisionAlgorithm = 1;"
        if quadratic then
            "Mesh.ElementOrder = 2; Mesh.SecondOrderIncomplete = 1;"
        ""
    ]
    |> String.concat "\n"
