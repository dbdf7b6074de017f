using System.Runtime.CompilerServices;
using Ual.Engine.Elements;

namespace Ual.Engine.Materials;

/// <summary>
/// ψ⁺ of an <see cref="EnergySplit"/>, by its derivatives. It is of second degree in the strain, so ψ⁺ = ½ σ⁺ : ε.
/// </summary>
/// <param name="split">The split.</param>
/// <param name="solid">Hooke's law in three dimensions.</param>
/// <param name="isPlanar">Whether z is always a principal axis.</param>
[SkipLocalsInit]
internal sealed class DrivingEnergy(EnergySplit split, Elasticity solid, bool isPlanar)
{
    private readonly double bulk = solid.Lame + (2 * solid.Shear / 3);

    /// <summary>σ⁺, the derivative of ψ⁺.</summary>
    public Tensor Stress(in Tensor strain)
    {
        switch (split)
        {
            case EnergySplit.Spectral:
                return (solid.Lame * Ramp(strain.Trace) * Tensor.Identity) + (2 * solid.Shear * PositivePart(strain));
            case EnergySplit.Volumetric:
                return solid.Stress(strain) + (bulk * Ramp(-strain.Trace) * Tensor.Identity);
            case EnergySplit.Rankine:
                var principal = new Principal(solid.Stress(strain));
                return Ramp(principal.First) / solid.Young * solid.Stress(principal.FirstAxis);
            default:
                return solid.Stress(strain);
        }
    }

    /// <summary>The derivative of Cε − loss × σ⁺, for the splits that degrade σ⁺ alone.</summary>
    public void Stiffness(in Tensor strain, double loss, out Stiffness stiffness)
    {
        if (split == EnergySplit.Volumetric)
        {
            solid.Stiffness(1 - loss, out stiffness);
            stiffness.Add(loss * bulk * Step(-strain.Trace) * Tensor.Identity, Tensor.Identity);
            return;
        }

        solid.Stiffness(1, out stiffness);
        stiffness.Add(-loss * solid.Lame * Step(strain.Trace) * Tensor.Identity, Tensor.Identity);
        if (isPlanar)
        {
            AddPlanarProjection(ref stiffness, -2 * solid.Shear * loss, strain);
        }
        else
        {
            AddProjection(ref stiffness, -2 * solid.Shear * loss, new(strain));
        }
    }

    private static double Ramp(double value) => value > 0 ? value : 0;

    private static double Step(double value) =>
        value > 0 ? 1
        : value < 0 ? 0
        : 0.5;

    /// <summary>The share of a shear between two principal axes that is positive.</summary>
    private static double Share(double one, double other) =>
        one == other ? Step(one) : (Ramp(one) + Ramp(other)) / (Math.Abs(one) + Math.Abs(other));

    /// <summary>The centre and radius of Mohr's circle.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (double Centre, double Radius) Circle(in Tensor strain) =>
        (
            (strain.Xx + strain.Yy) / 2,
            Math.Sqrt(((strain.Xx - strain.Yy) * (strain.Xx - strain.Yy) / 4) + (strain.Xy * strain.Xy))
        );

    /// <summary>The part of a strain in the plane, less the same strain in all of its directions.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Tensor InPlane(in Tensor strain, double less) =>
        new(strain.Xx - less, strain.Yy - less, 0, strain.Xy, 0, 0);

    /// <summary>Adds a multiple of the derivative of <see cref="PositivePart"/>.</summary>
    private static void AddProjection(ref Stiffness stiffness, double factor, in Principal strain)
    {
        ReadOnlySpan<double> values = [strain.First, strain.Second, strain.Third];
        ReadOnlySpan<Vector> axes =
        [
            strain.FirstAxis.Direction(),
            strain.SecondAxis.Direction(),
            strain.ThirdAxis.Direction(),
        ];
        for (int i = 0; i < 3; i++)
        {
            for (int j = i; j < 3; j++)
            {
                var component = Tensor.Outer(axes[i], axes[j]);
                stiffness.Add((i == j ? 1 : 2) * factor * Share(values[i], values[j]) * component, component);
            }
        }
    }

    /// <summary>The same without the shears across the plane, in a fifth of the time.</summary>
    private static void AddPlanarProjection(ref Stiffness stiffness, double factor, in Tensor strain)
    {
        var (centre, radius) = Circle(strain);
        double share = Share(centre + radius, centre - radius);
        stiffness[0] += default(Tensor) with { Xx = factor * share };
        stiffness[1] += default(Tensor) with { Yy = factor * share };
        stiffness[2] += default(Tensor) with { Zz = factor * Step(strain.Zz) };
        stiffness[3] += default(Tensor) with { Xy = factor * share };
        if (Math.Abs(centre) < radius)
        {
            Tensor major = 0.5 / radius * InPlane(strain, centre - radius),
                minor = -0.5 / radius * InPlane(strain, centre + radius);
            stiffness.Add(factor * (1 - share) * major, major);
            stiffness.Add(-factor * share * minor, minor);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Tensor PositivePart(in Tensor strain)
    {
        if (!isPlanar)
        {
            var principal = new Principal(strain);
            return (Ramp(principal.First) * principal.FirstAxis)
                + (Ramp(principal.Second) * principal.SecondAxis)
                + (Ramp(principal.Third) * principal.ThirdAxis);
        }

        var (centre, radius) = Circle(strain);
        var inPlane =
            centre >= radius ? strain
            : centre <= -radius ? default
            : (centre + radius) / (2 * radius) * InPlane(strain, centre - radius);
        return inPlane with { Zz = Ramp(strain.Zz) };
    }
}
