using System.Runtime.CompilerServices;

namespace Ual.Engine.Sparse;

/// <summary>How many vectors a <see cref="Segment{T, THeight}"/> has, as a type, so that the compiler drops the others.</summary>
internal interface IHeight
{
    static abstract int Vectors { get; }
}

internal readonly struct OneVector : IHeight
{
    public static int Vectors => 1;
}

internal readonly struct TwoVectors : IHeight
{
    public static int Vectors => 2;
}

internal readonly struct ThreeVectors : IHeight
{
    public static int Vectors => 3;
}

/// <summary>A piece of a column, held in up to three registers.</summary>
internal unsafe struct Segment<T, THeight>
    where T : struct, ILanes<T>
    where THeight : struct, IHeight
{
    private T top, middle, bottom;

    /// <summary>The mask that <see cref="Store"/> needs to write so many rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Mask(int rows) => T.First(rows - ((THeight.Vectors - 1) * T.Width));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Load(double* source)
    {
        if (THeight.Vectors > 1)
        {
            top = T.Load(source);
        }

        if (THeight.Vectors > 2)
        {
            middle = T.Load(source + T.Width);
        }

        bottom = T.Load(source + ((THeight.Vectors - 1) * T.Width));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddProduct(ref Segment<T, THeight> column, double factor)
    {
        var factors = T.Broadcast(factor);
        if (THeight.Vectors > 1)
        {
            top = T.MultiplyAdd(column.top, factors, top);
        }

        if (THeight.Vectors > 2)
        {
            middle = T.MultiplyAdd(column.middle, factors, middle);
        }

        bottom = T.MultiplyAdd(column.bottom, factors, bottom);
    }

    /// <summary>Stores the sum of this segment and the one at <paramref name="addend"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void Store(double* addend, double* target, T mask)
    {
        if (THeight.Vectors > 1)
        {
            T.Store(top + T.Load(addend), target);
        }

        if (THeight.Vectors > 2)
        {
            T.Store(middle + T.Load(addend + T.Width), target + T.Width);
        }

        int last = (THeight.Vectors - 1) * T.Width;
        T.Store(bottom + T.Load(addend + last), target + last, mask);
    }
}
