using static Ual.Engine.Sparse.DenseKernels;

namespace Ual.Engine.Sparse;

/// <summary>
/// Applies several panels to the rest of a large front in one pass. Panel by panel, each value would travel from memory
/// and back for a few products. A piece is a band of rows, whose multipliers stay in the worker's cache.
/// </summary>
internal sealed unsafe class DelayedUpdate(FactorStorage storage, DenseKernels kernels) : IParallelWork
{
    /// <summary>What is left of a front stays in the cache up to this size, and is updated at once.</summary>
    public const int LargestCachedSize = 264;

    public const int MostPivots = 6 * Panel, MostRows = 10 * Panel;

    private Block work, complement;
    private double* multipliers;
    private int size, first, end, rowsPerPiece;

    /// <summary>Takes note of the pivots from <paramref name="from"/> up to <paramref name="to"/>, and of where their multipliers will lie.</summary>
    public void Begin(Block front, int frontSize, int from, int to, double* lower)
    {
        (work, size, first, end) = (front, frontSize, from, to);
        multipliers = lower;
    }

    /// <summary>Writes the Schur complement of those pivots, once they are all eliminated.</summary>
    public void Apply(Block target, int owner, Workers? team)
    {
        int strips = (size - end + Panel - 1) / Panel, hands = team?.Count ?? 1;
        int pieces = hands * Math.Max(1, ((strips * Panel) + (hands * MostRows) - 1) / (hands * MostRows));
        (complement, rowsPerPiece) = (target, Panel * ((strips + pieces - 1) / pieces));
        if (team is not null)
        {
            team.For(pieces, this);
            return;
        }

        for (int piece = 0; piece < pieces; piece++)
        {
            Run(piece, owner);
        }
    }

    public void Run(int index, int worker)
    {
        int top = end + (index * rowsPerPiece), rows = Math.Min(rowsPerPiece, size - top), depth = end - first;
        if (rows <= 0)
        {
            return;
        }

        double* band = storage.Band(worker);
        for (int row = 0; row < rows; row += Panel)
        {
            Gather(top + row, Math.Min(Panel, rows - row), band + (row * depth));
        }

        kernels.UpdateDeeply(rows, size - end, depth, band, work.From(first, end), work.From(top, end), complement.From(top - end, 0));
    }

    // Each panel's strips start below its own pivots, so one strip of the band may take its rows from two.
    private void Gather(int top, int height, double* strip)
    {
        double* lower = multipliers;
        for (int pivot = first; pivot < end; pivot += Panel)
        {
            int width = Math.Min(Panel, end - pivot), rest = size - pivot - width;
            for (int row = 0, count; row < height; row += count)
            {
                var (whole, within) = Math.DivRem(top + row - pivot - width, Panel);
                count = Math.Min(height - row, Panel - within);
                var source = new Block(lower + (whole * Panel * width) + within, Math.Min(Panel, rest - (whole * Panel)));
                kernels.Copy(count, width, source, new Block(strip + ((pivot - first) * height) + row, height));
            }

            lower += rest * width;
        }
    }
}
