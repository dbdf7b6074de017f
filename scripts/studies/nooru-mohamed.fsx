// Nooru-Mohamed's (1992) double-notched panel on load paths 4a and 4b: it is sheared by 5 or 10 kN, and then pulled
// while that force is held. Two cracks curve round each other, the more widely the larger the shear. N and mm.
#load "../ual.fsx" "framed.fsx" "cracks.fsx"

open Ual

type Case = { shear: float; refined: bool }

let quick = Script.flag "quick"

// With a length of 6 or more the two cracks merge into one, which cannot carry the shear.
let length, size = if quick then 5.0, 2.5 else 2.5, 1.25
let reach, pull = if quick then 22.5, 0.06 else 38.0, 0.2

let concrete = Framed.concrete |> phaseField length

let fixedMesh =
    Framed.outline |> refine size (within (x = (20.0, 180.0), y = (100.0 - reach, 100.0 + reach))) |> meshed 10.0

// Elements of four lengths, which know nothing of where the cracks will go.
let coarseMesh = Framed.outline |> unstructured |> meshed (4.0 * length)

let panel (case: Case) : Problem =
    Framed.pulled (if case.refined then coarseMesh else fixedMesh) concrete case.shear pull
    |> (if case.refined then adaptive (size = size) else id)

let results =
    [
        { shear = 5000.0; refined = false }
        { shear = 10000.0; refined = false }
        { shear = 10000.0; refined = true }
        if not quick then
            { shear = 5000.0; refined = true }
    ]
    |> Study.sweep "Nooru-Mohamed's panel" panel
    |> Study.run

Report.curves results

let stations = Grid.steps 27.5 2.5 172.5

/// Checks that there are two curved cracks that overlap, and gives the widest gap between them.
let widestGap (result: CaseResult<Case>) : float =
    let crossings = Cracks.crossings stations result

    let points = [
        for x, heights in crossings do
            for y in heights -> x, y
    ]

    let overlap = crossings |> List.map snd |> List.filter (fun heights -> heights.Length > 1)
    let most = crossings |> List.map (snd >> List.length) |> List.max
    Expected.near $"the most cracks over one another with {result.Label}" 2.0 0.0 most

    // One dips from the left notch and one rises from the right. A bow of less than an element could be the mesh's.
    if not quick then
        let lower, upper = points |> List.partition (fun (_, y) -> y < 100.0)
        Expected.between "the lower one's bow" size 50.0 (Cracks.bow lower)
        Expected.between "the upper one's bow" size 50.0 (Cracks.bow upper)

    let gap = overlap |> List.map (fun heights -> heights[1] - heights[0]) |> List.max
    let heights = List.map snd points
    printfn $"They lie between y = %.1f{List.min heights} and %.1f{List.max heights}, and up to %.1f{gap} apart."
    gap

for result in results.Cases do
    (if result.Case.refined then Report.mesh else Report.damage)
        results
        result.Label
        result
        (Figure.increments 1 result)

let low, high = results.Cases[0], results.Cases[1]
Expected.between "the gap under 10 kN less that under 5 kN" size 100.0 (widestGap high - widestGap low)
Expected.between "the peak under 10 kN over that under 5 kN" 0.5 1.0 (high.PeakForce / low.PeakForce)

/// The most that the cracks of two runs lie apart, wherever both have two. How far each has run is left out.
let apart (one: CaseResult<Case>) (other: CaseResult<Case>) : float =
    List.max [
        for (_, these), (_, those) in List.zip (Cracks.crossings stations one) (Cracks.crossings stations other) do
            if these.Length = 2 && those.Length = 2 then
                yield! List.map2 (fun (a: float) (b: float) -> abs (a - b)) these those
    ]

for refined in results.Cases |> List.filter _.Case.refined do
    let given = results |> Results.find (fun case -> case = { refined.Case with refined = false })
    widestGap refined |> ignore
    printfn $"They lie up to %.1f{apart refined given} from those on the fixed mesh."

    // Under the smaller shear the symmetry breaks, and where one crack stops depends on the mesh.
    if refined.Case.shear = high.Case.shear then
        Expected.between "that distance" 0.0 length (apart refined given)

    // Halved unstructured elements end between half the size and the size, and halving the size lowers the peak by 3 %.
    Expected.near "its peak" given.PeakForce 0.03 refined.PeakForce
