using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Lanes = System.Runtime.Intrinsics.Vector256<double>;

namespace Ual.Engine.Materials;

/// <summary>What holds a point along the axes that the mesh leaves out.</summary>
/// <param name="Dimension">The dimension of the mesh.</param>
/// <param name="FreeSides">Whether the stress vanishes along the other axes; otherwise the strain there is
/// given.</param>
/// <param name="IgnoresLateralStrain">Leaves the strain across a free plate out of the equivalent strain.</param>
internal readonly record struct Confinement(int Dimension, bool FreeSides, bool IgnoresLateralStrain = false)
{
    public static Confinement Solid => new(3, false);

    /// <summary>One along each free axis.</summary>
    public Tensor FreeAxes => FreeSides ? new(0, Dimension < 2 ? 1 : 0, 1, 0, 0, 0) : default;
}

/// <summary>Hooke's law, with free sides in closed form.</summary>
internal sealed class Elasticity
{
    private readonly Confinement confinement;
    private readonly Tensor heldAxes;
    private readonly Stiffness whole;

    public Elasticity(Material material, Confinement confinement)
    {
        (Young, Poisson, this.confinement) = (material.Young, material.Poisson, confinement);
        Shear = Young / (2 + (2 * Poisson));
        int missing = 3 - confinement.Dimension;
        double lame = 2 * Shear * Poisson / (1 - (2 * Poisson));
        double lateral = confinement.FreeSides ? -lame / ((2 * Shear) + (missing * lame)) : 0;
        Lame = lame * (1 + (missing * lateral));
        LateralStrain = confinement is { IgnoresLateralStrain: true, Dimension: 2 } ? 0 : lateral;
        heldAxes = Tensor.Identity - confinement.FreeAxes;
        Stiffness(1, out whole);
    }

    public double Young { get; }

    public double Poisson { get; }

    public double Shear { get; }

    /// <summary>Lamé's λ, reduced so that σ = λ tr(ε) I + 2μ ε holds along the axes that are not free.</summary>
    public double Lame { get; }

    /// <summary>The strain along each free axis, per trace of the strain along the others.</summary>
    public double LateralStrain { get; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Tensor Stress(in Tensor strain)
    {
        var held = Held(strain);
        return (Lame * held.Trace * heldAxes) + (2 * Shear * held);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Stress(in TensorLanes strain, out TensorLanes stress)
    {
        Lanes pressure = Lame * HeldTrace(strain);
        double twiceShear = 2 * Shear;
        stress.Xx = pressure + (twiceShear * strain.Xx);
        stress.Yy = heldAxes.Yy * (pressure + (twiceShear * strain.Yy));
        stress.Zz = heldAxes.Zz * (pressure + (twiceShear * strain.Zz));
        stress.Xy = twiceShear * strain.Xy;
        stress.Yz = twiceShear * strain.Yz;
        stress.Xz = twiceShear * strain.Xz;
    }

    /// <summary>The strain of a stress.</summary>
    public Tensor Strain(in Tensor stress) =>
        1 / Young * (((1 + Poisson) * stress) - (Poisson * stress.Trace * Tensor.Identity));

    /// <summary>½ ε·Cε.</summary>
    public double Energy(in Tensor strain)
    {
        var held = Held(strain);
        return (Lame / 2 * held.Trace * held.Trace) + (Shear * held.Dot(held));
    }

    /// <summary>A multiple of C.</summary>
    public Stiffness Stiffness(double factor)
    {
        Stiffness(factor, out var stiffness);
        return stiffness;
    }

    /// <summary>The same in place, which saves a copy.</summary>
    public void Stiffness(double factor, out Stiffness stiffness)
    {
        Unsafe.SkipInit(out stiffness);
        double shear = 2 * Shear * factor,
            lame = factor * Lame,
            y = heldAxes.Yy,
            z = heldAxes.Zz;
        stiffness[0] = new(shear + lame, y * lame, z * lame, 0, 0, 0);
        stiffness[1] = new(y * lame, y * (shear + lame), y * z * lame, 0, 0, 0);
        stiffness[2] = new(z * lame, y * z * lame, z * (shear + lame), 0, 0, 0);
        stiffness[3] = new(0, 0, 0, shear, 0, 0);
        stiffness[4] = new(0, 0, 0, 0, shear, 0);
        stiffness[5] = new(0, 0, 0, 0, 0, shear);
    }

    public void Stiffness(in Lanes factor, out StiffnessLanes stiffness)
    {
        Unsafe.SkipInit(out stiffness);
        var entries = MemoryMarshal.Cast<Tensor, double>(whole);
        var scaled = MemoryMarshal.Cast<TensorLanes, Lanes>((Span<TensorLanes>)stiffness);
        for (int i = 0; i < scaled.Length; i++)
        {
            scaled[i] = entries[i] * factor;
        }
    }

    /// <summary>The strain with its components along the free axes filled in.</summary>
    public Tensor Complete(in Tensor strain)
    {
        var held = Held(strain);
        return confinement.FreeSides ? held + (LateralStrain * held.Trace * confinement.FreeAxes) : held;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref readonly TensorLanes Complete(in TensorLanes strain, ref TensorLanes room)
    {
        if (!confinement.FreeSides)
        {
            return ref strain;
        }

        bool isBar = confinement.Dimension == 1;
        room.Zz = LateralStrain * (isBar ? strain.Xx : strain.Xx + strain.Yy);
        room.Xx = strain.Xx;
        room.Yy = isBar ? room.Zz : strain.Yy;
        room.Xy = strain.Xy;
        room.Yz = strain.Yz;
        room.Xz = strain.Xz;
        return ref room;
    }

    /// <summary>Turns a derivative by the complete strain into one by the given strain.</summary>
    public Tensor ThroughFreeAxes(in Tensor derivative) =>
        confinement.FreeSides
            ? Held(derivative) + (LateralStrain * derivative.Dot(confinement.FreeAxes) * heldAxes)
            : derivative;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void ThroughFreeAxes(ref TensorLanes derivative)
    {
        if (!confinement.FreeSides)
        {
            return;
        }

        derivative.AddToDiagonal(
            LateralStrain * (((1 - heldAxes.Yy) * derivative.Yy) + ((1 - heldAxes.Zz) * derivative.Zz))
        );
        derivative.Yy *= heldAxes.Yy;
        derivative.Zz *= heldAxes.Zz;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Lanes HeldTrace(in TensorLanes tensor) => tensor.Xx + (heldAxes.Yy * tensor.Yy) + (heldAxes.Zz * tensor.Zz);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Tensor Held(in Tensor tensor) => tensor with { Yy = heldAxes.Yy * tensor.Yy, Zz = heldAxes.Zz * tensor.Zz };
}
