using Ual.Engine.Elements;

namespace Ual.Engine.Materials;

/// <summary>
/// What a point of a crack band has been told of the cracks around it. It is fixed once the point cracks.
/// </summary>
/// <param name="Sway">The factor on its driver: under 1 where it is shielded by a crack beside it.</param>
/// <param name="Width">On a crack, its volume per area of that crack; otherwise zero.</param>
/// <param name="Traction">On a crack, gives from the strain the traction that it carries across, over E.</param>
internal readonly record struct BandTrack(double Sway, double Width, Tensor Traction)
{
    public const int Size = 8,
        PlaceOfSway = 0,
        PlaceOfWidth = 1,
        PlaceOfTraction = 2;

    // A point that the opening only shears stands for no area, but must break too. Its strength is as at the first
    // cosine between g and n, and its energy as at the second.
    private const double Steepest = 0.2,
        LeastArea = 0.05;

    public static BandTrack None => new(1, 0, default);

    /// <summary>That of a point which a unit opening along the normal n strains by sym(n⊗g).</summary>
    /// <param name="elasticity">Its material's.</param>
    /// <param name="normal">n.</param>
    /// <param name="g">g.</param>
    /// <param name="share">Its equivalent strain per Rankine's.</param>
    /// <param name="cracked">The share of the area that it opens which is new.</param>
    public static BandTrack Across(Elasticity elasticity, Vector normal, Vector g, double share, double cracked) =>
        new(
            1,
            1 / Math.Max(cracked * g.Dot(normal), LeastArea * g.Length),
            share
                / (elasticity.Young * Math.Max(g.Dot(normal), Steepest * g.Length))
                * elasticity.Stress(Tensor.Outer(normal, g))
        );

    /// <summary>The normal of its faces, which an opening must not press together however steep g is.</summary>
    public static Vector Facing(Vector normal, Vector g) =>
        g.Dot(normal) > Steepest * g.Length ? normal : (normal + g.Unit).Unit;

    /// <summary>The width that makes the law dissipate G_f, at the strength that the sway gives it.</summary>
    public double WidthIn(double element) => (Width > 0 ? Width : element) / (Sway * Sway);
}
