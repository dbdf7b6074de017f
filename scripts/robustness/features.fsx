// What a specimen is, and how often each kind is drawn. Its fields are the columns of results.csv.
#load "chance.fsx"

open System
open Ual
open Chance

type Test =
    | Tension
    | Shear
    | Bending
    | Compression
    /// Pressure in a hole.
    | Bursting

type Control =
    | Displacement
    | Force
    | Pressure

type History =
    | Monotonic
    | Unloading
    | Reversal

type Model =
    | Local
    | CrackBand
    | Gradient
    | Localizing
    /// The phase fields.
    | At1
    | At2
    | Cohesive

/// `Linear` and `Hordijk` reach d = 1.
type Law =
    | Mazars
    | Exponential
    | Linear
    | Hordijk

/// For a phase field these stand for its default split, and the spectral, the volumetric and Rankine's.
type Strain =
    | Usual
    | PositiveStrains
    | ModifiedVonMises
    | Rankine

type Space =
    | PlaneStress
    | PlaneStrain
    | Solid

type Meshing =
    | Regular
    | Distorted
    | Unstructured

type Notches =
    | Unnotched
    | Single
    /// One in each side.
    | Opposite
    /// Two alike in one side, at equal distances from its middle.
    | Twin

type Texture =
    | Uniform
    | Inclusions
    | WeakLayer
    | RandomStrength

type Specimen = {
    Number: int
    Test: Test
    Control: Control
    History: History
    /// Whether a second load is applied first and then held.
    Held: bool
    Model: Model
    Law: Law
    Strain: Strain
    Poisson: float
    /// The strain over which the stress is lost, in damage thresholds: 0.3 is very brittle, 30 ductile.
    Ductility: float
    Texture: Texture
    Space: Space
    Element: ElementShape
    Meshing: Meshing
    /// The height and the width, in cells of the size of an element.
    Rows: int
    Columns: int
    Notches: Notches
    Holes: int
    /// Seeds the choices that are not listed above.
    Details: int
}

let isQuadratic (element: ElementShape) : bool = element = Tri6 || element = Quad8

let isPhaseField (model: Model) : bool = model = At1 || model = At2 || model = Cohesive

let hasCrackLaw (s: Specimen) : bool = s.Model = CrackBand || isPhaseField s.Model

let private controlOf (random: Random) (test: Test) : Control =
    match test with
    | Bursting -> Pressure
    | Shear -> weighted random [ 4, Displacement; 1, Force ]
    | Tension
    | Bending
    | Compression -> weighted random [ 7, Displacement; 2, Force; 1, Pressure ]

let private lawOf (random: Random) (model: Model) : Law =
    if model = CrackBand || isPhaseField model then
        pick random [ Linear; Exponential; Hordijk ]
    else
        weighted random [ 2, Mazars; 2, Exponential; 1, Linear ]

/// Rows and columns. Costlier elements get fewer, which keeps every specimen small.
let private extentOf (random: Random) (test: Test) (element: ElementShape) : int * int =
    let rows =
        match element with
        | Tri3
        | Quad4 -> random.Next(8, 18)
        | _ -> random.Next(6, 10)

    if test = Bending then
        let depth = max 5 (2 * rows / 3)
        depth, int (between random 2.5 4.0 * float depth)
    else
        rows, max 6 (int (between random 0.5 1.5 * float rows))

let private notchesOf (random: Random) (test: Test) : Notches =
    match test with
    | Bursting -> Unnotched
    | Compression -> weighted random [ 3, Unnotched; 1, Single ]
    | Bending -> weighted random [ 2, Unnotched; 6, Single; 2, Twin ]
    | Tension
    | Shear -> weighted random [ 3, Unnotched; 4, Single; 2, Opposite; 1, Twin ]

let draw (random: Random) (number: int) : Specimen =
    let test = weighted random [ 7, Tension; 4, Shear; 5, Bending; 3, Compression; 1, Bursting ]
    let control, notches = controlOf random test, notchesOf random test
    let model = weighted random [ 3, Local; 7, CrackBand; 7, Gradient; 3, Localizing; 1, At1; 1, At2; 3, Cohesive ]
    let element = weighted random [ 8, Quad4; 4, Tri3; 2, Quad8; 3, Tri6; 2, Hex8; 1, Tet4 ]
    let rows, columns = extentOf random test element
    let fewest = if test = Bursting then 1 else 0
    let wanted = weighted random [ 11, fewest; 6, random.Next(1, 4); 3, random.Next(6, 13) ]
    // More would not fit.
    let holes = min wanted (rows * columns / 16)

    // Only slanted or round cuts make the DSL leave its grid for gmsh.
    let meshing =
        if (holes > 0 || notches <> Unnotched) && chance random 0.45 then Unstructured
        elif not (isQuadratic element) && chance random 0.5 then Distorted
        else Regular

    {
        Number = number
        Test = test
        Control = control
        History =
            if control = Displacement then
                weighted random [ 15, Monotonic; 2, Unloading; 3, Reversal ]
            else
                Monotonic
        Held = chance random 0.15
        Model = model
        Law = lawOf random model
        // Rankine's strain sees nothing of plain compression.
        Strain =
            if isPhaseField model && test <> Compression && chance random 0.5 then
                Usual
            else
                pick random ([ PositiveStrains; ModifiedVonMises ] @ if test = Compression then [] else [ Rankine ])
        Poisson = if chance random 0.05 then 0.49 else Math.Round(between random 0.1 0.3, 2)
        Ductility = Math.Round(exp (between random (log 0.3) (log 30.0)), 2)
        Texture = weighted random [ 11, Uniform; 3, Inclusions; 3, WeakLayer; 3, RandomStrength ]
        Space =
            if element = Hex8 || element = Tet4 then
                Solid
            else
                pick random [ PlaneStress; PlaneStrain ]
        Element = element
        Meshing = meshing
        Rows = rows
        Columns = columns
        Notches = notches
        Holes = holes
        Details = random.Next()
    }

/// Whether nothing decides where the crack starts.
let isFeatureless (s: Specimen) : bool =
    (s.Test = Tension || s.Test = Compression) && s.Notches = Unnotched && s.Holes = 0 && s.Texture = Uniform

/// The features in a line, without those that are the usual ones.
let describe (s: Specimen) : string =
    let unless (usual: 'T) (value: 'T) = if value = usual then [] else [ $"{value}" ]

    String.concat ", " [
        $"{s.Test} by {s.Control}"
        yield! unless Monotonic s.History
        if s.Held then
            "held load"
        if s.Model = At1 || s.Model = At2 then
            $"{s.Model} {s.Strain}"
        else
            $"{s.Model} {s.Law} {s.Strain}"
        $"ductility {s.Ductility}"
        if s.Poisson > 0.4 then
            $"ν {s.Poisson}"
        yield! unless Uniform s.Texture
        $"{s.Meshing} {s.Element} {s.Space}"
        if s.Notches <> Unnotched then
            $"{s.Notches} notch"
        if s.Holes > 0 then
            $"holes {s.Holes}"
    ]
