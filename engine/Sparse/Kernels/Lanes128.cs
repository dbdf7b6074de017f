using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;

namespace Ual.Engine.Sparse;

/// <summary>Arm NEON with FMA, and any other machine without.</summary>
internal unsafe struct Lanes128<TReal>(Vector128<TReal> lanes) : ILanes<Lanes128<TReal>, TReal>
{
    private Vector128<TReal> lanes = lanes;

    public static int Width => 16 / sizeof(TReal);

    public static bool ManyRegisters => AdvSimd.Arm64.IsSupported;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes128<TReal> operator +(Lanes128<TReal> a, Lanes128<TReal> b) => new(a.lanes + b.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes128<TReal> operator *(Lanes128<TReal> a, Lanes128<TReal> b) => new(a.lanes * b.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes128<TReal> Load(TReal* source) => new(Vector128.Load(source));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes128<TReal> Widen(float* source) =>
        new(Vector128.WidenLower(Vector128.Load(source)).As<double, TReal>());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes128<TReal> Broadcast(TReal value) => new(Vector128.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddProduct(ref Lanes128<TReal> sum, Lanes128<TReal> a, Lanes128<TReal> b)
    {
        if (!AdvSimd.Arm64.IsSupported)
        {
            sum.lanes += a.lanes * b.lanes;
        }
        else if (sizeof(TReal) == sizeof(double))
        {
            sum.lanes = Vector128
                .FusedMultiplyAdd(a.lanes.AsDouble(), b.lanes.AsDouble(), sum.lanes.AsDouble())
                .As<double, TReal>();
        }
        else
        {
            sum.lanes = Vector128
                .FusedMultiplyAdd(a.lanes.AsSingle(), b.lanes.AsSingle(), sum.lanes.AsSingle())
                .As<float, TReal>();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes128<TReal> First(int count) =>
        new(
            Vector128
                .LessThan(Vector128<int>.Indices, Vector128.Create(count * (sizeof(TReal) / sizeof(int))))
                .As<int, TReal>()
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes128<TReal> WithLane(Lanes128<TReal> value, int lane, Lanes128<TReal> replacement)
    {
        var chosen = Vector128
            .Equals(Vector128<int>.Indices >>> (sizeof(TReal) / sizeof(double)), Vector128.Create(lane))
            .As<int, TReal>();
        return new(Vector128.ConditionalSelect(chosen, replacement.lanes, value.lanes));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Lanes128<TReal> value, TReal* target) => value.lanes.Store(target);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Lanes128<TReal> value, TReal* target, Lanes128<TReal> mask)
    {
        int chosen = (int)mask.lanes.AsSingle().ExtractMostSignificantBits();
        if (chosen == 0b1111)
        {
            value.lanes.Store(target);
        }
        else
        {
            StorePart(value.lanes, target, chosen);
        }
    }

    /// <summary>
    /// Stores the first quarters of a vector, up to three, each of which has a bit in <paramref name="chosen"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void StorePart(Vector128<TReal> value, TReal* target, int chosen)
    {
        if (chosen >= 0b11)
        {
            *(double*)target = value.AsDouble().ToScalar();
        }

        if (sizeof(TReal) == sizeof(float) && chosen == 0b1)
        {
            *target = value.ToScalar();
        }
        else if (sizeof(TReal) == sizeof(float) && chosen == 0b111)
        {
            target[2] = value[2];
        }
    }
}
