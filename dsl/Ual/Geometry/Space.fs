namespace Ual

/// A position. Coordinates beyond a mesh's dimension are zero.
[<Struct>]
type Point = {
    /// To the right.
    X: float
    /// Upwards.
    Y: float
    /// Through the depth, towards the viewer.
    Z: float
}

/// A component of displacement.
type DisplacementAxis =
    /// Along x.
    | Ux
    /// Along y.
    | Uy
    /// Along z.
    | Uz

    member internal this.Index: int =
        match this with
        | Ux -> 0
        | Uy -> 1
        | Uz -> 2

/// A component of force.
type ForceAxis =
    /// Along x.
    | Fx
    /// Along y.
    | Fy
    /// Along z.
    | Fz

    member internal this.Index: int =
        match this with
        | Fx -> 0
        | Fy -> 1
        | Fz -> 2

/// A closed interval of one coordinate, which may be unbounded.
[<Struct>]
type internal Interval(low: float, high: float) =
    member _.Low: float = low
    member _.High: float = high
    member _.Length: float = high - low
    static member All: Interval = Interval(-infinity, infinity)
    static member Between(a: float, b: float) : Interval = Interval(min a b, max a b)
    static member Spanning(values: float seq) : Interval = Interval(Seq.min values, Seq.max values)
    member _.Holds(value: float, tolerance: float) : bool = value >= low - tolerance && value <= high + tolerance
    member _.Overlap(other: Interval) : Interval = Interval(max low other.Low, min high other.High)
