namespace Ual.Engine.Model;

/// <summary>A share of an unknown.</summary>
internal readonly record struct Term(int Unknown, double Share);

/// <summary>
/// Unknowns that are sums of shares of others, their leaders, as those of a hanging node are. No leader is itself
/// dependent. Vectors of unknowns hold their values, so elements need not know; vectors of forces hold zero for them.
/// </summary>
/// <param name="first">The first of them. The others follow it.</param>
/// <param name="sums">The terms of each.</param>
internal sealed class Dependents(int first, Term[][] sums)
{
    public bool AreNone => sums.Length == 0;

    /// <summary>The terms of a dependent unknown; none for another.</summary>
    public Term[]? TermsOf(int unknown) => (uint)(unknown - first) < sums.Length ? sums[unknown - first] : null;

    /// <summary>The dependents of each leader, with its share in them.</summary>
    public ILookup<int, Term> ByLeader() =>
        sums.SelectMany(
                (terms, i) => terms.Select(term => (Leader: term.Unknown, Follower: new Term(first + i, term.Share)))
            )
            .ToLookup(pair => pair.Leader, pair => pair.Follower);

    /// <summary>Sets them from their leaders. The vector may be empty.</summary>
    public void Fill(Span<double> unknowns)
    {
        for (int i = 0; i < sums.Length && !unknowns.IsEmpty; i++)
        {
            double sum = 0;
            foreach (var (leader, share) in sums[i])
            {
                sum += share * unknowns[leader];
            }

            unknowns[first + i] = sum;
        }
    }

    /// <summary>Moves their forces to their leaders, where they do the same work.</summary>
    public void PassOn(Span<double> forces)
    {
        for (int i = 0; i < sums.Length; i++)
        {
            foreach (var (leader, share) in sums[i])
            {
                forces[leader] += share * forces[first + i];
            }

            forces[first + i] = 0;
        }
    }
}
