namespace Ual

open System
open OxyPlot
open Ual.Engine.Continuation
open Ual.Engine.Formats
open Ual.Engine.Materials
open Ual.Engine.Meshes
open Ual.Engine.Model

/// A case as it will be solved, in a picture and in figures.
module internal Preview =
    let private tints = [|
        for tint in [ 0xECEFF3u; 0xBFD3E6u; 0xF5DDB8u; 0xC9E4C5u; 0xE3C9E6u; 0xF3C6C6u; 0xD9D9A8u; 0xB5B9C0u ] ->
            OxyColor.FromUInt32(0xFF000000u ||| tint)
    |]

    let private short (value: float) : string =
        Mistake.number (float (value.ToString("G5", Globalization.CultureInfo.InvariantCulture)))

    let private loadName (problem: Problem) (stage: int) (load: Load) : string =
        (if problem.HasStages then $"stage {stage + 1}: " else "") + load.Name

    let private resultant (problem: Problem) (load: Load) : string =
        let along (axis: int) =
            Array.map2 (fun (dof: Dof) value -> if dof.Axis = axis then value else 0.0) load.Dofs load.Values

        let largest = load.Values |> Array.fold (fun most value -> if abs value > abs most then value else most) 0.0

        match load.Quantity with
        | Quantity.Force ->
            let sums = [ for axis in 0 .. problem.Mesh.Dimension - 1 -> Array.sum (along axis) ]
            let shown = [ for sum in sums -> short (if abs sum < 1e-9 * abs largest then 0.0 else sum) ]
            let ring = if problem.Kinematics = Kinematics.Axisymmetric then ", summed round the ring" else ""
            $"""resultant ({String.Join(", ", shown)}){ring}"""
        | Quantity.Release -> $"the reactions of {load.Dofs.Length} nodes"
        | Quantity.Strain when load.TakenBy = Taker.Overlaps -> $"an overlap of up to {short largest}"
        | Quantity.Strain -> $"a strain of up to {short largest} in {load.Elements.Length} elements"
        | _ ->
            let nodes = if load.Dofs.Length = 1 then "1 node" else $"{load.Dofs.Length} nodes"
            (if Array.forall ((=) largest) load.Values then "" else "up to ") + $"{short largest} at {nodes}"

    /// The size of a case, and each load at a load factor of 1.
    let lines (definition: CaseDefinition) : string list = [
        let problem = definition.Problem
        let shapes = [ for shape, count in Array.countBy id problem.Mesh.Shapes -> $"{count} {shape}" ]
        let unknowns = DofMap(problem, problem.PointModels(), 0, [||]).SolvedCount
        let megabytes = ceil (float (Simulation.EstimateBytes definition) / 1048576.0)
        let growth = if isNull definition.Adaptivity then "" else " before refining"
        $"""{String.Join(", ", shapes)}, {problem.Mesh.NodeCount} nodes, {(Spelling.Word problem.Kinematics).Replace('_', ' ')}"""
        $"{unknowns} unknowns{growth}, and about {megabytes} MB to solve"

        for stage, given in Seq.indexed problem.Stages do
            for load in given.Loads do
                $"{loadName problem stage load}: {resultant problem load}"
    ]

    let private describe (problem: Problem) (elements: int array) : string =
        let material = problem.MaterialOf elements[0]
        let isRegion (set: Collections.Generic.KeyValuePair<string, int array>) = set.Value = elements

        String.concat ", " [
            for set in problem.Mesh.ElementSets |> Seq.filter isRegion |> Seq.truncate 1 do
                $"\"{set.Key}\""
            $"E = {short material.Young}"
            match material.Softening with
            | :? CrackBandLaw as law -> $"strength {short law.Strength}, fracture energy {short law.FractureEnergy}"
            | NonNull law -> $"damage from a strain of {short (law.Onset material.Young)}"
            | Null -> ()
            for behaviour in Option.toList (Option.ofObj material.Behaviour) do
                Spelling.Word(behaviour.GetType().Name).Replace('_', ' ')
            if isNull material.Softening && isNull material.Behaviour then
                "elastic"
            if problem.Sections[elements[0]] <> 1.0 then
                (if problem.Mesh.Dimension = 1 then "area " else "thickness ") + short problem.Sections[elements[0]]
        ]

    /// The number of the materials that takes the most values, where it takes more than can be listed.
    let private varying (problem: Problem) : (string * float option array) option =
        let numbers = Array.init problem.Mesh.ElementCount (problem.MaterialOf >> MaterialNumbers.Of)

        let valuesOf (path: string) =
            numbers |> Array.map (Seq.tryPick (fun (struct (name, value)) -> if name = path then Some value else None))

        numbers
        |> Seq.collect (Seq.map (fun (struct (path, _)) -> path))
        |> Seq.distinct
        |> Seq.map (fun path -> path, valuesOf path)
        |> Seq.sortByDescending (snd >> Array.distinct >> Array.length)
        |> Seq.tryHead

    /// The elements' colours, with either a name for each colour or a bar.
    let private colouring (problem: Problem) : Painting * string list * ColourBar option =
        let kinds =
            Array.init problem.Mesh.ElementCount id
            |> Array.groupBy (fun element -> problem.ElementMaterials[element], problem.Sections[element])

        let places = Array.zeroCreate problem.Mesh.ElementCount

        match
            (if problem.Variations.Count > 0 || problem.Materials.Count > tints.Length then
                 varying problem
             else
                 None)
        with
        | Some(path, values) ->
            let bar = ColourBar.between path (Array.choose id values |> Array.min) (Array.choose id values |> Array.max)

            let places =
                values |> Array.map (Option.map (ColourBar.place bar) >> Option.defaultValue (float bar.Colours.Length))

            { Colours = Array.append bar.Colours tints[..0]; Places = places; AreNodal = false }, [], Some bar
        | None ->
            kinds
            |> Array.iteri (fun kind (_, elements) ->
                elements |> Array.iter (fun element -> places[element] <- float (kind % tints.Length)))

            let names = [ for _, elements in Array.truncate tints.Length kinds -> describe problem elements ]
            { Colours = tints; Places = places; AreNodal = false }, names, None

    /// A bar as a strip, whose line of nodes is its middle.
    let private strip (mesh: Mesh) (painting: Painting) : SpecimenView =
        let half = (Array.max mesh.Coordinates - Array.min mesh.Coordinates) / 40.0
        let viewport = Viewport(mesh.Coordinates, [| -half; half |])

        let draw (svg: Svg) : unit =
            for element in 0 .. mesh.ElementCount - 1 do
                let data, ends = PathData(), mesh.CornersOf(element).ToArray() |> Array.map (Array.get mesh.Coordinates)

                data.Add(
                    [|
                        for x, y in [ ends[0], -half; ends[1], -half; ends[1], half; ends[0], half ] ->
                            viewport.At(x, y)
                    |],
                    true
                )

                svg.Path(data, painting.Colours[int painting.Places[element]], OxyColors.Gray, 0.3, "")

        { Extent = viewport; Note = ""; Draw = draw; Locate = fun at -> viewport.At(at[0], 0.0) }

    let svg (definition: CaseDefinition) : string =
        let problem, margin, line = definition.Problem, 48.0, 21.0
        let painting, kinds, bar = colouring problem

        let view =
            if problem.Mesh.Dimension = 1 then
                strip problem.Mesh painting
            else
                Picture.painted true problem.Mesh painting

        let marks =
            ConditionMarks.all (fun stage load -> $"{loadName problem stage load}: {resultant problem load}") problem

        let key = [
            for index, name in List.indexed kinds do
                name, tints[index]
            for index, mark in List.indexed marks do
                mark.Name, ChartDrawing.colour index
            for text in List.take 2 (lines definition) do
                text, OxyColors.Undefined
        ]

        let height = max view.Extent.Height (if bar.IsSome then 130.0 else 0.0)
        let widest = key |> List.map (fun (text, _) -> 7.4 * float text.Length) |> List.max
        let beside = bar |> Option.map ColourBar.width |> Option.defaultValue 0.0

        let svg =
            Svg(
                max (view.Extent.Width + beside) widest + 2.0 * margin,
                height + 2.0 * margin + line * float key.Length + 8.0
            )

        svg.Raw("<g transform=\"translate(", Svg.Number margin, " ", Svg.Number margin, ")\">\n")
        view.Draw svg
        marks |> List.iteri (fun index mark -> mark.Draw view (ChartDrawing.colour index) svg)
        bar |> Option.iter (fun shown -> ColourBar.draw shown svg (view.Extent.Width + margin) 0.0 height)

        for index, (text, colour) in List.indexed key do
            let swatch, y = PathData(), height + margin + line * float index

            swatch.Add(
                [| ScreenPoint(0.0, y); ScreenPoint(14.0, y); ScreenPoint(14.0, y + 12.0); ScreenPoint(0.0, y + 12.0) |],
                true
            )

            svg.Path(swatch, colour, (if colour.IsVisible() then OxyColors.Gray else colour), 0.5, "")
            svg.Text(22.0, y + 11.0, text, "start", "")

        svg.Raw "</g>\n"
        svg.ToString()
