namespace Ual.Engine.Assembly;

/// <summary>
/// A share of what an element gives to one of its unknowns, whose place is that in
/// <see cref="Discretization.Unknowns"/>.
/// </summary>
internal readonly record struct Contribution(int Element, int Place, double Share);

/// <summary>
/// The rates of a few nodes' field residuals along two directions, from the elements around them. Each element is
/// linearised once.
/// </summary>
internal sealed class ElementRates(Discretization model, MaterialPoints points)
{
    private readonly double[] firstRates = new double[model.Unknowns.Length],
        secondRates = new double[model.Unknowns.Length];
    private readonly bool[] isKnown = new bool[model.ElementCount];
    private (double[] Unknowns, double[] First, double[] Second) request = ([], [], []);

    /// <summary>The unknowns must be those of the points' trial state.</summary>
    public void Begin(double[] unknowns, double[] first, double[] second)
    {
        request = (unknowns, first, second);
        Array.Clear(isKnown);
    }

    public (double First, double Second) OfResidual(ReadOnlySpan<Contribution> contributions)
    {
        double first = 0,
            second = 0;
        foreach (var (element, place, share) in contributions)
        {
            if (!isKnown[element])
            {
                var own = model.FirstUnknown[element]..model.FirstUnknown[element + 1];
                ((ContinuumBlock)model.BlockOf(element)).FieldRates(
                    element,
                    request.Unknowns,
                    points,
                    (request.First, request.Second),
                    firstRates.AsSpan(own),
                    secondRates.AsSpan(own)
                );
                isKnown[element] = true;
            }

            (first, second) = (first + (share * firstRates[place]), second + (share * secondRates[place]));
        }

        return (first, second);
    }
}
