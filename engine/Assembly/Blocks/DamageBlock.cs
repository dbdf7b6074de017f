using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Ual.Engine.Elements;
using Ual.Engine.Materials;
using Lanes = System.Runtime.Intrinsics.Vector256<double>;

namespace Ual.Engine.Assembly;

/// <summary>
/// The fast block for plain scalar damage: what <see cref="GeneralBlock"/> does with a <see cref="DamageModel"/>, but
/// unrolled for one shape and on groups of four integration points, one to a lane. Spare lanes have no volume.
/// A group's geometry is its volumes, the shape functions' gradients, and for a quadratic element the linear ones' too.
/// </summary>
[SkipLocalsInit]
internal sealed unsafe class DamageBlock<TShape> : ContinuumBlock
    where TShape : struct, IShape
{
    private const int MostUnknowns = 32, Width = TensorLanes.Count;

    private readonly Lanes[] cornerValues = new Lanes[Groups * TShape.Corners];
    private readonly double[] naturalGradients = new double[TShape.Points * (Stride - 1)];

    public DamageBlock(ReferenceElement reference, Discretization model)
        : base(reference, model)
    {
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

    public override ElementSizes SizesOf(int element) =>
        new(Groups * Width, StateSizeOf(MaterialOf(element)), Groups * sizeof(DamageLanes) / sizeof(double), Groups * Stride * Width);

    public override void Measure(int element, Span<double> geometry)
    {
        var coordinates = Model.Mesh.Gather(Model.Mesh.NodesOf(element), stackalloc double[Displacements]);
        Span<double> gradients = stackalloc double[Stride - 1];
        for (int point = 0; point < TShape.Points; point++)
        {
            naturalGradients.AsSpan(point * (Stride - 1), Stride - 1).CopyTo(gradients);
            var jacobian = new Jacobian(TShape.Dimension, coordinates, gradients);
            jacobian.ToSpatial(gradients);
            var lane = geometry[((point / Width * Stride * Width) + (point % Width))..];
            lane[0] = Model.Problem.Sections[element] * Reference.Quadrature[point].Weight * jacobian.Determinant;
            for (int i = 0; i < gradients.Length; i++)
            {
                lane[(i + 1) * Width] = gradients[i];
            }
        }
    }

    public override double Adopt(int element, MaterialPoints points)
    {
        var material = MaterialOf(element);
        var state = Model.StateOf(element, points.Committed);
        for (int point = 0; point < TShape.Points; point++)
        {
            ref var lanes = ref LanesOf(element, points, point / Width);
            var own = state[RangeOf(material, point)];
            LaneOf(ref lanes.Committed, point % Width) = material.DamageOf(own);
            LaneOf(ref lanes.TensionShare, point % Width) = DamageModel.TensionShareOf(own);
        }

        return base.Adopt(element, points);
    }

    public override void Residual(int element, double[] unknowns, MaterialPoints points, double[] elementForces)
    {
        var material = MaterialOf(element);
        var elasticity = material.Elasticity;
        double* local = stackalloc double[MostUnknowns];
        Lanes* flux = stackalloc Lanes[3];
        int count = Gather(element, unknowns, local);
        fixed (double* first = &Model.Geometry[Model.FirstGeometry[element]], forces = &elementForces[Model.FirstUnknown[element]])
        fixed (Lanes* corners = cornerValues)
        {
            ShapeAlgebra<TShape>.Clear(forces, count);
            for (int group = 0; group < Groups; group++)
            {
                Lanes* geometry = (Lanes*)first + (group * Stride), gradients = geometry + 1, values = corners + (group * TShape.Corners);
                Lanes volume = geometry[0], damage = default;
                ShapeAlgebra<TShape>.Strain(gradients, local, out var strain);
                if (material.Law is not null)
                {
                    var tensionShare = LanesOf(element, points, group).TensionShare;
                    var equivalent = tensionShare == Lanes.Zero
                        ? ShapeAlgebra<TShape>.Measure(strain, material)
                        : ShapeAlgebra<TShape>.Equivalent(strain, material, tensionShare, out _);
                    var driver = material.Gradient is null ? equivalent : ShapeAlgebra<TShape>.Interpolate(values, 1, local + Displacements);
                    damage = Load(element, group, points, driver);
                    if (material.Gradient is { } gradient)
                    {
                        var diffusion = volume * gradient.Diffusion(damage, out _);
                        for (int axis = 0; axis < TShape.Dimension; axis++)
                        {
                            flux[axis] = diffusion * FieldSlope(geometry, axis, local);
                        }

                        ShapeAlgebra<TShape>.AddSmoothing(values, geometry + CornerGradients, volume * (driver - equivalent), flux, forces + Displacements);
                    }
                }

                ShapeAlgebra<TShape>.Hooke(strain, elasticity.Lame, 2 * elasticity.Shear, out var stress);
                ShapeAlgebra<TShape>.Scale(ref stress, (Lanes.One - damage) * volume);
                ShapeAlgebra<TShape>.AddForces(gradients, stress, forces);
            }
        }
    }

    // Each column is the residual's formula applied to the changes that one unknown makes to stress, source and flux.
    public override void Tangent(int element, double[] unknowns, MaterialPoints points, double softening, Span<double> matrix)
    {
        var material = MaterialOf(element);
        double* local = stackalloc double[MostUnknowns], columns = stackalloc double[MostUnknowns * MostUnknowns];
        Lanes* flux = stackalloc Lanes[3];
        int count = Gather(element, unknowns, local);
        double lame = material.Elasticity.Lame, twiceShear = 2 * material.Elasticity.Shear;
        new Span<double>(columns, count * count).Clear();
        fixed (double* first = &Model.Geometry[Model.FirstGeometry[element]])
        fixed (Lanes* corners = cornerValues)
        {
            for (int group = 0; group < Groups; group++)
            {
                Lanes* geometry = (Lanes*)first + (group * Stride), gradients = geometry + 1, values = corners + (group * TShape.Corners);
                ref var lanes = ref LanesOf(element, points, group);

                // The share of the stiffness that is intact, and its derivative by the driver, both times the volume.
                Lanes volume = geometry[0], intact = (Lanes.One - lanes.Damage) * volume, intactByDriver = -(softening * lanes.Slope) * volume;
                var intactByEquivalent = material.Gradient is null ? intactByDriver : default;
                ShapeAlgebra<TShape>.Strain(gradients, local, out var strain);
                ShapeAlgebra<TShape>.Equivalent(strain, material, lanes.TensionShare, out var equivalentByStrain);
                ShapeAlgebra<TShape>.Hooke(strain, lame, twiceShear, out var effective);
                for (int column = 0; column < Displacements; column++)
                {
                    int node = column / TShape.Dimension;
                    ShapeAlgebra<TShape>.UnitStrain(gradients + (node * TShape.Dimension), column - (node * TShape.Dimension), out var strainChange);
                    var equivalentChange = ShapeAlgebra<TShape>.Dot(equivalentByStrain, strainChange);
                    ShapeAlgebra<TShape>.Hooke(strainChange, lame, twiceShear, out var stressChange);
                    ShapeAlgebra<TShape>.Scale(ref stressChange, intact);
                    ShapeAlgebra<TShape>.AddScaled(ref stressChange, intactByEquivalent * equivalentChange, effective);
                    ShapeAlgebra<TShape>.AddForces(gradients, stressChange, columns + (column * count));
                    for (int row = Displacements; row < count; row++)
                    {
                        columns[(column * count) + row] -= Vector256.Sum(volume * equivalentChange * values[row - Displacements]);
                    }
                }

                if (material.Gradient is { } gradient)
                {
                    var diffusion = volume * gradient.Diffusion(lanes.Damage, out var diffusionByDamage);
                    for (int corner = 0; corner < TShape.Corners; corner++)
                    {
                        double* column = columns + ((Displacements + corner) * count);
                        var stressChange = effective;
                        ShapeAlgebra<TShape>.Scale(ref stressChange, intactByDriver * values[corner]);
                        ShapeAlgebra<TShape>.AddForces(gradients, stressChange, column);
                        for (int axis = 0; axis < TShape.Dimension; axis++)
                        {
                            flux[axis] = (diffusion * geometry[CornerGradients + (corner * TShape.Dimension) + axis])
                                - (intactByDriver * diffusionByDamage * values[corner] * FieldSlope(geometry, axis, local));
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

    public override Dependence DependenceOf(int element, MaterialPoints points, double softening)
    {
        var dependence = Dependence.Committed;
        for (int group = 0; group < Groups; group++)
        {
            ref var lanes = ref LanesOf(element, points, group);
            if (softening * lanes.Slope != Lanes.Zero)
            {
                return Dependence.Unknowns;
            }

            dependence = lanes.Damage == lanes.Committed ? dependence : Dependence.TrialState;
        }

        return dependence;
    }

    public override void DriverRates(
        int element, double[] unknowns, MaterialPoints points, (double[] First, double[] Second) directions, Span<double> firstRates, Span<double> secondRates)
    {
        var material = MaterialOf(element);
        double* local = stackalloc double[3 * MostUnknowns];
        double* first = local + MostUnknowns, second = first + MostUnknowns;
        Gather(element, directions.First, first);
        Gather(element, directions.Second, second);
        fixed (double* geometry = &Model.Geometry[Model.FirstGeometry[element]])
        fixed (Lanes* corners = cornerValues)
        {
            for (int group = 0; group < Groups; group++)
            {
                if (material.Gradient is null)
                {
                    Lanes* gradients = (Lanes*)geometry + (group * Stride) + 1;
                    Gather(element, unknowns, local);
                    ShapeAlgebra<TShape>.Strain(gradients, local, out var strain);
                    ShapeAlgebra<TShape>.Equivalent(strain, material, LanesOf(element, points, group).TensionShare, out var equivalentByStrain);
                    ShapeAlgebra<TShape>.Strain(gradients, first, out strain);
                    ShapeAlgebra<TShape>.Dot(equivalentByStrain, strain).CopyTo(firstRates[(group * Width)..]);
                    ShapeAlgebra<TShape>.Strain(gradients, second, out strain);
                    ShapeAlgebra<TShape>.Dot(equivalentByStrain, strain).CopyTo(secondRates[(group * Width)..]);
                }
                else
                {
                    ShapeAlgebra<TShape>.Interpolate(corners + (group * TShape.Corners), 1, first + Displacements).CopyTo(firstRates[(group * Width)..]);
                    ShapeAlgebra<TShape>.Interpolate(corners + (group * TShape.Corners), 1, second + Displacements).CopyTo(secondRates[(group * Width)..]);
                }
            }
        }
    }

    // The field is left out: NextStates takes its drivers from the residual, and nothing else of scalar damage reads it.
    protected override void Inputs(int element, double[] unknowns, MaterialState committed, double loadingMargin, Span<PointInput> inputs, Span<double> volumes)
    {
        double* local = stackalloc double[MostUnknowns];
        double width = BandWidth(MaterialOf(element), Model.StateOf(element, committed));
        Gather(element, unknowns, local);
        fixed (double* first = &Model.Geometry[Model.FirstGeometry[element]])
        {
            for (int group = 0; group < Groups; group++)
            {
                Lanes* geometry = (Lanes*)first + (group * Stride);
                ShapeAlgebra<TShape>.Strain(geometry + 1, local, out var strain);
                for (int lane = 0, point = group * Width; lane < Width && point < TShape.Points; lane++, point++)
                {
                    (inputs[point], volumes[point]) = (new(strain[lane], 0, default, width, loadingMargin), ((double*)geometry)[lane]);
                }
            }
        }
    }

    protected override void NextStates(int element, ReadOnlySpan<PointInput> inputs, MaterialPoints points, Span<double> state)
    {
        var material = MaterialOf(element);
        var old = Model.StateOf(element, points.Committed);
        for (int point = 0; point < TShape.Points; point++)
        {
            var range = RangeOf(material, point);
            material.Advance(points.Driver[Model.FirstSurface[element] + point], inputs[point], old[range], state[range]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes FieldSlope(Lanes* geometry, int axis, double* local) =>
        ShapeAlgebra<TShape>.Interpolate(geometry + CornerGradients + axis, TShape.Dimension, local + Displacements);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref double LaneOf(ref Lanes lanes, int lane) => ref Unsafe.Add(ref Unsafe.As<Lanes, double>(ref lanes), lane);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private DamageModel MaterialOf(int element) => Unsafe.As<DamageModel>(Model.MaterialOf(element));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref DamageLanes LanesOf(int element, MaterialPoints points, int group) =>
        ref Unsafe.Add(ref Unsafe.As<double, DamageLanes>(ref points.Scratch[Model.FirstScratch[element]]), group);

    /// <summary>Sets the trial state of four points from their drivers, and gives their damage.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Lanes Load(int element, int group, MaterialPoints points, Lanes driver)
    {
        int first = Model.FirstSurface[element] + (group * Width);
        ref var lanes = ref LanesOf(element, points, group);
        driver.CopyTo(points.Driver, first);
        (lanes.Damage, lanes.Slope) = (lanes.Committed, default);
        if (Vector256.GreaterThanAny(driver, Vector256.Create(points.Threshold, first) - Vector256.Create(points.LoadingMargin)))
        {
            Soften(element, group, points, ref lanes);
        }

        return lanes.Damage;
    }

    private void Soften(int element, int group, MaterialPoints points, ref DamageLanes lanes)
    {
        var material = MaterialOf(element);
        var state = Model.StateOf(element, points.Committed);
        int first = Model.FirstSurface[element] + (group * Width);
        for (int lane = 0; lane < Width; lane++)
        {
            if (points.Driver[first + lane] > points.Threshold[first + lane] - points.LoadingMargin)
            {
                (LaneOf(ref lanes.Damage, lane), LaneOf(ref lanes.Slope, lane)) =
                    material.Damage(points.Driver[first + lane], state[RangeOf(material, (group * Width) + lane)], BandWidth(material, state));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Gather(int element, double[] vector, double* local)
    {
        var unknowns = Model.UnknownsOf(element);
        for (int i = 0; i < unknowns.Length; i++)
        {
            local[i] = vector[unknowns[i]];
        }

        return unknowns.Length;
    }
}

/// <summary>The damage of four points in the committed and the trial state, ∂d/∂κ where they load, and their <see cref="BandScale.TensionShare"/>.</summary>
internal struct DamageLanes
{
    public Lanes Committed, Damage, Slope, TensionShare;
}
