using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Ual.Engine.Sparse;

/// <summary>
/// Lays out each front's part of a right-hand side. Within a job the parts lie on the worker's stack, which stays in
/// its cache: each follows its parent's and its earlier siblings'. Only the pivots' values last from one sweep to the
/// other.
/// </summary>
internal sealed unsafe class FrontVectors
{
    // Keeps workers off each other's cache lines, and leaves room to read past a vector.
    private const int Gap = 2 * DenseKernels.Panel;

    private readonly double[] values;
    private readonly double* start;

    // From the start for a job's last front, and as the complement of its height on the stack for any other.
    private readonly int[] places;
    private readonly int firstStack,
        stackLength;

    public FrontVectors(FrontIndices indices, Schedule schedule, int workers)
    {
        var fronts = indices.Fronts;
        places = new int[fronts.Length];
        firstStack = indices.Unknowns.Length;
        foreach (var job in schedule.Jobs)
        {
            places[job.Last] = firstStack;
            firstStack += fronts[job.Last].Size;
            for (int parent = job.Last; job.IsSubtree && parent >= job.First; parent--)
            {
                int top = parent == job.Last ? 0 : ~places[parent] + fronts[parent].Size;
                for (int child = fronts[parent].FirstChild; child != FrontTree.None; child = fronts[child].NextSibling)
                {
                    places[child] = ~top;
                    top += fronts[child].Size;
                }

                stackLength = Math.Max(stackLength, top);
            }
        }

        (firstStack, stackLength) = (firstStack + Gap, stackLength + (2 * Gap));
        Second = firstStack + (workers * stackLength);
        values = GC.AllocateArray<double>(2 * Second, pinned: true);
        start = (double*)Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(values));
    }

    /// <summary>How far beyond any part of the first right-hand side the same part of the second lies.</summary>
    public int Second { get; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double* Of(int front, int worker) =>
        start + (places[front] < 0 ? firstStack + (worker * stackLength) + ~places[front] : places[front]);

    /// <summary>Where the values of a front's pivots wait for the way down.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double* Kept(in Front front) => start + front.FirstPivot;

    /// <summary>Room for one panel of a right-hand side.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double* PanelOf(int worker) =>
        start + firstStack + ((worker + 1) * stackLength) - (Gap + DenseKernels.Panel);
}
