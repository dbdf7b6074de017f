namespace Ual.Engine.Elements;

/// <summary>
/// A shape's sizes as compile-time constants, so that each shape gets its own unrolled element kernel.
/// </summary>
internal interface IShape
{
    static abstract int Dimension { get; }

    static abstract int Nodes { get; }

    static abstract int Corners { get; }

    static abstract int Points { get; }

    /// <summary>
    /// How many shape functions it has beyond those of its nodes. See <see cref="ReferenceElement.Mode"/>.
    /// </summary>
    static abstract int Modes { get; }

    /// <summary>Whether it is swept round the y axis, so that a radial displacement stretches its hoop.</summary>
    static abstract bool IsRing { get; }
}

/// <summary>A plane shape in axisymmetry.</summary>
internal readonly struct Ring<TShape> : IShape
    where TShape : struct, IShape
{
    public static int Dimension => 2;

    public static int Nodes => TShape.Nodes;

    public static int Corners => TShape.Corners;

    public static int Points => TShape.Points;

    public static int Modes => TShape.Modes;

    public static bool IsRing => true;
}
