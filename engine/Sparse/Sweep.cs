namespace Ual.Engine.Sparse;

/// <summary>A loop over independent items, cut into chunks that the workers share.</summary>
internal sealed class Sweep(Workers workers, int chunk, Action<int, int> body) : IParallelWork
{
    private int count;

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
