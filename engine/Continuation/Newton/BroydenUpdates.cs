using Ual.Engine.Sparse;

namespace Ual.Engine.Continuation;

/// <summary>Broyden's rank-one corrections to the inverse of the last factorized Jacobian, which save factorizing anew.</summary>
internal sealed class BroydenUpdates(int size, int capacity)
{
    private readonly double[]?[] steps = new double[capacity][], shifts = new double[capacity][];
    private readonly double[] weights = new double[size];
    private int count;

    public bool IsFull => count == capacity;

    public void Clear() => count = 0;

    /// <summary>Measures each field against its own norm, so that units drop out.</summary>
    public void Weigh(double[] unknowns, bool[] isField)
    {
        Span<double> squares = [double.Epsilon, double.Epsilon];
        for (int i = 0; i < size; i++)
        {
            squares[isField[i] ? 1 : 0] += unknowns[i] * unknowns[i];
        }

        double fieldWeight = squares[1] > double.Epsilon ? squares[0] / squares[1] : 0;
        for (int i = 0; i < size; i++)
        {
            weights[i] = isField[i] ? fieldWeight : 1;
        }

        for (int slot = 0; slot < capacity; slot++)
        {
            steps[slot] ??= new double[size];
            shifts[slot] ??= new double[size];
        }
    }

    /// <summary>
    /// Takes a correction a + δλ b as solved with the old factors, and amends it for the Jacobian's change along the last
    /// correction. False if that change is too abrupt to be told by a rank-one update.
    /// </summary>
    public bool Apply(double[] correction, Span<double> a, Span<double> b)
    {
        a = a[..size];
        b = b[..size];
        for (int earlier = 0; earlier < count; earlier++)
        {
            VectorMath.AddScaled(a, VectorMath.Dot(steps[earlier], a), shifts[earlier]);
        }

        double[] step = steps[count]!, shift = shifts[count++]!;
        for (int i = 0; i < size; i++)
        {
            step[i] = weights[i] * correction[i];
        }

        double square = VectorMath.Dot(step, correction.AsSpan(0, size)), along = VectorMath.Dot(step, a);
        if (!(square - along > 0.1 * square))
        {
            return false;
        }

        Array.Clear(shift);
        VectorMath.AddScaled(shift, 1 / (square - along), a);
        VectorMath.AddScaled(a, along, shift);
        VectorMath.AddScaled(b, VectorMath.Dot(step, b), shift);
        return true;
    }
}
