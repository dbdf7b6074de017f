namespace Ual.Engine.Meshes;

/// <summary>A circle in the xy plane that bounds a mesh; in a solid, the cylinder through its depth.</summary>
/// <param name="X">Its centre.</param>
/// <param name="Y">Its centre.</param>
/// <param name="Radius">Its radius.</param>
public sealed record Circle(double X, double Y, double Radius)
{
    // A mesher's round-off, as a share of the radius.
    private const double OnRim = 1e-6;

    // A mesh follows a circle by eight edges or more. A longer chord is a straight side that cuts it.
    private const double LongestChord = 0.8;

    /// <summary>Whether an edge or face follows the rim.</summary>
    internal bool Follows(Mesh mesh, ReadOnlySpan<int> corners)
    {
        List<(double X, double Y)> ends = [];
        foreach (int corner in corners)
        {
            var (x, y) = (mesh.PositionOf(corner)[0], mesh.PositionOf(corner)[1]);
            if (Math.Abs(double.Hypot(x - X, y - Y) - Radius) > OnRim * Radius)
            {
                return false;
            }

            ends.AddRange(ends.Exists(end => double.Hypot(end.X - x, end.Y - y) <= OnRim * Radius) ? [] : [(x, y)]);
        }

        return ends is [var one, var other] && double.Hypot(one.X - other.X, one.Y - other.Y) <= LongestChord * Radius;
    }

    /// <summary>Moves a position along its radius onto the rim.</summary>
    internal void Project(Span<double> position)
    {
        double scale = Radius / double.Hypot(position[0] - X, position[1] - Y);
        (position[0], position[1]) = (X + (scale * (position[0] - X)), Y + (scale * (position[1] - Y)));
    }
}
