using System.Runtime.InteropServices;

namespace Ual.Engine.Sparse;

/// <summary>
/// Large memory in huge pages. Small ones take long to fault in, and a sweep through them misses the address cache on
/// each.
/// </summary>
internal static unsafe partial class HugePages
{
    public const int Size = 2 << 20,
        DoublesInLine = 8;

    private const int UseHugePages = 14;

    public static bool Suit(long bytes) => OperatingSystem.IsLinux() && bytes >= 2 * Size;

    public static T[] Zeros<T>(int length)
        where T : unmanaged => Advised(new T[length]);

    /// <summary>Zeros that never move, so that pointers into them stay valid.</summary>
    public static T[] Pinned<T>(int length)
        where T : unmanaged => Advised(GC.AllocateArray<T>(length, pinned: true));

    /// <summary>
    /// The first place in a pinned array at which a cache line starts. Vectors from there on straddle none.
    /// </summary>
    public static int FirstInLine(double[] pinned)
    {
        fixed (double* start = pinned)
        {
            return (int)(-(nint)start / sizeof(double)) & (DoublesInLine - 1);
        }
    }

    public static T[] Uninitialized<T>(int length)
        where T : unmanaged => Advised(GC.AllocateUninitializedArray<T>(length));

    /// <summary>Asks for the whole huge pages that lie within untouched memory. A refusal is harmless.</summary>
    public static void Advise(nint start, long bytes)
    {
        if (Suit(bytes))
        {
            nint first = (start + Size - 1) & -Size,
                end = (start + (nint)bytes) & -Size;
            _ = Advise(first, (nuint)(end - first), UseHugePages);
        }
    }

    private static T[] Advised<T>(T[] array)
        where T : unmanaged
    {
        fixed (T* start = array)
        {
            Advise((nint)start, (long)array.Length * sizeof(T));
        }

        return array;
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(nint start, nuint length, int advice);
}
