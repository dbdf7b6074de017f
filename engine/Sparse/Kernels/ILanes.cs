namespace Ual.Engine.Sparse;

/// <summary>
/// A SIMD register of doubles or singles, so that each kernel is written once for every width and precision.
/// </summary>
internal unsafe interface ILanes<T, TReal>
    where T : struct, ILanes<T, TReal>
{
    static abstract int Width { get; }

    /// <summary>Whether the machine has 32 such registers rather than 16.</summary>
    static abstract bool ManyRegisters { get; }

    static abstract T operator +(T a, T b);

    static abstract T operator *(T a, T b);

    static abstract T Load(TReal* source);

    /// <summary>Loads singles into lanes of doubles.</summary>
    static abstract T Widen(float* source);

    static abstract T Broadcast(TReal value);

    /// <summary>
    /// sum += a b, fused where the machine can. In place, or the JIT would move each sum between registers.
    /// </summary>
    static abstract void AddProduct(ref T sum, T a, T b);

    /// <summary>A mask of the first so many lanes, at least one.</summary>
    static abstract T First(int count);

    /// <summary>
    /// Takes one lane from <paramref name="replacement"/> and the rest from <paramref name="value"/>.
    /// </summary>
    static abstract T WithLane(T value, int lane, T replacement);

    static abstract void Store(T value, TReal* target);

    static abstract void Store(T value, TReal* target, T mask);
}
