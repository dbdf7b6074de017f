namespace Ual.Engine.Sparse;

/// <summary>Where a node lies with respect to the cut being made.</summary>
internal enum Side : byte
{
    Outside,
    Left,
    Right,
    Separator,
}
