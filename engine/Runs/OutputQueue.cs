using System.Diagnostics;

namespace Ual.Engine.Runs;

/// <summary>
/// Runs jobs in order: behind the caller's back, or at once where a thread would cost more than it saves.
/// </summary>
internal sealed class OutputQueue(bool background) : IDisposable
{
    // Each waiting job holds a state, so the solver may run only so far ahead.
    private const int MostWaiting = 4;

    private readonly Queue<Task> waiting = [];
    private Task last = Task.CompletedTask;

    public bool IsBackground => background;

    /// <summary>The time spent in jobs; read it once drained.</summary>
    public double Seconds { get; private set; }

    public void Post(Action job)
    {
        if (!background)
        {
            Run(job);
            return;
        }

        last = last.ContinueWith(
            previous =>
            {
                previous.GetAwaiter().GetResult();
                Run(job);
            },
            CancellationToken.None,
            TaskContinuationOptions.LongRunning,
            TaskScheduler.Default
        );
        waiting.Enqueue(last);
    }

    /// <summary>Throws what a finished job threw, and waits while too many are left.</summary>
    public void Collect()
    {
        while (waiting.Count > MostWaiting || (waiting.Count > 0 && waiting.Peek().IsCompleted))
        {
            waiting.Dequeue().GetAwaiter().GetResult();
        }
    }

    public void Drain() => last.GetAwaiter().GetResult();

    /// <summary>Waits without throwing, so that no job outlives a run that has failed.</summary>
    public void Dispose() => last.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing).GetAwaiter().GetResult();

    private void Run(Action job)
    {
        long start = Stopwatch.GetTimestamp();
        job();
        Seconds += Stopwatch.GetElapsedTime(start).TotalSeconds;
    }
}
