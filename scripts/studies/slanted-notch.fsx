// A beam in three dimensions whose notch crosses it at 45 degrees, so that the crack twists as it rises. N and mm.
#load "slanted.fsx"

open Ual

let result = Study.solve "slanted notch" (if Script.flag "quick" then Slanted.beam 7.5 2 else Slanted.beam 2.0 10)

// The ligament's moment at the peak lies between the elastic one and the plastic one, f_t b h²/6 and f_t b h²/2.
let moment = 3.9 * 20.0 * 40.0 * 40.0
Expected.between "the peak moment" (moment / 6.0) (moment / 2.0) (result.PeakForce * 240.0 / 4.0)
Expected.between "the last force over the peak" 0.0 0.25 (Array.last result.Curve.Force / result.PeakForce)
