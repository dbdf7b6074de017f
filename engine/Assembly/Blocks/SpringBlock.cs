using Ual.Engine.Model;

namespace Ual.Engine.Assembly;

/// <summary>Springs to the ground, numbered from the element <paramref name="first"/> on.</summary>
internal sealed class SpringBlock(Spring[] springs, int first, Discretization model) : ElementBlock
{
    public override ElementSizes SizesOf(int element) => default;

    public override void ListUnknowns(int element, List<int> unknowns) =>
        unknowns.AddRange(springs[element - first].Dofs.Select(dof => model.Dofs[dof]));

    public override bool IsLinear(int element, MaterialPoints points) => true;

    public override void Residual(int from, int to, double[] unknowns, MaterialPoints points, double[] elementForces)
    {
        for (int element = from; element < to; element++)
        {
            var (_, weights, stiffness) = springs[element - first];
            var own = model.UnknownsOf(element);
            double stretch = 0;
            for (int i = 0; i < own.Length; i++)
            {
                stretch += weights[i] * unknowns[own[i]];
            }

            for (int i = 0; i < own.Length; i++)
            {
                elementForces[model.FirstUnknown[element] + i] = weights[i] * stiffness * stretch;
            }
        }
    }

    public override void Tangent(
        int element,
        double[] unknowns,
        MaterialPoints points,
        double softening,
        Span<double> matrix
    )
    {
        var (_, weights, stiffness) = springs[element - first];
        for (int entry = 0; entry < matrix.Length; entry++)
        {
            matrix[entry] = stiffness * weights[entry / weights.Length] * weights[entry % weights.Length];
        }
    }
}
