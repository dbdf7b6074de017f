module Ual.Tests.PictureTests

open System.Globalization
open System.Text.RegularExpressions
open System.Xml.Linq
open Expecto
open Ual
open Ual.Engine
open Ual.Engine.Continuation
open Ual.Engine.Elements
open Ual.Tests.MadeMeshes
open Ual.Tests.StudiesInMemory

let private elements name (svg: string) = [
    for e in XDocument.Parse(svg).Descendants() do
        if e.Name.LocalName = name then
            e
]

let private attribute name (element: XElement) =
    string (element.Attribute(XName.Get name) |> Option.ofObj |> Option.map _.Value |> Option.toObj)

let private texts svg = elements "text" svg |> List.map _.Value

/// The corners of each loop or line of a path, in pixels.
let private loops path = [
    for loop in (attribute "d" path).Split('M') |> Array.skip 1 do
        [
            for pair in Regex.Matches(loop, @"(-?[\d.]+) (-?[\d.]+)") ->
                float pair.Groups[1].Value, float pair.Groups[2].Value
        ]
        |> List.scan (fun (x, y) (dx, dy) -> x + dx, y + dy) (0.0, 0.0)
        |> List.tail
]

let private painted (paint: string) colour svg =
    elements "path" svg |> List.filter (fun path -> attribute paint path = colour)

/// The area that the specimen's paths fill with the colour of a damage.
let private area damage svg =
    let shoelace corners =
        List.pairwise (corners @ [ List.head corners ]) |> List.sumBy (fun ((x, y), (u, v)) -> (u * y - x * v) / 2.0)

    painted "fill" (Svg.Colour(DamageScale.colour (DamageScale.level damage))) svg
    |> List.filter (fun path -> path.Parent.Name.LocalName = "g")
    |> List.collect loops
    |> List.sumBy shoelace

let private draw mesh damage = Picture.damage mesh (Ual.Tests.Specimens.damagedBy (atCentres mesh damage))

[<Tests>]
let pictures =
    testList "pictures" [
        for shape in [ Shape.Tri3; Shape.Tri6; Shape.Quad4; Shape.Quad8 ] do
            test $"{shape} elements are painted by their damage, around a hole" {
                let mesh = plate shape 10 10 (fun x y -> (x, y) <> (5.0, 5.0))

                let svg =
                    draw mesh (fun p ->
                        if p[1] < 1.0 then 1.0
                        elif p[1] < 3.0 && p[0] < 2.0 then 0.5
                        else 0.0)

                Expect.floatClose Accuracy.medium (area 1.0 svg / area 0.0 svg) (10.0 / 99.0) "broken share"
                Expect.floatClose Accuracy.medium (area 0.5 svg / area 0.0 svg) (4.0 / 99.0) "half damaged share"
            }

        test "a picture does not grow with the mesh" {
            let size n =
                (draw (plate Shape.Quad4 n n (fun _ _ -> true)) (fun p -> if p[1] < float n / 4.0 then 1.0 else 0.0))
                    .Length

            Expect.isLessThan (size 100) (size 4 + 100) "bytes"
        }

        for shape in [ Shape.Tet4; Shape.Hex8 ] do
            test $"a crack buried in {shape} elements shows" {
                let mesh = block shape (5.0, 5.0, 5.0) (fun _ _ _ -> true)
                let svg = draw mesh (fun p -> if p |> Array.forall (fun x -> int x = 2) then 1.0 else 0.1)
                let faces = elements "path" svg |> List.filter (fun path -> attribute "stroke-width" path = "0.5")

                Expect.equal
                    faces.Length
                    (if shape = Shape.Hex8 then 3 else 6)
                    "the three sides of a cube that face the viewer"

                Expect.equal (painted "stroke" "#333333" svg |> List.head |> loops).Length (9 * 5) "nine edges in front"
            }

        test "a bar's damage is a step profile in the order of x" {
            let mesh = meshOf Shape.Bar2 [ [ [ 1.0 ]; [ 3.0 ] ]; [ [ 0.0 ]; [ 1.0 ] ] ]
            Expect.equal (Picture.steps mesh [| 0.5; 0.0 |]) [| 0.0, 0.0; 1.0, 0.0; 1.0, 0.5; 3.0, 0.5 |] "steps"

            Expect.equal
                (draw mesh (fun p -> p[0] / 4.0) |> painted "stroke" "#0072b2" |> List.collect loops |> List.concat)
                    .Length
                4
                "corners"
        }

        test "a curve keeps its snap-back and marks its peak" {
            let points = snapBack 2.0 |> List.mapi pathPoint
            let svg = Picture.curve points [ PathEvent(PathEventKind.Peak, points[1]) ]
            let line = painted "stroke" "#0072b2" svg |> List.collect loops |> List.exactlyOne
            let marker = painted "fill" "#d55e00" svg |> List.head |> loops |> List.exactlyOne
            Expect.isLessThan (fst line[2]) (fst line[1]) "the line turns back"

            Expect.isLessThan
                (abs (List.averageBy fst marker - fst line[1]) + abs (List.averageBy snd marker - snd line[1]))
                1.0
                "marker on the peak"

            Expect.contains (texts svg) "Peak" "legend"
        }

        test "text stays text" {
            let svg =
                Plot.chart awkward "a\u0001b" [ Plot.line (awkward + "!") (snapBack 1.0) ]
                |> Plot.titled (awkward + "?")
                |> Plot.svg

            Expect.containsAll (texts svg) [ awkward; awkward + "!"; awkward + "?"; "a b" ] "labels"
        }

        test "empty, constant, tiny and non-finite data give a chart" {
            for points in
                [ []; [ 0.0, 0.0 ]; [ 1.0, 2.0; 1.0, 2.0 ]; [ 1e-300, 1e300; nan, 1.0; -1.0, infinity; 2e-300, 0.0 ] ] do
                for scale in [ id; Plot.logX >> Plot.logY ] do
                    let svg = Plot.chart "x" "y" [ Plot.linked "" points ] |> scale |> Plot.svg
                    Expect.isGreaterThan (texts svg).Length 3 "ticks"
                    Expect.isFalse (Regex.IsMatch(svg, "NaN|Infinity|∞|[Ee]xception")) $"drawn for %A{points}"
        }

        test "small values share a power of ten, in any locale" {
            let chart = Plot.chart "x" "y" [ Plot.line "" [ 0.0, 0.0; 2.5, 4e-5 ] ]
            let before = CultureInfo.CurrentCulture
            CultureInfo.CurrentCulture <- CultureInfo "de-DE"

            let svg =
                try
                    Plot.svg chart
                finally
                    CultureInfo.CurrentCulture <- before

            Expect.containsAll (texts svg) [ "y (×10⁻⁵)"; "4"; "2.5" ] "ticks"
            Expect.equal svg (Plot.svg chart) "bytes"
        }

        test "an empty range is refused" {
            Expect.throwsT<InputException> (fun () -> Plot.chart "x" "y" [] |> Plot.xRange 1.0 1.0 |> ignore) "range"
        }
    ]
