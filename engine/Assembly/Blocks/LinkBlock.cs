using Ual.Engine.Elements;
using Ual.Engine.Materials;
using Ual.Engine.Meshes;
using Ual.Engine.Model;

namespace Ual.Engine.Assembly;

/// <summary>
/// The pieces of bars and the points of joints, which follow the mesh's elements. The scratch of each is its surplus,
/// whether it is linear, and its next state.
/// </summary>
internal sealed class LinkBlock : ElementBlock
{
    private const int Header = 2;

    private readonly Discretization model;
    private readonly (int Unknown, Tensor Strain)[][] terms;
    private readonly double[] gaps;

    public LinkBlock(Discretization model)
    {
        (this.model, Links) = (model, Link.AllOf(model.Problem));
        terms = Array.ConvertAll(Links, link =>
            link.Terms(model.Mesh.Dimension).Select(term => (model.Dofs[term.Dof], term.Strain)).ToArray()
        );
        gaps = Array.ConvertAll(Links, link => link is JointPoint point ? Math.Max(point.Gap, 0) : 0);
        foreach (var (load, amplitude) in model.Dofs.Amplitudes)
        {
            double[] strains = LinkStrains.Of(load, Links, model);
            for (int index = 0; index < strains.Length; index++)
            {
                terms[index] =
                    strains[index] == 0
                        ? terms[index]
                        : [.. terms[index], (amplitude, new(-strains[index], 0, 0, 0, 0, 0))];
            }
        }

        foreach (var (gauge, unknown) in model.Dofs.Cuts)
        {
            var (index, piece) = Links
                .OfType<BarPiece>()
                .Index()
                .Where(own => own.Item.Rebar == gauge.Rebar)
                .MinBy(own =>
                    Slit.Distance(Vector.From(gauge.Position), own.Item.Start.Position, own.Item.End.Position)
                );
            terms[index] = [.. terms[index], (unknown, new(1 / piece.Length, 0, 0, 0, 0, 0))];
        }
    }

    public Link[] Links { get; }

    public override ElementSizes SizesOf(int element) =>
        new(MaterialOf(element).SurfaceCount, MaterialOf(element).StateSize, Header + MaterialOf(element).StateSize, 0);

    public override void ListUnknowns(int element, List<int> unknowns) =>
        unknowns.AddRange(TermsOf(element).Select(term => term.Unknown));

    public override void Start(int element, Span<double> state) => MaterialOf(element).Start(state);

    public override double Adopt(int element, MaterialPoints points)
    {
        var state = model.StateOf(element, points.Old);
        for (
            int surface = 0, row = model.FirstSurface[element];
            surface < MaterialOf(element).SurfaceCount;
            surface++, row++
        )
        {
            (points.Threshold[row], points.Weight[row]) = MaterialOf(element).SurfaceAt(state, 0, surface);
        }

        return MaterialOf(element).DamageOf(state);
    }

    public override void Residual(int from, int to, double[] unknowns, MaterialPoints points, double[] elementForces)
    {
        for (int element = from; element < to; element++)
        {
            Residual(element, unknowns, points, elementForces);
        }
    }

    public override void Tangent(
        int element,
        double[] unknowns,
        MaterialPoints points,
        double softening,
        Span<double> matrix
    )
    {
        MaterialOf(element)
            .Tangent(
                InputOf(element, unknowns, points.LoadingMargin),
                model.StateOf(element, points.Old),
                softening,
                out var tangent
            );
        var own = TermsOf(element);
        for (int column = 0; column < own.Length; column++)
        {
            var stress = LinkOf(element).Volume * tangent.StressByStrain.Times(own[column].Strain);
            for (int row = 0; row < own.Length; row++)
            {
                matrix[(row * own.Length) + column] = stress.Dot(own[row].Strain);
            }
        }
    }

    public override bool IsLinear(int element, MaterialPoints points) => ScratchOf(element, points)[1] > 0;

    public override void DriverRates(
        int element,
        double[] unknowns,
        MaterialPoints points,
        (double[] First, double[] Second) directions,
        Span<double> firstRates,
        Span<double> secondRates
    )
    {
        Span<Driver> drivers = stackalloc Driver[MaterialOf(element).SurfaceCount];
        MaterialOf(element)
            .Drive(InputOf(element, unknowns, points.LoadingMargin), model.StateOf(element, points.Old), drivers);
        Tensor first = StrainOf(element, directions.First),
            second = StrainOf(element, directions.Second);
        for (int surface = 0; surface < drivers.Length; surface++)
        {
            (firstRates[surface], secondRates[surface]) = (
                drivers[surface].ByStrain.Dot(first),
                drivers[surface].ByStrain.Dot(second)
            );
        }
    }

    public override void Advance(int element, double[] unknowns, MaterialPoints points, Span<double> state) =>
        ScratchOf(element, points)[Header..].CopyTo(state);

    public override void Dissipate(
        int element,
        double[] unknowns,
        MaterialPoints points,
        double[] earlierUnknowns,
        MaterialState earlier,
        ref LostWork sum
    )
    {
        ReadOnlySpan<double> old = model.StateOf(element, earlier),
            next = ScratchOf(element, points)[Header..];
        if (!old.SequenceEqual(next))
        {
            PointInput before = InputOf(element, earlierUnknowns, PointInput.Frozen),
                after = InputOf(element, unknowns, points.LoadingMargin);
            sum.Dissipated += LinkOf(element).Volume * MaterialOf(element).Dissipated(before, old, after, next);
        }
    }

    public override double Surplus(int element, MaterialPoints points) => ScratchOf(element, points)[0];

    /// <summary>
    /// The strain, response and damage of a link, counted from the first, in a converged state. It changes nothing.
    /// </summary>
    public (Tensor Strain, PointOutput Output, double Damage) ValuesOf(
        int link,
        double[] unknowns,
        MaterialState committed
    )
    {
        int element = model.Mesh.ElementCount + link;
        var (material, input) = (MaterialOf(element), InputOf(element, unknowns, PointInput.Frozen));
        var state = model.StateOf(element, committed);
        return (
            input.Strain,
            material.Update(
                input,
                state,
                stackalloc double[material.StateSize],
                stackalloc Driver[material.SurfaceCount]
            ),
            material.DamageOf(state)
        );
    }

    private void Residual(int element, double[] unknowns, MaterialPoints points, double[] elementForces)
    {
        var input = InputOf(element, unknowns, points.LoadingMargin);
        var scratch = ScratchOf(element, points);
        Span<Driver> drivers = stackalloc Driver[MaterialOf(element).SurfaceCount];
        var output = MaterialOf(element).Update(input, model.StateOf(element, points.Old), scratch[Header..], drivers);
        double volume = LinkOf(element).Volume;
        (scratch[0], scratch[1]) = (
            volume
                * (
                    output.Stored
                    - (
                        (output.Stress.Dot(input.Strain) - (output.Stress.Xx * gaps[element - model.Mesh.ElementCount]))
                        / 2
                    )
                ),
            output.IsLinear ? 1 : 0
        );
        for (int surface = 0; surface < drivers.Length; surface++)
        {
            points.Driver[model.FirstSurface[element] + surface] = drivers[surface].Value;
        }

        int place = model.FirstUnknown[element];
        foreach (var (_, strain) in TermsOf(element))
        {
            elementForces[place++] = volume * output.Stress.Dot(strain);
        }
    }

    private Link LinkOf(int element) => Links[element - model.Mesh.ElementCount];

    private PointModel MaterialOf(int element) => LinkOf(element).Model;

    private (int Unknown, Tensor Strain)[] TermsOf(int element) => terms[element - model.Mesh.ElementCount];

    private Span<double> ScratchOf(int element, MaterialPoints points) =>
        points.Scratch.AsSpan(model.FirstScratch[element]..model.FirstScratch[element + 1]);

    private PointInput InputOf(int element, double[] unknowns, double loadingMargin) =>
        new(
            StrainOf(element, unknowns) + new Tensor(gaps[element - model.Mesh.ElementCount], 0, 0, 0, 0, 0),
            0,
            default,
            0,
            loadingMargin
        );

    private Tensor StrainOf(int element, double[] unknowns)
    {
        Tensor sum = default;
        foreach (var (unknown, strain) in TermsOf(element))
        {
            sum += unknowns[unknown] * strain;
        }

        return sum;
    }
}
