using Ual.Engine.Assembly;
using Ual.Engine.Model;
using Ual.Engine.Sparse;

namespace Ual.Engine.Continuation;

/// <summary>Sums of squares over the free unknowns.</summary>
/// <param name="Unbalanced">Of the forces' residual.</param>
/// <param name="Loads">Of the applied forces.</param>
/// <param name="Mismatch">Of the weighted residual of the nodal field.</param>
/// <param name="Sources">Of the weighted terms of its equation.</param>
internal readonly record struct ImbalanceSquares(double Unbalanced, double Loads, double Mismatch, double Sources);

/// <summary>The applied forces less the internal ones, at the free unknowns.</summary>
internal sealed class Imbalance
{
    private const int Piece = 4096;

    private readonly Equations equations;
    private readonly ImbalanceSquares[] parts;
    private readonly Sweep rows;
    private double[] unknowns = [];
    private Leg? leg;
    private double loadFactor;

    public Imbalance(Equations equations)
    {
        (this.equations, Values) = (equations, new double[equations.Size]);
        parts = new ImbalanceSquares[(equations.FreeCount / Piece) + 1];
        rows = new(equations.Vectors.Team, Piece, MeasureRows);
    }

    public double[] Values { get; }

    /// <summary>Brings it up to the evaluated equations.</summary>
    public ImbalanceSquares Measure(double[] at, Leg under, double factor)
    {
        (unknowns, leg, loadFactor) = (at, under, factor);
        rows.Over(equations.FreeCount);
        ImbalanceSquares sum = default;
        foreach (var part in parts)
        {
            sum = new(
                sum.Unbalanced + part.Unbalanced,
                sum.Loads + part.Loads,
                sum.Mismatch + part.Mismatch,
                sum.Sources + part.Sources
            );
        }

        return sum;
    }

    private void MeasureRows(int from, int to)
    {
        double[] forces = equations.Forces,
            held = leg!.Held.Forces,
            scaled = leg.Scaled.Forces,
            scales = equations.Scales,
            weights = equations.Weights;
        double[] values = Values,
            state = unknowns;
        bool[] isField = equations.IsField;
        double unbalanced = 0,
            loads = 0,
            mismatch = 0,
            sources = 0,
            factor = loadFactor;
        for (int i = from; i < to; i++)
        {
            double applied = held[i] + (factor * scaled[i]),
                residual = values[i] = applied - forces[i];
            if (isField[i])
            {
                double scale = weights[i] * scales[i];
                mismatch += weights[i] * residual * weights[i] * residual;
                sources += scale * state[i] * scale * state[i];
            }
            else
            {
                unbalanced += residual * residual;
                loads += applied * applied;
            }
        }

        parts[from / Piece] = new(unbalanced, loads, mismatch, sources);
    }
}
