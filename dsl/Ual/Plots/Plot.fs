namespace Ual

/// Charts as values: make series, put them on axes with `Plot.chart`, and write the SVG with `Plot.save`.
/// A series with an empty label stays out of the legend.
[<RequireQualifiedAccess>]
module Plot =
    let internal series (stroke: Stroke) (label: string) (points: (float * float) seq) : Series = {
        Label = label
        Points = Array.ofSeq points
        Stroke = stroke
        Colour = None
    }

    /// A line through points, in their order.
    let line (label: string) (points: (float * float) seq) : Series = series Stroke.Solid label points

    /// A dashed line through points, in their order.
    let dashed (label: string) (points: (float * float) seq) : Series = series Stroke.Dashed label points

    /// A marker at each point.
    let markers (label: string) (points: (float * float) seq) : Series =
        series (Stroke.Markers OxyPlot.MarkerType.Circle) label points

    /// A marker at each point, and a line through them.
    let linked (label: string) (points: (float * float) seq) : Series = series Stroke.Linked label points

    /// A shaded band, from triples of x, the lower y and the upper y.
    let band (label: string) (points: (float * float * float) seq) : Series =
        let triples = Array.ofSeq points
        let upper = triples |> Array.map (fun (x, _, high) -> x, high)
        series (Stroke.Band upper) label (triples |> Array.map (fun (x, low, _) -> x, low))

    /// Gives a series the palette's colour of this number, from zero. Otherwise series take the colours in turn.
    let coloured (index: int) (series: Series) : Series = { series with Colour = Some index }

    /// Series on linear axes with these titles.
    let chart (xLabel: string) (yLabel: string) (series: Series seq) : Chart = {
        Title = ""
        Horizontal = { Label = xLabel; Logarithmic = false; Range = None; Names = [] }
        Vertical = { Label = yLabel; Logarithmic = false; Range = None; Names = [] }
        Series = List.ofSeq series
    }

    /// Puts a title above a chart.
    let titled (title: string) (chart: Chart) : Chart = { chart with Title = title }

    /// Renames the axes, to give their units for instance.
    let labelled (xLabel: string) (yLabel: string) (chart: Chart) : Chart = {
        chart with
            Horizontal.Label = xLabel
            Vertical.Label = yLabel
    }

    /// Draws more series over those of a chart.
    let add (series: Series seq) (chart: Chart) : Chart = { chart with Series = chart.Series @ List.ofSeq series }

    /// Makes the horizontal axis logarithmic. Points that are not positive are left out.
    let logX (chart: Chart) : Chart = { chart with Horizontal.Logarithmic = true }

    /// Makes the vertical axis logarithmic. Points that are not positive are left out.
    let logY (chart: Chart) : Chart = { chart with Vertical.Logarithmic = true }

    let private range (low: float) (high: float) =
        if not (low < high && System.Double.IsFinite(high - low)) then
            raise (Engine.InputException $"An axis must run from a lower to a higher number, not from {low} to {high}.")

        Some(low, high)

    /// Fixes the ends of the horizontal axis.
    let xRange (low: float) (high: float) (chart: Chart) : Chart = { chart with Horizontal.Range = range low high }

    /// Fixes the ends of the vertical axis.
    let yRange (low: float) (high: float) (chart: Chart) : Chart = { chart with Vertical.Range = range low high }

    /// The chart as an SVG document.
    let svg (chart: Chart) : string = ChartDrawing.svg chart

    /// Writes the chart as an SVG file, making its folder if need be.
    let save (path: string) (chart: Chart) : unit = Output.save path (svg chart)
