namespace Ual.Engine.Materials;

/// <summary>Mazars' measure: the norm of the positive principal strains.</summary>
public sealed record MazarsStrain : EquivalentStrain
{
    internal override double Evaluate(in Tensor strain, double poisson, out Tensor derivative)
    {
        var positive = PositivePart(strain);
        double value = Math.Sqrt(positive.Dot(positive));
        derivative = value > 0 ? 1 / value * positive : default;
        return value;
    }

    internal override double Evaluate(in Tensor strain, double poisson)
    {
        if (strain.Yz != 0 || strain.Xz != 0)
        {
            return Evaluate(strain, poisson, out _);
        }

        double mean = (strain.Xx + strain.Yy) / 2, half = (strain.Xx - strain.Yy) / 2;
        double radius = Math.Sqrt((half * half) + (strain.Xy * strain.Xy));
        double major = Ramp(mean + radius), minor = Ramp(mean - radius), across = Ramp(strain.Zz);
        return Math.Sqrt((major * major) + (minor * minor) + (across * across));
    }

    private static Tensor PositivePart(in Tensor strain)
    {
        if (strain.Yz == 0 && strain.Xz == 0)
        {
            var (mean, radius, cosine, sine) = Principal.MohrCircle(strain);
            double major = Ramp(mean + radius), minor = Ramp(mean - radius);
            double centre = (major + minor) / 2, spread = (major - minor) / 2;
            return new(centre + (spread * cosine), centre - (spread * cosine), Ramp(strain.Zz), spread * sine, 0, 0);
        }

        var principal = new Principal(strain);
        return (Ramp(principal.First) * principal.FirstAxis)
            + (Ramp(principal.Second) * principal.SecondAxis)
            + (Ramp(principal.Third) * principal.ThirdAxis);
    }

    private static double Ramp(double value) => (value + Math.Abs(value)) / 2;
}
