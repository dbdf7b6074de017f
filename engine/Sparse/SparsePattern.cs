namespace Ual.Engine.Sparse;

/// <summary>
/// Where a square matrix has entries, by compressed rows. Columns are sorted, the diagonal is full, and the pattern
/// is symmetric although the values need not be.
/// </summary>
internal sealed class SparsePattern(int[] rowStarts, int[] columns)
{
    public int Size { get; } = rowStarts.Length - 1;

    public int[] RowStarts { get; } = rowStarts;

    public int[] Columns { get; } = columns;

    public ReadOnlySpan<int> Row(int row) => Columns.AsSpan(RowStarts[row], RowStarts[row + 1] - RowStarts[row]);
}
