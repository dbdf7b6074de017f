using Ual.Engine.Sparse;

namespace Ual.Engine.Continuation;

/// <summary>
/// Broyden's rank-one corrections to the inverse of the last factorized Jacobian, which save factorizing anew.
/// </summary>
internal sealed class BroydenUpdates(int size, int capacity, SharedVectors vectors)
{
    private readonly double[]?[] steps = new double[capacity][],
        shifts = new double[capacity][];
    private readonly double[] scales = new double[capacity];
    private bool[] isField = [];
    private double[] lastCorrection = [];
    private Sweep? weighing;
    private double fieldWeight;
    private int count;

    public bool IsFull => count == capacity;

    public void Clear() => count = 0;

    /// <summary>Measures each field against its own norm, so that units drop out.</summary>
    public void Weigh(double[] unknowns, bool[] fields)
    {
        double ofDisplacements = double.Epsilon,
            ofField = double.Epsilon;
        for (int i = 0; i < size; i++)
        {
            if (fields[i])
            {
                ofField += unknowns[i] * unknowns[i];
            }
            else
            {
                ofDisplacements += unknowns[i] * unknowns[i];
            }
        }

        (isField, fieldWeight) = (fields, ofField > double.Epsilon ? ofDisplacements / ofField : 0);
        for (int slot = 0; slot < capacity; slot++)
        {
            steps[slot] ??= GC.AllocateUninitializedArray<double>(size);
            shifts[slot] ??= GC.AllocateUninitializedArray<double>(size);
        }
    }

    /// <summary>
    /// Takes a correction a + δλ b as solved with the old factors, and amends it for the Jacobian's change along the
    /// last correction. False if that change is too abrupt to be told by a rank-one update.
    /// </summary>
    public bool Apply(double[] correction, Span<double> a, Span<double> b)
    {
        a = a[..size];
        b = b[..size];
        for (int earlier = 0; earlier < count; earlier++)
        {
            vectors.AddScaled(a, scales[earlier] * vectors.Dot(steps[earlier], a), shifts[earlier]);
        }

        double[] step = steps[count]!,
            shift = shifts[count++]!;
        lastCorrection = correction;
        (weighing ??= new(vectors.Team, SharedVectors.Piece, WeighStep)).Over(size);

        double square = vectors.Dot(step, correction.AsSpan(0, size)),
            along = vectors.Dot(step, a);
        if (!(square - along > 0.1 * square))
        {
            return false;
        }

        double scale = scales[count - 1] = 1 / (square - along);
        vectors.Copy(a, shift);
        vectors.AddScaled(a, scale * along, shift);
        vectors.AddScaled(b, scale * vectors.Dot(step, b), shift);
        return true;
    }

    private void WeighStep(int from, int to)
    {
        var (fields, weight, step) = (isField, fieldWeight, steps[count - 1]!);
        for (int i = from; i < to; i++)
        {
            step[i] = fields[i] ? weight * lastCorrection[i] : lastCorrection[i];
        }
    }
}
