using Ual.Engine.Meshes;

namespace Ual.Engine.Assembly;

/// <summary>The rates of a few nodes' field residuals along two directions, from the elements around them. Each element is linearised once.</summary>
internal sealed class ElementRates(Discretization model, MaterialPoints points)
{
    private readonly double[] firstRates = new double[model.Unknowns.Length], secondRates = new double[model.Unknowns.Length];
    private readonly bool[] isKnown = new bool[model.ElementCount];
    private (double[] Unknowns, double[] First, double[] Second) request = ([], [], []);

    /// <summary>The unknowns must be those of the points' trial state.</summary>
    public void Begin(double[] unknowns, double[] first, double[] second)
    {
        request = (unknowns, first, second);
        Array.Clear(isKnown);
    }

    public (double First, double Second) OfResidual(int unknown, Incidence incidence)
    {
        double first = 0, second = 0;
        for (int entry = incidence.Starts[unknown]; entry < incidence.Starts[unknown + 1]; entry++)
        {
            int element = incidence.Elements[entry];
            if (!isKnown[element])
            {
                var own = model.FirstUnknown[element]..model.FirstUnknown[element + 1];
                ((GeneralBlock)model.BlockOf(element)).FieldRates(element, request.Unknowns, points, (request.First, request.Second), firstRates.AsSpan(own), secondRates.AsSpan(own));
                isKnown[element] = true;
            }

            (first, second) = (first + firstRates[incidence.Places[entry]], second + secondRates[incidence.Places[entry]]);
        }

        return (first, second);
    }
}
