using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace Ual.Engine.Sparse;

/// <summary>
/// A persistent team of threads, of which the caller is worker 0. Unlike <c>Parallel.For</c> it allocates nothing and
/// dispatches within a microsecond. It runs one loop at a time, and loops do not nest.
/// </summary>
internal sealed class Workers : IDisposable
{
    // Longer than the serial stretches of a Newton iteration, so that the team sleeps only between bursts of work.
    private static readonly TimeSpan SpinTime = TimeSpan.FromMicroseconds(300);

    // In numbers, so that each worker's count has a cache line of its own.
    private const int Apart = 32;

    private readonly object alarm = new();

    // How many of each worker's own pieces have been taken.
    private readonly int[] taken;
    private bool inRanges;
    private IParallelWork? work;
    private int total;
    private int unclaimed;
    private int unfinished;
    private int sleepers;
    private Exception? failure;
    private volatile bool disposed;

    public Workers(int threads)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(threads, 1);
        (Count, taken) = (threads, new int[(threads + 1) * Apart]);
        for (int index = 1; index < threads; index++)
        {
            int worker = index;
            new Thread(() => Serve(worker)) { IsBackground = true, Name = "Ual worker" }.Start();
        }
    }

    public int Count { get; }

    /// <summary>
    /// Runs pieces 0 to count - 1, and returns when all have ended. Each worker has pieces of its own, whose data it
    /// may still hold from the last such loop, and then helps the others.
    /// </summary>
    /// <param name="count">The number of pieces.</param>
    /// <param name="work">What to do with each.</param>
    /// <param name="inRanges">Whether a worker's pieces are neighbours. Otherwise they are dealt out in turn, so that
    /// the first start first.</param>
    public void For(int count, IParallelWork work, bool inRanges = false)
    {
        if (Count == 1 || count <= 1)
        {
            for (int index = 0; index < count; index++)
            {
                work.Run(index, 0);
            }

            return;
        }

        (this.work, this.inRanges) = (work, inRanges);
        for (int worker = 0; worker < Count; worker++)
        {
            TakenOf(worker) = 0;
        }

        total = unfinished = count;
        Interlocked.Exchange(ref unclaimed, count);
        if (Volatile.Read(ref sleepers) > 0)
        {
            WakeAll();
        }

        Drain(0);
        for (int turn = 0; Volatile.Read(ref unfinished) > 0; turn++)
        {
            Pause(turn);
        }

        this.work = null;
        if (Interlocked.Exchange(ref failure, null) is { } thrown)
        {
            ExceptionDispatchInfo.Throw(thrown);
        }
    }

    public void Dispose()
    {
        disposed = true;
        WakeAll();
    }

    // Yielding lets a descheduled member of the team run when the machine is oversubscribed.
    private static void Pause(int turn)
    {
        if (turn % 32 == 31)
        {
            Thread.Yield();
        }
        else
        {
            Thread.SpinWait(2);
        }
    }

    private ref int TakenOf(int worker) => ref taken[(worker + 1) * Apart];

    // The caller has claimed a piece, so one is left.
    private int Take(int worker)
    {
        var (each, more) = Math.DivRem(total, Count);
        for (int owner = worker; ; owner = (owner + 1) % Count)
        {
            int place = Interlocked.Increment(ref TakenOf(owner)) - 1;
            if (place < each + (owner < more ? 1 : 0))
            {
                return inRanges ? (owner * each) + Math.Min(owner, more) + place : owner + (place * Count);
            }
        }
    }

    private void Drain(int worker)
    {
        for (int left = Volatile.Read(ref unclaimed); left > 0; left = Volatile.Read(ref unclaimed))
        {
            if (Interlocked.CompareExchange(ref unclaimed, left - 1, left) != left)
            {
                continue;
            }

            // The loop cannot end before the claimed piece has, so its fields are safe to read from here on.
            try
            {
                work!.Run(Take(worker), worker);
            }
            catch (Exception thrown)
            {
                Interlocked.CompareExchange(ref failure, thrown, null);
            }

            Interlocked.Decrement(ref unfinished);
        }
    }

    private void Serve(int worker)
    {
        while (!disposed)
        {
            Drain(worker);
            long idleSince = Stopwatch.GetTimestamp();
            for (int turn = 0; Volatile.Read(ref unclaimed) == 0 && !disposed; turn++)
            {
                Pause(turn);
                if (Stopwatch.GetElapsedTime(idleSince) > SpinTime)
                {
                    Sleep();
                    break;
                }
            }
        }
    }

    private void Sleep()
    {
        lock (alarm)
        {
            Interlocked.Increment(ref sleepers);
            if (Volatile.Read(ref unclaimed) == 0 && !disposed)
            {
                Monitor.Wait(alarm);
            }
        }
    }

    private void WakeAll()
    {
        lock (alarm)
        {
            sleepers = 0;
            Monitor.PulseAll(alarm);
        }
    }
}
