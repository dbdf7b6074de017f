using System.Runtime.CompilerServices;
using Ual.Engine.Meshes;
using Ual.Engine.Model;

namespace Ual.Engine.Assembly;

/// <summary>
/// The elements as the Jacobian sees them: with leaders in place of <see cref="Dependents"/>, so that a matrix K
/// becomes Tᵀ K T.
/// </summary>
internal sealed class Coupling
{
    private readonly Discretization model;
    private readonly int[] unknowns;

    // For an element with dependents, the entries of T: its own unknown, the coupled one, and the share.
    private readonly (int Own, int Coupled, double Share)[]?[] shares;

    public Coupling(Discretization model, Incidence incidence)
    {
        (this.model, shares) = (model, new (int, int, double)[model.ElementCount][]);
        if (model.Dofs.Dependents.AreNone)
        {
            (FirstUnknown, unknowns, Incidence) = (model.FirstUnknown, model.Unknowns, incidence);
            return;
        }

        FirstUnknown = new int[model.ElementCount + 1];
        var all = new List<int>(model.Unknowns.Length);
        for (int element = 0; element < model.ElementCount; element++)
        {
            var own = model.UnknownsOf(element);
            all.AddRange(
                own.ContainsAnyInRange(model.Dofs.SolvedCount, model.Dofs.FreeCount - 1) ? Leaders(element) : own
            );
            FirstUnknown[element + 1] = all.Count;
        }

        unknowns = [.. all];
        Incidence = new(FirstUnknown, unknowns, model.Dofs.Count);
    }

    public int[] FirstUnknown { get; }

    public Incidence Incidence { get; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> UnknownsOf(int element) =>
        new(unknowns, FirstUnknown[element], FirstUnknown[element + 1] - FirstUnknown[element]);

    /// <inheritdoc cref="ElementBlock.Tangent"/>
    public void Tangent(int element, double[] at, MaterialPoints points, double softening, Span<double> matrix)
    {
        if (shares[element] is not { } entries)
        {
            model.BlockOf(element).Tangent(element, at, points, softening, matrix);
            return;
        }

        int count = model.UnknownsOf(element).Length,
            coupled = UnknownsOf(element).Length;
        Span<double> own = stackalloc double[count * count];
        model.BlockOf(element).Tangent(element, at, points, softening, own);
        matrix.Clear();
        foreach (var row in entries)
        {
            foreach (var column in entries)
            {
                matrix[(row.Coupled * coupled) + column.Coupled] +=
                    row.Share * column.Share * own[(row.Own * count) + column.Own];
            }
        }
    }

    private int[] Leaders(int element)
    {
        (int Own, Term Term)[] terms =
        [
            .. model
                .UnknownsOf(element)
                .ToArray()
                .SelectMany(
                    (unknown, own) =>
                        (model.Dofs.Dependents.TermsOf(unknown) ?? [new(unknown, 1)]).Select(term => (own, term))
                ),
        ];
        int[] leaders = [.. terms.Select(entry => entry.Term.Unknown).Distinct()];
        shares[element] = Array.ConvertAll(terms, entry =>
            (entry.Own, Array.IndexOf(leaders, entry.Term.Unknown), entry.Term.Share)
        );
        return leaders;
    }
}
