namespace Ual.Engine.Continuation;

/// <summary>
/// A phase field is smooth, so a shorter step is the cheapest cure for one that fails. This counts such retries, and says
/// when they only creep up to a corner, which takes stronger means. For other materials it allows none.
/// </summary>
internal sealed class SmoothRetries(bool isSmooth)
{
    // A step that succeeds at once earns some of them back.
    private const int MostShortenings = 5, Earned = 2;

    // After so many more short and troubled steps than long ones, the path is better left by a jump.
    private const int MostStruggles = 20;

    private int shortenings, struggles;

    /// <summary>Whether a failure would only shorten the step.</summary>
    public bool AreLeft => isSmooth && shortenings < MostShortenings;

    /// <summary>Whether the last steps have hardly needed one.</summary>
    public bool AreFresh => isSmooth && shortenings < Earned;

    public bool AreFutile => isSmooth && struggles >= MostStruggles;

    public void Spend() => shortenings++;

    /// <summary>Hears of an accepted step: whether it was as long as a first one, and whether it took several attempts.</summary>
    public void Accept(bool isLong, bool wasRetried, bool hasFailed)
    {
        struggles = isLong ? Math.Max(struggles - 1, 0) : struggles + (hasFailed || (wasRetried && shortenings > 0) ? 1 : 0);
        shortenings = wasRetried ? shortenings : Math.Max(shortenings - Earned, 0);
    }

    public void Reset() => (shortenings, struggles) = (0, 0);

    public void Keep(SnapshotStream snapshot) => (shortenings, struggles) = (snapshot.Keep(shortenings), snapshot.Keep(struggles));
}
