using static Ual.Engine.Sparse.DenseKernels;

namespace Ual.Engine.Sparse;

/// <summary>
/// Applies several panels to the rest of a large front in one pass. Panel by panel, each value would travel from memory
/// and back for a few products. A piece is a band of rows, whose multipliers stay in the worker's cache.
/// </summary>
internal sealed unsafe class DelayedUpdate<TReal>(FactorStorage<TReal> storage, DenseKernels<TReal> kernels)
    : IParallelWork
{
    public const int MostPivots = 6 * Panel;

    private Block<TReal> work,
        complement;
    private TReal* multipliers;
    private int size,
        first,
        end,
        rowsPerPiece;

    /// <summary>What is left of a front stays in the cache up to this size, and is updated at once.</summary>
    public static int LargestCachedSize => sizeof(TReal) == sizeof(double) ? 264 : 360;

    public static int MostRows => 10 * Strip;

    private static int Strip => StripRows<TReal>();

    /// <summary>
    /// Takes note of the pivots from <paramref name="from"/> up to <paramref name="to"/>, and of where their
    /// multipliers will lie.
    /// </summary>
    public void Begin(Block<TReal> front, int frontSize, int from, int to, TReal* lower)
    {
        (work, size, first, end) = (front, frontSize, from, to);
        multipliers = lower;
    }

    /// <summary>Writes the Schur complement of those pivots, once they are all eliminated.</summary>
    public void Apply(Block<TReal> target, int owner, Workers? team)
    {
        int strips = (size - end + Strip - 1) / Strip,
            hands = team?.Count ?? 1;
        int pieces = hands * Math.Max(1, ((strips * Strip) + (hands * MostRows) - 1) / (hands * MostRows));
        (complement, rowsPerPiece) = (target, Strip * ((strips + pieces - 1) / pieces));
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
        int top = end + (index * rowsPerPiece),
            rows = Math.Min(rowsPerPiece, size - top),
            depth = end - first;
        if (rows <= 0)
        {
            return;
        }

        TReal* band = storage.Band(worker);
        for (int row = 0; row < rows; row += Strip)
        {
            Gather(top + row, Math.Min(Strip, rows - row), band + (row * depth));
        }

        kernels.UpdateDeeply(
            rows,
            size - end,
            depth,
            band,
            work.From(first, end),
            work.From(top, end),
            complement.From(top - end, 0)
        );
    }

    // Each panel's strips start below its own pivots, so one strip of the band may take its rows from two.
    private void Gather(int top, int height, TReal* strip)
    {
        TReal* lower = multipliers;
        for (int pivot = first; pivot < end; pivot += Panel)
        {
            int width = Math.Min(Panel, end - pivot),
                rest = size - pivot - width;
            for (int row = 0, count; row < height; row += count)
            {
                var (whole, within) = Math.DivRem(top + row - pivot - width, Strip);
                count = Math.Min(height - row, Strip - within);
                var source = new Block<TReal>(
                    lower + (whole * Strip * width) + within,
                    Math.Min(Strip, rest - (whole * Strip))
                );
                kernels.Copy(count, width, source, new Block<TReal>(strip + ((pivot - first) * height) + row, height));
            }

            lower += rest * width;
        }
    }
}
