using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Ual.Engine.Sparse;

/// <summary>AVX-512.</summary>
internal unsafe struct Lanes512<TReal>(Vector512<TReal> lanes) : ILanes<Lanes512<TReal>, TReal>
{
    private Vector512<TReal> lanes = lanes;

    public static int Width => 64 / sizeof(TReal);

    public static bool ManyRegisters => true;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512<TReal> operator +(Lanes512<TReal> a, Lanes512<TReal> b) => new(a.lanes + b.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512<TReal> operator *(Lanes512<TReal> a, Lanes512<TReal> b) => new(a.lanes * b.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512<TReal> Load(TReal* source) => new(Vector512.Load(source));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512<TReal> Widen(float* source) =>
        new(Avx512F.ConvertToVector512Double(Vector256.Load(source)).As<double, TReal>());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512<TReal> Broadcast(TReal value) => new(Vector512.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddProduct(ref Lanes512<TReal> sum, Lanes512<TReal> a, Lanes512<TReal> b)
    {
        if (sizeof(TReal) == sizeof(double))
        {
            sum.lanes = Vector512
                .FusedMultiplyAdd(a.lanes.AsDouble(), b.lanes.AsDouble(), sum.lanes.AsDouble())
                .As<double, TReal>();
        }
        else
        {
            sum.lanes = Vector512
                .FusedMultiplyAdd(a.lanes.AsSingle(), b.lanes.AsSingle(), sum.lanes.AsSingle())
                .As<float, TReal>();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512<TReal> First(int count) =>
        new(
            Vector512
                .LessThan(Vector512<int>.Indices, Vector512.Create(count * (sizeof(TReal) / sizeof(int))))
                .As<int, TReal>()
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512<TReal> WithLane(Lanes512<TReal> value, int lane, Lanes512<TReal> replacement)
    {
        var chosen = Vector512
            .Equals(Vector512<int>.Indices >>> (sizeof(TReal) / sizeof(double)), Vector512.Create(lane))
            .As<int, TReal>();
        return new(Vector512.ConditionalSelect(chosen, replacement.lanes, value.lanes));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Lanes512<TReal> value, TReal* target) => value.lanes.Store(target);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Lanes512<TReal> value, TReal* target, Lanes512<TReal> mask) =>
        Avx512F.MaskStore((float*)target, mask.lanes.AsSingle(), value.lanes.AsSingle());
}
