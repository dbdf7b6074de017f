using System.Runtime.CompilerServices;

namespace Ual.Engine.Sparse;

/// <summary>A corner of a dense matrix stored by columns, which lie <paramref name="stride"/> values apart.</summary>
internal readonly unsafe struct Block<TReal>(TReal* start, nint stride)
{
    public readonly TReal* Start = start;
    public readonly nint Stride = stride;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public TReal* Column(nint column) => Start + (column * Stride);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Block<TReal> From(nint row, nint column) => new(Column(column) + row, Stride);
}
