using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Ual.Engine.Elements;
using Ual.Engine.Materials;

namespace Ual.Engine.Assembly;

/// <summary>
/// Any shape with any model. For test functions v of the displacement and w of the nodal field, its weak form is
/// ∫ σ : ε(v) dV and ∫ Source w + Flux · ∇w dV. Its scratch is a <see cref="Header"/> and then the next state.
/// </summary>
[SkipLocalsInit]
internal sealed class GeneralBlock(ReferenceElement reference, Discretization model) : ContinuumBlock(reference, model)
{
    private const int HeaderSize = 2;

    private readonly PointGeometry geometry = new(reference, model.Problem.Domain());

    public override ElementSizes SizesOf(int element)
    {
        var material = Model.MaterialOf(element);
        return new(Points * material.SurfaceCount, StateSizeOf(material), HeaderSize + StateSizeOf(material), geometry.Length);
    }

    public override void Measure(int element, Span<double> geometry) => this.geometry.Measure(element, geometry);

    public override void Residual(int element, double[] unknowns, MaterialPoints points, double[] elementForces)
    {
        var material = Model.MaterialOf(element);
        var old = Model.StateOf(element, points.Committed);
        var kinematics = KinematicsOf(element);
        int count = Model.UnknownsOf(element).Length, row = Model.FirstSurface[element];
        Span<double> local = Gather(element, unknowns, stackalloc double[count]), next = NextOf(element, points), drives = stackalloc double[Points];
        Span<PointInput> inputs = stackalloc PointInput[Points];
        Span<Conjugates> conjugates = stackalloc Conjugates[Points];
        Span<Driver> drivers = stackalloc Driver[material.SurfaceCount];
        var header = new Header(Surplus: 0, IsLinear: true);
        kinematics.Inputs(local, BandWidth(material, old), points.LoadingMargin, inputs);
        for (int point = 0, size = material.StateSize, own = RangeOf(material, 0).Start.Value; point < inputs.Length; point++, own += size)
        {
            ref readonly var input = ref inputs[point];
            var output = material.Update(input, old.Slice(own, size), next.Slice(own, size), drivers);
            double volume = kinematics.VolumeAt(point);
            conjugates[point] = kinematics.Conjugate(point, output.Stress, output.Source, output.Flux);
            drives[point] = volume * output.Drive;
            foreach (ref readonly var driver in drivers)
            {
                points.Driver[row++] = driver.Value;
            }

            header = new(header.Surplus + (volume * (output.Stored - (output.Stress.Dot(input.Strain) / 2))), header.IsLinear && output.IsLinear);
        }

        kinematics.Integrate(conjugates, elementForces.AsSpan(Model.FirstUnknown[element], count), stride: 1);
        HeaderOf(element, points) = header;
        if (points.Drives.Length > 0)
        {
            kinematics.ShareAmongCorners(drives, points.Drives.AsSpan(Model.FirstUnknown[element] + kinematics.FirstField));
        }
    }

    public override void Tangent(int element, double[] unknowns, MaterialPoints points, double softening, Span<double> matrix)
    {
        var material = Model.MaterialOf(element);
        var old = Model.StateOf(element, points.Committed);
        var kinematics = KinematicsOf(element);
        var local = Gather(element, unknowns, stackalloc double[Model.UnknownsOf(element).Length]);
        Span<Conjugates> changes = stackalloc Conjugates[Points * ElementKinematics.TangentSize];
        Span<PointInput> inputs = stackalloc PointInput[Points];

        // An element that is linear in the trial state may be linearised at other unknowns, where it must not load either.
        double margin = DependenceOf(element, points, softening) == Dependence.Committed ? PointInput.Frozen : points.LoadingMargin;
        kinematics.Inputs(local, BandWidth(material, old), margin, inputs);
        for (int point = 0; point < Points; point++)
        {
            material.Tangent(inputs[point], old[RangeOf(material, point)], softening, out var tangent);
            kinematics.Differentiate(point, tangent, changes[(point * ElementKinematics.TangentSize)..]);
        }

        kinematics.Jacobian(changes, matrix);
    }

    public override Dependence DependenceOf(int element, MaterialPoints points, double softening) =>
        HeaderOf(element, points).IsLinear && !points.FieldMoves[element] ? Dependence.Committed : Dependence.Unknowns;

    public override double Surplus(int element, MaterialPoints points) => HeaderOf(element, points).Surplus;

    public override void DriverRates(
        int element, double[] unknowns, MaterialPoints points, (double[] First, double[] Second) directions, Span<double> firstRates, Span<double> secondRates)
    {
        var material = Model.MaterialOf(element);
        var old = Model.StateOf(element, points.Committed);
        var kinematics = KinematicsOf(element);
        int count = Model.UnknownsOf(element).Length, row = 0;
        Span<double> local = Gather(element, unknowns, stackalloc double[count]);
        Span<double> first = Gather(element, directions.First, stackalloc double[count]), second = Gather(element, directions.Second, stackalloc double[count]);
        Span<Driver> drivers = stackalloc Driver[material.SurfaceCount];
        Span<PointInput> inputs = stackalloc PointInput[Points];
        kinematics.Inputs(local, BandWidth(material, old), points.LoadingMargin, inputs);
        for (int point = 0; point < Points; point++)
        {
            material.Drive(inputs[point], old[RangeOf(material, point)], drivers);
            Variation one = kinematics.At(point, first), two = kinematics.At(point, second);
            foreach (var driver in drivers)
            {
                firstRates[row] = driver.ByStrain.Dot(one.Strain) + (driver.ByField * one.Field);
                secondRates[row++] = driver.ByStrain.Dot(two.Strain) + (driver.ByField * two.Field);
            }
        }
    }

    /// <summary>The rates of the residuals of the element's field along two directions, each in the place of its unknown.</summary>
    public void FieldRates(
        int element, double[] unknowns, MaterialPoints points, (double[] First, double[] Second) directions, Span<double> firstRates, Span<double> secondRates)
    {
        var material = Model.MaterialOf(element);
        var old = Model.StateOf(element, points.Committed);
        var kinematics = KinematicsOf(element);
        int count = firstRates.Length;
        Span<double> local = Gather(element, unknowns, stackalloc double[count]);
        Span<double> first = Gather(element, directions.First, stackalloc double[count]), second = Gather(element, directions.Second, stackalloc double[count]);
        Span<PointInput> inputs = stackalloc PointInput[Points];
        kinematics.Inputs(local, 0, points.LoadingMargin, inputs);
        firstRates.Clear();
        secondRates.Clear();
        for (int point = 0; point < Points; point++)
        {
            material.Tangent(inputs[point], old[RangeOf(material, point)], 1, out var tangent);
            Vector256<double> one = Response(tangent, kinematics.At(point, first)), two = Response(tangent, kinematics.At(point, second));
            for (int corner = 0; corner < geometry.Corners; corner++)
            {
                var function = kinematics.VolumeAt(point) * kinematics.CornerAt(point, corner);
                firstRates[kinematics.FirstField + corner] += Vector256.Dot(function, one);
                secondRates[kinematics.FirstField + corner] += Vector256.Dot(function, two);
            }
        }

        static Vector256<double> Response(in PointTangent tangent, in Variation change)
        {
            var (x, y, z) = (tangent.FluxByGradient * change.FieldGradient) + (change.Field * tangent.FluxByField);
            return Vector256.Create(x, y, z, tangent.SourceByStrain.Dot(change.Strain) + (change.Field * tangent.SourceByField));
        }
    }

    /// <summary>Adds each corner's residual without strain, per unit rise of the whole field and of that corner alone.</summary>
    public void AddFieldStiffness(int element, FieldBounds bounds, double[] uniform, double[] single)
    {
        var kinematics = KinematicsOf(element);
        for (int point = 0; point < Points; point++)
        {
            for (int corner = 0; corner < geometry.Corners; corner++)
            {
                int unknown = Model.UnknownsOf(element)[kinematics.FirstField + corner];
                Vector256<double> function = kinematics.CornerAt(point, corner), gradient = function.WithElement(3, 0);
                double local = kinematics.VolumeAt(point) * bounds.Stiffness * function[3];
                uniform[unknown] += local;
                single[unknown] += local + (kinematics.VolumeAt(point) * bounds.Diffusion * Vector256.Dot(gradient, gradient));
            }
        }
    }

    protected override void Inputs(int element, double[] unknowns, MaterialState committed, double loadingMargin, Span<PointInput> inputs, Span<double> volumes)
    {
        var kinematics = KinematicsOf(element);
        var local = Gather(element, unknowns, stackalloc double[Model.UnknownsOf(element).Length]);
        kinematics.Inputs(local, BandWidth(Model.MaterialOf(element), Model.StateOf(element, committed)), loadingMargin, inputs[..Points]);
        for (int point = 0; point < Points; point++)
        {
            volumes[point] = kinematics.VolumeAt(point);
        }
    }

    protected override void NextStates(int element, ReadOnlySpan<PointInput> inputs, MaterialPoints points, Span<double> state)
    {
        int first = RangeOf(Model.MaterialOf(element), 0).Start.Value;
        NextOf(element, points)[first..].CopyTo(state[first..]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ElementKinematics KinematicsOf(int element) =>
        new(geometry, Model.Geometry.AsSpan(Model.FirstGeometry[element], geometry.Length), Model.MaterialOf(element).HasField, Model.ImposedStrains.Of(element));

    private Span<double> Gather(int element, double[] vector, Span<double> local)
    {
        var unknowns = Model.UnknownsOf(element);
        for (int i = 0; i < local.Length; i++)
        {
            local[i] = vector[unknowns[i]];
        }

        return local;
    }

    private ref Header HeaderOf(int element, MaterialPoints points) =>
        ref MemoryMarshal.Cast<double, Header>(points.Scratch.AsSpan(Model.FirstScratch[element], HeaderSize))[0];

    private Span<double> NextOf(int element, MaterialPoints points) =>
        points.Scratch.AsSpan((Model.FirstScratch[element] + HeaderSize)..Model.FirstScratch[element + 1]);

    /// <summary>What the last residual found of the whole element.</summary>
    private readonly record struct Header(double Surplus, bool IsLinear);
}
