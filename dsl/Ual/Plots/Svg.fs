namespace Ual

open System
open System.Collections.Generic
open System.Globalization
open System.Text
open OxyPlot

/// Text inside XML and HTML.
module internal Markup =
    /// Text that stays text in an element or an attribute. Characters that XML forbids become blanks.
    let escape (text: string) : string =
        let isAllowed (rune: Rune) = rune.Value >= 0x20 && rune.Value <> 0xFFFE && rune.Value <> 0xFFFF
        let allowed = String.Concat [ for rune in text.EnumerateRunes() -> if isAllowed rune then string rune else " " ]
        nonNull (Security.SecurityElement.Escape allowed)

/// The `d` of an SVG path: relative steps, rounded to a tenth of a pixel, with straight runs merged.
type internal PathData() =
    let text = StringBuilder()
    let tenths (value: float) = int64 (Math.Round(10.0 * Math.Clamp(value, -1e7, 1e7)))

    let number (value: int64) = text.Append((float value / 10.0).ToString CultureInfo.InvariantCulture) |> ignore

    let command (letter: char) (x: int64) (y: int64) =
        text.Append letter |> ignore
        number x
        text.Append ' ' |> ignore
        number y

    member _.Add(points: IList<ScreenPoint>, closed: bool) : unit =
        let mutable x, y = tenths points[0].X, tenths points[0].Y
        let mutable runX, runY = 0L, 0L
        command 'M' x y

        for point in points do
            let dx, dy = tenths point.X - x, tenths point.Y - y

            if runX * dy <> runY * dx || runX * dx + runY * dy < 0L then
                command 'l' runX runY
                runX <- 0L
                runY <- 0L

            runX <- runX + dx
            runY <- runY + dy
            x <- x + dx
            y <- y + dy

        command 'l' runX runY

        if closed then
            text.Append 'z' |> ignore

    override _.ToString() : string = text.ToString()

/// An SVG document, written element by element. It avoids printf, whose first use costs more than a picture.
type internal Svg(width: float, height: float) =
    let body = StringBuilder()

    static member FontSize: float = 14.0

    static member Number(value: float) : string = Math.Round(value, 1).ToString CultureInfo.InvariantCulture

    static member Colour(colour: OxyColor) : string =
        if colour.IsVisible() then
            "#" + Convert.ToHexStringLower [| colour.R; colour.G; colour.B |]
        else
            "none"

    member _.Raw([<ParamArray>] parts: string array) : unit =
        for part in parts do
            body.Append part |> ignore

    /// A path; `extra` holds further attributes, each after a blank.
    member this.Path(data: PathData, fill: OxyColor, stroke: OxyColor, thickness: float, extra: string) : unit =
        this.Raw("<path d=\"", data.ToString(), "\" fill=\"", Svg.Colour fill, "\"", extra)

        if stroke.IsVisible() && thickness > 0.0 then
            this.Raw(" stroke=\"", Svg.Colour stroke, "\" stroke-width=\"", Svg.Number thickness, "\"")

        if fill.IsVisible() && fill.A < 255uy then
            this.Raw(" fill-opacity=\"", Svg.Number(float fill.A / 255.0), "\"")

        this.Raw "/>\n"

    /// One line of text on a baseline; `anchor` is start, middle or end.
    member this.Text(x: float, y: float, text: string, anchor: string, extra: string) : unit =
        this.Raw("<text x=\"", Svg.Number x, "\" y=\"", Svg.Number y, "\" text-anchor=\"", anchor, "\"", extra, ">")
        this.Raw(Markup.escape text, "</text>\n")

    override _.ToString() : string =
        let w, h = Svg.Number width, Svg.Number height

        String.Concat [|
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"" + w + "\" height=\"" + h
            "\" viewBox=\"0 0 " + w + " " + h + "\" font-size=\"" + Svg.Number Svg.FontSize
            "\" font-family=\"Helvetica,Arial,sans-serif\" stroke-linejoin=\"round\" fill=\"#222\">\n"
            "<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n"
            body.ToString()
            "</svg>\n"
        |]
