namespace Ual.Engine.Continuation;

/// <summary>Scales a correction to about where the energy is least along it, by bisection on its slope.</summary>
internal static class LineSearch
{
    // The slope may keep this share of its first value, of either sign.
    private const double Level = 0.5;
    private const int MostHalvings = 30;
    private const double Longest = 8;

    /// <summary>
    /// The trial has been moved by the whole correction, and was last evaluated before that. Gives the multiple that it
    /// keeps, and the residual if it has evaluated the trial there.
    /// </summary>
    public static (double Length, double? Error) Along(
        Trial trial,
        double[] correction,
        in Iteration method,
        bool mayLengthen = false
    )
    {
        double first = trial.WorkOfImbalance(correction),
            low = 0,
            high = double.PositiveInfinity,
            length = 1;
        for (int halving = 0; halving < MostHalvings && first > 0; halving++)
        {
            double error = method.Evaluate(trial),
                slope = trial.WorkOfImbalance(correction);
            if (slope > -Level * first && (length == (mayLengthen ? Longest : 1) || slope < Level * first))
            {
                return (length, error);
            }

            (low, high) = slope >= 0 ? (length, high) : (low, length);
            double next = Math.Min((low + high) / 2, 2 * length);
            trial.Move(next - length, correction, 0);
            length = next;
        }

        return (length, null);
    }
}
