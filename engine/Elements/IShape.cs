namespace Ual.Engine.Elements;

/// <summary>A shape's sizes as compile-time constants, so that each shape gets its own unrolled element kernel.</summary>
internal interface IShape
{
    static abstract int Dimension { get; }

    static abstract int Nodes { get; }

    static abstract int Corners { get; }

    static abstract int Points { get; }
}
