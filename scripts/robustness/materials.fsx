// A specimen's material, and the regions in which it differs. Stresses are in MPa.
#load "bodies.fsx"

open System
open MathNet.Numerics.Distributions
open Ual
open Chance
open Features
open Bodies

let young: float = 30e3
let strength: float = 3.0

let private limitOf (random: Random) : Material -> Material =
    pick random [ maxDamage; scaledDamage ] (pick random [ 1.0; 1.0; 0.9999; 0.999 ])

/// Its length is two elements or so, and its fracture energy gives it the strength.
let private phaseFieldOf (s: Specimen) (random: Random) : float -> Material =
    let length = cell * between random 1.5 2.5
    let form, limit = (if chance random 0.25 then hybrid else id), limitOf random

    let split =
        match s.Strain with
        | Usual -> id
        | PositiveStrains -> splitBy Split.Spectral
        | ModifiedVonMises -> splitBy Split.Volumetric
        | Rankine -> splitBy Split.Rankine

    let lawAt (strength: float) : SofteningLaw =
        let unit = strength * strength * length / young
        // Any less than 2.7 of these, and the length would be too large for Hordijk's curve.
        let cohesive = strength, unit * (3.0 + s.Ductility)

        match s.Model, s.Law with
        | At1, _ -> at1 (8.0 / 3.0 * unit)
        | At2, _ -> at2 (256.0 / 27.0 * unit)
        | _, Linear -> linearCrack (fst cohesive, snd cohesive)
        | _, Exponential -> exponentialCrack (fst cohesive, snd cohesive)
        | _ -> hordijkCrack (fst cohesive, snd cohesive)

    fun factor ->
        elastic (young, s.Poisson)
        |> softening (lawAt (factor * strength))
        |> phaseField length
        |> split
        |> form
        |> limit

let private damageOf (s: Specimen) (random: Random) : float -> Material =
    let lost = pick random [ 0.7; 0.9; 0.99; 1.0 ]
    let lc = cell * between random 1.5 3.0 * (if isQuadratic s.Element then 0.7 else 1.0)

    let limit = if s.Model = CrackBand || s.Law = Linear then id else limitOf random

    let lawAt (strength: float) : SofteningLaw =
        let threshold = strength / young
        let rate = 1.0 / (s.Ductility * threshold)
        // Any less, and a distorted element would snap back by itself.
        let fractureEnergy = strength * threshold * cell * (3.0 + s.Ductility)

        match s.Law, s.Model with
        | Linear, CrackBand -> linearCrack (strength, fractureEnergy)
        | Exponential, CrackBand -> exponentialCrack (strength, fractureEnergy)
        | Hordijk, _ -> hordijkCrack (strength, fractureEnergy)
        | Linear, _ -> tableLaw [ threshold, 0.0; threshold + 2.0 / rate, 1.0 ]
        | Exponential, _ -> exponential (threshold, lost, rate)
        | Mazars, _ -> mazars (threshold, lost, rate)

    let strain =
        match s.Strain with
        | Usual
        | PositiveStrains -> mazarsStrain
        | ModifiedVonMises -> modifiedVonMises ()
        | Rankine -> rankine

    let regularized =
        match s.Model with
        | Gradient -> gradient lc
        | Localizing -> localizingGradient (lc = lc)
        | _ -> id

    fun factor ->
        elastic (young, s.Poisson) |> softening (lawAt (factor * strength)) |> drivenBy strain |> regularized |> limit

/// The specimen's material with its strength multiplied by a factor.
let materialOf (s: Specimen) (random: Random) : float -> Material =
    if isPhaseField s.Model then phaseFieldOf s random else damageOf s random

/// Discs that never damage: stiff as aggregate, or soft as beads of foam.
let private inclusions (s: Specimen) (random: Random) (sound: Material) : Condition =
    let grain = elastic (young * pick random [ 0.2; 2.0; 3.0 ], 0.2)

    let discs = [
        for _ in 1 .. random.Next(1, 2 + s.Rows * s.Columns / 40) ->
            between random 0.1 0.9 * widthOf s, between random 0.1 0.9 * heightOf s, between random 1.0 2.0 * cell
    ]

    let inGrain (p: Point) = discs |> List.exists (fun (x, y, radius) -> Double.Hypot(p.X - x, p.Y - y) < radius)
    varying (fun p -> if inGrain p then grain else sound) everywhere

/// A joint across the specimen, square to it or inclined.
let private weakLayer (s: Specimen) (random: Random) (material: float -> Material) : Condition =
    let x, y = between random 0.3 0.7 * widthOf s, between random 0.3 0.7 * heightOf s
    let normal = (if s.Test = Bending then 0.0 else Math.PI / 2.0) + pick random [ 0.0; between random -0.6 0.6 ]
    let half, weak = between random 0.5 1.5 * cell, material (between random 0.5 0.95)
    madeOf weak (where (fun p -> abs ((p.X - x) * cos normal + (p.Y - y) * sin normal) < half))

/// Lognormal strengths, independent from one patch of an element or two to the next.
let private randomStrength (s: Specimen) (random: Random) (material: float -> Material) : Condition =
    let patch, scatter = between random 1.0 2.0 * cell, between random 0.02 0.2

    let patches =
        Array2D.init (s.Columns + 1) (s.Rows + 1) (fun _ _ -> material (LogNormal.Sample(random, 0.0, scatter)))

    varying (fun p -> patches[int (p.X / patch), int (p.Y / patch)]) everywhere

let textureOf (s: Specimen) (random: Random) (material: float -> Material) : Condition list =
    match s.Texture with
    | Uniform -> []
    | Inclusions -> [ inclusions s random (material 1.0) ]
    | WeakLayer -> [ weakLayer s random material ]
    | RandomStrength -> [ randomStrength s random material ]
