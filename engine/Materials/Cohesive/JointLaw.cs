namespace Ual.Engine.Materials;

/// <summary>What holds the two faces of a joint together.</summary>
public enum Bond
{
    /// <summary>A cohesive law, until it has softened.</summary>
    Cohesive,

    /// <summary>Nothing: the faces only bear on each other.</summary>
    Contact,

    /// <summary>They never part.</summary>
    Perfect,
}

/// <summary>The traction between the faces of a joint. When pressed they bear in full, whatever the damage.</summary>
/// <param name="Bond">What holds them together.</param>
public sealed record JointLaw(Bond Bond)
{
    // The default stiffness, as a multiple of that of a neighbouring layer of elements.
    private const double Stiffer = 50,
        StifferIfPerfect = 1e4;

    // The elastic opening at the strength is at most this share of the one that would snap back.
    private const double ShareOfSoftest = 0.1;

    /// <summary>Of a cohesive bond: the curve, strength and energy of pure opening.</summary>
    public CrackBandLaw? Opening { get; init; }

    /// <summary>The strength in pure sliding. Unless given it is that of opening times √(G_II/G_I).</summary>
    public double? ShearStrength { get; init; }

    /// <summary>
    /// G_II, the energy of pure sliding. Unless given it is that of opening times the square of the strengths' ratio.
    /// </summary>
    public double? ShearEnergy { get; init; }

    /// <summary>η of Benzeggagh and Kenane's mixing of the two modes.</summary>
    public double Exponent { get; init; } = 2;

    /// <summary>Coulomb's coefficient, which acts on the damaged share of the joint.</summary>
    public double Friction { get; init; }

    /// <summary>
    /// The traction per jump of the sound joint. Unless given, it is far above that of the elements beside it.
    /// </summary>
    public double? Stiffness { get; init; }

    /// <summary>The curve of pure sliding.</summary>
    internal CrackBandLaw? Sliding =>
        Opening is null
            ? null
            : Opening with
            {
                Strength = ShearStrength
                    ?? Opening.Strength * Math.Sqrt((ShearEnergy ?? Opening.FractureEnergy) / Opening.FractureEnergy),
                FractureEnergy = ShearEnergy
                    ?? Opening.FractureEnergy * Math.Pow((ShearStrength ?? Opening.Strength) / Opening.Strength, 2),
            };

    /// <summary>Under this stiffness the joint itself would snap back.</summary>
    private double Softest =>
        Opening is null || Sliding is null ? 0 : 1 / Math.Min(Opening.WidestBand(1), Sliding.WidestBand(1));

    /// <summary>What is wrong with the values, if anything.</summary>
    public IEnumerable<string> Mistakes()
    {
        string[] own =
        [
            .. Opening?.Mistakes() ?? [],
            .. Opening is null == (Bond == Bond.Cohesive)
                ? ["A cohesive joint, and no other, takes a curve of opening such as `linearCrack`."]
                : (string[])[],
            .. Rule.Positive("The shear strength of a joint", ShearStrength ?? 1),
            .. Rule.Positive("The shear energy of a joint", ShearEnergy ?? 1),
            .. Rule.Between("The exponent of a joint", Exponent, 0.5, 10),
            .. Rule.NotNegative("The friction of a joint", Friction),
            .. Rule.Positive("The stiffness of a joint", Stiffness ?? 1),
        ];
        return own.Length > 0 || Stiffness is not { } given
            ? own
            : Rule.Require(
                given > Softest,
                "The stiffness of a joint",
                FormattableString.Invariant($"above {Softest:G4} for its strength and energy"),
                given
            );
    }

    /// <summary>The model beside elements of this depth and this modulus.</summary>
    internal PointModel ModelFor(double depth, double young, bool isSlit = false)
    {
        double stiffness = Stiffness
            ?? Math.Max((Bond == Bond.Perfect ? StifferIfPerfect : Stiffer) * young / depth, Softest / ShareOfSoftest);
        return Bond == Bond.Contact && Friction == 0
            ? new Bearing(stiffness, startsShut: !isSlit)
            : new JointModel(this, stiffness, depth);
    }
}
