namespace Ual

open System
open OxyPlot

/// The colours of damage, the same in every picture: pale when sound, dark when broken, and ordered in grey too.
module internal DamageScale =
    [<Literal>]
    let Levels = 20

    let ink: OxyColor = OxyColor.FromUInt32 0xFF333333u
    let private sound = OxyColor.FromUInt32 0xFFECEFF3u
    let private ramp = [| 0xFFFDF0B8u; 0xFFFDBE5Au; 0xFFF0772Eu; 0xFFC93346u; 0xFF7C1A63u; 0xFF240B45u |]

    /// 0 for a sound element, and then up to `Levels`.
    let level (damage: float) : int = if damage > 1e-6 then min Levels (1 + int (damage * float Levels)) else 0

    let colour (level: int) : OxyColor =
        if level = 0 then
            sound
        else
            let position = float (level - 1) / float (Levels - 1) * float (ramp.Length - 1)
            let below = min (int position) (ramp.Length - 2)
            let stop index = OxyColor.FromUInt32 ramp[index]
            OxyColor.Interpolate(stop below, stop (below + 1), position - float below)

    /// The room that the bar and its labels take.
    let barWidth: float = 84.0

    let drawBar (svg: Svg) (left: float) (top: float) (height: float) : unit =
        let right, bottom = left + 14.0, top + height

        let boxUpFrom (y: float) =
            let data = PathData()

            let corners = [|
                ScreenPoint(left, y)
                ScreenPoint(right, y)
                ScreenPoint(right, top)
                ScreenPoint(left, top)
            |]

            data.Add(corners, true)
            data

        for level in 1..Levels do
            let start = bottom - height * float (level - 1) / float Levels
            svg.Path(boxUpFrom start, colour level, OxyColors.Undefined, 0.0, "")

        svg.Path(boxUpFrom bottom, OxyColors.Undefined, ink, 0.8, "")

        for tick in 0..5 do
            let value = float tick / 5.0
            svg.Text(right + 6.0, bottom - height * value + 5.0, Svg.Number value, "start", "")

        let x, y = right + 48.0, top + height / 2.0

        svg.Text(
            x,
            y,
            "Damage",
            "middle",
            String.Concat [| " transform=\"rotate(-90 "; Svg.Number x; " "; Svg.Number y; ")\"" |]
        )
