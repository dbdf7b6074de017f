namespace Ual

open System.IO
open OxyPlot
open Ual.Engine.Assembly
open Ual.Engine.Continuation
open Ual.Engine.Meshes

/// The pictures of one case, as SVG documents.
module internal Picture =
    [<Literal>]
    let CurveFile = "curve.svg"

    [<Literal>]
    let DamageFile = "damage.svg"

    /// Force against displacement, with the onset of damage, peaks and turning points marked.
    /// It avoids `Seq`, whose functions the precompiler leaves out and a short solve would wait for.
    let curve (points: PathPoint seq) (events: PathEvent seq) : string =
        let points = ResizeArray points
        let place (point: PathPoint) = point.Displacement, point.Force

        let marks kind label shape colour = [
            let found =
                ResizeArray(events).FindAll(fun event -> event.Kind = kind).ConvertAll(fun event -> place event.Point)

            if found.Count > 0 then
                Plot.series (Stroke.Markers shape) label found |> Plot.coloured colour
        ]

        let stages = [
            for stage in 0 .. (if points.Count = 0 then 0 else points[points.Count - 1].Stage) do
                let own = points.FindAll(fun point -> point.Stage = stage).ConvertAll place

                if own.Count > 0 then
                    Plot.line (if stage > 0 then $"Stage {stage}" else "") own
        ]

        stages
        @ marks PathEventKind.Onset "Onset of damage" MarkerType.Circle 2
        @ marks PathEventKind.TurningPoint "Turning point" MarkerType.Diamond 6
        @ marks PathEventKind.Peak "Peak" MarkerType.Triangle 1
        |> Plot.chart "Displacement" "Force"
        |> Plot.svg

    /// A value for each element of a 1D mesh, as steps along x.
    let steps (mesh: Mesh) (values: float array) : (float * float) array =
        let ends element =
            let x corner = mesh.Coordinates[mesh.Connectivity[mesh.Offsets[element] + corner]]
            [| min (x 0) (x 1), values[element]; max (x 0) (x 1), values[element] |]

        Array.init mesh.ElementCount ends |> Array.sortBy (fun pair -> fst pair[0]) |> Array.concat

    /// Views of one specimen in rows, each under its caption, beside one colour bar.
    let panels (bar: ColourBar) (views: (string * SpecimenView) array) =
        let margin, line = 16.0, 24.0
        let extent = (snd views[0]).Extent

        let columns =
            if views.Length = 4 then
                2
            else
                min views.Length (if extent.Width > 1.5 * extent.Height then 2 else 3)

        let rows = (views.Length + columns - 1) / columns
        let zoom = if columns = 1 then 1.0 else 1.0 / sqrt (float columns)
        let above = if views |> Array.exists (fun (caption, _) -> caption <> "") then line else 0.0
        let below = if (snd views[0]).Note <> "" then line else 0.0

        let panelWidth =
            max
                (zoom * extent.Width)
                (if above + below > 0.0 then max 230.0 (7.0 * float (snd views[0]).Note.Length) else 0.0)

        let cellWidth, cellHeight = panelWidth + margin, above + zoom * extent.Height + below + margin
        let gridHeight = float rows * cellHeight - margin
        let barHeight = System.Math.Clamp(gridHeight - above - below, 130.0, 400.0)
        let height = 2.0 * margin + max gridHeight (above + barHeight)
        let barLeft = margin + float columns * cellWidth + 4.0
        let svg = Svg(barLeft + ColourBar.width bar - margin, height)

        for index, (caption, view) in Array.indexed views do
            let centre = margin + float (index % columns) * cellWidth + panelWidth / 2.0
            let top = (height - gridHeight) / 2.0 + float (index / columns) * cellHeight + above
            let scale = zoom.ToString("G4", System.Globalization.CultureInfo.InvariantCulture)
            svg.Raw("<g transform=\"translate(", Svg.Number(centre - zoom * extent.Width / 2.0), " ", Svg.Number top)
            svg.Raw(") scale(", scale, ")\">\n")
            view.Draw svg
            svg.Raw "</g>\n"
            svg.Text(centre, top - 8.0, caption, "middle", "")
            svg.Text(centre, top + zoom * extent.Height + line, view.Note, "middle", "")

        ColourBar.draw bar svg barLeft ((height + above - below - barHeight) / 2.0) barHeight
        svg.ToString()

    /// The damage of each element in one or more captioned states, with or without the elements' edges:
    /// profiles along a bar, contours on a plate, or the crack inside a solid.
    let damageStates (showsMesh: bool) (states: (string * Mesh * Fields) array) : string =
        let views create = [|
            for caption, mesh, fields in states ->
                caption, create showsMesh mesh fields.Damage |> LinkView.over 0.0 fields
        |]

        let profile (index: int) (caption: string, mesh: Mesh, fields: Fields) = [
            Plot.line caption (steps mesh fields.Damage) |> Plot.coloured index

            if showsMesh then
                Plot.series (Stroke.Markers MarkerType.Circle) "" (steps mesh fields.Damage) |> Plot.coloured index
        ]

        match states[0] with
        | _, mesh, _ when mesh.Dimension = 1 ->
            Plot.chart "x" "Damage" (states |> Seq.mapi profile |> List.concat) |> Plot.yRange -0.02 1.02 |> Plot.svg
        | _, mesh, _ when mesh.Dimension = 2 -> panels DamageScale.bar (views PlaneView.damaged)
        | _ -> panels DamageScale.bar (views SolidView.damaged)

    /// The fields lie on `given`, unless they have a mesh of their own.
    let damage (given: Mesh) (fields: Fields) : string =
        damageStates false [| "", defaultArg (Option.ofObj fields.Mesh) given, fields |]

    /// A 2D or 3D mesh in colours.
    let painted (showsMesh: bool) (mesh: Mesh) (painting: Painting) : SpecimenView =
        (if mesh.Dimension = 2 then PlaneView.painted else SolidView.painted) showsMesh mesh painting

    /// Writes both pictures into a case's folder; without fields, only the curve.
    let writeCase
        (folder: string)
        (mesh: Mesh)
        (points: PathPoint seq)
        (events: PathEvent seq)
        (fields: Fields option)
        : unit =
        File.WriteAllText(Path.Combine(folder, CurveFile), curve points events)
        fields |> Option.iter (fun last -> File.WriteAllText(Path.Combine(folder, DamageFile), damage mesh last))
