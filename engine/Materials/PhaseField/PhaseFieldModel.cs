using System.Runtime.CompilerServices;
using Ual.Engine.Elements;

namespace Ual.Engine.Materials;

/// <summary>
/// A point of a phase field: σ = Cε − (1 − g) σ⁺, or g Cε if hybrid, with g′ ψ⁺ + G α′/(c₀ l) − ∇·(2 G l/c₀ ∇d) = 0
/// where d is within its bounds. Its state is d, the share of the stiffness that the solver has left it beside g, and
/// with a history field κ, the largest √(2ψ⁺/E) so far. Rankine's split has its <see cref="HeldSides"/> there.
/// </summary>
[SkipLocalsInit]
internal sealed class PhaseFieldModel : PointModel
{
    private const int D = 0,
        Kept = 1,
        Kappa = 2;

    // A point with this g has yet to show its crack's direction, as in AT2, which damages from the first load on.
    private const double TurnsAbove = 0.5;

    // A broken point that still bears compression is soft in some directions only. Newton's method copes with this
    // contrast.
    private const double MostKept = 1e-4;

    private readonly Elasticity elasticity;
    private readonly DrivingEnergy driving;
    private readonly CrackEnergy crack;
    private readonly CrackFaces faces;
    private readonly bool degradesAll,
        hasFaces,
        keepsHistory,
        hasHeldSides,
        hasFreeSides,
        isDrivenByAll;

    public PhaseFieldModel(PhaseField field, Material material, Confinement confinement)
    {
        (elasticity, crack) = (new(material, confinement), new(material, field.Length));
        driving = new(field.SplitOf(material), new(material, Confinement.Solid), isPlanar: confinement.Dimension < 3);
        (degradesAll, keepsHistory, hasFreeSides) = (
            field.DegradesAll(material),
            field.HistoryField,
            confinement.FreeSides
        );
        (faces, hasFaces) = (new(elasticity), field.HasFaces(material));
        hasHeldSides = field.SplitOf(material) == EnergySplit.Rankine && !field.IsConventional(material);
        isDrivenByAll = field.SplitOf(material) == EnergySplit.None && !hasFreeSides;

        // AT2 has its peak at d = ¼, and the others at their onset.
        double atPeak = material.Softening is BrittleLaw { Model: BrittleModel.At2 } ? 0.25 : 0;
        Bounds = new(
            2 * crack.Density,
            crack.Diffusion,
            IsIrreversible: !keepsHistory,
            Opening: Math.Sqrt(crack.Diffusion / material.Young),
            CrackingStrain: StrainHolding(atPeak)
        )
        {
            Crack = field.IsConventional(material) ? null : crack,
        };
    }

    public override int StateSize =>
        2 + (keepsHistory ? 1 : 0) + (hasHeldSides ? HeldSides.Size : 0) + (hasFaces ? CrackFaces.StateSize : 0);

    public override int SurfaceCount => keepsHistory ? 1 : 0;

    public override bool HasField => true;

    public override FieldBounds Bounds { get; }

    public override bool UnloadsLinearly => degradesAll && !hasFaces;

    // A history starts from the energy that just holds d at zero.
    public override void Start(Span<double> state) => state[Kappa..].Fill(keepsHistory ? StrainHolding(0) : 0);

    public override void Face(Vector normal, Span<double> state)
    {
        if (hasFaces)
        {
            CrackFaces.Set(normal, state);
        }
    }

    public override bool Stiffen(Span<double> state)
    {
        bool canStiffen = !degradesAll && state[Kept] == 0;
        state[Kept] = degradesAll ? 0 : MostKept;
        return canStiffen;
    }

    public override double DamageOf(ReadOnlySpan<double> state) => Math.Clamp(state[D], 0, 1);

    public override PointOutput Update(
        in PointInput input,
        ReadOnlySpan<double> old,
        Span<double> next,
        Span<Driver> drivers
    )
    {
        double d = next[D] = input.Field;
        next[Kept] = old[Kept];
        var (g, slope, _, _) = Degradation(d, old);
        Tensor effective = elasticity.Stress(input.Strain),
            tensile = effective;
        if (!isDrivenByAll)
        {
            tensile = DrivingStress(input.Strain);
        }

        double energy = tensile.Dot(input.Strain) / 2,
            equivalent = StrainOf(energy);
        if (keepsHistory)
        {
            drivers[0] = new(equivalent, equivalent > 0 ? 1 / (elasticity.Young * equivalent) * tensile : default);
            next[Kappa] = Math.Max(old[Kappa], equivalent);
            energy = Loads(equivalent, input, old) ? energy : EnergyOf(old[Kappa]);
        }

        var stress = degradesAll ? g * effective : effective - ((1 - g - old[Kept]) * tensile);
        var borne = hasFaces ? faces.Stress(input.Strain, old) : default;
        bool isShut = borne != default;
        stress += isShut ? (1 - g) * borne : default;
        if (hasHeldSides)
        {
            old[Kappa..].CopyTo(next[Kappa..]);
        }

        if (hasHeldSides && d > old[D])
        {
            double ratio = effective.Dot(input.Strain) / (2 * energy);
            SidesOf(old).After(crack.Degradation(d).Value, ratio).CopyTo(next[Kappa..]);
        }

        if (hasFaces && d > 0)
        {
            faces.Advance(input.Strain, mayTurn: d > old[D] && g > TurnsAbove, old, next);

            // A field that starts broken has no strain yet, and falls across its crack.
            if (CrackFaces.NormalOf(next) == default && input.FieldGradient != default)
            {
                Face(input.FieldGradient.Unit, next);
            }
        }

        return new(stress, stress.Dot(input.Strain) / 2)
        {
            Source = (slope * energy) + crack.Resistance(d),
            Drive = -slope * energy,
            Flux = crack.Diffusion * input.FieldGradient,
            EquivalentStrain = equivalent,
            IsLinear = !keepsHistory && !isShut && (degradesAll || d + old[Kept] == 0),
        };
    }

    /// <summary>
    /// Without its softening this is the matrix of a staggered pass, in which the stress does not see d change.
    /// </summary>
    public override void Tangent(
        in PointInput input,
        ReadOnlySpan<double> old,
        double softening,
        out PointTangent tangent
    )
    {
        var (g, slope, curvature, faster) = Degradation(input.Field, old);
        var tensile = DrivingStress(input.Strain);
        double energy = tensile.Dot(input.Strain) / 2;
        bool drives = !keepsHistory || Loads(StrainOf(energy), input, old);
        double hardening = (curvature * (drives ? energy : EnergyOf(old[Kappa]))) + crack.Hardening;
        if (degradesAll)
        {
            elasticity.Stiffness(g, out tangent.StressByStrain);
        }
        else
        {
            driving.Stiffness(input.Strain, 1 - g - old[Kept], out tangent.StressByStrain);
        }

        if (hasFaces)
        {
            faces.AddStiffness(input.Strain, old, 1 - g, ref tangent.StressByStrain);
        }

        tangent.StressByField = softening * faster * slope * (degradesAll ? Degraded(input.Strain, old) : tensile);
        tangent.SourceByStrain = drives ? slope * tensile : default;
        (tangent.SourceByField, tangent.FluxByGradient, tangent.FluxByField) = (
            hardening < 0 ? softening * hardening : hardening,
            crack.Diffusion,
            default
        );
    }

    /// <summary>The weight makes the growth of κ that of d in a uniform field.</summary>
    public override Surface SurfaceAt(ReadOnlySpan<double> state, double bandWidth, int surface)
    {
        var (_, slope, curvature) = crack.Degradation(state[D]);
        double stiffness = Bounds.Stiffness + Math.Max(curvature * EnergyOf(state[Kappa]), 0);
        return new(
            state[Kappa],
            FieldBounds.Weight * Math.Max(-slope, 0) * elasticity.Young * state[Kappa] / stiffness
        );
    }

    // Y = −g′ψ changes far less in a step than g does, or ψ.
    public override double Dissipated(
        in PointInput before,
        ReadOnlySpan<double> old,
        in PointInput after,
        ReadOnlySpan<double> next
    ) => (ReleaseRate(before.Strain, old, old[D]) + ReleaseRate(after.Strain, old, next[D])) / 2 * (next[D] - old[D]);

    private static bool Loads(double equivalent, in PointInput input, ReadOnlySpan<double> old) =>
        equivalent > old[Kappa] - input.LoadingMargin;

    private static HeldSides SidesOf(ReadOnlySpan<double> state) => HeldSides.Read(state[Kappa..]);

    /// <summary>
    /// g, the factor on ψ⁺ in the source with its derivative, and g′ as a multiple of that factor.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (double Value, double Slope, double Curvature, double Faster) Degradation(
        double d,
        ReadOnlySpan<double> state
    )
    {
        var (g, slope, curvature) = crack.Degradation(d);
        return hasHeldSides ? SidesOf(state).Degradation(g, slope, curvature) : (g, slope, curvature, 1);
    }

    private double ReleaseRate(in Tensor strain, ReadOnlySpan<double> state, double d)
    {
        var (_, slope, _, faster) = Degradation(d, state);
        return -faster
            * slope
            * Math.Max(0, (degradesAll ? Degraded(strain, state) : DrivingStress(strain)).Dot(strain) / 2);
    }

    /// <summary>The stress that a hybrid field degrades: all but what its crack's faces bear.</summary>
    private Tensor Degraded(in Tensor strain, ReadOnlySpan<double> state) =>
        hasFaces ? elasticity.Stress(strain) - faces.Stress(strain, state) : elasticity.Stress(strain);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Tensor DrivingStress(in Tensor strain) =>
        hasFreeSides ? elasticity.ThroughFreeAxes(driving.Stress(elasticity.Complete(strain))) : driving.Stress(strain);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double StrainOf(double energy) => energy > 0 ? Math.Sqrt(2 * energy / elasticity.Young) : 0;

    private double StrainHolding(double d) => StrainOf(crack.Resistance(d) / -crack.Degradation(d).Slope);

    private double EnergyOf(double strain) => elasticity.Young * strain * strain / 2;
}
