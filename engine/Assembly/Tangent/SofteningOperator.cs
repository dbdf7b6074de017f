namespace Ual.Engine.Assembly;

/// <summary>
/// The secant less the consistent Jacobian: the forces that are lost where the loading surfaces grow.
/// </summary>
internal sealed class SofteningOperator(Discretization model, MaterialPoints points)
{
    private readonly List<int> elements = [];
    private double[] matrices = [];

    /// <summary>Computes it at the points' trial state, which must belong to <paramref name="unknowns"/>.</summary>
    public SofteningOperator At(double[] unknowns)
    {
        elements.Clear();
        for (int element = 0, next = 0; element < model.ElementCount; element++)
        {
            if (points.Changes(element))
            {
                int entries = model.UnknownsOf(element).Length * model.UnknownsOf(element).Length;
                if (next + (2 * entries) > matrices.Length)
                {
                    Array.Resize(ref matrices, 2 * (next + entries));
                }

                Span<double> difference = matrices.AsSpan(next, entries),
                    consistent = matrices.AsSpan(next + entries, entries);
                model.BlockOf(element).Tangent(element, unknowns, points, 0, difference);
                model.BlockOf(element).Tangent(element, unknowns, points, 1, consistent);
                Sparse.VectorMath.AddScaled(difference, -1, consistent);
                elements.Add(element);
                next += entries;
            }
        }

        return this;
    }

    public void Multiply(double[] vector, Span<double> product)
    {
        product.Clear();
        int entry = 0;
        foreach (int element in elements)
        {
            var own = model.UnknownsOf(element);
            TangentAssembler.AddProduct(own, matrices.AsSpan(entry), vector, product);
            entry += own.Length * own.Length;
        }

        model.Dofs.Dependents.PassOn(product);
        MaterialPoints.ClearHeld(points.HeldBy, product);
    }
}
