using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Ual.Engine.Elements;
using Lanes = System.Runtime.Intrinsics.Vector256<double>;

namespace Ual.Engine.Materials;

/// <summary>The vectors of four points.</summary>
internal struct VectorLanes
{
    public Lanes X,
        Y,
        Z;

    public readonly Vector this[int lane] => new(X.At(lane), Y.At(lane), Z.At(lane));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SetTo(Lanes factor, in VectorLanes other)
    {
        X = factor * other.X;
        Y = factor * other.Y;
        Z = factor * other.Z;
    }
}

/// <summary>The <see cref="PointInput"/> of up to four points of one element, with their old states.</summary>
internal unsafe struct InputLanes
{
    public TensorLanes Strain;
    public Lanes Field;
    public VectorLanes FieldGradient;
    public double BandWidth,
        LoadingMargin;

    /// <summary>How many lanes hold a point. The others have no strain and no volume.</summary>
    public int Count;

    /// <summary>
    /// One point's state after another's, each of <see cref="StateSize"/> numbers. A span would have to be cleared at
    /// each call.
    /// </summary>
    public double* States;
    public int StateSize;

    /// <summary>
    /// Where a response writes each point's note, and the values of its drivers, which have room for four points.
    /// </summary>
    public double* Notes,
        Drivers;

    /// <summary>One point alone.</summary>
    public InputLanes(in PointInput input, double* old, int stateSize)
    {
        var (x, y, z) = input.FieldGradient;
        TensorLanes.Repeat(input.Strain, out Strain);
        Field = Vector256.Create(input.Field);
        FieldGradient = new()
        {
            X = Vector256.Create(x),
            Y = Vector256.Create(y),
            Z = Vector256.Create(z),
        };
        (BandWidth, LoadingMargin, Count, StateSize) = (input.BandWidth, input.LoadingMargin, 1, stateSize);
        States = old;
    }

    public readonly PointInput this[int lane]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(Strain[lane], Field.At(lane), FieldGradient[lane], BandWidth, LoadingMargin);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly ReadOnlySpan<double> StateOf(int lane) => new(States + (lane * StateSize), StateSize);

    /// <summary>One number of each point's state. Spare lanes repeat some point's.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Lanes Stored(int place)
    {
        double* first = States + place;
        nint stride = StateSize;
        return Count switch
        {
            TensorLanes.Count => Vector256.Create(*first, first[stride], first[2 * stride], first[3 * stride]),
            1 => Vector256.Create(*first),
            _ => Vector256.Create(*first, first[stride], first[(Count - 1) * stride], *first),
        };
    }
}

/// <summary>What an element needs of the <see cref="PointOutput"/> of four points.</summary>
internal struct OutputLanes
{
    public TensorLanes Stress;
    public Lanes Source,
        Drive;
    public VectorLanes Flux;

    /// <summary>The stored energy beyond ½ σ : ε.</summary>
    public Lanes Surplus;

    /// <summary>Whether all four are linear.</summary>
    public bool IsLinear;
}

/// <summary>The <see cref="Stiffness"/> of four points.</summary>
[InlineArray(6)]
internal struct StiffnessLanes
{
    private TensorLanes column;

    /// <inheritdoc cref="Stiffness.Add"/>
    public void Add(in TensorLanes stress, in TensorLanes byStrain)
    {
        this[0].Add(byStrain.Xx, stress);
        this[1].Add(byStrain.Yy, stress);
        this[2].Add(byStrain.Zz, stress);
        this[3].Add(2 * byStrain.Xy, stress);
        this[4].Add(2 * byStrain.Yz, stress);
        this[5].Add(2 * byStrain.Xz, stress);
    }
}

/// <summary>The <see cref="PointTangent"/> of four points, field for field.</summary>
internal struct TangentLanes
{
    public StiffnessLanes StressByStrain;
    public TensorLanes StressByField,
        SourceByStrain;
    public Lanes SourceByField,
        FluxByGradient;
    public VectorLanes FluxByField;
}

/// <summary>The derivatives of one <see cref="Driver"/> at four points.</summary>
internal struct DriverLanes
{
    public TensorLanes ByStrain;
    public Lanes ByField;
}

/// <summary>Moves one point's numbers into or out of its lane of a type that has the same fields as vectors.</summary>
internal static class Lane
{
    /// <summary>One lane. The vector's own indexer would keep the caller from being precompiled.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double At(this in Lanes lanes, int lane) =>
        Unsafe.Add(ref Unsafe.As<Lanes, double>(ref Unsafe.AsRef(in lanes)), lane & 3);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Put<TOne, TFour>(in TOne one, ref TFour four, int lane)
        where TOne : unmanaged
        where TFour : unmanaged
    {
        ref double from = ref Unsafe.As<TOne, double>(ref Unsafe.AsRef(in one));
        ref double to = ref Unsafe.Add(ref Unsafe.As<TFour, double>(ref four), lane);
        for (int i = 0; i < CountOf<TOne, TFour>(); i++)
        {
            Unsafe.Add(ref to, i * TensorLanes.Count) = Unsafe.Add(ref from, i);
        }
    }

    public static void Take<TOne, TFour>(in TFour four, int lane, out TOne one)
        where TOne : unmanaged
        where TFour : unmanaged
    {
        Unsafe.SkipInit(out one);
        var from = MemoryMarshal.Cast<TFour, double>(new ReadOnlySpan<TFour>(in four));
        var to = MemoryMarshal.Cast<TOne, double>(new Span<TOne>(ref one));
        for (int i = 0; i < CountOf<TOne, TFour>(); i++)
        {
            to[i] = from[(i * TensorLanes.Count) + lane];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int CountOf<TOne, TFour>() =>
        Unsafe.SizeOf<TFour>() == TensorLanes.Count * Unsafe.SizeOf<TOne>()
            ? Unsafe.SizeOf<TOne>() / sizeof(double)
            : throw new InvalidCastException();
}
