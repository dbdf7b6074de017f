namespace Ual.Engine;

/// <summary>What the process may use.</summary>
internal static class Machine
{
    // In a container or a job of Slurm, the runtime keeps its heap to this share of the memory. The factors lie outside
    // the heap.
    private const double HeapShare = 0.75;

    /// <summary>
    /// The bytes of the machine, container or job, unless the user has set the runtime another limit.
    /// </summary>
    public static long Memory { get; } = FindMemory();

    private static long FindMemory()
    {
        var info = GC.GetGCMemoryInfo();
        double percent = Convert.ToDouble(
            GC.GetConfigurationVariables().GetValueOrDefault("GCHighMemPercent", 0),
            null
        );
        double whole = info.HighMemoryLoadThresholdBytes * 100 / percent;
        return Math.Abs((info.TotalAvailableMemoryBytes / whole) - HeapShare) < 1e-3
            ? (long)whole
            : info.TotalAvailableMemoryBytes;
    }
}
