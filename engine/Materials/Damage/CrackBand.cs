using Ual.Engine.Elements;
using Ual.Engine.Meshes;

namespace Ual.Engine.Materials;

/// <summary>The width of an element across its crack.</summary>
internal static class CrackBand
{
    /// <summary>The largest distance between two corners, which bounds the width in any direction.</summary>
    public static double Diameter(Mesh mesh, int element)
    {
        var corners = mesh.CornersOf(element);
        double diameter = 0;
        foreach (int one in corners)
        {
            foreach (int other in corners)
            {
                diameter = Math.Max(
                    diameter,
                    (Vector.From(mesh.PositionOf(one)) - Vector.From(mesh.PositionOf(other))).Length
                );
            }
        }

        return diameter;
    }

    /// <summary>
    /// Oliver's (1989) width along the largest principal strain: the opening that a unit strain stands for when
    /// the corners on one side of the centre move away from the others.
    /// </summary>
    public static double Width(Mesh mesh, int element, in Tensor strain)
    {
        var linear = ReferenceElement.Of(mesh.Shapes[element]).Linear;
        var normal = CrackNormal(strain, mesh.Dimension);
        int dimension = mesh.Dimension,
            count = linear.NodeCount;
        var coordinates = mesh.Gather(mesh.CornersOf(element), stackalloc double[count * dimension]);
        Span<double> centre = stackalloc double[dimension],
            values = stackalloc double[count];
        Span<double> gradients = stackalloc double[count * dimension],
            offsets = stackalloc double[count];
        double middle = 0,
            low = double.PositiveInfinity,
            high = double.NegativeInfinity;
        centre.Clear();
        for (int corner = 0; corner < count; corner++)
        {
            (Vector.From(centre) + (1.0 / count * Vector.From(linear.Nodes[corner]))).CopyTo(centre);
            offsets[corner] = normal.Dot(Vector.From(coordinates.Slice(corner * dimension, dimension)));
            (middle, low, high) = (
                middle + (offsets[corner] / count),
                Math.Min(low, offsets[corner]),
                Math.Max(high, offsets[corner])
            );
        }

        linear.Map(coordinates, centre, values, gradients);
        double slope = 0;
        for (int corner = 0; corner < count; corner++)
        {
            slope +=
                offsets[corner] > middle ? normal.Dot(Vector.From(gradients.Slice(corner * dimension, dimension))) : 0;
        }

        return Math.Min(1 / Math.Abs(slope), high - low);
    }

    public static Vector CrackNormal(in Tensor strain, int dimension)
    {
        // The crack lies across an axis of the mesh even where all its strains are compressive.
        double never = -2 * Math.Sqrt(strain.Dot(strain));
        return new Principal(
            strain with
            {
                Yy = dimension < 2 ? never : strain.Yy,
                Zz = dimension < 3 ? never : strain.Zz,
            }
        ).FirstAxis.Direction();
    }
}
