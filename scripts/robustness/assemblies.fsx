// Random reinforced, jointed and compressed problems, in N and mm. A seed and a number always give the same one.
#load "chance.fsx"

open System
open Ual
open Chance

type Kind =
    | Tie
    | Beam
    | Shrinkage
    | Column
    | Cylinder
    | Disc
    | Delamination
    | Wall
    | Inclusion
    | Dowel

type Assembly = { Number: int; Kind: Kind; Details: int }

let assemblies (seed: int) (count: int) : Assembly list =
    let random = Random seed
    let kinds = [ Tie; Beam; Shrinkage; Column; Cylinder; Disc; Delamination; Wall; Inclusion; Dowel ]

    [
        for number in 1..count ->
            { Number = number; Kind = kinds[(number - 1) % kinds.Length]; Details = random.Next() }
    ]

let private curveOf (random: Random) (strength: float) (energy: float) : SofteningLaw =
    let given = strength, energy
    pick random [ linearCrack given; exponentialCrack given; bilinearCrack given; hordijkCrack given ]

let private elasticityOf (random: Random) : Material = elastic (between random 25e3 38e3, between random 0.15 0.22)

/// Mostly CDPM2. A concrete that is only pulled may be a crack band, and one that is pressed Mazars'.
let private concreteOf (random: Random) (isPressed: bool) : Material =
    let strength = between random 20.0 50.0
    let tensile, elasticity = 0.3 * strength ** (2.0 / 3.0), elasticityOf random
    let tension = curveOf random tensile (between random 0.08 0.15)

    if chance random 0.7 then
        elasticity |> cdpm2 (strength, tension)
    elif isPressed then
        let compression = between random 1.0 1.4, between random 1200.0 2000.0

        elasticity
        |> softening (mazarsConcrete (tensile / elasticity.Young, (between random 0.8 1.0, 1e4), compression))
    else
        elasticity |> softening tension |> pick random [ neverClosing; id ]

let private steelOf (random: Random) : Material =
    elastic 200e3 |> yielding (between random 300.0 550.0, pick random [ 0.0; 500.0; 2000.0 ])

let private meshOf (random: Random) (size: float) (geometry: Geometry) : Body =
    let shape, layout = pick random [ Quad4, id; Quad4, id; Quad4, unstructured; Tri3, unstructured ]
    geometry |> layout |> meshedWith shape (size * between random 0.85 1.15)

let private plane (random: Random) : Body -> Material -> Condition list -> Problem =
    pick random [ planeStress; planeStress; planeStrain ]

/// Moves a platen, or pushes it with a force above what the specimen carries until it has moved as far.
let private driven
    (random: Random)
    (axes: DisplacementAxis * ForceAxis)
    (reach: float)
    (total: float)
    (nodes: Selection)
    (posed: Condition list -> Problem)
    : Problem =
    if chance random 0.25 then
        posed [ rigidPlate (fst axes) nodes; force (snd axes) (Math.CopySign(total, reach)) nodes ]
        |> stopAt (displacement = abs reach)
    else
        posed [ displace (fst axes) reach nodes ]
        |> loadHistory (if chance random 0.25 then [ between random 0.2 0.6; 0.15; 1.0 ] else [ 1.0 ])

let private tie (random: Random) : Problem =
    let length, y = between random 250.0 450.0, between random 15.0 35.0
    let body = rectangle (length, 50.0) |> meshOf random 17.0

    driven random (Ux, Fx) (between random 2e-3 5e-3 * length) 1e5 right (fun load ->
        plane random body (concreteOf random false) [
            thickness 50.0 everywhere
            rebar (steelOf random) (between random 20.0 70.0) (polyline [ 0.0, y; length, 50.0 - y ])
            fix Ux left
            fix Uy (at 0.0 0.0)
            yield! load
        ])

/// Half of a beam in three-point bending, with stirrups or without.
let private beam (random: Random) : Problem =
    let half, steel, concrete = between random 400.0 700.0, steelOf random, concreteOf random false
    let body = rectangle (half + 60.0, 200.0) |> withNodesAt [ (half, 0.0) ] |> meshOf random 35.0

    driven random (Uy, Fy) (-half * between random 0.004 0.009) 2e5 (top &&& within (x = (0.0, 45.0))) (fun load ->
        planeStress body concrete [
            thickness 100.0 everywhere
            madeOf (elastic (concrete.Young, concrete.Poisson)) (around half 0.0 50.0)
            rebar steel (between random 60.0 250.0) (polyline [ 0.0, 30.0; half + 50.0, 30.0 ])
            for x in (if chance random 0.5 then [ 70.0 .. 100.0 .. half ] else []) do
                rebar steel 56.0 (polyline [ x, 20.0; x, 180.0 ])
            fix Ux left
            fix Uy (at half 0.0)
            if chance random 0.3 then
                selfWeight 2.4e-5 everywhere
            yield! load
        ])

/// A wall on a rigid footing shrinks, and is then pushed sideways.
let private shrinkage (random: Random) : Problem =
    let length, steel = between random 300.0 500.0, steelOf random

    plane random (rectangle (length, 150.0) |> meshOf random 28.0) (concreteOf random false) [
        thickness 50.0 everywhere
        for y in [ 45.0; 115.0 ] do
            rebar steel (between random 15.0 40.0) (polyline [ 5.0, y; length - 5.0, y ])
        clamp bottom
        imposedStrain -(between random 2e-4 6e-4) everywhere
    ]
    |> followedBy [ displace Ux (between random 0.02 0.1) top ]

/// A prism between rough platens, in the plane or as a quarter of a solid, with bars or without.
let private column (random: Random) : Problem =
    let height, concrete, bars = between random 100.0 200.0, concreteOf random true, chance random 0.5

    driven random (Uy, Fy) (-height * between random 0.003 0.007) 2e6 top (fun load ->
        if chance random 0.4 then
            solid (cuboid (50.0, height, 50.0) |> meshed 25.0) concrete [
                fix Ux (left ||| top)
                fix Uy bottom
                fix Uz (back ||| top)
                if bars then
                    rebar (steelOf random) 50.0 (polyline3D [ 35.0, 0.0, 35.0; 35.0, height, 35.0 ])
                yield! load
            ]
        else
            plane random (rectangle (100.0, height) |> meshOf random 17.0) concrete [
                thickness 100.0 everywhere
                clamp bottom
                fix Ux top
                for x in (if bars then [ 20.0; 80.0 ] else []) do
                    rebar (steelOf random) 100.0 (polyline [ x, 0.0; x, height ])
                yield! load
            ])

/// Confined by hoops or by a held pressure.
let private cylinder (random: Random) : Problem =
    let steel, body = steelOf random, rectangle (50.0, 100.0) |> meshOf random 12.5

    driven random (Uy, Fy) -(between random 0.5 1.5) 3e6 top (fun load ->
        axisymmetric body (concreteOf random true) [
            fix Uy bottom
            fix Ux top
            if chance random 0.5 then
                held (pressure (between random 0.5 5.0) right)
            else
                yield! [ for y in 10.0..25.0..90.0 -> hoop steel (between random 8.0 12.0) (44.0, y) ]
            yield! load
        ])

/// A quarter of a disc that splits.
let private disc (random: Random) : Problem =
    let radius = between random 40.0 75.0

    let rim = [
        for degrees in 0.0..12.0..84.0 ->
            radius * cos (degrees * Math.PI / 180.0), radius * sin (degrees * Math.PI / 180.0)
    ]

    let body = polygon ((0.0, 0.0) :: rim @ [ (0.0, snd (List.last rim)) ]) |> meshOf random (radius / 9.0)

    driven random (Uy, Fy) (-0.003 * radius) (100.0 * radius) top (fun load ->
        plane random body (concreteOf random true) (fix Ux left :: fix Uy bottom :: load))

let private lawOf (random: Random) (strength: float) (energy: float) (friction: float) : JointLaw =
    cohesive (curveOf random strength energy, shearEnergy = energy * between random 1.0 4.0, friction = friction)

/// Two arms of unequal depth, pulled apart or bent together.
let private delamination (random: Random) : Problem =
    let crack, y = between random 20.0 35.0, between random 1.5 2.5

    let body =
        rectangle (70.0, 4.0)
        |> cut (slit ((0.0, y), (crack, y)))
        |> meshedWith (pick random [ Quad4; Quad8; Tri6 ]) 1.3

    let friction, opens = pick random [ 0.0; 0.3 ], chance random 0.5

    driven
        random
        (Uy, Fy)
        (if opens then between random 1.5 4.0 else -between random 10.0 18.0)
        200.0
        (at 0.0 4.0)
        (fun load ->
            plane random body (elastic (between random 20e3 100e3, 0.3)) [
                joint
                    (lawOf random (between random 10.0 30.0) (between random 0.2 0.6) friction)
                    (polyline [ crack, y; 70.0, y ])
                joint (contact friction) slitFaces
                clamp right
                if opens then
                    fix Uy (at 0.0 0.0)
                yield! load
            ])

/// Bricks in running bond under a held weight, sheared.
let private wall (random: Random) : Problem =
    let columns, courses = 2 + random.Next 2, 3 + random.Next 3
    let width = 200.0 * float columns

    let joints = [
        for course in 1..courses do
            let y = 60.0 * float course

            if course < courses then
                atY y

            for x in 100.0 * float (1 + course % 2) .. 200.0 .. width - 100.0 do
                polyline [ x, y - 60.0; x, y ]
    ]

    let mortar = lawOf random (between random 0.2 0.6) (between random 0.01 0.04) (between random 0.5 0.8)

    driven random (Ux, Fx) (between random 0.2 1.0) (500.0 * width) top (fun load ->
        planeStress (rectangle (width, 60.0 * float courses) |> meshed 34.0) (elastic (between random 5e3 17e3, 0.15)) [
            thickness 100.0 everywhere
            joint mortar (List.reduce (|||) joints)
            clamp bottom
            rigidPlate Uy top
            held (force Fy (-between random 0.2 1.2 * 100.0 * width) top)
            yield! load
        ])

/// A stiff block that debonds from a matrix that cracks.
let private inclusion (random: Random) : Problem =
    let x, y, half = between random 24.0 36.0, between random 24.0 36.0, between random 8.0 14.0
    let stone = within (x = (x - half, x + half), y = (y - half, y + half))
    let corners = [ x - half, y - half; x + half, y - half; x + half, y + half; x - half, y + half ]
    let bond = lawOf random (between random 1.0 2.5) (between random 0.02 0.06) (pick random [ 0.0; 0.6 ])

    driven random (Uy, Fy) (between random 0.04 0.12) 600.0 top (fun load ->
        plane random (rectangle (60.0, 60.0) |> meshOf random 6.0) (concreteOf random false) [
            madeOf (elastic (70e3, 0.2)) stone
            joint bond (polyline (corners @ [ corners.Head ]))
            clamp bottom
            fix Ux top
            yield! load
        ])

/// Two parts with meshes of their own, glued, with a bar across the joint.
let private dowel (random: Random) : Problem =
    let part (x: float) = rectangle (100.0, 80.0, corner = (x, 0.0)) |> meshOf random (between random 11.0 22.0)
    let axes, reach = pick random [ (Ux, Fx), 0.5; (Uy, Fy), 1.0 ]

    driven random axes (reach * between random 0.5 1.0) 1e5 right (fun load ->
        plane random (assembled [ part 0.0; part 100.0 ]) (elasticityOf random) [
            thickness 50.0 everywhere
            joint
                (lawOf random (between random 1.0 3.0) (between random 0.03 0.1) (between random 0.4 0.9))
                (atX 100.0)
            for y in [ 15.0; 65.0 ] do
                rebar
                    (steelOf random)
                    (between random 5.0 30.0)
                    (polyline [ 10.0, y; 190.0, y + between random -10.0 10.0 ])
            clamp left
            if fst axes = Ux then
                fix Uy right
            yield! load
        ])

/// It runs to its reach, or until the force is 5 % of its peak. The limit on steps only ends a run that is lost.
let problemOf (assembly: Assembly) : Problem =
    let pose =
        match assembly.Kind with
        | Tie -> tie
        | Beam -> beam
        | Shrinkage -> shrinkage
        | Column -> column
        | Cylinder -> cylinder
        | Disc -> disc
        | Delamination -> delamination
        | Wall -> wall
        | Inclusion -> inclusion
        | Dowel -> dowel

    pose (Random assembly.Details) |> stopAt (forceShare = 0.05, increments = 5000)
