using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Ual.Engine.Materials;

namespace Ual.Engine.Assembly;

// The element's Jacobian. At each point, stress, nonlocal excess and flux are differentiated by all the
// element's unknowns into rows; the matrix is then the residual's formula applied to those rows.
internal sealed unsafe partial class ShapeKernel<TShape>
{
    /// <summary>The length of a row: all unknowns, rounded up to whole vectors.</summary>
    private static int Width => (Displacements + TShape.Corners + 3) & ~3;

    public override void Tangent(int element, double[] unknowns, MaterialPoints points, double softening, Span<double> matrix)
    {
        var material = model.MaterialOf(element);
        double* local = stackalloc double[MostUnknowns];
        int count = Gather(element, unknowns, local), firstPoint = model.FirstPoint[element];

        // Rows: stress (by pairs of axes), excess, flux (by axis), equivalent strain, driving strain; then the sum.
        int rowCount = (Dimension * Dimension) + Dimension + 3;
        double* stress = stackalloc double[(rowCount + Displacements + TShape.Corners) * Width];
        double* excess = stress + (Dimension * Dimension * Width), flux = excess + Width;
        double* equivalent = flux + (Dimension * Width), driver = equivalent + Width, sum = driver + Width;
        new Span<double>(sum, count * Width).Clear();
        fixed (double* first = &model.Geometry[model.FirstGeometry[element]], corners = cornerValues)
        {
            for (int point = 0; point < TShape.Points; point++)
            {
                double* geometry = first + (point * Stride), values = corners + (point * TShape.Corners);
                double damage = points.Damage[firstPoint + point], slope = softening * points.Slope[firstPoint + point];
                var strain = Strain(geometry + 1, local);
                new Span<double>(stress, rowCount * Width).Clear();
                if (slope != 0 || material.Gradient is not null)
                {
                    AddDivergence(geometry + 1, MeasureDerivative(strain, material), equivalent);
                }

                double weight = (1 - damage) * geometry[0];
                SecantRows(geometry + 1, weight * material.Lame, weight * material.Shear, stress);
                if (material.Gradient is { } gradient)
                {
                    for (int corner = 0; corner < TShape.Corners; corner++)
                    {
                        driver[Displacements + corner] = values[corner];
                    }

                    AddRow(excess, geometry[0], driver);
                    AddRow(excess, -geometry[0], equivalent);
                    FluxRows(geometry, values, local + Displacements, gradient, damage, slope, flux);
                    for (int corner = 0; corner < TShape.Corners; corner++)
                    {
                        double* row = sum + ((Displacements + corner) * Width);
                        AddRow(row, values[corner], excess);
                        AddContraction(row, geometry + CornerGradients + (corner * Dimension), flux);
                    }
                }

                if (slope != 0)
                {
                    double loss = -slope * geometry[0];
                    var lost = Stress(strain, loss * material.Lame, loss * 2 * material.Shear);
                    AddSoftening(lost, material.Gradient is null ? equivalent : driver, stress);
                }

                for (int node = 0; node < TShape.Nodes; node++)
                {
                    for (int axis = 0; axis < Dimension; axis++)
                    {
                        double* row = sum + (((node * Dimension) + axis) * Width);
                        AddContraction(row, geometry + 1 + (node * Dimension), stress + (axis * Dimension * Width));
                    }
                }
            }
        }

        for (int row = 0; row < count; row++)
        {
            new Span<double>(sum + (row * Width), count).CopyTo(matrix[(row * count)..]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void SecantRows(double* gradients, double lame, double shear, double* stress)
    {
        for (int i = 0; i < Dimension; i++)
        {
            for (int k = 0; k < Dimension; k++)
            {
                double* row = stress + (((i * Dimension) + k) * Width), normal = stress + (i * (Dimension + 1) * Width);
                for (int column = 0; column < Displacements; column += Dimension)
                {
                    row[column + i] += shear * gradients[column + k];
                    row[column + k] += shear * gradients[column + i];
                    normal[column + k] += lame * gradients[column + k];
                }
            }
        }
    }

    private static void AddSoftening(in Tensor lost, double* driver, double* stress)
    {
        ReadOnlySpan<double> components = [lost.Xx, lost.Xy, lost.Xz, lost.Xy, lost.Yy, lost.Yz, lost.Xz, lost.Yz, lost.Zz];
        for (int i = 0; i < Dimension; i++)
        {
            for (int k = 0; k < Dimension; k++)
            {
                AddRow(stress + (((i * Dimension) + k) * Width), components[(3 * i) + k], driver);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void FluxRows(double* geometry, double* values, double* nonlocal, Gradient gradient, double damage, double slope, double* flux)
    {
        var (interaction, decline) = gradient.Localizing?.Interaction(damage) ?? (1, 0);
        double diffusion = geometry[0] * gradient.C;
        var narrowing = diffusion * decline * slope * NonlocalGradient(geometry, nonlocal);
        for (int axis = 0; axis < Dimension; axis++)
        {
            for (int corner = 0; corner < TShape.Corners; corner++)
            {
                flux[(axis * Width) + Displacements + corner] =
                    (diffusion * interaction * geometry[CornerGradients + (corner * Dimension) + axis]) + (narrowing[axis] * values[corner]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddRow(double* target, double factor, double* row)
    {
        var scale = Vector256.Create(factor);
        for (int column = 0; column < Width; column += 4)
        {
            (Vector256.Load(target + column) + (scale * Vector256.Load(row + column))).Store(target + column);
        }
    }

    /// <summary>Adds one row for each axis, weighted by a gradient.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddContraction(double* target, double* gradient, double* rows)
    {
        for (int column = 0; column < Width; column += 4)
        {
            var sum = Vector256.Load(target + column);
            for (int axis = 0; axis < Dimension; axis++)
            {
                sum += Vector256.Create(gradient[axis]) * Vector256.Load(rows + (axis * Width) + column);
            }

            sum.Store(target + column);
        }
    }
}
