namespace Ual

open System
open System.Globalization
open OxyPlot

/// Equal bands of colour between two values.
[<NoComparison; NoEquality>]
type internal ColourBar = { Title: string; Low: float; High: float; Colours: OxyColor array }

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal ColourBar =
    let ink: OxyColor = OxyColor.FromUInt32 0xFF333333u

    /// So many colours, evenly along a ramp.
    let shades (count: int) (ramp: uint32 array) : OxyColor array =
        Array.init count (fun shade ->
            let position = float shade / float (count - 1) * float (ramp.Length - 1)
            let below = min (int position) (ramp.Length - 2)

            OxyColor.Interpolate(
                OxyColor.FromUInt32 ramp[below],
                OxyColor.FromUInt32 ramp[below + 1],
                position - float below
            ))

    /// For any field: after the colour map viridis, which is ordered in grey too.
    let between (title: string) (low: float) (high: float) : ColourBar =
        // Rounding errors in an even field are no pattern.
        let least = 1e-6 * max (abs low) (abs high)

        let widening =
            if high - low > least then 0.0
            elif least > 0.0 then 1e4 * least
            else 1.0

        {
            Title = title
            Low = low - widening
            High = high + 1.1 * widening
            Colours = shades 20 [| 0xFF440154u; 0xFF414487u; 0xFF2A788Eu; 0xFF22A884u; 0xFF7AD151u; 0xFFFDE725u |]
        }

    /// A value counted in bands, whose whole part is its colour.
    let place (bar: ColourBar) (value: float) : float =
        let count = float bar.Colours.Length
        Math.Clamp(count * (value - bar.Low) / (bar.High - bar.Low), 0.0, count - 1e-9)

    let private labels (bar: ColourBar) : string array =
        let digits = 2 + int (ceil (log10 (max (abs bar.Low) (abs bar.High) / (bar.High - bar.Low) + 1.0)))

        Array.init 6 (fun tick ->
            let value = Double.Lerp(bar.Low, bar.High, float tick / 5.0)
            let shown = if abs value < 1e-6 * (bar.High - bar.Low) then 0.0 else value

            float(shown.ToString("G" + string digits, CultureInfo.InvariantCulture)).ToString
                CultureInfo.InvariantCulture)

    /// The room that the bar and its labels take.
    let width (bar: ColourBar) : float = 60.0 + 8.0 * float (labels bar |> Array.map _.Length |> Array.max)

    let draw (bar: ColourBar) (svg: Svg) (left: float) (top: float) (height: float) : unit =
        let right, bottom = left + 14.0, top + height

        let boxUpFrom (y: float) =
            let data = PathData()

            data.Add(
                [| ScreenPoint(left, y); ScreenPoint(right, y); ScreenPoint(right, top); ScreenPoint(left, top) |],
                true
            )

            data

        for band, colour in Array.indexed bar.Colours do
            svg.Path(
                boxUpFrom (bottom - height * float band / float bar.Colours.Length),
                colour,
                OxyColors.Undefined,
                0.0,
                ""
            )

        svg.Path(boxUpFrom bottom, OxyColors.Undefined, ink, 0.8, "")

        for tick, label in Array.indexed (labels bar) do
            svg.Text(right + 6.0, bottom - height * float tick / 5.0 + 5.0, label, "start", "")

        let x, y = left + width bar - 22.0, top + height / 2.0

        svg.Text(
            x,
            y,
            bar.Title,
            "middle",
            String.Concat [| " transform=\"rotate(-90 "; Svg.Number x; " "; Svg.Number y; ")\"" |]
        )
