namespace Ual.Engine.Materials;

/// <summary>
/// Plane or uniaxial stress for an isotropic model that knows only three dimensions: iterates on the lateral strain.
/// </summary>
internal sealed class FreeSides(PointModel solid, Tensor freeAxes) : PointModel
{
    // Far below any tolerance on equilibrium, so that the iteration leaves no noise in the residual.
    private const double Tolerance = 1e-13;
    private const int MostIterations = 60;

    public override int StateSize => solid.StateSize;

    public override int SurfaceCount => solid.SurfaceCount;

    public override bool HasField => solid.HasField;

    public override FieldBounds? Bounds => solid.Bounds;

    public override bool Flows => solid.Flows;

    public override bool HasPotential => solid.HasPotential;

    public override bool NeedsBandWidth => solid.NeedsBandWidth;

    public override bool UnloadsLinearly => solid.UnloadsLinearly;

    /// <summary>The model as it is where no side is free.</summary>
    public static PointModel Around(PointModel solid, Confinement confinement) =>
        confinement.FreeSides ? new FreeSides(solid, confinement.FreeAxes) : solid;

    public override void Start(Span<double> state) => solid.Start(state);

    public override Surface SurfaceAt(ReadOnlySpan<double> state, double bandWidth, int surface) =>
        solid.SurfaceAt(state, bandWidth, surface);

    public override bool Stiffen(Span<double> state) => solid.Stiffen(state);

    public override double DamageOf(ReadOnlySpan<double> state) => solid.DamageOf(state);

    public override PointOutput Update(
        in PointInput input,
        ReadOnlySpan<double> old,
        Span<double> next,
        Span<Driver> drivers
    )
    {
        var relaxed = Relax(input, old);
        var output = solid.Update(relaxed, old, next, drivers);
        if (drivers.IsEmpty)
        {
            return output;
        }

        solid.Tangent(relaxed, old, 1, out var tangent);
        var (byStrain, byField) = LateralRates(tangent);
        foreach (ref var driver in drivers)
        {
            double byLateral = driver.ByStrain.Dot(freeAxes);
            driver = new(
                driver.Value,
                driver.ByStrain + (byLateral * byStrain),
                driver.ByField + (byLateral * byField)
            );
        }

        return output;
    }

    public override void Tangent(
        in PointInput input,
        ReadOnlySpan<double> old,
        double softening,
        out PointTangent tangent
    )
    {
        solid.Tangent(Relax(input, old), old, softening, out tangent);
        var (byStrain, byField) = LateralRates(tangent);
        var stressByLateral = tangent.StressByStrain.Times(freeAxes);
        double sourceByLateral = tangent.SourceByStrain.Dot(freeAxes);
        tangent.StressByStrain.Add(stressByLateral, byStrain);
        tangent.StressByField += byField * stressByLateral;
        tangent.SourceByStrain += sourceByLateral * byStrain;
        tangent.SourceByField += sourceByLateral * byField;
    }

    public override double Dissipated(
        in PointInput before,
        ReadOnlySpan<double> old,
        in PointInput after,
        ReadOnlySpan<double> next
    ) => solid.Dissipated(Converged(before, old), old, Converged(after, next), next);

    public override double Circulated(
        in PointInput before,
        ReadOnlySpan<double> old,
        in PointInput after,
        ReadOnlySpan<double> next
    ) => solid.Circulated(Converged(before, old), old, Converged(after, next), next);

    public override double Turned(
        in PointInput before,
        ReadOnlySpan<double> old,
        in PointInput after,
        ReadOnlySpan<double> next
    ) => solid.Flows ? solid.Turned(Converged(before, old), old, Converged(after, next), next) : 0;

    private PointInput Converged(in PointInput input, ReadOnlySpan<double> state) =>
        Relax(input with { LoadingMargin = PointInput.Frozen }, state);

    /// <summary>How the lateral strain must follow the strain and the field for the sides to stay free.</summary>
    private (Tensor ByStrain, double ByField) LateralRates(in PointTangent tangent)
    {
        var byStrain = tangent.StressByStrain.Along(freeAxes);
        double compliance = -1 / byStrain.Dot(freeAxes);
        return (compliance * byStrain, compliance * tangent.StressByField.Dot(freeAxes));
    }

    /// <summary>
    /// Newton's method from the elastic solution, which bisects where it would leave the bracket found so far.
    /// </summary>
    private PointInput Relax(in PointInput input, ReadOnlySpan<double> old)
    {
        Span<double> next = stackalloc double[StateSize];
        Span<Driver> drivers = stackalloc Driver[SurfaceCount];
        double lateral = 0,
            low = double.NegativeInfinity,
            high = double.PositiveInfinity,
            scale = 0;
        for (int iteration = 0; ; iteration++)
        {
            bool predicts = iteration == 0;
            var guess = input with
            {
                Strain = input.Strain + (lateral * freeAxes),
                LoadingMargin = predicts ? PointInput.Frozen : input.LoadingMargin,
            };
            var stress = solid.Update(guess, old, next, drivers).Stress;
            double excess = stress.Dot(freeAxes);
            scale = Math.Max(scale, Math.Sqrt(stress.Dot(stress)));
            if (!predicts && (!(Math.Abs(excess) > Tolerance * scale) || iteration == MostIterations))
            {
                return guess;
            }

            (low, high) =
                predicts ? (low, high)
                : excess < 0 ? (lateral, high)
                : (low, lateral);
            solid.Tangent(guess, old, 1, out var tangent);
            lateral -= excess / tangent.StressByStrain.Along(freeAxes).Dot(freeAxes);
            lateral = (lateral > low && lateral < high) || double.IsInfinity(high - low) ? lateral : (low + high) / 2;
        }
    }
}
