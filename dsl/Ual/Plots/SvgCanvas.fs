namespace Ual

open System
open System.Collections.Generic
open OxyPlot

/// Draws OxyPlot's shapes into an `Svg`. Its own exporter writes files several times the size,
/// aligns text in a way that many viewers ignore, and throws on control characters.
type internal SvgCanvas(svg: Svg) =
    inherit RenderContextBase()

    static let separator = "\u2060"
    let clips = HashSet<string>()
    let mutable depth = 0

    /// In ems, and generous, since the viewer chooses the font.
    let width (letter: char) =
        if " .,:;ijl()".Contains letter then 0.32
        elif "mwMW%".Contains letter || letter > '\u2E7F' then 1.0
        elif Char.IsUpper letter || letter = '=' then 0.76
        else 0.62

    let draw (points: IList<ScreenPoint>) closed fill stroke thickness (dashes: float array | null) =
        if points.Count > 1 then
            let data = PathData()
            data.Add(points, closed)

            let pattern =
                match dashes with
                | null -> ""
                | lengths ->
                    let scaled = lengths |> Array.map (fun length -> Svg.Number(length * thickness))
                    " stroke-dasharray=\"" + String.Join(' ', scaled) + "\""

            svg.Path(data, fill, stroke, thickness, pattern)

    /// Keeps OxyPlot from reading `^{` and `_{` in a user's text as superscripts and subscripts.
    static member Literal(text: string) : string = text.Replace("{", separator + "{")

    override _.ClipCount: int = depth

    override _.PushClip(area: OxyRect) : unit =
        let x, y = Svg.Number area.Left, Svg.Number area.Top
        let width, height = Svg.Number area.Width, Svg.Number area.Height
        // Named by its geometry, so that pictures pasted into one page cannot disagree about a name.
        let name = String.Join('-', [| "clip"; x; y; width; height |])

        if clips.Add name then
            svg.Raw("<clipPath id=\"", name, "\"><rect x=\"", x, "\" y=\"", y)
            svg.Raw("\" width=\"", width, "\" height=\"", height, "\"/></clipPath>\n")

        svg.Raw("<g clip-path=\"url(#", name, ")\">\n")
        depth <- depth + 1

    override _.PopClip() : unit =
        svg.Raw "</g>\n"
        depth <- depth - 1

    override _.DrawLine(points, stroke, thickness, _, dashes, _) : unit =
        draw points false OxyColors.Undefined stroke thickness dashes

    override _.DrawLineSegments(points, stroke, thickness, _, _, _) : unit =
        let data = PathData()

        for pair in 0 .. points.Count / 2 - 1 do
            data.Add([| points[2 * pair]; points[2 * pair + 1] |], false)

        svg.Path(data, OxyColors.Undefined, stroke, thickness, "")

    override _.DrawPolygon(points, fill, stroke, thickness, _, dashes, _) : unit =
        if fill.IsVisible() || stroke.IsVisible() then
            draw points true fill stroke thickness dashes

    override _.DrawEllipse(area, fill, stroke, thickness, _) : unit =
        svg.Raw("<circle cx=\"", Svg.Number area.Center.X, "\" cy=\"", Svg.Number area.Center.Y)
        svg.Raw("\" r=\"", Svg.Number(area.Width / 2.0), "\" fill=\"", Svg.Colour fill)
        svg.Raw("\" stroke=\"", Svg.Colour stroke, "\" stroke-width=\"", Svg.Number thickness, "\"/>\n")

    override _.DrawText(at, text, _, _, size, weight, angle, horizontal, vertical, _) : unit =
        let anchor =
            match horizontal with
            | HorizontalAlignment.Left -> "start"
            | HorizontalAlignment.Center -> "middle"
            | _ -> "end"

        let baseline =
            match vertical with
            | VerticalAlignment.Top -> 0.9
            | VerticalAlignment.Middle -> 0.35
            | _ -> -0.25

        let turn = String.Join(' ', Array.map Svg.Number [| angle; at.X; at.Y |])
        let rotation = if angle = 0.0 then "" else " transform=\"rotate(" + turn + ")\""
        let bold = if weight >= FontWeights.Bold then " font-weight=\"bold\"" else ""

        if not (String.IsNullOrEmpty text) then
            svg.Text(at.X, at.Y + baseline * size, text.Replace(separator, ""), anchor, rotation + bold)

    override _.MeasureText(text, _, size, _) : OxySize =
        if String.IsNullOrEmpty text then
            OxySize(0.0, 0.0)
        else
            OxySize(Array.sumBy width (text.ToCharArray()) * size, 1.2 * size)
