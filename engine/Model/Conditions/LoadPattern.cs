namespace Ual.Engine.Assembly;

/// <summary>A set of loads as vectors over the unknowns.</summary>
internal sealed class LoadPattern
{
    public LoadPattern(IEnumerable<Load> loads, DofMap map)
    {
        Displacements = new double[map.Count];
        Forces = new double[map.Count];
        foreach (var load in loads)
        {
            IsEmpty = false;
            for (int i = 0; i < load.Dofs.Length; i++)
            {
                if (load.Quantity == Quantity.Displacement)
                {
                    Displacements[map[load.Dofs[i]]] = load.Values[i];
                }
                else
                {
                    Forces[map[load.Dofs[i]]] += load.Values[i];
                }
            }
        }
    }

    public bool IsEmpty { get; } = true;

    public double[] Displacements { get; }

    public double[] Forces { get; }
}
