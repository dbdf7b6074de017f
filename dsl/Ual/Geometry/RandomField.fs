namespace Ual

open System
open MathNet.Numerics
open MathNet.Numerics.RootFinding
open Ual.Engine

/// A standard normal field whose correlation is exp(−(r/length)²): white noise on an endless lattice, smoothed by a bell.
/// The noise is a hash of the seed and the lattice point, so a value depends on nothing but its position.
[<Sealed>]
type internal NormalField(seed: int, length: float) =
    /// The lattice points on each side that a value depends on. They lie one standard deviation of the bell apart.
    [<Literal>]
    static let Reach = 4

    [<ThreadStatic; DefaultValue>]
    static val mutable private readings: int64

    /// The finalizer of Steele, Lea and Flood's SplitMix64.
    static let mix (key: uint64) : uint64 =
        let first = (key ^^^ (key >>> 30)) * 0xBF58476D1CE4E5B9UL
        let second = (first ^^^ (first >>> 27)) * 0x94D049BB133111EBUL
        second ^^^ (second >>> 31)

    static let along (key: uint64) (station: int64) : uint64 = mix (key + uint64 station * 0x9E3779B97F4A7C15UL)

    /// The sum of four uniform numbers, with variance 1. Smoothing adds dozens of these, which is normal far into the tails.
    static let noise (bits: uint64) : float =
        let sum = (bits &&& 0xFFFFUL) + ((bits >>> 16) &&& 0xFFFFUL) + ((bits >>> 32) &&& 0xFFFFUL) + (bits >>> 48)
        (float (int64 sum) - 131070.0) * (sqrt 3.0 / 65536.0)

    /// The first lattice station near a coordinate, and the weights from there on, whose squares add up to 1.
    let weights (coordinate: float) : struct (int64 * float array) =
        let position = 2.0 * coordinate / length
        let first = int64 (floor position) - int64 (Reach - 1)
        let bell = Array.init (2 * Reach) (fun i -> exp (-0.5 * pown (float (first + int64 i) - position) 2))
        let norm = sqrt (bell |> Array.sumBy (fun weight -> weight * weight))
        first, bell |> Array.map (fun weight -> weight / norm)

    /// How often this thread has read any field, by which `varying` knows that it was given one.
    static member Readings: int64 = NormalField.readings

    member _.At(point: Point) : float =
        NormalField.readings <- NormalField.readings + 1L
        let struct (x, xs), struct (y, ys), struct (z, zs) = weights point.X, weights point.Y, weights point.Z
        let mutable sum = 0.0

        for i in 0 .. xs.Length - 1 do
            let plane = along (along 1UL (int64 seed)) (x + int64 i)

            for j in 0 .. ys.Length - 1 do
                let line = along plane (y + int64 j)

                for k in 0 .. zs.Length - 1 do
                    sum <- sum + xs[i] * ys[j] * zs[k] * noise (along line (z + int64 k))

        sum

/// Seeded random fields, as functions of position for `varying`. `cov` is the standard deviation over the mean, and
/// the correlation falls to 1/e at the distance `length`. One seed gives one pattern, on any mesh and in any of the three.
[<AbstractClass; Sealed>]
type RandomField =
    static member private Of
        (seed: int, mean: float, cov: float, length: float, unit: unit -> float -> float)
        : Point -> float =
        InputException.ThrowIfAny [
            yield! Mistake.unlessFinite "The mean of a random field" [ mean ]
            yield! Mistake.unlessPositive "The correlation length of a random field" length
            if not (cov >= 0.0 && cov <= 3.0) then
                $"A random field's cov is its scatter as a share of its mean, from 0 to 3, as in 0.2; it is {Mistake.number cov}."
        ]

        let normal, factor = NormalField(seed, length), if cov < 1e-6 then (fun _ -> 1.0) else unit ()
        // Rounded, since the last digits of exp differ between machines, and would change a case's identity.
        fun point -> mean * Math.Round(factor (normal.At point), 9)

    /// A normal field. With much scatter it can be negative, which a material refuses.
    static member gaussian(seed: int, mean: float, cov: float, length: float) : Point -> float =
        RandomField.Of(seed, mean, cov, length, fun () normal -> 1.0 + cov * normal)

    /// A field whose logarithm is normal.
    static member lognormal(seed: int, mean: float, cov: float, length: float) : Point -> float =
        let variance = log (1.0 + cov * cov)
        RandomField.Of(seed, mean, cov, length, fun () normal -> exp (sqrt variance * normal - variance / 2.0))

    /// A field with Weibull's distribution, which has a long tail of weak spots. Its modulus is about 1.2 / cov.
    static member weibull(seed: int, mean: float, cov: float, length: float) : Point -> float =
        let unit () : float -> float =
            let logMoment (order: float) = SpecialFunctions.GammaLn(1.0 + order)
            let miss (power: float) = logMoment (2.0 * power) - 2.0 * logMoment power - log (1.0 + cov * cov)
            let power = Bisection.FindRoot(miss, 0.0, 3.0, 1e-14, 200)
            let scale = exp -(logMoment power)
            fun normal -> scale * (-log(SpecialFunctions.Erfc(normal / sqrt 2.0) / 2.0)) ** power

        RandomField.Of(seed, mean, cov, length, unit)
