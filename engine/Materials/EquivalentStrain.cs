namespace Ual.Engine.Materials;

/// <summary>A scalar measure of strain that equals the axial strain in uniaxial tension.</summary>
public abstract record EquivalentStrain
{
    private protected EquivalentStrain()
    {
    }

    /// <summary>The measure and its derivative, such that a change of strain δε changes it by derivative.Dot(δε).</summary>
    internal abstract double Evaluate(in Tensor strain, double poisson, out Tensor derivative);

    /// <summary>The measure alone, where that is cheaper.</summary>
    internal virtual double Evaluate(in Tensor strain, double poisson) => Evaluate(strain, poisson, out _);

    internal virtual IEnumerable<string> Mistakes() => [];
}
