namespace Ual

open System
open System.Globalization
open OxyPlot
open OxyPlot.Axes
open OxyPlot.Legends
open OxyPlot.Series

/// Turns a chart into SVG through OxyPlot.
module internal ChartDrawing =
    /// After Okabe and Ito: told apart with any colour vision.
    let private palette = [|
        0x0072B2u
        0xD55E00u
        0x009E73u
        0xCC79A7u
        0xE69F00u
        0x56B4E9u
        0x222222u
        0x7B4FB5u
        0x8C6D31u
        0x8A8A8Au
    |]

    let colour (index: int) : OxyColor =
        OxyColor.FromUInt32(0xFF000000u ||| palette[(index % palette.Length + palette.Length) % palette.Length])

    let private shortest (value: float) = value.ToString("G8", CultureInfo.InvariantCulture).Replace('-', '−')

    let private powerOfTen (exponent: int) =
        let raise (digit: char) = if digit = '-' then '⁻' else "⁰¹²³⁴⁵⁶⁷⁸⁹"[int digit - int '0']
        "10" + String.map raise (exponent.ToString CultureInfo.InvariantCulture)

    let private logarithmicLabel (value: float) =
        let exponent = floor (log10 value + 1e-9)
        let mantissa = shortest (value / 10.0 ** exponent)

        if exponent >= -2.0 && exponent <= 3.0 then shortest value
        elif mantissa = "1" then powerOfTen (int exponent)
        else mantissa + "×" + powerOfTen (int exponent)

    /// Very small and very large values share one power of ten, which the title gives.
    let private linearAxis (title: string) (low: float) (high: float) =
        let largest = max (abs low) (abs high)
        let plain = largest = 0.0 || (largest >= 1e-3 && largest < 1e6)
        let exponent = if plain then 0 else int (floor (log10 largest))
        let axis = LinearAxis(Title = (if plain then title else title + " (×" + powerOfTen exponent + ")"))
        axis.LabelFormatter <- fun value -> shortest (Math.Round(value / 10.0 ** float exponent, 12) + 0.0)
        axis.MinimumPadding <- if low = 0.0 then 0.0 else 0.04
        axis :> Axis

    let private axis (position: AxisPosition) (settings: ChartAxis) (low: float, high: float) =
        let title = SvgCanvas.Literal settings.Label
        let low, high = defaultArg settings.Range (low, high)

        let axis =
            if settings.Logarithmic then
                LogarithmicAxis(Title = title, LabelFormatter = logarithmicLabel, MinimumPadding = 0.04) :> Axis
            elif not settings.Names.IsEmpty then
                let nameAt (value: float) = List.tryItem (int (round value)) settings.Names |> Option.defaultValue ""

                LinearAxis(
                    Title = title,
                    MajorStep = 1.0,
                    MinorStep = 1.0,
                    LabelFormatter = (nameAt >> SvgCanvas.Literal)
                )
                :> Axis
            else
                linearAxis title low high

        axis.Position <- position
        axis.MaximumPadding <- 0.04
        axis.TickStyle <- TickStyle.Inside
        axis.MajorTickSize <- 5.0
        axis.MinorTickSize <- 0.0
        axis.AxisTickToLabelDistance <- 6.0
        axis.AxisTitleDistance <- 8.0
        axis.IntervalLength <- if position = AxisPosition.Bottom then 70.0 else 45.0
        axis.MajorGridlineStyle <- LineStyle.Solid
        axis.MajorGridlineColor <- OxyColor.FromRgb(232uy, 232uy, 232uy)

        if settings.Range.IsSome then
            axis.Minimum <- low
            axis.Maximum <- high

        axis

    /// A point that the axes cannot show leaves a gap.
    let private dataPoint (chart: Chart) (x: float, y: float) =
        let shown (axis: ChartAxis) (value: float) = Double.IsFinite value && (value > 0.0 || not axis.Logarithmic)

        if shown chart.Horizontal x && shown chart.Vertical y then
            DataPoint(x, y)
        else
            DataPoint.Undefined

    let private series (chart: Chart) (colour: OxyColor) (source: Ual.Series) =
        let fill (target: ResizeArray<DataPoint>) points =
            for point in points do
                target.Add(dataPoint chart point)

        let marked shape thickness =
            let size = if shape = MarkerType.Circle then 3.6 else 5.0
            LineSeries(MarkerType = shape, MarkerSize = size, MarkerFill = colour, StrokeThickness = thickness)

        let thickness = if chart.Series.Length > 40 then 0.8 else 1.8

        let line =
            match source.Stroke with
            | Stroke.Solid -> LineSeries(StrokeThickness = thickness)
            | Stroke.Dashed -> LineSeries(Dashes = [| 3.0; 2.0 |], StrokeThickness = thickness)
            | Stroke.Linked -> marked MarkerType.Circle thickness
            | Stroke.Markers shape -> marked shape 0.0
            | Stroke.Band upper ->
                let area = AreaSeries(Fill = OxyColor.FromAColor(51uy, colour), Color2 = colour, StrokeThickness = 0.6)
                fill area.Points2 upper
                area

        fill line.Points source.Points
        line.Title <- if source.Label = "" then null else SvgCanvas.Literal source.Label
        line.Color <- colour
        line.MinimumSegmentLength <- 0.5
        line

    let private extent (lines: ResizeArray<LineSeries>) (part: DataPoint -> float) =
        let mutable low, high = infinity, -infinity

        for line in lines do
            for point in line.Points do
                if point.IsDefined() then
                    low <- min low (part point)
                    high <- max high (part point)

        if low <= high then low, high else 0.0, 1.0

    /// Outside the axes, where it hides nothing: above them while it is short.
    let private legend (beside: bool) =
        Legend(
            LegendPlacement = LegendPlacement.Outside,
            LegendPosition = (if beside then LegendPosition.RightTop else LegendPosition.TopCenter),
            LegendOrientation = (if beside then LegendOrientation.Vertical else LegendOrientation.Horizontal),
            LegendMargin = (if beside then 8.0 else 0.0),
            LegendPadding = 4.0,
            LegendItemSpacing = 18.0,
            LegendLineSpacing = 3.0,
            LegendSymbolLength = 22.0
        )

    let svg (chart: Chart) : string =
        let model = PlotModel(Culture = CultureInfo.InvariantCulture, DefaultFontSize = Svg.FontSize)
        model.Title <- if chart.Title = "" then null else SvgCanvas.Literal chart.Title
        model.TitleFontSize <- Svg.FontSize
        model.Padding <- OxyThickness(8.0, 10.0, 16.0, 8.0)
        let lines = ResizeArray<LineSeries>()
        let mutable labels, longest = 0, 0

        for source in chart.Series do
            let line = series chart (colour (defaultArg source.Colour lines.Count)) source
            lines.Add line
            model.Series.Add line
            labels <- labels + sign source.Label.Length
            longest <- max longest source.Label.Length

        model.Axes.Add(axis AxisPosition.Bottom chart.Horizontal (extent lines _.X))
        model.Axes.Add(axis AxisPosition.Left chart.Vertical (extent lines _.Y))
        let beside = labels > 6

        if labels > 0 then
            model.Legends.Add(legend beside)

        let width = max 600.0 (if beside then 600.0 + 8.5 * float longest else 150.0 + 9.0 * float longest)
        let height = if beside then max 420.0 (70.0 + 20.0 * float labels) else 420.0
        let document = Svg(width, height)
        let plot = model :> IPlotModel
        plot.Update true
        plot.Render(SvgCanvas document, OxyRect(0.0, 0.0, width, height))
        document.ToString()
