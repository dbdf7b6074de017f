using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Ual.Engine.Sparse;

namespace Ual.Benchmarks;

/// <summary>The hardware, and this process's use of it.</summary>
internal static unsafe class Machine
{
    public static string Description =>
        $"{Processor}, {Environment.ProcessorCount} cores, {RuntimeInformation.OSDescription}, "
        + $"{RuntimeInformation.FrameworkDescription}.";

    private static string Processor =>
        File.Exists("/proc/cpuinfo") && File.ReadLines("/proc/cpuinfo").FirstOrDefault(IsModel) is { } line
            ? line.Split(':')[1].Trim()
            : RuntimeInformation.ProcessArchitecture.ToString();

    public static double PeakMegabytes => Process.GetCurrentProcess().PeakWorkingSet64 / 1e6;

    /// <summary>Flops a second of one core that does nothing but fused multiply-adds on its widest vectors.</summary>
    public static double PeakFlops() =>
        Enumerable
            .Range(0, 200)
            .Max(_ =>
                DenseKernels<double>.For(double.PositiveInfinity) switch
                {
                    DenseKernels<double, Lanes512<double>, Lanes512<double>> => MeasureFlops<Lanes512<double>>(100_000),
                    DenseKernels<double, Lanes256<double>, Lanes256<double>> => MeasureFlops<Lanes256<double>>(100_000),
                    _ => MeasureFlops<Lanes128<double>>(100_000),
                }
            );

    private static bool IsModel(string line) => line.StartsWith("model name", StringComparison.Ordinal);

    private static double MeasureFlops<T>(int rounds)
        where T : struct, ILanes<T, double> =>
        2.0 * 12 * T.Width * rounds / Statistics.Seconds(() => MultiplyAndAdd<T>(rounds));

    // Twelve independent sums in registers hide the latency of every current FMA unit.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void MultiplyAndAdd<T>(int rounds)
        where T : struct, ILanes<T, double>
    {
        double* values = stackalloc double[2 * DenseKernels.Panel];
        Segment<T, double, ThreeVectors> column = default,
            a = default,
            b = default,
            c = default,
            d = default;
        column.Load(values);
        for (int round = 0; round < rounds; round++)
        {
            a.AddProduct(ref column, values[0]);
            b.AddProduct(ref column, values[1]);
            c.AddProduct(ref column, values[2]);
            d.AddProduct(ref column, values[3]);
        }

        var mask = T.First(T.Width);
        a.Store(values, values, mask);
        b.Store(values, values, mask);
        c.Store(values, values, mask);
        d.Store(values, values, mask);
    }
}
