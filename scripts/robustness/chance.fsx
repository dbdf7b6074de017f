// Seeded draws. `Sample` does not serve here, since what is drawn next depends on what was drawn before.
#load "../ual.fsx"

open System

let between (random: Random) (low: float) (high: float) : float = low + (high - low) * random.NextDouble()
let chance (random: Random) (probability: float) : bool = random.NextDouble() < probability
let pick<'T> (random: Random) (choices: 'T list) : 'T = choices[random.Next choices.Length]

/// One of the choices, each as often as its weight says.
let weighted<'T> (random: Random) (choices: (int * 'T) list) : 'T =
    choices |> List.collect (fun (weight, choice) -> List.replicate weight choice) |> pick random
