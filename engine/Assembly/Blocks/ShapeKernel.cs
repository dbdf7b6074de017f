using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Ual.Engine.Elements;
using Ual.Engine.Materials;
using Lanes = System.Runtime.Intrinsics.Vector256<double>;

namespace Ual.Engine.Assembly;

/// <summary>
/// The element kernel of every shape and dimension. It works on groups of four integration points, one to a lane.
/// A group's geometry is its volumes, the shape functions' gradients, and for a quadratic element the linear ones' too.
/// </summary>
[SkipLocalsInit]
internal sealed unsafe class ShapeKernel<TShape> : ElementKernel
    where TShape : struct, IShape
{
    private const int MostUnknowns = 32, Width = TensorLanes.Count;

    private readonly Discretization model;
    private readonly Lanes[] cornerValues = new Lanes[Groups * TShape.Corners];
    private readonly double[] naturalGradients = new double[TShape.Points * (Stride - 1)];

    public ShapeKernel(ReferenceElement reference, Discretization model)
        : base(reference)
    {
        this.model = model;
        double[] values = new double[TShape.Nodes];
        for (int point = 0; point < TShape.Points; point++)
        {
            var gradients = naturalGradients.AsSpan(point * (Stride - 1), Stride - 1);
            reference.Evaluate(reference.Quadrature[point].Position, values, gradients);
            reference.Linear.Evaluate(reference.Quadrature[point].Position, values, gradients[(CornerGradients - 1)..]);
            for (int corner = 0; corner < TShape.Corners; corner++)
            {
                ref var lanes = ref cornerValues[(point / Width * TShape.Corners) + corner];
                lanes = lanes.WithElement(point % Width, values[corner]);
            }
        }
    }

    public override int GeometryLength => Groups * Stride * Width;

    public override int PaddedPoints => Groups * Width;

    private static int Groups
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => (TShape.Points + Width - 1) / Width;
    }

    private static int Displacements
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => TShape.Nodes * TShape.Dimension;
    }

    private static int CornerGradients
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => TShape.Corners == TShape.Nodes ? 1 : 1 + Displacements;
    }

    private static int Stride
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => CornerGradients + (TShape.Corners * TShape.Dimension);
    }

    public override void Measure(int element, double section)
    {
        var coordinates = model.Mesh.Gather(model.Mesh.NodesOf(element), stackalloc double[Displacements]);
        Span<double> gradients = stackalloc double[Stride - 1];
        for (int point = 0; point < TShape.Points; point++)
        {
            naturalGradients.AsSpan(point * (Stride - 1), Stride - 1).CopyTo(gradients);
            var jacobian = new Jacobian(TShape.Dimension, coordinates, gradients);
            jacobian.ToSpatial(gradients);
            var lane = model.Geometry.AsSpan(model.FirstGeometry[element] + (point / Width * Stride * Width) + (point % Width));
            lane[0] = section * Reference.Quadrature[point].Weight * jacobian.Determinant;
            for (int i = 0; i < gradients.Length; i++)
            {
                lane[(i + 1) * Width] = gradients[i];
            }
        }
    }

    public override void Residual(int element, double[] unknowns, MaterialPoints points, double[] elementForces)
    {
        var material = model.MaterialOf(element);
        double* local = stackalloc double[MostUnknowns];
        Lanes* flux = stackalloc Lanes[3];
        int count = Gather(element, unknowns, local);
        fixed (double* first = &model.Geometry[model.FirstGeometry[element]], forces = &elementForces[model.FirstUnknown[element]])
        fixed (Lanes* corners = cornerValues)
        {
            for (int i = 0; i < count; i++)
            {
                forces[i] = 0;
            }

            for (int group = 0; group < Groups; group++)
            {
                Lanes* geometry = (Lanes*)first + (group * Stride), values = corners + (group * TShape.Corners);
                ShapeAlgebra<TShape>.Strain(geometry + 1, local, out var tensor);
                Lanes damage = default;
                if (material.Law is not null)
                {
                    var equivalent = material.Measure.Evaluate(ShapeAlgebra<TShape>.Complete(tensor, material), material.Poisson);
                    var driver = material.Gradient is null ? equivalent : ShapeAlgebra<TShape>.Interpolate(values, 1, local + Displacements);
                    damage = points.Load(model.FirstPoint[element] + (group * Width), element, material, driver);
                    if (material.Gradient is { } gradient)
                    {
                        var diffusion = geometry[0] * gradient.Diffusion(damage, out _);
                        for (int axis = 0; axis < TShape.Dimension; axis++)
                        {
                            flux[axis] = diffusion * NonlocalSlope(geometry, axis, local);
                        }

                        ShapeAlgebra<TShape>.AddSmoothing(values, geometry + CornerGradients, geometry[0] * (driver - equivalent), flux, forces + Displacements);
                    }
                }

                ShapeAlgebra<TShape>.ToStress(ref tensor, material.Lame, 2 * material.Shear);
                ShapeAlgebra<TShape>.Combine(ref tensor, (Lanes.One - damage) * geometry[0], default, default);
                ShapeAlgebra<TShape>.AddForces(geometry + 1, tensor, forces);
            }
        }
    }

    // Each column is the residual's formula applied to the changes that one unknown makes to stress, excess and flux.
    public override void Tangent(int element, double[] unknowns, MaterialPoints points, double softening, Span<double> matrix)
    {
        var material = model.MaterialOf(element);
        double* local = stackalloc double[MostUnknowns], columns = stackalloc double[MostUnknowns * MostUnknowns];
        Lanes* flux = stackalloc Lanes[3];
        int count = Gather(element, unknowns, local);
        double lame = material.Lame, twiceShear = 2 * material.Shear;
        new Span<double>(columns, count * count).Clear();
        fixed (double* first = &model.Geometry[model.FirstGeometry[element]])
        fixed (Lanes* corners = cornerValues)
        {
            for (int group = 0; group < Groups; group++)
            {
                Lanes* geometry = (Lanes*)first + (group * Stride), values = corners + (group * TShape.Corners);
                int point = model.FirstPoint[element] + (group * Width);
                Lanes damage = Vector256.Create(points.Damage, point), slope = softening * Vector256.Create(points.Slope, point);
                Lanes volume = geometry[0], intact = (Lanes.One - damage) * volume, loss = -slope * volume;
                ShapeAlgebra<TShape>.Strain(geometry + 1, local, out var stress);
                ShapeAlgebra<TShape>.Equivalent(stress, material, out var derivative);
                ShapeAlgebra<TShape>.ToStress(ref stress, lame, twiceShear);
                var localLoss = material.Gradient is null ? loss : default;
                flux[0] = flux[1] = flux[2] = default;
                for (int column = 0; column < Displacements; column++)
                {
                    int node = column / TShape.Dimension;
                    ShapeAlgebra<TShape>.UnitStrain(geometry + 1 + (node * TShape.Dimension), column - (node * TShape.Dimension), out var change);
                    var equivalent = ShapeAlgebra<TShape>.Dot(derivative, change);
                    ShapeAlgebra<TShape>.ToStress(ref change, lame, twiceShear);
                    ShapeAlgebra<TShape>.Combine(ref change, intact, localLoss * equivalent, stress);
                    ShapeAlgebra<TShape>.AddForces(geometry + 1, change, columns + (column * count));
                    for (int row = Displacements; row < count; row++)
                    {
                        columns[(column * count) + row] -= Vector256.Sum(volume * equivalent * values[row - Displacements]);
                    }
                }

                if (material.Gradient is { } gradient)
                {
                    var diffusion = volume * gradient.Diffusion(damage, out var decline);
                    for (int corner = 0; corner < TShape.Corners; corner++)
                    {
                        double* column = columns + ((Displacements + corner) * count);
                        TensorLanes change = default;
                        ShapeAlgebra<TShape>.Combine(ref change, default, loss * values[corner], stress);
                        ShapeAlgebra<TShape>.AddForces(geometry + 1, change, column);
                        for (int axis = 0; axis < TShape.Dimension; axis++)
                        {
                            flux[axis] = (diffusion * geometry[CornerGradients + (corner * TShape.Dimension) + axis])
                                - (loss * decline * values[corner] * NonlocalSlope(geometry, axis, local));
                        }

                        ShapeAlgebra<TShape>.AddSmoothing(values, geometry + CornerGradients, volume * values[corner], flux, column + Displacements);
                    }
                }
            }
        }

        for (int row = 0; row < count; row++)
        {
            var entries = matrix.Slice(row * count, count);
            for (int column = 0; column < entries.Length; column++)
            {
                entries[column] = columns[(column * count) + row];
            }
        }
    }

    public override void DriverRates(
        int element, double[] unknowns, double[] first, double[] second, Span<double> firstRates, Span<double> secondRates)
    {
        var material = model.MaterialOf(element);
        double* local = stackalloc double[3 * MostUnknowns];
        double* one = local + MostUnknowns, two = one + MostUnknowns;
        Gather(element, first, one);
        Gather(element, second, two);
        fixed (double* geometry = &model.Geometry[model.FirstGeometry[element]])
        fixed (Lanes* corners = cornerValues)
        {
            for (int group = 0; group < Groups; group++)
            {
                if (material.Gradient is null)
                {
                    Lanes* gradients = (Lanes*)geometry + (group * Stride) + 1;
                    Gather(element, unknowns, local);
                    ShapeAlgebra<TShape>.Strain(gradients, local, out var strain);
                    ShapeAlgebra<TShape>.Equivalent(strain, material, out var derivative);
                    ShapeAlgebra<TShape>.Strain(gradients, one, out strain);
                    ShapeAlgebra<TShape>.Dot(derivative, strain).CopyTo(firstRates[(group * Width)..]);
                    ShapeAlgebra<TShape>.Strain(gradients, two, out strain);
                    ShapeAlgebra<TShape>.Dot(derivative, strain).CopyTo(secondRates[(group * Width)..]);
                }
                else
                {
                    ShapeAlgebra<TShape>.Interpolate(corners + (group * TShape.Corners), 1, one + Displacements).CopyTo(firstRates[(group * Width)..]);
                    ShapeAlgebra<TShape>.Interpolate(corners + (group * TShape.Corners), 1, two + Displacements).CopyTo(secondRates[(group * Width)..]);
                }
            }
        }
    }

    public override void Strains(int element, double[] unknowns, Span<Tensor> strains, Span<double> volumes)
    {
        double* local = stackalloc double[MostUnknowns];
        Gather(element, unknowns, local);
        fixed (double* first = &model.Geometry[model.FirstGeometry[element]])
        {
            for (int group = 0; group < Groups; group++)
            {
                Lanes* geometry = (Lanes*)first + (group * Stride);
                geometry[0].CopyTo(volumes[(group * Width)..]);
                ShapeAlgebra<TShape>.Strain(geometry + 1, local, out var strain);
                for (int lane = 0; lane < Width; lane++)
                {
                    strains[(group * Width) + lane] = strain[lane];
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes NonlocalSlope(Lanes* geometry, int axis, double* local) =>
        ShapeAlgebra<TShape>.Interpolate(geometry + CornerGradients + axis, TShape.Dimension, local + Displacements);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Gather(int element, double[] vector, double* local)
    {
        var unknowns = model.UnknownsOf(element);
        for (int i = 0; i < unknowns.Length; i++)
        {
            local[i] = vector[unknowns[i]];
        }

        return unknowns.Length;
    }
}
