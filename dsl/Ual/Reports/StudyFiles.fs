namespace Ual

open System.IO

/// The files that every study collates into its folder.
module internal StudyFiles =
    /// Writes results.csv.
    let writeTable (results: Results<'Case>) : unit =
        let columns = ResultColumns.all results

        Output.replace (Path.Combine(results.Folder, "results.csv")) (fun writer ->
            writer.WriteLine(CellText.csvLine [ for column in columns -> Cell.Text column.Heading ])

            for case in results.Cases do
                writer.WriteLine(CellText.csvLine [ for column in columns -> column.Read case.Row ]))

    /// Writes results.csv, curves.csv and report.html, holding only a few whole curves in memory at a time.
    let write (threads: int) (results: Results<'Case>) : unit =
        writeTable results
        let sketch = Sketches.ofCurve (HtmlReport.valuesPerCurve results.Cases.Length)
        let sketches = CurvesCsv.write threads (Path.Combine(results.Folder, "curves.csv")) sketch results
        Output.replace (Path.Combine(results.Folder, "report.html")) (HtmlReport.write results sketches)

    /// Writes the pictures of a case that is complete or stopped into its own folder.
    let writePictures (case: CaseResult<'Case>) : unit =
        for summary in Option.toList case.Summary do
            Output.save (Path.Combine(case.Folder, Picture.CurveFile)) (Picture.curve case.Curve.Points summary.Events)

            for last in Option.toList case.LastFields do
                Output.save (Path.Combine(case.Folder, Picture.DamageFile)) (Picture.damage last.Mesh last.Fields)
