namespace Ual.Engine.Continuation;

/// <summary>Shortens a correction to about where the energy is least along it, by bisection on its slope.</summary>
internal static class LineSearch
{
    // The slope may keep this share of its first value, of either sign.
    private const double Level = 0.5;
    private const int MostHalvings = 30;

    /// <summary>The trial has been moved by the whole correction, and was last evaluated before that.</summary>
    public static void Along(Trial trial, double[] correction, in Iteration method)
    {
        double first = trial.WorkOfImbalance(correction), low = 0, high = 1, length = 1;
        for (int halving = 0; halving < MostHalvings && first > 0; halving++)
        {
            method.Evaluate(trial);
            double slope = trial.WorkOfImbalance(correction);
            if (slope > -Level * first && (length == 1 || slope < Level * first))
            {
                return;
            }

            (low, high) = slope < 0 ? (low, length) : (length, high);
            trial.Move(((low + high) / 2) - length, correction, 0);
            length = (low + high) / 2;
        }
    }
}
