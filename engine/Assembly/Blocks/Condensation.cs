using System.Runtime.CompilerServices;
using Ual.Engine.Elements;
using Ual.Engine.Materials;
using Lanes = System.Runtime.Intrinsics.Vector256<double>;

namespace Ual.Engine.Assembly;

/// <summary>
/// Ties an element's modes to its unknowns as they would be in balance if it were elastic. The tie never changes, so a
/// softening element gets no new way to localize or to buckle, and needs no iteration of its own.
/// </summary>
[SkipLocalsInit]
internal static unsafe class Condensation<TShape>
    where TShape : struct, IShape
{
    /// <summary>Writes <see cref="SolidElement{TShape}.Modes"/>.</summary>
    public static void Solve(in SolidElement<TShape> own, Elasticity elasticity)
    {
        int modes = SolidElement<TShape>.ModeValues,
            lead = SolidElement<TShape>.Lead,
            size = modes + own.Count;
        double* rows = stackalloc double[modes * size];
        new Span<double>(rows, modes * size).Clear();
        elasticity.Stiffness(Lanes.One, out var stiffness);
        TensorLanes traceByStrain = default;
        traceByStrain.AddToDiagonal(stiffness[0].Trace);
        traceByStrain.Zz = stiffness[2].Trace;
        for (int group = 0; group < SolidElement<TShape>.Groups; group++)
        {
            var b = own.Operator(group);
            for (int mode = 0; mode < modes; mode++)
            {
                int node = (mode / TShape.Dimension) - TShape.Modes,
                    axis = mode % TShape.Dimension;
                b.StressOf(stiffness, node, axis, out var stress);
                b.AddForces(stress, rows + (mode * size) + modes);
                own.AddImposedWork(b, b.Along(traceByStrain, node, axis), rows + (mode * size) + modes);
            }
        }

        // Gauss and Jordan, which need no pivoting on a positive matrix.
        for (int pivot = 0; pivot < modes; pivot++)
        {
            double* source = rows + (pivot * size);
            for (double* row = rows; row < rows + (modes * size); row += size)
            {
                double factor = row == source ? 0 : row[pivot] / source[pivot];
                for (int column = pivot; factor != 0 && column < size; column++)
                {
                    row[column] -= factor * source[column];
                }
            }
        }

        for (int mode = 0; mode < modes; mode++)
        {
            double* row = rows + (mode * size);
            for (int unknown = 0; unknown < own.Count; unknown++)
            {
                own.Modes[((unknown + 1) * lead) - modes + mode] = -row[modes + unknown] / row[mode];
            }
        }
    }
}
