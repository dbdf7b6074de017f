using Ual.Engine.Materials;

namespace Ual.Engine.Assembly;

/// <summary>The growth of the loading surfaces' thresholds in one step, each times its weight.</summary>
/// <param name="Norm">The Euclidean norm over the surfaces.</param>
/// <param name="Largest">The largest of one surface.</param>
internal readonly record struct Growth(double Norm, double Largest)
{
    /// <summary>That of two sets of surfaces together.</summary>
    public Growth And(Growth other) => new(double.Hypot(Norm, other.Norm), Math.Max(Largest, other.Largest));
}

/// <summary>
/// The loading surfaces of all points and bounded nodes, at the trial state of some <see cref="Equations"/>.
/// </summary>
internal sealed class LoadingSurfaces(
    Discretization model,
    MaterialPoints points,
    ResidualAssembler residual,
    StateKeeper keeper,
    NodalBounds? bounds,
    GrowthAssembler rates
)
{
    private readonly double[] none = new double[model.Dofs.Count];

    /// <summary>How far the drivers have passed their thresholds.</summary>
    public Growth Growth => bounds is null ? keeper.Growth() : keeper.Growth().And(bounds.Growth(residual.Unknowns));

    /// <summary>The same, linearised along the line of states x + offset + t direction.</summary>
    /// <param name="direction">The line's direction; none for the trial state alone.</param>
    /// <param name="nearness">The share of its threshold from which a driver counts.</param>
    /// <param name="offset">Where the line starts, from the trial state.</param>
    public GrowthLine Along(double[]? direction, double nearness = 1, double[]? offset = null)
    {
        var line = rates.Assemble(residual.Unknowns, offset ?? none, direction ?? none, nearness);
        bounds?.Linearise(residual.Unknowns, offset ?? none, direction ?? none, nearness, line);
        return line;
    }

    /// <summary>How fast the norm of the growth changes along a direction.</summary>
    public double SlopeAlong(double[] direction) => Along(direction).At(0).Slope;

    /// <summary>How near an element of the mesh is to cracking: 1 where it begins to, and 0 if it never does.</summary>
    public double NearnessOf(int element)
    {
        if (model.MaterialOf(element).Bounds is { } field)
        {
            var own = model.PointsOf(
                element,
                residual.Unknowns,
                points.Old,
                withStress: true,
                stackalloc PointValues[MeshWarnings.MostPoints]
            );
            double strain = PointValues.Mean(own).EquivalentStrain;
            return Math.Max(strain / field.CrackingStrain, LargestFieldOf(element) / FieldBounds.RimOfCrack);
        }

        // A shield may fall at any step, so the mesh under it must be ready.
        double nearness = model.MaterialOf(element).IsTracked
            ? keeper.Tracker!.NearnessOf(element, residual.Unknowns)
            : 0;
        for (int surface = model.FirstSurface[element]; surface < model.FirstSurface[element + 1]; surface++)
        {
            nearness = Math.Max(nearness, points.Driver[surface] / points.Threshold[surface]);
        }

        return nearness;
    }

    public double LargestFieldOf(int element)
    {
        double largest = 0;
        foreach (int corner in model.Mesh.CornersOf(element))
        {
            largest = Math.Max(largest, residual.Unknowns[model.Dofs.FieldAt(corner)]);
        }

        return largest;
    }
}
