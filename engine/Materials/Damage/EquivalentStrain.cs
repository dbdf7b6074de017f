using System.Runtime.Intrinsics;

namespace Ual.Engine.Materials;

/// <summary>A scalar measure of strain that equals the axial strain in uniaxial tension.</summary>
public abstract record EquivalentStrain
{
    private protected EquivalentStrain()
    {
    }

    /// <summary>The measure and its derivative, such that a change of strain δε changes it by derivative.Dot(δε).</summary>
    internal abstract double Evaluate(in Tensor strain, double poisson, out Tensor derivative);

    /// <summary>The same at four points at once. An override is only for speed.</summary>
    internal virtual Vector256<double> Evaluate(in TensorLanes strain, double poisson, out TensorLanes derivative)
    {
        var values = Vector256<double>.Zero;
        derivative = default;
        for (int lane = 0; lane < TensorLanes.Count; lane++)
        {
            values = values.WithElement(lane, Evaluate(strain[lane], poisson, out var one));
            derivative[lane] = one;
        }

        return values;
    }

    /// <summary>The measure alone, which is all that a residual needs.</summary>
    internal virtual Vector256<double> Evaluate(in TensorLanes strain, double poisson) => Evaluate(strain, poisson, out _);

    internal virtual IEnumerable<string> Mistakes() => [];
}
