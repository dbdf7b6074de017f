namespace Ual

open Ual.Engine.Materials

/// What acts between the two faces of a joint: `cohesive`, `contact` or `bonded`.
type JointLaw = Ual.Engine.Materials.JointLaw

/// Reinforcement and joints, as lines of a problem.
[<AutoOpen>]
module Structures =
    /// A bar with perfect bond, along a `polyline` or `polyline3D` whatever the mesh, or along the `named` lines of a
    /// mesh's file. Its area counts over the whole thickness of a plate, and over the whole ring in axisymmetry.
    let rebar (steel: Material) (area: float) (path: Selection) : Condition =
        Condition($"rebar {path}", Effect.Rebar(steel, area, path))

    /// A bar round the axis of an axisymmetric body, through a point (radius, y).
    let hoop (steel: Material) (area: float) (radius: float, y: float) : Condition =
        Condition($"hoop {Mistake.position [ radius; y ]}", Effect.Hoop(steel, area, radius, y))

    /// Parts the mesh along a `polyline`, a plane, a `border` or a `named` set, and joins the faces by a law. Where the
    /// selection has no edge or face inside the mesh, it joins those that already lie against each other.
    let joint (law: JointLaw) (place: Selection) : Condition = Condition($"joint {place}", Effect.Joint(law, place))

    /// A joint that never parts, to tie parts whose nodes do not match.
    let bonded: JointLaw = JointLaw Bond.Perfect

/// Laws of joints, and readings of bars, by named arguments.
[<AutoOpen; AbstractClass; Sealed>]
type StructureModels =
    /// <summary>A joint that softens as it opens or slides, and bears when it is pressed.</summary>
    /// <param name="opening">Its curve in pure opening, such as `linearCrack` or `exponentialCrack`.</param>
    /// <param name="shearStrength">Its strength in pure sliding; unless given, that of opening times √(G_II/G_I).</param>
    /// <param name="shearEnergy">G_II; unless given, G_I times the square of the strengths' ratio.</param>
    /// <param name="friction">Coulomb's coefficient of its damaged share; none unless given.</param>
    /// <param name="exponent">η of the mix of the two modes; 2 unless given.</param>
    /// <param name="stiffness">Its traction per jump while sound; unless given, 50 times that of the elements beside it.</param>
    static member cohesive
        (
            opening: SofteningLaw,
            ?shearStrength: float,
            ?shearEnergy: float,
            ?friction: float,
            ?exponent: float,
            ?stiffness: float
        ) : JointLaw =
        match opening with
        | :? CrackBandLaw as curve ->
            JointLaw(
                Bond.Cohesive,
                Opening = curve,
                ShearStrength = Option.toNullable shearStrength,
                ShearEnergy = Option.toNullable shearEnergy,
                Friction = defaultArg friction 0.0,
                Exponent = defaultArg exponent bonded.Exponent,
                Stiffness = Option.toNullable stiffness
            )
        | _ -> Mistake.refuse "`cohesive` takes `linearCrack`, `exponentialCrack`, `bilinearCrack` or `hordijkCrack`."

    /// Faces that only bear on each other, as a dry joint's do, with Coulomb's friction if it is given.
    static member contact(?friction: float, ?stiffness: float) : JointLaw =
        JointLaw(Bond.Contact, Friction = defaultArg friction 0.0, Stiffness = Option.toNullable stiffness)

    /// The force in the bar that passes nearest to a point, positive in tension.
    static member barForce(x: float, y: float, ?z: float) : Reading =
        Reading [ 1.0, Probe.Bar([| x; y; yield! Option.toList z |], false) ]

    /// The stress in the bar that passes nearest to a point.
    static member barStress(x: float, y: float, ?z: float) : Reading =
        Reading [ 1.0, Probe.Bar([| x; y; yield! Option.toList z |], true) ]
