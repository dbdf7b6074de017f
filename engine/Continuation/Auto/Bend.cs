namespace Ual.Engine.Continuation;

/// <summary>
/// How the last step missed its prediction. A nonlocal strain makes the path smooth, so that it bends away from the
/// next one much alike, by the square of its growth. Iterations that start there have a Jacobian nearer that of their
/// solution.
/// </summary>
internal sealed class Bend(Trial trial)
{
    // The miss moves on with the crack's tip, so the last is never quite the next.
    private const double MostTrust = 0.9;

    private double[] miss = [],
        spare = [];
    private double loadMiss,
        growthOfMiss,
        trust;

    public void Forget() => (growthOfMiss, trust) = (0, 0);

    /// <summary>
    /// Hears of the converged trial's prediction. Its miss is trusted as far as the one before foretold it.
    /// </summary>
    public void Learn(double[] predicted, double loadFactor, double growth)
    {
        Array.Resize(ref spare, predicted.Length);
        trial.Vectors.Combine(trial.Unknowns, -1, predicted, spare);
        trust = growthOfMiss > 0 && growth > 0 ? Math.Min(ShareForetold(spare) / Scale(growth), MostTrust) : 0;
        (miss, spare, loadMiss, growthOfMiss) = (spare, miss, trial.LoadFactor - loadFactor, growth);
    }

    /// <summary>The miss to expect of a prediction with this growth, if any.</summary>
    public (double[] Unknowns, double LoadChange)? At(double growth)
    {
        if (!(trust > 0))
        {
            return null;
        }

        double share = trust * Scale(growth);
        Array.Resize(ref spare, miss.Length);
        trial.Vectors.Combine(miss, share - 1, miss, spare);
        return (spare, share * loadMiss);
    }

    public void Follow(Func<double[], double[]> onFinerMesh) => miss = growthOfMiss > 0 ? onFinerMesh(miss) : [];

    public void Keep(SnapshotStream snapshot) =>
        (miss, loadMiss, growthOfMiss, trust) = (
            snapshot.Keep(miss),
            snapshot.Keep(loadMiss),
            snapshot.Keep(growthOfMiss),
            snapshot.Keep(trust)
        );

    private double Scale(double growth) => growth / growthOfMiss * (growth / growthOfMiss);

    /// <summary>
    /// The multiple of the last miss that best fits the new one in the nonlocal strain, which drives the damage.
    /// </summary>
    private double ShareForetold(double[] latest)
    {
        double ofLast = 0,
            product = 0;
        bool[] isField = trial.Equations.IsField;
        for (int i = 0; i < latest.Length; i++)
        {
            if (isField[i])
            {
                (ofLast, product) = (ofLast + (miss[i] * miss[i]), product + (latest[i] * miss[i]));
            }
        }

        return product > 0 ? product / ofLast : 0;
    }
}
