using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Ual.Engine.Sparse;

/// <summary>AVX2 with FMA.</summary>
internal readonly unsafe struct Lanes256(Vector256<double> lanes) : ILanes<Lanes256>
{
    private readonly Vector256<double> lanes = lanes;

    public static int Width => 4;

    public static bool ManyRegisters => false;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes256 operator +(Lanes256 a, Lanes256 b) => new(a.lanes + b.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes256 operator *(Lanes256 a, Lanes256 b) => new(a.lanes * b.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes256 Load(double* source) => new(Vector256.Load(source));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes256 Broadcast(double value) => new(Vector256.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes256 MultiplyAdd(Lanes256 a, Lanes256 b, Lanes256 c) =>
        new(Fma.MultiplyAdd(a.lanes, b.lanes, c.lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes256 First(int count) =>
        new(Vector256.LessThan(Vector256<long>.Indices, Vector256.Create((long)count)).AsDouble());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes256 WithLane(Lanes256 value, int lane, Lanes256 replacement)
    {
        var chosen = Vector256.Equals(Vector256<long>.Indices, Vector256.Create((long)lane)).AsDouble();
        return new(Vector256.ConditionalSelect(chosen, replacement.lanes, value.lanes));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Lanes256 value, double* target) => value.lanes.Store(target);

    // On AMD's processors a masked store costs as much as a dozen plain ones.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Lanes256 value, double* target, Lanes256 mask)
    {
        int chosen = Avx.MoveMask(mask.lanes);
        if (chosen == 0b1111)
        {
            value.lanes.Store(target);
        }
        else if (chosen == 0b1)
        {
            *target = value.lanes.ToScalar();
        }
        else if (chosen != 0)
        {
            value.lanes.GetLower().Store(target);
            if (chosen == 0b111)
            {
                target[2] = value.lanes[2];
            }
        }
    }
}
