using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Ual.Engine.Sparse;

/// <summary>AVX2 with FMA.</summary>
internal unsafe struct Lanes256<TReal>(Vector256<TReal> lanes) : ILanes<Lanes256<TReal>, TReal>
{
    private Vector256<TReal> lanes = lanes;

    public static int Width => 32 / sizeof(TReal);

    public static bool ManyRegisters => false;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes256<TReal> operator +(Lanes256<TReal> a, Lanes256<TReal> b) => new(a.lanes + b.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes256<TReal> operator *(Lanes256<TReal> a, Lanes256<TReal> b) => new(a.lanes * b.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes256<TReal> Load(TReal* source) => new(Vector256.Load(source));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes256<TReal> Widen(float* source) =>
        new(Avx.ConvertToVector256Double(Vector128.Load(source)).As<double, TReal>());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes256<TReal> Broadcast(TReal value) => new(Vector256.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddProduct(ref Lanes256<TReal> sum, Lanes256<TReal> a, Lanes256<TReal> b)
    {
        if (sizeof(TReal) == sizeof(double))
        {
            sum.lanes = Vector256
                .FusedMultiplyAdd(a.lanes.AsDouble(), b.lanes.AsDouble(), sum.lanes.AsDouble())
                .As<double, TReal>();
        }
        else
        {
            sum.lanes = Vector256
                .FusedMultiplyAdd(a.lanes.AsSingle(), b.lanes.AsSingle(), sum.lanes.AsSingle())
                .As<float, TReal>();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes256<TReal> First(int count) =>
        new(
            Vector256
                .LessThan(Vector256<int>.Indices, Vector256.Create(count * (sizeof(TReal) / sizeof(int))))
                .As<int, TReal>()
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes256<TReal> WithLane(Lanes256<TReal> value, int lane, Lanes256<TReal> replacement)
    {
        var chosen = Vector256
            .Equals(Vector256<int>.Indices >>> (sizeof(TReal) / sizeof(double)), Vector256.Create(lane))
            .As<int, TReal>();
        return new(Vector256.ConditionalSelect(chosen, replacement.lanes, value.lanes));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Lanes256<TReal> value, TReal* target) => value.lanes.Store(target);

    // On AMD's processors a masked store costs as much as a dozen plain ones.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Lanes256<TReal> value, TReal* target, Lanes256<TReal> mask)
    {
        int chosen = Avx.MoveMask(mask.lanes.AsSingle());
        if (chosen == 0b1111_1111)
        {
            value.lanes.Store(target);
        }
        else if (chosen < 0b1111)
        {
            Lanes128<TReal>.StorePart(value.lanes.GetLower(), target, chosen);
        }
        else
        {
            value.lanes.GetLower().Store(target);
            Lanes128<TReal>.StorePart(value.lanes.GetUpper(), target + (Width / 2), chosen >> 4);
        }
    }
}
