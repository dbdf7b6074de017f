namespace Ual.Engine.Materials;

/// <summary>
/// The closed set of what a <see cref="Material"/> can be. Models are built from kinds alone, and <see cref="Of"/> is
/// the one place that says which parts go together, so a mix that no model serves is never built.
/// </summary>
internal abstract record MaterialKind
{
    private MaterialKind() { }

    public static MaterialKind Of(Material material) =>
        (material.Behaviour, material.Softening) switch
        {
            (null or CrackClosure, null) => new Elastic(),
            (CrackClosure or Cdpm2, _) or (_, MazarsConcreteLaw) when material.NeverCloses => new Refused(
                "The cracks of `closingInCompression`, `cdpm2` and `mazarsConcrete` always close; drop `neverClosing`."
            ),
            (VonMisesPlasticity flow, null) => new Plastic(flow),
            (VonMisesPlasticity, _) => new Refused(
                "A material that yields cannot take a softening law too; drop one of them."
            ),
            (PhaseField field, _) => PhaseFieldOf(field, material),
            (_, BrittleLaw) => new Refused(
                "`at1` and `at2` are laws of a phase field. Add `phaseField l` to the material, with its length l."
            ),
            (_, CrackBandLaw) when material.Gradient is not null => new Refused(
                "A crack-band law is already scaled by the element size and cannot take a gradient length too; "
                    + "drop one of them."
            ),
            (Cdpm2 model, CrackBandLaw tension) when HasOwnMeasures(material) => new Concrete(model, tension),
            (Cdpm2, CrackBandLaw) => new Refused(
                "`cdpm2` has its own measures of strain and damage; drop `drivenBy` and `scaledDamage`."
            ),
            (Cdpm2, _) => new Refused(
                "`cdpm2` needs for its tension `bilinearCrack`, `linearCrack`, `exponentialCrack` or `hordijkCrack`."
            ),
            (null, MazarsConcreteLaw law) when HasOwnMeasures(material) && material.Gradient?.Localizing is null =>
                new Mazars(law),
            (_, MazarsConcreteLaw) => new Refused(
                "`mazarsConcrete` takes `gradient` and `maxDamage`, but no other strain, scaling or behaviour. "
                    + "For cracks that close, use `cdpm2`."
            ),
            (CrackClosure, { } and not CrackBandLaw) => new Damage(Closure.Split),
            (var closure, { }) => new Damage(
                closure is CrackClosure || material.ClosesUnasked ? Closure.Faces : Closure.None
            ),
            _ => new Elastic(),
        };

    public PointModel ModelOf(Material material, Confinement confinement) =>
        this switch
        {
            Elastic or Damage { Closure: Closure.None } => new DamageModel(material, confinement),
            Damage { Closure: Closure.Faces } => new FacedDamageModel(material, confinement),
            Damage => new ClosingDamageModel(material, confinement),
            Mazars kind => kind.Law.ModelOf(material, confinement),
            Fracture kind => kind.Field.ModelOf(material, confinement),
            Plastic kind => kind.Flow.ModelOf(material, confinement),
            Concrete kind => new Cdpm2Model(kind.Model, kind.Tension, material, confinement),
            _ => throw new InputException([.. material.Mistakes()]),
        };

    private static bool HasOwnMeasures(Material material) =>
        material is { EquivalentStrain: MazarsStrain, DamageLimit: DamageLimit.Cap };

    private static MaterialKind PhaseFieldOf(PhaseField field, Material material) =>
        material switch
        {
            _ when double.IsNaN(field.Length) => new Refused(
                "The phase field has no length. `splitBy`, `hybrid` and `historyField` go with `phaseField l`."
            ),
            { Softening: CrackBandLaw { Curve: CohesiveCurve.Bilinear } } => new Refused(
                "A phase field cannot follow the corner of `bilinearCrack`. Use `hordijkCrack`, which lies close to it."
            ),
            { Softening: not (BrittleLaw or CrackBandLaw) } => new Refused(
                "A phase field needs a law with a fracture energy: "
                    + "`at1`, `at2`, `linearCrack`, `exponentialCrack` or `hordijkCrack`."
            ),
            { Gradient: not null } => new Refused(
                "A phase field has its own length and cannot take a gradient length too; drop one of them."
            ),
            _ when (material.EquivalentStrain, field.SplitOf(material))
                    is
                        (MazarsStrain, _)
                        or
                        (RankineStrain, EnergySplit.Rankine)
                        or
                        (EnergyNormStrain, EnergySplit.None) => new Fracture(field),
            _ => new Refused(
                "A phase field is driven by its split of the energy, not by an equivalent strain. "
                    + "Drop `drivenBy`, and choose with `splitBy`."
            ),
        };

    public sealed record Elastic : MaterialKind;

    /// <summary>Scalar damage: local, as a crack band, or with a gradient.</summary>
    public sealed record Damage(Closure Closure) : MaterialKind;

    public sealed record Mazars(MazarsConcreteLaw Law) : MaterialKind;

    public sealed record Fracture(PhaseField Field) : MaterialKind;

    public sealed record Plastic(VonMisesPlasticity Flow) : MaterialKind;

    public sealed record Concrete(Cdpm2 Model, CrackBandLaw Tension) : MaterialKind;

    /// <summary>Parts that do not go together.</summary>
    public sealed record Refused(string Reason) : MaterialKind;
}

/// <summary>What damage leaves to a point that is pressed.</summary>
internal enum Closure
{
    None,

    /// <summary>What its <see cref="CrackFaces"/> bear.</summary>
    Faces,

    /// <summary>The compressive part of its stress.</summary>
    Split,
}
