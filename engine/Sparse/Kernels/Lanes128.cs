using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;

namespace Ual.Engine.Sparse;

/// <summary>Arm NEON with FMA, and any other machine without.</summary>
internal readonly unsafe struct Lanes128(Vector128<double> lanes) : ILanes<Lanes128>
{
    private readonly Vector128<double> lanes = lanes;

    public static int Width => 2;

    public static bool ManyRegisters => AdvSimd.Arm64.IsSupported;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes128 operator +(Lanes128 a, Lanes128 b) => new(a.lanes + b.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes128 operator *(Lanes128 a, Lanes128 b) => new(a.lanes * b.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes128 Load(double* source) => new(Vector128.Load(source));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes128 Broadcast(double value) => new(Vector128.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes128 MultiplyAdd(Lanes128 a, Lanes128 b, Lanes128 c) =>
        new(AdvSimd.Arm64.IsSupported ? Vector128.FusedMultiplyAdd(a.lanes, b.lanes, c.lanes) : (a.lanes * b.lanes) + c.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes128 First(int count) =>
        new(Vector128.LessThan(Vector128<long>.Indices, Vector128.Create((long)count)).AsDouble());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes128 WithLane(Lanes128 value, int lane, Lanes128 replacement)
    {
        var chosen = Vector128.Equals(Vector128<long>.Indices, Vector128.Create((long)lane)).AsDouble();
        return new(Vector128.ConditionalSelect(chosen, replacement.lanes, value.lanes));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Lanes128 value, double* target) => value.lanes.Store(target);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Lanes128 value, double* target, Lanes128 mask)
    {
        if (mask.lanes.AsInt64().GetElement(1) != 0)
        {
            value.lanes.Store(target);
        }
        else
        {
            *target = value.lanes.ToScalar();
        }
    }
}
