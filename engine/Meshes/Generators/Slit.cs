using Ual.Engine.Elements;

namespace Ual.Engine.Meshes;

/// <summary>A straight crack of no width in the xy plane.</summary>
/// <param name="Name">The subject of a sentence about it.</param>
/// <param name="Mouth">One end.</param>
/// <param name="Tip">The other.</param>
internal sealed record Slit(string Name, Vector Mouth, Vector Tip)
{
    /// <summary>The distance from a point to the segment between two others.</summary>
    public static double Distance(Vector point, Vector start, Vector finish)
    {
        var along = finish - start;
        double share = along == default ? 0 : Math.Clamp((point - start).Dot(along) / along.Dot(along), 0, 1);
        return (point - start - (share * along)).Length;
    }

    public double DistanceTo(Vector point) => Distance(point, Mouth, Tip);

    /// <summary>Whether it passes through the segment between two points, clear of the ends of both.</summary>
    public bool Crosses(Vector start, Vector finish, double tolerance) =>
        Parts(Mouth, Tip, start, finish, tolerance) && Parts(start, finish, Mouth, Tip, tolerance);

    /// <summary>Whether the line through two points has two others on opposite sides.</summary>
    private static bool Parts(Vector start, Vector finish, Vector one, Vector other, double tolerance)
    {
        var along = finish - start;
        double first = along.Cross(one - start).Z,
            second = along.Cross(other - start).Z;
        return first * second < 0 && Math.Min(Math.Abs(first), Math.Abs(second)) > tolerance * along.Length;
    }
}
