/// Drives one material point.
module Ual.Tests.Structures.Points

open System
open Ual.Engine.Materials

let diagonal (x, y, z) = Tensor(x, y, z, 0.0, 0.0, 0.0)

let sound (model: PointModel) =
    let state = Array.zeroCreate model.StateSize
    model.Start(Span state)
    state

/// The stress and the next state, in a band of this width.
let respond (model: PointModel) (width: float) (state: float array) (strain: Tensor) =
    let input = PointInput(strain, 0.0, Ual.Engine.Elements.Vector(), width, 0.0)
    let next, drivers = Array.zeroCreate state.Length, Array.zeroCreate<Driver> model.SurfaceCount
    let output = model.Update(&input, ReadOnlySpan state, Span next, Span drivers)
    output.Stress, next

/// The driver of the first surface.
let driverOf (model: PointModel) (state: float array) (strain: Tensor) =
    let input = PointInput(strain, 0.0, Ual.Engine.Elements.Vector(), 0.0, 0.0)
    let drivers = Array.zeroCreate<Driver> model.SurfaceCount
    model.Drive(&input, ReadOnlySpan state, Span drivers)
    drivers[0].Value

/// The stresses along a path of strains.
let along (model: PointModel) (width: float) (strains: Tensor list) =
    strains |> List.mapFold (respond model width) (sound model) |> fst
