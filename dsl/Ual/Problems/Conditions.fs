namespace Ual

open Ual.Engine.Model

[<RequireQualifiedAccess; NoEquality; NoComparison>]
type internal Probe =
    | Nodes of Quantity * axis: int * Selection
    | Bar of position: float array * isStress: bool

/// What a monitor reads. Readings of one kind can be added, subtracted, negated and scaled.
[<Sealed>]
type Reading internal (terms: (float * Probe) list) =
    member internal _.Terms: (float * Probe) list = terms

    /// A multiple of a reading.
    static member (*)(factor: float, reading: Reading) : Reading =
        Reading [ for weight, probe in reading.Terms -> factor * weight, probe ]

    /// A reading with its sign turned.
    static member (~-)(reading: Reading) : Reading = -1.0 * reading

    /// The sum of two readings.
    static member (+)(a: Reading, b: Reading) : Reading = Reading(a.Terms @ b.Terms)

    /// The difference of two readings.
    static member (-)(a: Reading, b: Reading) : Reading = a + -b

[<RequireQualifiedAccess; NoEquality; NoComparison>]
type internal Loading =
    | Displacement of axis: int * value: float
    | Profile of axis: int * value: (Point -> float)
    | Force of axis: int * total: float
    | Traction of axis: int * value: (Point -> float)
    | Pressure of (Point -> float)
    | BodyForce of axis: int * value: (Point -> float)
    | Strain of (Point -> float) * Taker
    | Release of axis: int

[<RequireQualifiedAccess>]
type internal Scaling =
    | Scaled
    | Held
    /// Held, unless its stage has nothing else to scale.
    | HeldBesideOthers

[<RequireQualifiedAccess; NoEquality; NoComparison>]
type internal Effect =
    | Material of Material * Selection
    | MaterialField of (Point -> Material) * Selection
    | Broken of Selection
    | Section of dimension: int * value: float * Selection
    | Support of axis: int option * Selection
    | Tie of axis: int * Selection
    | Load of Loading * Selection * Scaling
    | Springs of axis: int option * modulus: (Point -> float) * Selection
    | Rebar of Material * area: float * Selection
    | Hoop of Material * area: float * radius: float * y: float
    | Joint of Ual.Engine.Materials.JointLaw * Selection
    | Monitor of name: string * Reading

/// One line of a problem: a support, a load, a bar, a joint, a monitor, or the material or thickness of a region.
[<Sealed>]
type Condition internal (description: string, effect: Effect) =
    member internal _.Effect: Effect = effect

    /// The condition as a script writes it, without its values.
    override _.ToString() : string = description

/// The lines of a problem. Each takes its selection last.
[<AutoOpen>]
module Conditions =
    let private displacementName (axis: DisplacementAxis) : string = "U" + Mistake.axisName axis.Index
    let private forceName (axis: ForceAxis) : string = "F" + Mistake.axisName axis.Index

    let private load (name: string) (loading: Loading) (place: Selection) : Condition =
        Condition($"{name} {place}", Effect.Load(loading, place, Scaling.Scaled))

    /// Gives a region another material. Where regions overlap, the later one counts.
    let madeOf (material: Material) (region: Selection) : Condition =
        Condition($"madeOf {region}", Effect.Material(material, region))

    /// Gives each element of a region the material at its centre.
    let varying (material: Point -> Material) (region: Selection) : Condition =
        Condition($"varying {region}", Effect.MaterialField(material, region))

    /// The thickness of a region of a plate; 1 unless given.
    let thickness (value: float) (region: Selection) : Condition =
        Condition($"thickness {region}", Effect.Section(2, value, region))

    /// The cross-section of a stretch of a bar; 1 unless given.
    let area (value: float) (region: Selection) : Condition =
        Condition($"area {region}", Effect.Section(1, value, region))

    /// Starts a phase field at 1 on some nodes, as a crack that is already there. Select a line of nodes or a strip.
    let broken (nodes: Selection) : Condition = Condition($"broken {nodes}", Effect.Broken nodes)

    /// Holds one component of displacement at zero.
    let fix (axis: DisplacementAxis) (nodes: Selection) : Condition =
        Condition($"fix {displacementName axis} {nodes}", Effect.Support(Some axis.Index, nodes))

    /// Holds every component of displacement at zero.
    let clamp (nodes: Selection) : Condition = Condition($"clamp {nodes}", Effect.Support(None, nodes))

    /// Makes nodes share one component of displacement, as under a rigid platen. A load on any of them acts on all.
    let rigidPlate (axis: DisplacementAxis) (nodes: Selection) : Condition =
        Condition($"rigidPlate {displacementName axis} {nodes}", Effect.Tie(axis.Index, nodes))

    /// Prescribes a displacement, reached at load factor 1.
    let displace (axis: DisplacementAxis) (value: float) (nodes: Selection) : Condition =
        load $"displace {displacementName axis}" (Loading.Displacement(axis.Index, value)) nodes

    /// Prescribes a displacement that varies with position. The curve reports its largest magnitude.
    let displaceBy (axis: DisplacementAxis) (value: Point -> float) (nodes: Selection) : Condition =
        load $"displaceBy {displacementName axis}" (Loading.Profile(axis.Index, value)) nodes

    /// A total force: an even traction on edges and faces, and in equal shares on separate nodes.
    let force (axis: ForceAxis) (total: float) (nodes: Selection) : Condition =
        load $"force {forceName axis}" (Loading.Force(axis.Index, total)) nodes

    /// A force per area on the selected part of the boundary.
    let traction (axis: ForceAxis) (value: float) (boundary: Selection) : Condition =
        load $"traction {forceName axis}" (Loading.Traction(axis.Index, fun _ -> value)) boundary

    /// A traction that varies with position.
    let tractionBy (axis: ForceAxis) (value: Point -> float) (boundary: Selection) : Condition =
        load $"tractionBy {forceName axis}" (Loading.Traction(axis.Index, value)) boundary

    /// A force per area that pushes on the selected part of the boundary.
    let pressure (value: float) (boundary: Selection) : Condition =
        load "pressure" (Loading.Pressure(fun _ -> value)) boundary

    /// A pressure that varies with position, as water's does with depth.
    let pressureBy (value: Point -> float) (boundary: Selection) : Condition =
        load "pressureBy" (Loading.Pressure value) boundary

    /// A force per volume.
    let bodyForce (axis: ForceAxis) (value: float) (region: Selection) : Condition =
        load $"bodyForce {forceName axis}" (Loading.BodyForce(axis.Index, fun _ -> value)) region

    /// A force per volume that varies with position.
    let bodyForceBy (axis: ForceAxis) (value: Point -> float) (region: Selection) : Condition =
        load $"bodyForceBy {forceName axis}" (Loading.BodyForce(axis.Index, value)) region

    /// A strain that a region takes without stress, alike in all directions: negative for shrinkage or cooling.
    let imposedStrain (value: float) (region: Selection) : Condition =
        load "imposedStrain" (Loading.Strain((fun _ -> value), Taker.Elements)) region

    /// An imposed strain that varies with position, as in drying from a surface.
    let imposedStrainBy (value: Point -> float) (region: Selection) : Condition =
        load "imposedStrainBy" (Loading.Strain(value, Taker.Elements)) region

    /// As `imposedStrain`, but the bars in the region take it too, as they do a change of temperature.
    let thermalStrain (value: float) (region: Selection) : Condition =
        load "thermalStrain" (Loading.Strain((fun _ -> value), Taker.ElementsAndBars)) region

    /// A thermal strain that varies with position.
    let thermalStrainBy (value: Point -> float) (region: Selection) : Condition =
        load "thermalStrainBy" (Loading.Strain(value, Taker.ElementsAndBars)) region

    /// In a later stage, lets go of nodes that a support or a displacement holds: their reaction falls to zero as the
    /// load factor goes to 1, and they are free.
    let release (axis: DisplacementAxis) (nodes: Selection) : Condition =
        load $"release {displacementName axis}" (Loading.Release axis.Index) nodes

    /// A bed of springs that resists one component of the boundary's displacement, by a force per area and length:
    /// a soil's modulus of reaction, or ρg of the water under floating ice.
    let springs (axis: DisplacementAxis) (modulus: float) (boundary: Selection) : Condition =
        Condition(
            $"springs {displacementName axis} {boundary}",
            Effect.Springs(Some axis.Index, (fun _ -> modulus), boundary)
        )

    /// Springs whose modulus varies with position.
    let springsBy (axis: DisplacementAxis) (modulus: Point -> float) (boundary: Selection) : Condition =
        Condition($"springsBy {displacementName axis} {boundary}", Effect.Springs(Some axis.Index, modulus, boundary))

    /// Springs along the boundary's normal, as of the ground round a tunnel's lining.
    let normalSprings (modulus: float) (boundary: Selection) : Condition =
        Condition($"normalSprings {boundary}", Effect.Springs(None, (fun _ -> modulus), boundary))

    /// Applies a load in full before the others and then holds it, instead of scaling it by the load factor.
    let held (load: Condition) : Condition =
        match load.Effect with
        | Effect.Load(loading, place, _) -> Condition($"held ({load})", Effect.Load(loading, place, Scaling.Held))
        | _ -> load

    /// The weight per volume, ρg, which acts along −y. It is held, unless there is no other load to scale.
    let selfWeight (weight: float) (region: Selection) : Condition =
        Condition(
            $"selfWeight {region}",
            Effect.Load(Loading.BodyForce(1, fun _ -> -weight), region, Scaling.HeldBesideOthers)
        )

    /// Adds a column to the path, which can also control or stop the run.
    let monitor (name: string) (reading: Reading) : Condition =
        Condition($"monitor \"{name}\"", Effect.Monitor(name, reading))

    /// The mean displacement of some nodes.
    let displacement (axis: DisplacementAxis) (nodes: Selection) : Reading =
        Reading [ 1.0, Probe.Nodes(Quantity.Displacement, axis.Index, nodes) ]

    /// The total force with which supports and springs act on some nodes, and loads on those that have neither.
    let reaction (axis: ForceAxis) (nodes: Selection) : Reading =
        Reading [ 1.0, Probe.Nodes(Quantity.Force, axis.Index, nodes) ]

    /// How far the second place has moved from the first along an axis, as a clip gauge reads it.
    let opening (axis: DisplacementAxis) (first: Selection) (second: Selection) : Reading =
        displacement axis second - displacement axis first
