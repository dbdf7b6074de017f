// A concrete from its cylinder strength alone, which several of these studies share. N and mm.
#load "../ual.fsx"

open Ual

/// The formulas of the fib Model Code 2010, each with the given strength in the place of the one that it asks for.
let tensileStrength (strength: float) : float = 0.3 * strength ** (2.0 / 3.0)

let elasticityOf (strength: float) : Material = elastic (21500.0 * (strength / 10.0) ** (1.0 / 3.0), 0.2)

let concreteOf (strength: float) : Material =
    elasticityOf strength |> cdpm2 (strength, bilinearCrack (tensileStrength strength, 0.073 * strength ** 0.18))
