module Ual.Tests.Mechanics.MaterialTests

open System
open Expecto
open MathNet.Numerics.LinearAlgebra
open MathNet.Numerics.LinearAlgebra
open Ual.Engine.Elements
open Ual.Engine.Materials
open Ual.Tests
open Ual.Tests.Specimens

let private young, width = 3e4, 10.0

let private laws: SofteningLaw list = [
    MazarsLaw(1e-4, 0.7, 1e4)
    ExponentialLaw(1e-4, 0.96, 350.0)
    for curve in Enum.GetValues() do
        CrackBandLaw(curve, 3.0, 0.1)
]

let private damageOf (law: SofteningLaw) history =
    let struct (damage, _) = law.Evaluate(history, young, width) in damage

let private measureOf (measure: EquivalentStrain) (strain: Matrix<float>) =
    let tensor = Tensor(strain[0, 0], strain[1, 1], strain[2, 2], strain[0, 1], strain[1, 2], strain[0, 2])
    let mutable derivative = Tensor()
    measure.Evaluate(&tensor, 0.2, &derivative)

let private put (tensor: Tensor) (lanes: byref<TensorLanes>) lane = Lane.Put(&tensor, &lanes, lane)

let private rotated seed (principal: float list) =
    let rotation = Matrix.Build.Random(3, 3, (seed: int)).QR().Q
    rotation * Matrix.Build.DenseOfDiagonalArray(Array.ofList principal) * rotation.Transpose()

[<Tests>]
let tests =
    testList "materials" [
        for law in laws do
            test $"{law} starts at zero, never heals, and has the slope of its values" {
                let onset = law.Onset young
                Expect.isLessThan (abs (damageOf law onset)) 1e-12 "damage at the onset"

                for history in [ for i in 1..60 -> onset * 1.09 ** float i ] do
                    let struct (damage, slope) = law.Evaluate(history, young, width)

                    let difference =
                        (damageOf law (history * (1.0 + 1e-6)) - damageOf law (history * (1.0 - 1e-6))) / 2e-6

                    Expect.isTrue (damage > 0.0 && damage <= 1.0 && slope >= 0.0) $"damage {damage}, slope {slope}"
                    Expect.isLessThan (abs (slope * history - difference)) 1e-8 $"slope at {history}"
            }

        for curve in Enum.GetValues<CohesiveCurve>() do
            test $"a {curve} crack band dissipates the fracture energy" {
                let law, step = CrackBandLaw(curve, 3.0, 0.1), 1e-6
                let stress strain = (1.0 - (if strain > 1e-4 then damageOf law strain else 0.0)) * young * strain

                near
                    1e-3
                    (width * step * Seq.sum (Seq.init 60_000 (fun i -> stress ((float i + 0.5) * step))))
                    0.1
                    "G_f"
            }

        let closedForms: (EquivalentStrain * float * float) list = [
            MazarsStrain(), sqrt 2.0 * 0.2, sqrt 10.0
            ModifiedVonMisesStrain 10.0, 0.1, (30.0 + sqrt (900.0 + 20.0 * 38.0 / 1.44)) / 20.0
            RankineStrain(), 0.0, (3.0 + 2.0 / 3.0) / 1.2
            EnergyNormStrain(), 1.0, sqrt ((14.0 + 4.0 / 3.0) / 1.2)
        ]

        for measure, inCompression, general in closedForms do
            test $"{measure} has its closed-form values in any frame" {
                for seed in 1..20 do
                    let value principal = measureOf measure (rotated seed principal)
                    near 1e-12 (value [ 1.0; -0.2; -0.2 ]) 1.0 "uniaxial tension"
                    near 1e-12 (1.0 + value [ -1.0; 0.2; 0.2 ]) (1.0 + inCompression) "uniaxial compression"
                    near 1e-12 (value [ 3.0; 1.0; -2.0 ]) general "three different strains"
            }

        for measure, _, _ in closedForms do
            test $"{measure} gives four points at once what it gives each alone" {
                let random = Random 11

                for outOfPlane in List.collect (List.replicate 50) [ 0.0; 1.0 ] do
                    let next () = random.NextDouble() - 0.5

                    let strains =
                        Array.init 4 (fun _ ->
                            Tensor(next (), next (), 0.3 * next (), next (), outOfPlane * next (), 0.0))

                    let mutable lanes = TensorLanes()
                    let mutable derivatives = TensorLanes()
                    let mutable unused = TensorLanes()
                    let mutable derivative = Tensor()

                    for lane in 0..3 do
                        put strains[lane] &lanes lane

                    let values, alone =
                        measure.Evaluate(&lanes, 0.2, true, &derivatives), measure.Evaluate(&lanes, 0.2, false, &unused)

                    for lane in 0..3 do
                        let value = measure.Evaluate(&strains[lane], 0.2, &derivative)
                        let other = derivatives[lane]
                        let gap = derivative.Dot(&derivative) - 2.0 * derivative.Dot(&other) + other.Dot(&other)

                        Expect.isLessThan
                            (abs (values[lane] - value) + abs (alone[lane] - value) + abs gap)
                            1e-12
                            "difference"
            }

        test "four strains at once may have equal principal values, or none" {
            // Zero; a stretch of 3 along (1, 1, 1); a shear of 2; and 10⁻²⁰ of that stretch.
            let stretch (size: float) = Tensor(size, size, size, size, size, size)
            let strains = [ Tensor(); stretch 1.0; Tensor(0.0, 0.0, 0.0, 0.0, 2.0, 0.0); stretch 1e-20 ]

            for measure in [ MazarsStrain() :> EquivalentStrain; RankineStrain() ] do
                let mutable lanes = TensorLanes()
                let mutable derivatives = TensorLanes()

                for lane in 0..3 do
                    put strains[lane] &lanes lane

                let values = measure.Evaluate(&lanes, 0.0, true, &derivatives)

                for lane, value, slope in [ 0, 0.0, 0.0; 1, 3.0, 1.0 / 3.0; 2, 2.0, 0.5; 3, 3e-20, 1.0 / 3.0 ] do
                    Expect.isLessThanOrEqual (abs (values[lane] - value)) (1e-14 * value) "the largest principal strain"
                    Expect.isLessThan (abs (derivatives[lane].Yz - slope)) 1e-14 "its derivative"
        }

        test "the largest principal value alone keeps its digits as the next comes near it" {
            let random = Random 3

            for gap in [ 1.0; 0.3; 1e-2; 2e-3; 1e-4; 1e-9; 0.0 ] do
                for second, third in [ 1.0 - gap, -1.0; 0.2 * gap, 0.0; 1.0 - gap, 1.0 - 2.0 * gap ] do
                    let mutable lanes = TensorLanes()

                    for lane in 0..3 do
                        let turn = CreateMatrix.Dense(3, 3, fun _ _ -> random.NextDouble() - 0.5).QR().Q
                        let m = turn * CreateMatrix.DenseOfDiagonalArray [| 1.0; second; third |] * turn.Transpose()
                        put (Tensor(m[0, 0], m[1, 1], m[2, 2], m[0, 1], m[1, 2], m[0, 2])) &lanes lane

                    let largest = PrincipalLanes.LargestOf &lanes

                    for lane in 0..3 do
                        Expect.isLessThan (abs (largest[lane] - 1.0)) 1e-12 $"beside {second} and {third}"
        }

        test "d_max caps or multiplies" {
            let limited limit =
                let material =
                    Material(
                        young,
                        0.2,
                        Softening = ExponentialLaw(1e-4, 0.0, 0.0),
                        MaxDamage = 0.8,
                        DamageLimit = limit
                    )

                let model = DamageModel(material, Confinement.Solid)

                [
                    for history in [ 2e-4; 1e-3 ] ->
                        let struct (damage, _) = model.Damage(history, ReadOnlySpan.Empty, 0.0) in
                        Math.Round(damage, 12)
                ]

            Expect.equal (limited DamageLimit.Cap) [ 0.5; 0.8 ] "cap"
            Expect.equal (limited DamageLimit.Multiply) [ 0.4; 0.72 ] "multiply"
        }

        test "a square's crack band is its side across an edge and its diagonal across a corner" {
            let square = regularBox Shape.Quad4 1 2.0
            let across (strain: Tensor) = CrackBand.Width(square, 0, &strain)
            near 1e-12 (across (Tensor(0.0, 1.0, 0.0, 0.0, 0.0, 0.0))) 2.0 "across an edge"
            near 1e-12 (across (Tensor(0.0, 0.0, 0.0, 1.0, 0.0, 0.0))) (sqrt 8.0) "across a corner"
        }
    ]
