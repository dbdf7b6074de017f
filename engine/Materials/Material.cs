namespace Ual.Engine.Materials;

/// <summary>
/// An isotropic material, as a script writes it and case.json stores it. Its parts make it one
/// <see cref="MaterialKind"/>.
/// </summary>
/// <param name="Young">Young's modulus.</param>
/// <param name="Poisson">Poisson's ratio.</param>
public sealed record Material(double Young, double Poisson)
{
    /// <summary>How damage grows with the history; none for a purely elastic material.</summary>
    public SofteningLaw? Softening { get; init; }

    /// <summary>The scalar measure of strain that drives damage.</summary>
    /// <remarks>
    /// Unless given it is Mazars', but Rankine's for a crack band, whose law is of tension and must crush nothing.
    /// </remarks>
    public EquivalentStrain EquivalentStrain
    {
        get =>
            field
            ?? (this is { HasBand: true, Behaviour: null or CrackClosure } ? new RankineStrain() : new MazarsStrain());
        init;
    }

    /// <summary>The gradient regularisation; none for local damage.</summary>
    public Gradient? Gradient { get; init; }

    /// <summary>The largest damage, d_max.</summary>
    public double MaxDamage { get; init; } = 1;

    /// <summary>How <see cref="MaxDamage"/> limits the law's damage.</summary>
    public DamageLimit DamageLimit { get; init; } = DamageLimit.Cap;

    /// <summary>Scales a crack band as other codes do, which dissipates G_f only in uniaxial stress.</summary>
    public bool ConventionalBand { get; init; }

    /// <summary>Lets the faces of its cracks pass through each other.</summary>
    public bool NeverCloses { get; init; }

    /// <summary>Another model of its stress, such as cracks that close.</summary>
    public Behaviour? Behaviour { get; init; }

    // A default that is spelled out makes no other material.
    private (
        double,
        double,
        SofteningLaw?,
        EquivalentStrain,
        Gradient?,
        double,
        DamageLimit,
        bool,
        bool,
        Behaviour?
    ) Parts =>
        (
            Young,
            Poisson,
            Softening,
            EquivalentStrain,
            Gradient,
            MaxDamage,
            DamageLimit,
            ConventionalBand,
            NeverCloses,
            Behaviour
        );

    /// <inheritdoc/>
    public bool Equals(Material? other) => other is not null && Parts.Equals(other.Parts);

    /// <inheritdoc/>
    public override int GetHashCode() => Parts.GetHashCode();

    /// <summary>What is wrong with the values, if anything.</summary>
    public IEnumerable<string> Mistakes() =>
        [
            .. Rule.Positive("Young's modulus", Young),
            .. Rule.Require(Poisson is > -1 and < 0.5, "Poisson's ratio", "above -1 and below 0.5", Poisson),
            .. Rule.Require(
                MaxDamage is > 0 and <= 1,
                "The largest damage (d_max)",
                "above 0 and at most 1",
                MaxDamage
            ),
            .. Softening?.Mistakes() ?? [],
            .. EquivalentStrain.Mistakes(),
            .. Gradient?.Mistakes() ?? [],
            .. Kind is MaterialKind.Refused refused ? [refused.Reason] : Behaviour?.Mistakes(this) ?? [],
        ];

    internal MaterialKind Kind => MaterialKind.Of(this);

    /// <summary>Whether its law is scaled by the size of each element.</summary>
    internal bool HasBand => Softening is CrackBandLaw && Behaviour is not PhaseField;

    /// <summary>Whether its cracks bear when they are pressed.</summary>
    internal bool ClosesUnasked => !NeverCloses && !ConventionalBand;

    /// <summary>Whether it softens with nothing to fix the width of its crack, or its energy.</summary>
    internal bool IsLocal => this is { Gradient: null, Softening: not (null or CrackBandLaw or BrittleLaw) };

    /// <summary>The length over which it smears a crack.</summary>
    internal double? Length => (Behaviour as PhaseField)?.Length ?? Gradient?.Length;

    // F# has no `with` for these records, and copying them field by field would lose any that is added.
    internal Material With(SofteningLaw law) => this with { Softening = law };

    internal Material With(EquivalentStrain strain) => this with { EquivalentStrain = strain };

    internal Material With(Behaviour behaviour) => this with { Behaviour = behaviour };

    internal Material With(double maxDamage, DamageLimit limit) =>
        this with
        {
            MaxDamage = maxDamage,
            DamageLimit = limit,
        };

    internal Material WithConventionalBand() => this with { ConventionalBand = true };

    internal Material WithClosure(bool closes) => this with { NeverCloses = !closes };

    internal Material WithGradient(Gradient? gradient) => this with { Gradient = gradient };

    internal PointModel ModelFor(Confinement confinement) => Kind.ModelOf(this, confinement);
}

/// <summary>The two readings of d_max.</summary>
public enum DamageLimit
{
    /// <summary>d = min(law, d_max), as in the paper's text.</summary>
    Cap,

    /// <summary>d = d_max × law, as in its authors' code.</summary>
    Multiply,
}
