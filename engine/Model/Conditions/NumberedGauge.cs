namespace Ual.Engine.Assembly;

/// <summary>A <see cref="Gauge"/> over the numbered unknowns: weighted displacements or forces, plus a multiple of the load factor.</summary>
internal sealed record NumberedGauge(Quantity Quantity, int[] Unknowns, double[] Weights, double PerLoadFactor = 0)
{
    public static NumberedGauge LoadFactor(double times = 1) => new(Quantity.Displacement, [], [], times);

    public static NumberedGauge Of(Quantity quantity, Dof[] dofs, double[] weights, double scale, DofMap map)
    {
        // Tied displacements are one unknown with one force, which must count once.
        var seen = new HashSet<int>();
        int[] unknowns = new int[dofs.Length];
        double[] scaled = new double[dofs.Length];
        for (int i = 0; i < dofs.Length; i++)
        {
            unknowns[i] = map[dofs[i]];
            scaled[i] = quantity == Quantity.Displacement || seen.Add(unknowns[i]) ? scale * weights[i] : 0;
        }

        return new(quantity, unknowns, scaled);
    }
}

/// <summary>A load's displacement and its work-conjugate force.</summary>
internal sealed record Axes(NumberedGauge Displacement, NumberedGauge Force)
{
    public static Axes Of(Load load, DofMap map) => load.Quantity == Quantity.Displacement
        ? new(NumberedGauge.LoadFactor(load.Magnitude), NumberedGauge.Of(Quantity.Force, load.Dofs, load.Values, 1 / load.Magnitude, map))
        : new(NumberedGauge.Of(Quantity.Displacement, load.Dofs, load.Values, 1 / load.Magnitude, map), NumberedGauge.LoadFactor(load.Magnitude));
}
