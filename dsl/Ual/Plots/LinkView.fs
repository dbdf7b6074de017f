namespace Ual

open System.Globalization
open OxyPlot
open Ual.Engine.Assembly

/// Bars and joints, drawn over a view of the specimen.
module internal LinkView =
    let private slack, strained, yielded =
        OxyColor.FromUInt32 0xFF9FB8D0u, OxyColor.FromUInt32 0xFF0B4F9Eu, OxyColor.FromUInt32 0xFF00A878u

    let private shades = 5.0

    let private stroke
        (view: SpecimenView)
        (svg: Svg)
        (width: float)
        (colour: OxyColor, lines: float array seq)
        : unit =
        let data = PathData()

        for ends in lines do
            data.Add([| view.Locate ends; view.Locate ends[ends.Length - 3 ..] |], false)

        svg.Path(data, OxyColors.Undefined, colour, width, " stroke-linecap=\"round\"")

    let private withLinks (magnification: float) (fields: Fields) (view: SpecimenView) : SpecimenView =
        let largest = fields.Bars |> Seq.fold (fun most bar -> max most (abs bar.Stress)) 0.0

        let colourOf (bar: BarValues) : OxyColor =
            if bar.PlasticStrain > 0.0 then
                yielded
            else
                OxyColor.Interpolate(slack, strained, round (shades * abs bar.Stress / max largest 1e-300) / shades)

        let moved = Array.map2 (fun position displacement -> position + magnification * displacement)

        let draw (svg: Svg) =
            view.Draw svg

            for level, points in fields.Joints |> Seq.groupBy (_.Damage >> DamageScale.level) |> Seq.sortBy fst do
                let colour = if level = 0 then OxyColors.Gray else DamageScale.colour level

                stroke
                    view
                    svg
                    (if level = 0 then 2.0 else 4.0)
                    (colour, points |> Seq.map (fun point -> moved point.Position point.Displacement))

            for colour, pieces in Seq.groupBy colourOf fields.Bars do
                stroke view svg 3.0 (colour, pieces |> Seq.map (fun piece -> moved piece.Ends piece.Displacement))

        let note = [
            if view.Note <> "" then
                view.Note
            if fields.Bars.Count > 0 then
                let green =
                    if fields.Bars |> Seq.exists (fun bar -> bar.PlasticStrain > 0.0) then
                        ", green if yielded"
                    else
                        ""

                "Bars' stress up to " + largest.ToString("G3", CultureInfo.InvariantCulture) + green
        ]

        { view with Draw = draw; Note = String.concat ". " note }

    /// A bar darkens with its stress, and is green where it has yielded. A joint's points have the colours of damage.
    /// Each is moved by so many times its displacement.
    let over (magnification: float) (fields: Fields) (view: SpecimenView) : SpecimenView =
        if fields.Bars.Count + fields.Joints.Count = 0 then
            view
        else
            withLinks magnification fields view
