namespace Ual

open OxyPlot

/// Points of a plane, y upwards, scaled alike in both directions to fit a picture's panel.
type internal Viewport(xs: float array, ys: float array) =
    static let widest, tallest = 520.0, 400.0
    let left, top = System.Linq.Enumerable.Min xs, System.Linq.Enumerable.Max ys
    let width, height = System.Linq.Enumerable.Max xs - left, top - System.Linq.Enumerable.Min ys
    let scale = min (widest / width) (tallest / height)

    member _.Width: float = scale * width
    member _.Height: float = scale * height
    member _.At(x: float, y: float) : ScreenPoint = ScreenPoint(scale * (x - left), scale * (top - y))
    member this.Point(index: int) : ScreenPoint = this.At(xs[index], ys[index])

/// A drawing of the specimen, with the origin at its top left corner.
[<NoComparison; NoEquality>]
type internal DamageView = {
    Extent: Viewport
    Note: string
    Draw: Svg -> unit
    /// Where a position of the specimen lies in the drawing.
    Locate: float array -> ScreenPoint
}
