namespace Ual

open System.IO
open Ual.Engine.Continuation

/// A page that plays the saved states of a case, each beside its point on the curve.
module internal Animation =
    let private mostFrames = 120

    let caption (point: PathPoint) : string =
        $"u = {CellText.rounded 3 point.Displacement}, F = {CellText.rounded 3 point.Force}"

    let private frame (case: CaseResult<'Case>) (points: PathPoint array) (now: PathPoint) : string =
        let state = case.FieldsAt now.Increment
        let own = points |> Array.filter (fun point -> point.Stage = now.Stage)
        let place (point: PathPoint) = point.Displacement, point.Force

        let curve =
            Plot.chart "Displacement" "Force" [
                Plot.line "" (Array.map place own) |> Plot.coloured 9
                Plot.line "" (own |> Array.filter (fun point -> point.Increment <= now.Increment) |> Array.map place)
                |> Plot.coloured 0
                Plot.series (Stroke.Markers OxyPlot.MarkerType.Diamond) "" [ place now ] |> Plot.coloured 1
            ]
            |> Plot.titled (if now.Stage > 0 then $"Stage {now.Stage}" else "")

        let title = $"Increment {now.Increment}: {caption now}"
        $"<figure hidden>{Picture.damage state.Mesh state.Fields}{Plot.svg curve}<figcaption>{title}</figcaption></figure>\n"

    let write (name: string) (case: CaseResult<'Case>) (writer: TextWriter) : unit =
        let points, saved = case.Curve.Points, set case.SavedIncrements
        let shown = points |> Array.filter (fun point -> saved.Contains point.Increment) |> Spread.atMost mostFrames

        writer
        |> Template.write "animation.html" [
            "name", (fun () -> writer.Write(Markup.escape name))
            "frames", (fun () -> shown |> Array.iter (frame case points >> writer.Write))
        ]
