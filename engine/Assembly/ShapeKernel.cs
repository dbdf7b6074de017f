using System.Runtime.CompilerServices;
using Ual.Engine.Elements;
using Ual.Engine.Materials;

namespace Ual.Engine.Assembly;

/// <summary>
/// The element kernel of every shape and dimension: kinematics and the residual. The geometry of a point is its
/// volume, the gradients of the shape functions, and for a quadratic element those of the linear ones after them.
/// </summary>
[SkipLocalsInit]
internal sealed unsafe partial class ShapeKernel<TShape> : ElementKernel
    where TShape : struct, IShape
{
    private const int MostUnknowns = 32;

    private readonly Discretization model;
    private readonly double[] cornerValues = new double[TShape.Points * TShape.Corners];

    public ShapeKernel(ReferenceElement reference, Discretization model)
        : base(reference)
    {
        this.model = model;
        double[] unused = new double[Displacements];
        for (int point = 0; point < TShape.Points; point++)
        {
            reference.Linear.Evaluate(reference.Quadrature[point].Position, cornerValues.AsSpan(point * TShape.Corners), unused);
        }
    }

    public override int GeometryLength => TShape.Points * Stride;

    private static int Dimension => TShape.Dimension;

    private static int Displacements => TShape.Nodes * TShape.Dimension;

    private static int CornerGradients => TShape.Corners == TShape.Nodes ? 1 : 1 + (TShape.Nodes * TShape.Dimension);

    private static int Stride => CornerGradients + (TShape.Corners * TShape.Dimension);

    public override void Measure(int element, double section)
    {
        Span<double> values = stackalloc double[TShape.Nodes];
        var coordinates = model.Mesh.Gather(model.Mesh.NodesOf(element), stackalloc double[Displacements]);
        for (int point = 0; point < TShape.Points; point++)
        {
            var (position, weight) = Reference.Quadrature[point];
            var geometry = model.Geometry.AsSpan(model.FirstGeometry[element] + (point * Stride), Stride);
            Reference.Evaluate(position, values, geometry.Slice(1, Displacements));
            var jacobian = new Jacobian(Dimension, coordinates, geometry.Slice(1, Displacements));
            if (TShape.Corners < TShape.Nodes)
            {
                Reference.Linear.Evaluate(position, values, geometry[CornerGradients..]);
            }

            jacobian.ToSpatial(geometry[1..]);
            geometry[0] = section * weight * jacobian.Determinant;
        }
    }

    public override void Residual(int element, double[] unknowns, MaterialPoints points, double[] elementForces)
    {
        var material = model.MaterialOf(element);
        double* local = stackalloc double[MostUnknowns];
        int count = Gather(element, unknowns, local), firstPoint = model.FirstPoint[element];
        double lame = material.Lame, shear = 2 * material.Shear;
        fixed (double* first = &model.Geometry[model.FirstGeometry[element]], corners = cornerValues)
        fixed (double* forces = &elementForces[model.FirstUnknown[element]])
        {
            for (int i = 0; i < count; i++)
            {
                forces[i] = 0;
            }

            for (int point = 0; point < TShape.Points; point++)
            {
                double* geometry = first + (point * Stride), values = corners + (point * TShape.Corners);
                var strain = Strain(geometry + 1, local);
                double damage = 0;
                if (material.Law is not null)
                {
                    double equivalent = material.Measure.Evaluate(Complete(strain, material), material.Poisson);
                    double driver = material.Gradient is null ? equivalent : Interpolate(values, local + Displacements);
                    damage = Load(points, firstPoint + point, element, material, driver);
                    if (material.Gradient is { } gradient)
                    {
                        double diffusion = gradient.C * (gradient.Localizing?.Interaction(damage).Value ?? 1);
                        AddSmoothing(geometry, values, local + Displacements, driver - equivalent, diffusion, forces + Displacements);
                    }
                }

                double weight = (1 - damage) * geometry[0];
                AddDivergence(geometry + 1, Stress(strain, weight * lame, weight * shear), forces);
            }
        }
    }

    public override void DriverRates(
        int element, double[] unknowns, double[] first, double[] second, Span<double> firstRates, Span<double> secondRates)
    {
        var material = model.MaterialOf(element);
        double* local = stackalloc double[3 * MostUnknowns];
        double* one = local + MostUnknowns, two = one + MostUnknowns;
        Gather(element, unknowns, local);
        Gather(element, first, one);
        Gather(element, second, two);
        fixed (double* geometry = &model.Geometry[model.FirstGeometry[element]], corners = cornerValues)
        {
            for (int point = 0; point < TShape.Points; point++)
            {
                if (material.Gradient is null)
                {
                    double* gradients = geometry + (point * Stride) + 1;
                    var derivative = MeasureDerivative(Strain(gradients, local), material);
                    firstRates[point] = derivative.Dot(Strain(gradients, one));
                    secondRates[point] = derivative.Dot(Strain(gradients, two));
                }
                else
                {
                    firstRates[point] = Interpolate(corners + (point * TShape.Corners), one + Displacements);
                    secondRates[point] = Interpolate(corners + (point * TShape.Corners), two + Displacements);
                }
            }
        }
    }

    public override void Strains(int element, double[] unknowns, Span<Tensor> strains, Span<double> volumes)
    {
        double* local = stackalloc double[MostUnknowns];
        Gather(element, unknowns, local);
        fixed (double* geometry = &model.Geometry[model.FirstGeometry[element]])
        {
            for (int point = 0; point < TShape.Points; point++)
            {
                volumes[point] = geometry[point * Stride];
                strains[point] = Strain(geometry + (point * Stride) + 1, local);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public override Tensor Complete(in Tensor strain, MaterialModel material)
    {
        double lateral = material.LateralStrain * strain.Trace;
        return new(strain.Xx, Dimension < 2 ? lateral : strain.Yy, Dimension < 3 ? lateral : strain.Zz, strain.Xy, strain.Yz, strain.Xz);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Load(MaterialPoints points, int point, int element, MaterialModel material, double driver)
    {
        bool loading = driver > points.History.Largest[point] - points.LoadingMargin;
        var (damage, slope) = loading ? material.Damage(driver, points.History.BandWidthOf(element)) : (points.CommittedDamage[point], 0);
        points.Driver[point] = driver;
        points.Damage[point] = damage;
        points.Slope[point] = slope;
        return damage;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector At(double* values, int node) =>
        new(values[node * Dimension], Dimension > 1 ? values[(node * Dimension) + 1] : 0, Dimension > 2 ? values[(node * Dimension) + 2] : 0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Tensor Strain(double* gradients, double* displacements)
    {
        double xx = 0, yy = 0, zz = 0, xy = 0, yz = 0, xz = 0;
        for (int node = 0; node < TShape.Nodes; node++)
        {
            double* g = gradients + (node * Dimension), u = displacements + (node * Dimension);
            xx += g[0] * u[0];
            if (Dimension > 1)
            {
                yy += g[1] * u[1];
                xy += (g[0] * u[1]) + (g[1] * u[0]);
            }

            if (Dimension > 2)
            {
                zz += g[2] * u[2];
                yz += (g[1] * u[2]) + (g[2] * u[1]);
                xz += (g[0] * u[2]) + (g[2] * u[0]);
            }
        }

        return new(xx, yy, zz, 0.5 * xy, 0.5 * yz, 0.5 * xz);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Tensor Stress(in Tensor strain, double lame, double twiceShear)
    {
        double pressure = lame * strain.Trace;
        return new(
            pressure + (twiceShear * strain.Xx),
            pressure + (twiceShear * strain.Yy),
            pressure + (twiceShear * strain.Zz),
            twiceShear * strain.Xy,
            twiceShear * strain.Yz,
            twiceShear * strain.Xz);
    }

    /// <summary>Adds Bᵀ times a tensor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddDivergence(double* gradients, in Tensor tensor, double* forces)
    {
        for (int node = 0; node < TShape.Nodes; node++)
        {
            double* g = gradients + (node * Dimension), force = forces + (node * Dimension);
            if (Dimension == 1)
            {
                force[0] += tensor.Xx * g[0];
            }
            else if (Dimension == 2)
            {
                force[0] += (tensor.Xx * g[0]) + (tensor.Xy * g[1]);
                force[1] += (tensor.Xy * g[0]) + (tensor.Yy * g[1]);
            }
            else
            {
                force[0] += (tensor.Xx * g[0]) + (tensor.Xy * g[1]) + (tensor.Xz * g[2]);
                force[1] += (tensor.Xy * g[0]) + (tensor.Yy * g[1]) + (tensor.Yz * g[2]);
                force[2] += (tensor.Xz * g[0]) + (tensor.Yz * g[1]) + (tensor.Zz * g[2]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Interpolate(double* values, double* nonlocal)
    {
        double sum = 0;
        for (int corner = 0; corner < TShape.Corners; corner++)
        {
            sum += values[corner] * nonlocal[corner];
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector NonlocalGradient(double* geometry, double* nonlocal)
    {
        Vector sum = default;
        for (int corner = 0; corner < TShape.Corners; corner++)
        {
            sum += nonlocal[corner] * At(geometry + CornerGradients, corner);
        }

        return sum;
    }

    /// <summary>Adds a point's share of the weak form of ε̄ − ε_eq − ∇·(diffusion ∇ε̄).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddSmoothing(double* geometry, double* values, double* nonlocal, double excess, double diffusion, double* forces)
    {
        var flux = geometry[0] * diffusion * NonlocalGradient(geometry, nonlocal);
        for (int corner = 0; corner < TShape.Corners; corner++)
        {
            forces[corner] += (geometry[0] * excess * values[corner]) + flux.Dot(At(geometry + CornerGradients, corner));
        }
    }

    /// <summary>∂ε_eq/∂ε by the strain within the mesh's dimensions, on which the lateral strain depends.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Tensor MeasureDerivative(in Tensor strain, MaterialModel material)
    {
        material.Measure.Evaluate(Complete(strain, material), material.Poisson, out var full);
        double lateral = material.LateralStrain * ((Dimension < 2 ? full.Yy : 0) + (Dimension < 3 ? full.Zz : 0));
        return new(full.Xx + lateral, full.Yy + lateral, full.Zz + lateral, full.Xy, full.Yz, full.Xz);
    }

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
