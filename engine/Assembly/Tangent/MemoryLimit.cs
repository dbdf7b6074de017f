using Ual.Engine.Model;
using Ual.Engine.Sparse;
using static System.FormattableString;

namespace Ual.Engine.Assembly;

/// <summary>Estimates of a run's memory, so that a problem that cannot fit is refused before it is tried.</summary>
internal static class MemoryLimit
{
    private const double Gigabyte = 1 << 30;

    /// <summary>
    /// From the mesh's size alone, with the fill of nested dissection on a square or a cube; or of a mesh so many times
    /// as large.
    /// </summary>
    public static long Estimate(Problem problem, double times = 1)
    {
        var mesh = problem.Mesh;
        int perNode =
            mesh.Dimension
            + (
                problem.Materials.Any(material =>
                    material.Gradient is not null || material.Behaviour is Materials.PhaseField
                )
                    ? 1
                    : 0
            );
        double perElement = (double)perNode * mesh.Connectivity.Length / Math.Max(mesh.ElementCount, 1);
        return (long)(
            OfNodes(Math.Max(times * mesh.NodeCount, 2), mesh.Dimension, perNode)
            + (20 * perElement * perElement * times * mesh.ElementCount)
        );
    }

    /// <summary>That of the factors and the vectors, which can be told before there is a mesh.</summary>
    public static double OfNodes(double nodes, int dimension, int perNode)
    {
        double fill = dimension switch
        {
            1 => 3,
            2 => 8 * Math.Log2(nodes),
            _ => 22 * Math.Cbrt(nodes),
        };
        return (16 * fill * nodes * perNode * perNode) + (500 * nodes * perNode);
    }

    /// <summary>Refuses a model whose factors, element matrices and vectors exceed what the process may use.</summary>
    public static void Require(Discretization model, SparsePattern pattern, long factorBytes)
    {
        long entries = 0;
        for (int element = 0; element < model.ElementCount; element++)
        {
            entries += model.UnknownsOf(element).Length * model.UnknownsOf(element).Length;
        }

        long needed =
            factorBytes
            + (12 * (entries + pattern.Columns.Length))
            + (8L * (model.Geometry.Length + model.FirstScratch[^1]))
            + (400L * model.Dofs.Count)
            + (40L * (model.SurfaceCount + model.FirstState[^1]));
        if (needed > (16 << 20) && Machine.Memory is var available && needed > available)
        {
            throw new InputException(
                Invariant($"This problem's {pattern.Size} unknowns need about {needed / Gigabyte:0.##} GB of memory, ")
                    + Invariant($"but only {available / Gigabyte:0.##} GB are available. ")
                    + "Coarsen the mesh away from the crack, or allow more memory."
            );
        }

        if (entries > Array.MaxLength)
        {
            throw new InputException(
                Invariant($"The element matrices have {entries} entries, and at most {Array.MaxLength} are supported. ")
                    + "Coarsen the mesh."
            );
        }
    }
}
