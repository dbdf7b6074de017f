namespace Ual

open OxyPlot
open Ual.Engine.Meshes

/// Points of a plane, y upwards, scaled alike in both directions to fit a picture's panel.
type internal Viewport(xs: float array, ys: float array) =
    static let widest, tallest = 520.0, 400.0
    let left, top = Array.min xs, Array.max ys
    let width, height = Array.max xs - left, top - Array.min ys
    let scale = min (widest / width) (tallest / height)

    member _.Width: float = scale * width
    member _.Height: float = scale * height
    member _.At(x: float, y: float) : ScreenPoint = ScreenPoint(scale * (x - left), scale * (top - y))
    member this.Point(index: int) : ScreenPoint = this.At(xs[index], ys[index])

/// How a mesh is coloured.
[<NoComparison; NoEquality>]
type internal Painting = {
    Colours: OxyColor array
    /// For each element or each of its nodes, a number whose whole part is its colour.
    Places: float array
    AreNodal: bool
}

/// The named regions of a mesh, as pictures tell them apart.
module internal NamedRegions =
    /// For each element, 0 or the number of the smallest set that holds it. A set of everything is no region.
    let ofElements (mesh: Mesh) : int array =
        let regions = Array.zeroCreate mesh.ElementCount

        let sets = mesh.ElementSets

        sets.Keys
        |> Seq.filter (fun name -> sets[name].Length < mesh.ElementCount)
        |> Seq.sortBy (fun name -> -sets[name].Length, name)
        |> Seq.iteri (fun index name -> sets[name] |> Array.iter (fun element -> regions[element] <- index + 1))

        regions

    /// Greys, so that damage stands out from them.
    let colour (region: int) : OxyColor =
        OxyColor.FromUInt32([| 0xFFC3CAD4u; 0xFFDCE1E8u; 0xFFA9B2BFu |][(region - 1) % 3])

/// A drawing of the specimen, with the origin at its top left corner.
[<NoComparison; NoEquality>]
type internal SpecimenView = {
    Extent: Viewport
    Note: string
    Draw: Svg -> unit
    /// Where a position of the specimen lies in the drawing.
    Locate: float array -> ScreenPoint
}
