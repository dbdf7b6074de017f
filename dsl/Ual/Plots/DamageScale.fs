namespace Ual

open OxyPlot

/// The colours of damage, the same in every picture: pale when sound, dark when broken, and ordered in grey too.
module internal DamageScale =
    [<Literal>]
    let Levels = 20

    let bar: ColourBar = {
        Title = "Damage"
        Low = 0.0
        High = 1.0
        Colours =
            ColourBar.shades Levels [| 0xFFFDF0B8u; 0xFFFDBE5Au; 0xFFF0772Eu; 0xFFC93346u; 0xFF7C1A63u; 0xFF240B45u |]
    }

    /// 0 for a sound element, and then up to `Levels`.
    let level (damage: float) : int = if damage > 1e-6 then min Levels (1 + int (damage * float Levels)) else 0

    let colour (level: int) : OxyColor = if level = 0 then OxyColor.FromUInt32 0xFFECEFF3u else bar.Colours[level - 1]
