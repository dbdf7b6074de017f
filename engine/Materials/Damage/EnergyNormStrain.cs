using System.Runtime.Intrinsics;
using Lanes = System.Runtime.Intrinsics.Vector256<double>;

namespace Ual.Engine.Materials;

/// <summary>The energy norm √(ε·Cε/E), which treats tension and compression alike.</summary>
internal sealed record EnergyNormStrain : EquivalentStrain
{
    internal override Lanes Evaluate(
        in TensorLanes strain,
        double poisson,
        bool differentiates,
        ref TensorLanes derivative
    )
    {
        // The stress over Young's modulus.
        derivative = strain;
        derivative.AddToDiagonal(poisson / (1 - (2 * poisson)) * strain.Trace);
        derivative.Scale(Vector256.Create(1 / (1 + poisson)));
        Lanes value = Vector256.Sqrt(TensorLanes.Ramp(derivative.Dot(strain)));
        derivative.Scale(TensorLanes.Reciprocal(value));
        return value;
    }
}
