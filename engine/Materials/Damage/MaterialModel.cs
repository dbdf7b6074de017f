using System.Runtime.CompilerServices;

namespace Ual.Engine.Materials;

/// <summary>A material reduced to the dimension of a mesh, with its constants worked out.</summary>
internal sealed class MaterialModel
{
    // A point keeps this share of its stiffness, so that a broken specimen's tangent stays regular.
    private const double LeastStiffness = 1e-9;

    private readonly double damageFactor, damageCap;

    /// <param name="material">The material.</param>
    /// <param name="dimension">The dimension of the mesh.</param>
    /// <param name="freeSides">Whether the stress vanishes along the other axes; otherwise the strain does.</param>
    /// <param name="ignoreLateralStrain">Leaves the strain along those axes out of the equivalent strain.</param>
    public MaterialModel(Material material, int dimension, bool freeSides, bool ignoreLateralStrain)
    {
        (Young, Poisson) = (material.Young, material.Poisson);
        (Law, Measure) = (material.Softening, material.EquivalentStrain);
        Gradient = Law is null ? null : material.Gradient;
        Onset = Law?.Onset(Young) ?? double.PositiveInfinity;
        Shear = Young / (2 + (2 * Poisson));
        double lame = 2 * Shear * Poisson / (1 - (2 * Poisson));
        double lateral = freeSides ? -lame / ((2 * Shear) + ((3 - dimension) * lame)) : 0;
        Lame = lame * (1 + ((3 - dimension) * lateral));
        LateralStress = freeSides ? 0 : lame;
        LateralStrain = ignoreLateralStrain && dimension == 2 ? 0 : lateral;
        damageFactor = material.DamageLimit == DamageLimit.Multiply ? material.MaxDamage : 1;
        damageCap = Math.Min(material.MaxDamage, 1 - LeastStiffness);
    }

    public double Young { get; }

    public double Poisson { get; }

    public double Shear { get; }

    /// <summary>Lamé's λ, reduced so that σ = λ tr(ε) I + 2μ ε holds within the mesh's dimensions.</summary>
    public double Lame { get; }

    /// <summary>The strain along each missing axis, per trace of the strain within the mesh.</summary>
    public double LateralStrain { get; }

    /// <summary>The same for the undamaged stress.</summary>
    public double LateralStress { get; }

    /// <summary>κ₀, infinite for an elastic material.</summary>
    public double Onset { get; }

    public SofteningLaw? Law { get; }

    public EquivalentStrain Measure { get; }

    public Gradient? Gradient { get; }

    /// <summary>Damage and its derivative, within d_max.</summary>
    public (double Damage, double Slope) Damage(double history, double bandWidth)
    {
        if (Law is null || history < Onset)
        {
            return (0, 0);
        }

        var (damage, slope) = Law.Evaluate(history, Young, bandWidth);
        damage = history == Onset ? 0 : Math.Max(damageFactor * damage, 0);
        return damage < damageCap ? (damage, damageFactor * slope) : (damageCap, 0);
    }

    /// <summary>
    /// The stress that a point loses, as a share of its strength, per unit growth of its history.
    /// It says how much that growth matters, and is zero once the point cannot damage further.
    /// </summary>
    public double Sensitivity(double history, double bandWidth)
    {
        if (Law is null)
        {
            return 0;
        }

        var (damage, slope) = Damage(history, bandWidth);
        double ahead = (Damage(1.1 * history, bandWidth).Damage - damage) / (0.1 * history);
        if (Math.Max(slope, ahead) > 0)
        {
            return Math.Max(slope, ahead) * history / Onset;
        }

        // A tabulated law may pause and then go on; its points must not be leapt over.
        return Damage(1e6 * history, bandWidth).Damage > damage + 1e-9 ? 1 / history : 0;
    }

    /// <summary>The equivalent strain of a strain within the mesh's dimensions.</summary>
    public double Equivalent(in Tensor strain, int dimension)
    {
        double lateral = LateralStrain * strain.Trace;
        return Measure.Evaluate(strain with { Yy = dimension < 2 ? lateral : strain.Yy, Zz = dimension < 3 ? lateral : strain.Zz }, Poisson, out _);
    }

    /// <summary>Y = ½ ε·Cε of a strain within the mesh's dimensions.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Energy(in Tensor strain) => (Lame / 2 * strain.Trace * strain.Trace) + (Shear * strain.Dot(strain));
}
