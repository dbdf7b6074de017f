namespace Ual

/// How a series is drawn.
[<RequireQualifiedAccess; NoComparison; NoEquality>]
type internal Stroke =
    | Solid
    | Dashed
    | Markers of OxyPlot.MarkerType
    | Linked
    /// The area between the series' points and these.
    | Band of upper: (float * float) array

/// One line, set of markers or band of a chart. `Plot.line` and its neighbours make them.
[<RequireQualifiedAccess; NoComparison; NoEquality>]
type Series = internal { Label: string; Points: (float * float) array; Stroke: Stroke; Colour: int option }

[<RequireQualifiedAccess; NoComparison; NoEquality>]
type internal ChartAxis = {
    Label: string
    Logarithmic: bool
    Range: (float * float) option
    /// What stands at 0, 1, 2 and so on, in place of numbers.
    Names: string list
}

/// Series on a pair of axes. `Plot.chart` makes one and `Plot.save` writes it as SVG.
[<RequireQualifiedAccess; NoComparison; NoEquality>]
type Chart = internal { Title: string; Horizontal: ChartAxis; Vertical: ChartAxis; Series: Series list }
