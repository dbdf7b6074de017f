namespace Ual

open System
open Ual.Engine

/// Charts of a study's results. `Plot` adjusts them, and `Report.figure` or `Plot.save` writes them.
[<RequireQualifiedAccess>]
module Figure =
    [<Literal>]
    let private MostCurves = 200

    /// As many as can be told apart in a legend, by ten colours drawn solid and dashed.
    [<Literal>]
    let private MostLabels = 20

    /// "peak_force" reads "Peak force" on an axis. A user's own names stay as they are.
    let private title (column: string) =
        let ours =
            "increment load_factor displacement force iterations arc_length dissipation max_damage peak_force damage"

        let fields =
            "equivalent_strain nonlocal_strain phase_field stress energy_error increments factorizations seconds"

        if Array.contains column ((ours + " mesh_error unknowns " + fields).Split ' ') then
            string (Char.ToUpperInvariant column[0]) + column.Substring(1).Replace('_', ' ')
        else
            column

    /// One column of path.csv or monitor against another, for every case; beyond 200 cases, for an even sample.
    let curvesOf (x: string) (y: string) (results: Results<'Case>) : Chart =
        let cases = Array.ofList results.Cases
        let shown = Spread.atMost MostCurves cases

        let series index (case: CaseResult<'Case>) =
            let curve = case.Curve.LastStage
            let points = Array.zip (curve.Column x) (curve.Column y)
            let label = if case.IsComplete then case.Label else $"{case.Label} ({case.Status})"

            if shown.Length > MostLabels then
                Plot.line "" points |> Plot.coloured (if case.IsComplete then 0 else 1)
            elif index < MostLabels / 2 then
                Plot.line label points
            else
                Plot.dashed label points

        Plot.chart (title x) (title y) (Array.mapi series shown)
        |> Plot.titled (if shown.Length < cases.Length then $"{shown.Length} of {cases.Length} cases" else "")

    /// The force-displacement curves of the cases, overlaid.
    let curves (results: Results<'Case>) : Chart = curvesOf "displacement" "force" results

    /// A column of results.csv against another, usually a parameter. Cases that share their other parameters are
    /// joined by a line, and those that stopped early are marked apart.
    let against (parameter: string) (result: string) (results: Results<'Case>) : Chart =
        let read (heading: string) =
            let column = ResultColumns.find heading results

            fun (case: CaseResult<'Case>) ->
                match column.Read case.Row with
                | Cell.Number value -> value
                | Cell.Missing -> nan
                | other -> raise (InputException $"An axis needs numbers, but the column '{heading}' holds '{other}'.")

        let x, y = read parameter, read result
        let points cases = cases |> Array.map (fun case -> x case, y case) |> Array.sortBy fst
        let complete, others = results.Cases |> Array.ofList |> Array.partition _.IsComplete
        let stopped = others |> Array.filter _.Summary.IsSome

        let families =
            complete
            |> Array.map (fun case ->
                case.Parameters |> List.filter (fun (name, _) -> name <> parameter && name <> result))
            |> Columns.labels
            |> Array.zip complete
            |> Array.groupBy (fun (case, label) -> if case.Parameters.Length > 1 then label else "")

        Plot.chart (title parameter) (title result) [
            if families.Length <= MostLabels / 2 && families.Length < complete.Length then
                for label, members in families do
                    Plot.linked (if families.Length > 1 then label else "") (points (Array.map fst members))
            else
                Plot.markers "" (points complete)
            if stopped.Length > 0 then
                Plot.series (Stroke.Markers OxyPlot.MarkerType.Diamond) "stopped early" (points stopped)
        ]

    /// The median of the curves inside their 25 to 75 % and 5 to 95 % bands. The title counts the cases that are
    /// incomplete, and those that end unbroken before the axis does and so leave the band.
    let band (x: string) (y: string) (results: Results<'Case>) : Chart =
        let band = Band.ofResults x y [ 0.05; 0.25; 0.5; 0.75; 0.95 ] results
        let quantile index = snd band.Quantiles[index]

        let between label lower upper =
            Array.zip3 band.Axis (quantile lower) (quantile upper)
            |> Array.filter (fun (_, low, _) -> Double.IsFinite low)
            |> Plot.band label
            |> Plot.coloured 0

        Plot.chart (title x) (title y) [
            between "5 to 95 %" 0 4
            between "25 to 75 %" 1 3 |> Plot.coloured 2
            Plot.line "median" (Array.zip band.Axis (quantile 2)) |> Plot.coloured 6
        ]
        |> Plot.titled (
            $"{band.Cases} cases, {band.Incomplete} of them incomplete"
            + (if Array.last band.Reached < band.Cases - band.Incomplete then
                   $"; only {Array.last band.Reached} count at the end"
               else
                   "")
        )

    /// At most `count` of the increments whose fields were saved, evenly spaced and ending with the last.
    let increments (count: int) (case: CaseResult<'Case>) : int list =
        case.SavedIncrements |> List.filter ((<) 0) |> List.splitInto (max 1 count) |> List.map List.last

    let private alongBar (field: string) (state: Snapshot) =
        let mesh, fields = state.Mesh, state.Fields
        let atNodes (values: float array) = Array.zip mesh.Coordinates values |> Array.sortBy fst

        let first (components: int) (values: float array) =
            values |> Array.chunkBySize components |> Array.map Array.head

        let nodal = if field = "phase_field" then fields.PhaseField else fields.NonlocalStrain

        match field, nodal with
        | _ when mesh.Dimension > 1 ->
            raise (InputException $"A profile needs a bar, but the mesh is {mesh.Dimension}D. Use Report.damage.")
        | "damage", _ -> Picture.steps mesh fields.Damage
        | "equivalent_strain", _ -> Picture.steps mesh fields.EquivalentStrain
        | "stress", _ -> Picture.steps mesh (first 6 fields.Stress)
        | "displacement", _ -> atNodes (first 3 fields.Displacement)
        | ("nonlocal_strain" | "phase_field"), NonNull values -> atNodes values
        | _ ->
            let own = "where the material has one, nonlocal_strain or phase_field"
            let known = $"damage, equivalent_strain, stress, displacement and, {own}"
            raise (InputException $"The case has no field '{field}'. Profiles show {known}.")

    /// A field along a bar at saved increments: "damage", "equivalent_strain", "nonlocal_strain",
    /// "phase_field", "stress" or "displacement".
    let profile (field: string) (case: CaseResult<'Case>) (increments: int list) : Chart =
        Plot.chart "x" (title field) [
            for increment in increments -> Plot.line $"increment {increment}" (alongBar field (case.FieldsAt increment))
        ]

    /// Measured curves, dashed, under the fitted ones, from the label, measured points and fitted points of each specimen.
    let fit
        (xLabel: string)
        (yLabel: string)
        (specimens: (string * (float * float) array * (float * float) array) list)
        : Chart =
        Plot.chart (title xLabel) (title yLabel) [
            for index, (label, measured, fitted) in List.indexed specimens do
                let named (kind: string) = if label = "" then kind else label + ", " + kind
                Plot.dashed (named "measured") measured |> Plot.coloured index
                Plot.line (named "fitted") fitted |> Plot.coloured index
        ]
