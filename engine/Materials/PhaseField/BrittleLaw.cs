namespace Ual.Engine.Materials;

/// <summary>The two phase fields of Ambrosio and Tortorelli.</summary>
internal enum BrittleModel
{
    /// <summary>α = d: elastic up to the strength √(3 E G/(8 l)).</summary>
    At1,

    /// <summary>α = d²: damage grows from the start, and the strength is √(27 E G/(256 l)).</summary>
    At2,
}

/// <summary>Griffith's fracture, for a <see cref="PhaseField"/>, whose length sets the strength.</summary>
/// <param name="Model">How the crack's energy grows with the field.</param>
/// <param name="FractureEnergy">G, the energy of a unit area of crack.</param>
internal sealed record BrittleLaw(BrittleModel Model, double FractureEnergy) : SofteningLaw
{
    private const string NoCurve = "A brittle law has no curve of its own: its damage is a phase field.";

    /// <summary>Not defined, since it depends on the phase field's length.</summary>
    public override double Onset(double young) => throw new NotSupportedException(NoCurve);

    /// <summary>Not defined, since the damage is a field of its own.</summary>
    public override (double Damage, double Slope) Evaluate(double kappa, double young, double bandWidth) =>
        throw new NotSupportedException(NoCurve);

    internal override IEnumerable<string> Mistakes() => Rule.Positive("The fracture energy", FractureEnergy);
}
