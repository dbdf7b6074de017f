using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Ual.Engine.Materials;

/// <summary>
/// Keeps the crack of Rankine's split at G where its sides are held. A point then stores only ρ times the energy that
/// drives it. So its compliance 1/g − 1 grows 1/ρ times as fast, with the ρ of the last step, while the same stress
/// drives it as before. All zeros are the sound state.
/// </summary>
/// <param name="Nominal">1/g − 1 at the last step.</param>
/// <param name="Added">What the compliance then was beyond that.</param>
/// <param name="Excess">1/ρ − 1.</param>
internal readonly record struct HeldSides(double Nominal, double Added, double Excess)
{
    public const int Size = 3;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static HeldSides Read(ReadOnlySpan<double> state) => MemoryMarshal.Cast<double, HeldSides>(state)[0];

    public void CopyTo(Span<double> state) => MemoryMarshal.Cast<double, HeldSides>(state)[0] = this;

    /// <summary>Turns g and its derivatives into those of a point in this state.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (double Value, double Slope, double Curvature, double Faster) Degradation(
        double g,
        double slope,
        double curvature
    )
    {
        // A refined element's point may have less damage than the one whose state it took.
        double excess = g * (1 + (0.999 * Nominal)) > 1 && Nominal > 0 ? Added / Nominal : Excess;
        double offset = Added - (excess * (1 + Nominal)),
            inverse = 1 / (1 + excess + (offset * g)),
            square = inverse * inverse;
        return (g * inverse, slope * square, (curvature - (2 * offset * slope * slope * inverse)) * square, 1 + excess);
    }

    /// <summary>
    /// After a step to this nominal g. A ρ above 1 is left alone, since a point that made up for it would snap back.
    /// </summary>
    public HeldSides After(double g, double ratio) =>
        new((1 / g) - 1, (1 / Degradation(g, 0, 0).Value) - (1 / g), ratio is > 0 and < 1 ? (1 / ratio) - 1 : 0);
}
