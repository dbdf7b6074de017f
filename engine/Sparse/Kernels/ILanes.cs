namespace Ual.Engine.Sparse;

/// <summary>A SIMD register of doubles, so that each kernel is written once for every width.</summary>
internal unsafe interface ILanes<T>
    where T : struct, ILanes<T>
{
    static abstract int Width { get; }

    /// <summary>Whether the machine has 32 such registers rather than 16.</summary>
    static abstract bool ManyRegisters { get; }

    static abstract T operator +(T a, T b);

    static abstract T operator *(T a, T b);

    static abstract T Load(double* source);

    static abstract T Broadcast(double value);

    /// <summary>a b + c, fused where the machine can.</summary>
    static abstract T MultiplyAdd(T a, T b, T c);

    /// <summary>A mask of the first so many lanes, at least one.</summary>
    static abstract T First(int count);

    /// <summary>Takes one lane from <paramref name="replacement"/> and the rest from <paramref name="value"/>.</summary>
    static abstract T WithLane(T value, int lane, T replacement);

    static abstract void Store(T value, double* target);

    static abstract void Store(T value, double* target, T mask);
}
