using System.Runtime.InteropServices;
using Ual.Engine.Elements;
using Ual.Engine.Materials;

namespace Ual.Engine.Assembly;

/// <summary>
/// Any shape with any model. For test functions v of the displacement and w of the nodal field, its weak form is
/// ∫ σ : ε(v) dV and ∫ Source w + Flux · ∇w dV. Its scratch is a <see cref="Header"/> and then the next state.
/// </summary>
internal sealed class GeneralBlock(ReferenceElement reference, Discretization model) : ContinuumBlock(reference, model)
{
    private const int HeaderSize = 2;

    private readonly PointGeometry geometry = new(reference, model.Problem.Domain());

    public override ElementSizes SizesOf(int element)
    {
        var material = Model.MaterialOf(element);
        return new(Points * material.SurfaceCount, StateSizeOf(material), HeaderSize + StateSizeOf(material), Points * geometry.Length);
    }

    public override void Measure(int element, Span<double> geometry) => this.geometry.Measure(element, geometry);

    public override void Residual(int element, double[] unknowns, MaterialPoints points, double[] elementForces)
    {
        var material = Model.MaterialOf(element);
        var old = Model.StateOf(element, points.Committed);
        int count = Model.UnknownsOf(element).Length, row = Model.FirstSurface[element];
        Span<double> local = Gather(element, unknowns, stackalloc double[count]), next = NextOf(element, points);
        Span<Variation> variations = stackalloc Variation[count];
        Span<Driver> drivers = stackalloc Driver[material.SurfaceCount];
        var forces = elementForces.AsSpan(Model.FirstUnknown[element], count);
        var header = new Header(Surplus: 0, IsLinear: true);
        forces.Clear();
        for (int point = 0; point < Points; point++)
        {
            double volume = Vary(element, point, variations);
            var input = InputAt(variations, local, BandWidth(material, old), points.LoadingMargin);
            var output = material.Update(input, old[RangeOf(material, point)], next[RangeOf(material, point)], drivers);
            for (int i = 0; i < count; i++)
            {
                forces[i] += volume * variations[i].Work(output.Stress, output.Source, output.Flux);
            }

            foreach (var driver in drivers)
            {
                points.Driver[row++] = driver.Value;
            }

            header = new(header.Surplus + (volume * (output.Stored - (output.Stress.Dot(input.Strain) / 2))), header.IsLinear && output.IsLinear);
        }

        HeaderOf(element, points) = header;
    }

    public override void Tangent(int element, double[] unknowns, MaterialPoints points, double softening, Span<double> matrix)
    {
        var material = Model.MaterialOf(element);
        var old = Model.StateOf(element, points.Committed);
        int count = Model.UnknownsOf(element).Length;
        var local = Gather(element, unknowns, stackalloc double[count]);
        Span<Variation> variations = stackalloc Variation[count];

        // An element that is linear in the trial state may be linearised at other unknowns, where it must not load either.
        double margin = HeaderOf(element, points).IsLinear ? PointInput.Frozen : points.LoadingMargin;
        matrix.Clear();
        for (int point = 0; point < Points; point++)
        {
            double volume = Vary(element, point, variations);
            var tangent = material.Tangent(InputAt(variations, local, BandWidth(material, old), margin), old[RangeOf(material, point)], softening);
            for (int column = 0; column < count; column++)
            {
                var (strain, field, gradient) = variations[column];
                var stress = tangent.StressByStrain.Times(strain) + (field * tangent.StressByField);
                double source = tangent.SourceByStrain.Dot(strain) + (field * tangent.SourceByField);
                var flux = (tangent.FluxByGradient * gradient) + (field * tangent.FluxByField);
                for (int row = 0; row < count; row++)
                {
                    matrix[(row * count) + column] += volume * variations[row].Work(stress, source, flux);
                }
            }
        }
    }

    public override Dependence DependenceOf(int element, MaterialPoints points, double softening) =>
        HeaderOf(element, points).IsLinear ? Dependence.Committed : Dependence.Unknowns;

    public override double Surplus(int element, MaterialPoints points) => HeaderOf(element, points).Surplus;

    public override void DriverRates(
        int element, double[] unknowns, MaterialPoints points, (double[] First, double[] Second) directions, Span<double> firstRates, Span<double> secondRates)
    {
        var material = Model.MaterialOf(element);
        var old = Model.StateOf(element, points.Committed);
        int count = Model.UnknownsOf(element).Length, row = 0;
        Span<double> local = Gather(element, unknowns, stackalloc double[count]), next = stackalloc double[material.StateSize];
        Span<double> first = Gather(element, directions.First, stackalloc double[count]), second = Gather(element, directions.Second, stackalloc double[count]);
        Span<Variation> variations = stackalloc Variation[count];
        Span<Driver> drivers = stackalloc Driver[material.SurfaceCount];
        for (int point = 0; point < Points; point++)
        {
            Vary(element, point, variations);
            material.Update(InputAt(variations, local, BandWidth(material, old), points.LoadingMargin), old[RangeOf(material, point)], next, drivers);
            Variation one = Variation.Sum(variations, first), two = Variation.Sum(variations, second);
            foreach (var driver in drivers)
            {
                firstRates[row] = one.Work(driver.ByStrain, driver.ByField, default);
                secondRates[row++] = two.Work(driver.ByStrain, driver.ByField, default);
            }
        }
    }

    protected override void Inputs(int element, double[] unknowns, MaterialState committed, double loadingMargin, Span<PointInput> inputs, Span<double> volumes)
    {
        int count = Model.UnknownsOf(element).Length;
        var local = Gather(element, unknowns, stackalloc double[count]);
        Span<Variation> variations = stackalloc Variation[count];
        for (int point = 0; point < Points; point++)
        {
            volumes[point] = Vary(element, point, variations);
            inputs[point] = InputAt(variations, local, BandWidth(Model.MaterialOf(element), Model.StateOf(element, committed)), loadingMargin);
        }
    }

    protected override void NextStates(int element, ReadOnlySpan<PointInput> inputs, MaterialPoints points, Span<double> state)
    {
        int first = RangeOf(Model.MaterialOf(element), 0).Start.Value;
        NextOf(element, points)[first..].CopyTo(state[first..]);
    }

    private static PointInput InputAt(ReadOnlySpan<Variation> variations, ReadOnlySpan<double> local, double bandWidth, double loadingMargin)
    {
        var (strain, field, gradient) = Variation.Sum(variations, local);
        return new(strain, field, gradient, bandWidth, loadingMargin);
    }

    /// <summary>Writes what a unit of each of the element's unknowns does at a point, and gives the point's volume.</summary>
    private double Vary(int element, int point, Span<Variation> variations) =>
        geometry.Vary(point, Model.Geometry.AsSpan(Model.FirstGeometry[element]), Model.MaterialOf(element).HasField, Model.ImposedStrains.Of(element), variations);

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
