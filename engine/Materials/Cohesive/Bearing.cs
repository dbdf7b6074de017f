namespace Ual.Engine.Materials;

/// <summary>
/// Faces that only bear on each other, without friction. As in <see cref="JointModel"/>, ε_xx is their opening.
/// </summary>
/// <param name="stiffness">The pressure per penetration.</param>
/// <param name="startsShut">Whether faces that just touch count as pressed, as they must where they hold a part in
/// place.</param>
internal sealed class Bearing(double stiffness, bool startsShut) : PointModel
{
    // Faces that hold a part in place keep this share of their stiffness in the Jacobian when they are apart.
    private readonly double apart = startsShut ? 1e-11 * stiffness : 0;

    public override int StateSize => 0;

    public override int SurfaceCount => 0;

    public override bool UnloadsLinearly => false;

    public override bool DriversOutlastCommit => true;

    public override Surface SurfaceAt(ReadOnlySpan<double> state, double bandWidth, int surface) => default;

    public override PointOutput Update(
        in PointInput input,
        ReadOnlySpan<double> old,
        Span<double> next,
        Span<Driver> drivers
    )
    {
        double pressure = stiffness * Math.Min(input.Strain.Xx, 0);
        return new(new(pressure, 0, 0, 0, 0, 0), pressure * input.Strain.Xx / 2) { IsLinear = !IsShut(input) };
    }

    public override void Tangent(
        in PointInput input,
        ReadOnlySpan<double> old,
        double softening,
        out PointTangent tangent
    )
    {
        tangent = default;
        tangent.StressByStrain[0] = new(IsShut(input) ? stiffness : apart, 0, 0, 0, 0, 0);
    }

    public override double Dissipated(
        in PointInput before,
        ReadOnlySpan<double> old,
        in PointInput after,
        ReadOnlySpan<double> next
    ) => 0;

    private bool IsShut(in PointInput input) => input.Strain.Xx < 0 || (startsShut && input.Strain.Xx == 0);
}
