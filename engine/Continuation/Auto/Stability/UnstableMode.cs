using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;
using Ual.Engine.Sparse;

namespace Ual.Engine.Continuation;

/// <summary>
/// Looks for a disturbance that grows: a mode v with K v = μ K_secant v and μ &lt; 0, which keeps the step's growth as
/// it is and lets the load factor follow. Arnoldi's method finds it with the factors at hand, as an eigenvalue 1/μ of
/// K⁻¹ K_secant. Modes are compared by the growth that they cause at the loading surfaces, which has no units.
/// </summary>
internal sealed class UnstableMode(Trial trial)
{
    private const int MostVectors = 30;

    // A mode with μ above this is neutral, as is a band that can slide along a bar.
    private const double Neutral = -1e-6;

    // The residual, as a share of the eigenvalue, under which a mode counts as found.
    private const double Converged = 0.05;

    // A new vector under this share of its length adds nothing: the loading surfaces span no more.
    private const double Exhausted = 1e-9;

    private readonly List<Disturbance> basis = [];

    /// <summary>The mode, or none. The trial must be evaluated and linearised at a converged state.</summary>
    public Disturbance? Find()
    {
        var softening = trial.Equations.Tangent.Softening();
        var line = trial.Surfaces.Along(trial.Response);
        double[] growth = line.Excess[..line.Count];
        var response = new Disturbance(trial.Response, 1, line.Rate[..line.Count]);

        Disturbance Feedback(double[] unknowns)
        {
            double[] next = new double[unknowns.Length];
            softening.Multiply(unknowns, next);
            next.AsSpan(trial.Equations.FreeCount).Clear();
            trial.Equations.Tangent.Solve(next);
            var disturbance = Of(next, 0);
            disturbance.Add(
                -VectorMath.Dot(disturbance.Growth, growth) / VectorMath.Dot(response.Growth, growth),
                response
            );
            return disturbance;
        }

        basis.Clear();
        double[,] hessenberg = new double[MostVectors + 1, MostVectors];
        var vector = Feedback(Scattered());
        double length = vector.Length;
        while (basis.Count < Math.Min(MostVectors, growth.Length - 1) && length > 0 && double.IsFinite(length))
        {
            basis.Add(vector.Scaled(1 / length));
            int column = basis.Count - 1;
            vector = Feedback(basis[column].Unknowns);
            double before = vector.Length;

            // Twice, since the largest eigenvalues leave little of the others.
            for (int row = 0; row < 2 * basis.Count; row++)
            {
                double part = VectorMath.Dot(vector.Growth, basis[row % basis.Count].Growth);
                hessenberg[row % basis.Count, column] += part;
                vector.Add(-part, basis[row % basis.Count]);
            }

            hessenberg[column, column] += 1;
            length = hessenberg[column + 1, column] = vector.Length > Exhausted * before ? vector.Length : 0;
            var (mu, shares) = LeastOfInverse(hessenberg, basis.Count);
            if (mu < Neutral && Math.Abs(length * shares[^1] * mu) < Converged)
            {
                var mode = basis[0].Scaled(0);
                for (int i = 0; i < shares.Length; i++)
                {
                    mode.Add(shares[i], basis[i]);
                }

                // The growth does not show what the mode does to points that are not loading. One more pass puts that
                // right.
                return Feedback(mode.Unknowns);
            }
        }

        return null;
    }

    /// <summary>
    /// A change of the unknowns, with the growth that it causes at the surfaces that load in the trial state.
    /// </summary>
    public Disturbance Of(double[] unknowns, double loadChange)
    {
        var line = trial.Surfaces.Along(unknowns);
        return new(unknowns, loadChange, line.Rate[..line.Count]);
    }

    /// <summary>
    /// The eigenvalue of least real part of the inverse of a matrix's leading block, and its unit vector.
    /// </summary>
    private static (double Value, double[] Vector) LeastOfInverse(double[,] matrix, int size)
    {
        var modes = DenseMatrix.Create(size, size, (row, column) => matrix[row, column]).Evd(Symmetricity.Asymmetric);
        double[] inverses = Array.ConvertAll(modes.EigenValues.ToArray(), value => (1 / value).Real);
        int least = Math.Max(Array.IndexOf(inverses, inverses.Min()), 0);
        return (inverses[least], modes.EigenVectors.Column(least).Normalize(2).ToArray());
    }

    /// <summary>
    /// The step with each unknown scaled by a fixed, irregular number, so that it has a part of every mode.
    /// </summary>
    private double[] Scattered()
    {
        double[] step = new double[trial.Equations.Size];
        trial.Step(step);
        for (int i = 0; i < step.Length; i++)
        {
            step[i] *= (int)((uint)(i + 1) * (uint)(i + 7) * 2654435761u) / (double)int.MaxValue;
        }

        return step;
    }
}

/// <summary>
/// A change of the unknowns and the load factor, with the weighted growth that it causes at the loading surfaces.
/// </summary>
internal sealed class Disturbance(double[] unknowns, double loadChange, double[] growth)
{
    public double[] Unknowns => unknowns;

    public double LoadChange { get; private set; } = loadChange;

    public double[] Growth => growth;

    public double Length => Math.Sqrt(VectorMath.Dot(growth, growth));

    public void Add(double factor, Disturbance other)
    {
        VectorMath.AddScaled(unknowns, factor, other.Unknowns);
        VectorMath.AddScaled(growth, factor, other.Growth);
        LoadChange += factor * other.LoadChange;
    }

    public Disturbance Scaled(double factor)
    {
        var scaled = new Disturbance(new double[unknowns.Length], 0, new double[growth.Length]);
        scaled.Add(factor, this);
        return scaled;
    }
}
