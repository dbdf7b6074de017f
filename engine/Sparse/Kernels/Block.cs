using System.Runtime.CompilerServices;

namespace Ual.Engine.Sparse;

/// <summary>A corner of a dense matrix stored by columns, which lie <paramref name="stride"/> values apart.</summary>
internal readonly unsafe struct Block(double* start, nint stride)
{
    public readonly double* Start = start;
    public readonly nint Stride = stride;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double* Column(nint column) => Start + (column * Stride);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Block From(nint row, nint column) => new(Column(column) + row, Stride);
}
