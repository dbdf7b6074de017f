namespace Ual

open System
open System.IO

/// Writes figures and tables into a study's folder, beside its results.csv and report.html.
/// Names are made safe for any file system.
[<RequireQualifiedAccess>]
module Report =
    let private save (results: Results<'Case>) (name: string) (extension: string) (text: string) =
        let path = Path.Combine(results.Folder, Output.fileName name + extension)
        Output.save path text
        Console.WriteLine("Wrote " + path)

    /// Writes a chart as NAME.svg.
    let figure (results: Results<'Case>) (name: string) (chart: Chart) : unit =
        save results name ".svg" (Plot.svg chart)

    /// Writes the overlaid force-displacement curves as curves.svg.
    let curves (results: Results<'Case>) : unit = Figure.curves results |> figure results "curves"

    /// Prints a table, and writes it as NAME.md and NAME.tex.
    let table (results: Results<'Case>) (name: string) (table: Table) : unit =
        let markdown = Table.markdown table
        Console.Write markdown
        save results name ".md" markdown
        save results name ".tex" (Table.latex table)

    let private states (showsMesh: bool) (results: Results<'Case>) (name: string) (case: CaseResult<'Case>) increments =
        let points = case.Curve.Points
        let states = increments |> Array.ofList |> Array.map case.FieldsAt

        let caption (state: Snapshot) =
            match points |> Array.tryFind (fun point -> point.Increment = state.Increment) with
            | Some point -> Animation.caption point
            | None -> $"increment {state.Increment}"

        if states.Length = 0 then
            Console.WriteLine $"Left out the figure '{name}': no saved fields of case {case.Number} were chosen."
        else
            Picture.damageStates showsMesh [| for state in states -> caption state, state.Mesh, state.Fields |]
            |> save results name ".svg"

    /// Writes the damage of a case at saved increments, side by side, as NAME.svg.
    /// `Figure.increments 3 case` chooses three.
    let damage (results: Results<'Case>) (name: string) (case: CaseResult<'Case>) (increments: int list) : unit =
        states false results name case increments

    /// As `damage`, with the edges of each state's elements.
    let mesh (results: Results<'Case>) (name: string) (case: CaseResult<'Case>) (increments: int list) : unit =
        states true results name case increments

    /// Writes contours of a field as NAME.svg.
    let field (results: Results<'Case>) (name: string) (plot: FieldPlot) : unit =
        save results name ".svg" (FieldPlot.svg plot)

    /// Writes NAME.html, which plays the damage of a case beside its moving point on the curve. It shows the saved
    /// states, up to 120 of them, so give the study `Study.fields "all"`.
    let animation (results: Results<'Case>) (name: string) (case: CaseResult<'Case>) : unit =
        if case.SavedIncrements.Length < 2 then
            Console.WriteLine
                $"Left out the animation '{name}': case {case.Number} has too few saved states. Run with --fields all."
        else
            use page = new StringWriter()
            Animation.write name case page
            // The study's own report must not be overwritten.
            save
                results
                (if name.Equals("report", StringComparison.OrdinalIgnoreCase) then
                     "report animation"
                 else
                     name)
                ".html"
                (string page)
