namespace Ual.Engine.Sparse;

/// <summary>A loop over independent items, cut into chunks that the workers share.</summary>
internal sealed class Sweep(Workers workers, int chunk, Action<int, int> body) : IParallelWork
{
    private int count;

    /// <summary>
    /// One chunk for each worker, for a body that is dear to start and whose result does not depend on the cuts.
    /// </summary>
    public static void InShares(Workers workers, int items, int fewest, Action<int, int> body) =>
        new Sweep(workers, Math.Max(fewest, (items / workers.Count) + 1), body).Over(items);

    public void Over(int items)
    {
        count = items;
        if (items <= chunk)
        {
            body(0, items);
        }
        else
        {
            workers.For((items + chunk - 1) / chunk, this, inRanges: true);
        }
    }

    public void Run(int index, int worker) => body(index * chunk, Math.Min(count, (index + 1) * chunk));
}
