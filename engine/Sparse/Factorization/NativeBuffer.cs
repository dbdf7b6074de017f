using System.Runtime.InteropServices;

namespace Ual.Engine.Sparse;

/// <summary>Uninitialised memory on a cache line. Unlike an array it may exceed 16 GB, and is freed at once.</summary>
internal sealed unsafe class NativeBuffer() : SafeHandle(0, ownsHandle: true)
{
    private const int CacheLine = 64;
    private const long LargeCount = 800_000_000;

    private long capacity;

    public override bool IsInvalid => handle == 0;

    /// <summary>Room for so many bytes. What the buffer held is lost if it has to grow.</summary>
    public void* Reserve(long count)
    {
        ObjectDisposedException.ThrowIf(IsClosed, this);

        // The collector cannot see this memory, and would sit on the garbage of the analysis at the very peak.
        if (count > LargeCount)
        {
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        }

        if (count > capacity)
        {
            // Pages cost nothing until they are touched, and the spare ones let a slightly larger order reuse the rest.
            long wanted = count + (count / 4);
            ReleaseHandle();
            SetHandle(
                (nint)
                    NativeMemory.AlignedAlloc(
                        (nuint)wanted,
                        (nuint)(HugePages.Suit(wanted) ? HugePages.Size : CacheLine)
                    )
            );
            capacity = wanted;
            HugePages.Advise(handle, wanted);
        }

        return (void*)handle;
    }

    protected override bool ReleaseHandle()
    {
        NativeMemory.AlignedFree((void*)handle);
        (handle, capacity) = (0, 0);
        return true;
    }
}
