namespace Ual

open System
open System.Collections.Generic
open MathNet.Numerics
open MathNet.Numerics.Distributions
open MathNet.Numerics.Random
open Ual.Engine

/// The source of one sample's values. Each call is another dimension, so draw in the same order in every sample.
[<Sealed>]
type Draw internal (probabilityIn: int -> float) =
    let mutable dimension = -1

    let next () : float =
        dimension <- dimension + 1
        Math.Clamp(probabilityIn dimension, 1e-15, 1.0 - 1e-15)

    /// Inverts a distribution by bisection, since MathNet's interfaces have no inverse.
    let bisected (cumulative: float -> float) (least: float) (most: float) (probability: float) : float =
        let below (x: float) =
            if x <= least || x >= most then
                x <= least && (x < least || cumulative x < probability)
            else
                match cumulative x with
                | share when Double.IsNaN share -> raise (ArithmeticException $"It has no probability at %g{x}.")
                | share -> share < probability

        let rec widen (bound: float) outside =
            if outside bound || abs bound > 1e300 then bound else widen (2.0 * bound) outside

        let rec bisect (low: float) (high: float) =
            let middle = 0.5 * (low + high)

            if middle = low || middle = high then high
            elif below middle then bisect middle high
            else bisect low middle

        bisect (widen -1.0 below) (widen 1.0 (below >> not))

    /// Where a continuous distribution reaches a probability. It is refused if its function does not pass through that.
    let quantile (distribution: IContinuousDistribution) (probability: float) : float =
        let cumulative, least = distribution.CumulativeDistribution, distribution.Minimum
        let found = bisected (fun x -> if x <= least then 0.0 else cumulative x) least distribution.Maximum probability
        let before = Math.BitDecrement found

        // A leap is right at a bound, where a density may be infinite, and in a distribution without spread.
        if before > least && found < distribution.Maximum && cumulative found - cumulative before > 1e-6 then
            if not (distribution.StdDev <= 1e-9 * abs found) then
                raise (ArithmeticException $"Its probability leaps at %g{found}.")

        found

    /// MathNet's functions overflow for the first, and are NaN at a corner of the second.
    let inverse (distribution: IContinuousDistribution) (probability: float) : float =
        match distribution with
        | :? Weibull as own -> own.Scale * (-SpecialFunctions.Log1p(-probability)) ** (1.0 / own.Shape)
        | :? Triangular as own -> Triangular.InvCDF(own.LowerBound, own.UpperBound, own.Mode, probability)
        | _ -> quantile distribution probability

    let refusing (distribution: IDistribution) (draw: unit -> float) : float =
        try
            match draw () with
            | value when abs value < 1e300 -> value
            | _ -> raise (ArithmeticException "Its probability never reaches 1.")
        with :? ArithmeticException as error ->
            raise (
                InputException
                    $"MathNet cannot evaluate {distribution}. {error.Message} Use other units, or another distribution."
            )

    /// How many values have been drawn.
    member internal _.Count: int = dimension + 1

    /// A value spread evenly between two bounds.
    member _.Between(low: float, high: float) : float = Grid.round (low + next () * (high - low))

    /// A value whose logarithm is spread evenly between two positive bounds.
    member _.LogBetween(low: float, high: float) : float =
        if not (low > 0.0 && high > 0.0) then
            raise (InputException $"LogBetween takes positive bounds, but has %g{low} and %g{high}.")

        Grid.round (low * (high / low) ** next ())

    /// A value of one of MathNet's distributions, such as Normal, LogNormal or Weibull.
    member _.From(distribution: IContinuousDistribution) : float =
        Grid.round (refusing distribution (fun () -> inverse distribution (next ())))

    /// A value of one of MathNet's discrete distributions, such as Poisson.
    member _.From(distribution: IDiscreteDistribution) : int =
        // MathNet interpolates some of these between the integers.
        let cumulative = floor >> distribution.CumulativeDistribution
        let least, most = float distribution.Minimum, float distribution.Maximum
        int (Math.Round(refusing distribution (fun () -> bisected cumulative least most (next ()))))

    /// One of some equally likely choices.
    member _.OneOf(choices: 'T list) : 'T =
        if choices.IsEmpty then
            raise (InputException "OneOf needs at least one choice.")

        choices[int (next () * float choices.Length)]

/// Seeded samples of cases, the same on every machine. Values are rounded to 12 digits.
[<RequireQualifiedAccess>]
module Sample =
    /// Each dimension has a generator of its own, so drawing one more parameter leaves the others as they were.
    let private draw
        (seed: int)
        (count: int)
        (column: int -> Random -> float array)
        (case: Draw -> 'Case)
        : 'Case list =
        Grid.checkCount count
        let columns = Dictionary<int, float array>()

        let probability (index: int) (dimension: int) =
            if not (columns.ContainsKey dimension) then
                columns[dimension] <- column dimension (MersenneTwister(seed * 1_000_003 + dimension, false))

            columns[dimension][index]

        List.init count (fun index -> case (Draw(probability index)))

    /// Independent draws. A larger count keeps the cases of a smaller one.
    let random (seed: int) (count: int) (case: Draw -> 'Case) : 'Case list =
        draw seed count (fun _ source -> Array.init count (fun _ -> source.NextDouble())) case

    /// A Latin hypercube: in each dimension, one case in each of count equally likely intervals.
    /// Another count gives other cases.
    let latinHypercube (seed: int) (count: int) (case: Draw -> 'Case) : 'Case list =
        let column _ (source: Random) =
            Combinatorics.GeneratePermutation(count, source)
            |> Array.map (fun interval -> (float interval + source.NextDouble()) / float count)

        draw seed count column case

    let private nextPrime (after: int) : int =
        Seq.initInfinite ((+) (after + 1))
        |> Seq.find (fun n -> seq { 2 .. int (sqrt (float n)) } |> Seq.forall (fun divisor -> n % divisor <> 0))

    /// A scrambled Halton sequence, which covers the space evenly at any count. A larger count keeps the cases of a
    /// smaller one, so going from 500 to 1,000 solves only the new 500.
    let sequence (seed: int) (count: int) (case: Draw -> 'Case) : 'Case list =
        let primes = ResizeArray [ 2 ]

        let column (dimension: int) (source: Random) =
            while primes.Count <= dimension do
                primes.Add(nextPrime (Seq.last primes))

            let radix = primes[dimension]
            let places = Seq.initInfinite id |> Seq.find (fun places -> pown (float radix) places > 1e14)
            let shuffles = List.init places (fun _ -> Combinatorics.GeneratePermutation(radix, source))

            let rec mirrored (index: int) (shuffles: int array list) =
                match shuffles with
                | [] -> 0.5
                | shuffle :: finer -> (float shuffle[index % radix] + mirrored (index / radix) finer) / float radix

            Array.init count (fun index -> mirrored index shuffles)

        draw seed count column case
