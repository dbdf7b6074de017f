namespace Ual

open Ual.Engine

/// Contours of one field in one state. `FieldPlot.contours` makes them, and `Report.field` or `FieldPlot.save` writes them.
[<RequireQualifiedAccess; NoComparison; NoEquality>]
type FieldPlot = internal {
    Field: string
    State: Snapshot
    Magnification: float
    Range: (float * float) option
    ShowsMesh: bool
}

/// Pictures of any field: contours on a plate or on the surface of a solid, and a profile along a bar.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module FieldPlot =
    /// One of a snapshot's `FieldNames`, such as "stress_xx" or "displacement_y".
    let contours (field: string) (state: Snapshot) : FieldPlot =
        state.Probe.At(field, Ual.Engine.Elements.Vector(nan, nan, nan)) |> ignore
        { Field = field; State = state; Magnification = 0.0; Range = None; ShowsMesh = false }

    /// Draws on the deformed shape, with the displacements so many times as large.
    let deformed (magnification: float) (plot: FieldPlot) : FieldPlot =
        InputException.ThrowIfAny(Mistake.unlessPositive "The magnification" magnification)
        { plot with Magnification = magnification }

    /// Fixes the ends of the colour bar. Values beyond them take its end colours.
    let range (low: float) (high: float) (plot: FieldPlot) : FieldPlot =
        InputException.ThrowIfAny(Mistake.unlessPositive "The range of a colour bar, from low to high," (high - low))
        { plot with Range = Some(low, high) }

    /// Draws the elements' edges too.
    let withMesh (plot: FieldPlot) : FieldPlot = { plot with ShowsMesh = true }

    /// The picture as an SVG document.
    let svg (plot: FieldPlot) : string =
        let given, fields, scalars = plot.State.Mesh, plot.State.Fields, plot.State.Probe[plot.Field]
        let displacementAt (index: int) = fields.Displacement[3 * (index / given.Dimension) + index % given.Dimension]

        let mesh =
            given.MovedTo(
                given.Coordinates |> Array.mapi (fun index at -> at + plot.Magnification * displacementAt index)
            )

        let low, high = defaultArg plot.Range (Array.min scalars.Values, Array.max scalars.Values)

        if mesh.Dimension = 1 then
            let points =
                if scalars.AreNodal then
                    Array.zip (mesh.Connectivity |> Array.map (Array.get mesh.Coordinates)) scalars.Values
                    |> Array.chunkBySize 2
                    |> Array.map Array.sort
                    |> Array.sortBy (Array.head >> fst)
                    |> Array.concat
                    |> Array.distinct
                else
                    Picture.steps mesh scalars.Values

            Plot.chart "x" plot.Field [ Plot.line "" points ]
            |> (if plot.Range.IsSome then Plot.yRange low high else id)
            |> Plot.svg
        else
            let bar = ColourBar.between plot.Field low high

            let painting = {
                Colours = bar.Colours
                Places = Array.map (ColourBar.place bar) scalars.Values
                AreNodal = scalars.AreNodal
            }

            let caption =
                if plot.Magnification > 0.0 then
                    $"Displacements × {Mistake.number plot.Magnification}"
                else
                    ""

            Picture.panels bar [|
                caption, Picture.painted plot.ShowsMesh mesh painting |> LinkView.over plot.Magnification fields
            |]

    /// Writes the picture as an SVG file, making its folder if need be.
    let save (path: string) (plot: FieldPlot) : unit = Output.save path (svg plot)
