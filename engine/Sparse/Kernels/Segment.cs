using System.Runtime.CompilerServices;

namespace Ual.Engine.Sparse;

/// <summary>
/// How many vectors a <see cref="Segment{T, TReal, THeight}"/> has, as a type, so that the compiler drops the others.
/// </summary>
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
internal unsafe struct Segment<T, TReal, THeight>
    where T : struct, ILanes<T, TReal>
    where THeight : struct, IHeight
{
    private T top,
        middle,
        bottom;

    /// <summary>The mask that <see cref="Store"/> needs to write so many rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Mask(int rows) => T.First(rows - ((THeight.Vectors - 1) * T.Width));

    /// <summary>Loads values of the lanes' own precision, or singles into doubles.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Load<TStored>(TStored* source)
    {
        if (THeight.Vectors > 1)
        {
            top = Vector(source);
        }

        if (THeight.Vectors > 2)
        {
            middle = Vector(source + T.Width);
        }

        bottom = Vector(source + ((THeight.Vectors - 1) * T.Width));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddProduct(ref Segment<T, TReal, THeight> column, TReal factor)
    {
        var factors = T.Broadcast(factor);
        if (THeight.Vectors > 1)
        {
            T.AddProduct(ref top, column.top, factors);
        }

        if (THeight.Vectors > 2)
        {
            T.AddProduct(ref middle, column.middle, factors);
        }

        T.AddProduct(ref bottom, column.bottom, factors);
    }

    /// <summary>Stores the sum of this segment and the one at <paramref name="addend"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void Store(TReal* addend, TReal* target, T mask)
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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Vector<TStored>(TStored* source) =>
        sizeof(TStored) == sizeof(TReal) ? T.Load((TReal*)source) : T.Widen((float*)source);
}
