using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;
using Ual.Engine.Sparse;

namespace Ual.Benchmarks;

/// <summary>The system's UMFPACK on one thread of OpenBLAS, with its analysis reused and without refinement.</summary>
internal sealed partial class Umfpack : IDisposable
{
    public const int MinimumDegree = 1,
        Metis = 3;

    private const string Library = "libumfpack.so.5",
        Blas = "libopenblas.so.0";
    private const int RefinementSteps = 7,
        OrderingMethod = 10,
        ControlLength = 20,
        PlainSystem = 0;

    private readonly double[] control = new double[ControlLength];
    private readonly SparsePattern pattern;
    private readonly double[] values;
    private nint symbolic;

    public Umfpack(Tangent tangent, int ordering)
    {
        (pattern, values) = (tangent.Pattern, tangent.ValuesByColumns());
        Defaults(control);
        (control[RefinementSteps], control[OrderingMethod]) = (0, ordering);
        Check(
            Symbolic(pattern.Size, pattern.Size, pattern.RowStarts, pattern.Columns, values, out symbolic, control, 0)
        );
    }

    /// <summary>Loads the libraries, and names the kernels that OpenBLAS chose.</summary>
    public static string Load()
    {
        if (OperatingSystem.IsLinux())
        {
            // OpenBLAS takes its slowest kernels on a processor newer than itself.
            string? kernels =
                Avx512DQ.VL.IsSupported ? "SkylakeX"
                : Avx2.IsSupported ? "Haswell"
                : null;
            Check(kernels is null ? 0 : SetVariable("OPENBLAS_CORETYPE", kernels, overwrite: 0));
            Check(SetVariable("OPENBLAS_NUM_THREADS", "1", overwrite: 1));
        }

        return
            NativeLibrary.TryLoad(Library, out nint umfpack)
            && NativeLibrary.TryGetExport(umfpack, "openblas_get_corename", out _)
            ? Marshal.PtrToStringAnsi(CoreName())!
            : throw new PeerMissingException(
                "UMFPACK on OpenBLAS is absent (Debian 12: libumfpack5 and libopenblas0)."
            );
    }

    public void FactorizeAndSolve(double[] rhs, double[] solution)
    {
        Check(Numeric(pattern.RowStarts, pattern.Columns, values, symbolic, out nint factors, control, 0));
        Check(Solve(PlainSystem, pattern.RowStarts, pattern.Columns, values, solution, rhs, factors, control, 0));
        FreeNumeric(ref factors);
    }

    public void Dispose() => FreeSymbolic(ref symbolic);

    private static void Check(int status)
    {
        if (status != 0)
        {
            throw new InvalidOperationException($"A call for UMFPACK returned {status}.");
        }
    }

    [LibraryImport("libc", EntryPoint = "setenv", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int SetVariable(string name, string value, int overwrite);

    [LibraryImport(Blas, EntryPoint = "openblas_get_corename")]
    private static partial nint CoreName();

    [LibraryImport(Library, EntryPoint = "umfpack_di_defaults")]
    private static partial void Defaults([Out] double[] control);

    [LibraryImport(Library, EntryPoint = "umfpack_di_symbolic")]
    private static partial int Symbolic(
        int rows,
        int columns,
        int[] starts,
        int[] indices,
        double[] values,
        out nint symbolic,
        double[] control,
        nint info
    );

    [LibraryImport(Library, EntryPoint = "umfpack_di_numeric")]
    private static partial int Numeric(
        int[] starts,
        int[] indices,
        double[] values,
        nint symbolic,
        out nint factors,
        double[] control,
        nint info
    );

    [LibraryImport(Library, EntryPoint = "umfpack_di_solve")]
    private static partial int Solve(
        int system,
        int[] starts,
        int[] indices,
        double[] values,
        [Out] double[] x,
        double[] b,
        nint factors,
        double[] control,
        nint info
    );

    [LibraryImport(Library, EntryPoint = "umfpack_di_free_numeric")]
    private static partial void FreeNumeric(ref nint factors);

    [LibraryImport(Library, EntryPoint = "umfpack_di_free_symbolic")]
    private static partial void FreeSymbolic(ref nint symbolic);
}
