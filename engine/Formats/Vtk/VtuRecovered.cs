using System.Runtime.InteropServices;
using Ual.Engine.Assembly;

namespace Ual.Engine.Formats;

/// <summary>
/// The <see cref="Recovered"/> values in a .vtu file. Single precision is ample for what is only an estimate.
/// </summary>
internal static class VtuRecovered
{
    public const string Stress = "nodal_stress",
        Strain = "nodal_strain",
        Places = "side_places",
        Sides = "side_values";

    /// <summary>So many components of each value from the first one on, and zeros up to a number of values.</summary>
    public static float[] Singles(StressAndStrain[] values, int first, int components, int count)
    {
        var numbers = MemoryMarshal.Cast<StressAndStrain, double>(values.AsSpan());
        float[] singles = new float[components * count];
        for (int i = 0; i < components * values.Length; i++)
        {
            singles[i] = (float)numbers[(12 * (i / components)) + first + (i % components)];
        }

        return singles;
    }

    public static Recovered? Read(VtuGrid grid)
    {
        if (!grid.Has(Stress))
        {
            return null;
        }

        var atNodes = grid.Values<float>(Stress, 6 * grid.Points)
            .Chunk(6)
            .Zip(grid.Values<float>(Strain, 6 * grid.Points).Chunk(6), Enumerable.Concat);
        int[] places = grid.Has(Places) ? grid.Values<int>(Places, grid.TuplesOf(Places)) : [];
        return new(
            Tensors(atNodes.SelectMany(one => one)),
            places,
            Tensors(grid.Has(Places) ? grid.Values<float>(Sides, 12L * places.Length) : [])
        );
    }

    private static StressAndStrain[] Tensors(IEnumerable<float> singles) =>
        [.. MemoryMarshal.Cast<double, StressAndStrain>(singles.Select(single => (double)single).ToArray().AsSpan())];
}
