namespace Ual.Engine.Assembly;

/// <summary>A scalar read from a state: weighted displacements or forces, plus a multiple of the load factor.</summary>
internal sealed record Probe(Quantity Quantity, int[] Unknowns, double[] Weights, double PerLoadFactor = 0)
{
    public static Probe LoadFactor(double times = 1) => new(Quantity.Displacement, [], [], times);

    public static Probe Of(Quantity quantity, Dof[] dofs, double[] weights, double scale, DofMap map)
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
internal sealed record Axes(Probe Displacement, Probe Force)
{
    public static Axes Of(Load load, DofMap map) => load.Quantity == Quantity.Displacement
        ? new(Probe.LoadFactor(load.Magnitude), Probe.Of(Quantity.Force, load.Dofs, load.Values, 1 / load.Magnitude, map))
        : new(Probe.Of(Quantity.Displacement, load.Dofs, load.Values, 1 / load.Magnitude, map), Probe.LoadFactor(load.Magnitude));
}
