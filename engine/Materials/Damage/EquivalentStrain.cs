using Lanes = System.Runtime.Intrinsics.Vector256<double>;

namespace Ual.Engine.Materials;

/// <summary>A scalar measure of strain that equals the axial strain in uniaxial tension.</summary>
public abstract record EquivalentStrain
{
    private protected EquivalentStrain() { }

    /// <summary>
    /// The measure at four points. If it <paramref name="differentiates"/>, it also gives its derivative, such that a
    /// change of strain δε changes it by derivative.Dot(δε).
    /// </summary>
    internal abstract Lanes Evaluate(
        in TensorLanes strain,
        double poisson,
        bool differentiates,
        ref TensorLanes derivative
    );

    /// <summary>The same at one point.</summary>
    internal double Evaluate(in Tensor strain, double poisson, out Tensor derivative)
    {
        TensorLanes.Repeat(strain, out var lanes);
        TensorLanes derivatives = default;
        double value = Evaluate(lanes, poisson, differentiates: true, ref derivatives)[0];
        derivative = derivatives[0];
        return value;
    }

    internal virtual IEnumerable<string> Mistakes() => [];
}
