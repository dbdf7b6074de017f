using Ual.Engine.Elements;

namespace Ual.Engine.Formats;

/// <summary>A rigid placement: where the origin goes, and which way the axes then point.</summary>
internal sealed record AbaqusFrame(Vector Origin, Vector X, Vector Y, Vector Z)
{
    public static AbaqusFrame Identity { get; } = new(default, new(1, 0, 0), new(0, 1, 0), new(0, 0, 1));

    public Vector Place(Vector local) => Origin + (local.X * X) + (local.Y * Y) + (local.Z * Z);

    /// <summary>
    /// Reads the data of *INSTANCE: a translation, and then a rotation about the line between two points.
    /// </summary>
    public static AbaqusFrame OfInstance(AbaqusDeck deck)
    {
        var moved = deck.NextData() ? Identity with { Origin = LastVector(deck.Line) } : Identity;
        if (!deck.NextData())
        {
            return moved;
        }

        Vector from = ReadVector(deck.Line),
            to = ReadVector(deck.Line);
        double halfTurns = deck.Line.Here.Number("the angle of rotation", deck.Line.Field()) / 180;
        deck.Line.EndLine("two points and an angle");
        if (halfTurns == 0)
        {
            return moved;
        }

        // In half turns a right angle is exact, and the result is the same on every system.
        var (sine, cosine) = double.SinCosPi(halfTurns);
        var axis = Unit(to - from, deck.Line.Here);
        Vector Turn(Vector v) => (cosine * v) + (sine * axis.Cross(v)) + ((1 - cosine) * axis.Dot(v) * axis);
        return new(from + Turn(moved.Origin - from), Turn(moved.X), Turn(moved.Y), Turn(moved.Z));
    }

    /// <summary>
    /// Reads the data of *SYSTEM: an origin, a point on the x axis and a point in the xy plane, each optional.
    /// </summary>
    public static AbaqusFrame OfSystem(AbaqusDeck deck)
    {
        var origin = deck.NextData() ? ReadVector(deck.Line) : default;
        if (deck.Line.Rest is [] or ['*', ..])
        {
            return Identity with { Origin = origin };
        }

        var source = deck.Line.Here;
        var along = LastVector(deck.Line) - origin;
        bool tilted = deck.NextData();
        var z = tilted ? Unit(along.Cross(LastVector(deck.Line) - origin), source) : Identity.Z;
        var x = Unit(tilted ? along : along with { Z = 0 }, source);
        return new(origin, x, z.Cross(x), z);
    }

    /// <summary>Three fields, of which an empty or missing one is zero.</summary>
    public static Vector ReadVector(LineReader line)
    {
        double Next() => line.Field() is { IsEmpty: false } field ? line.Here.Number("a coordinate", field) : 0;
        return new(Next(), Next(), Next());
    }

    private static Vector LastVector(LineReader line)
    {
        var vector = ReadVector(line);
        line.EndLine("x, y and z");
        return vector;
    }

    private static Vector Unit(Vector direction, Location source) =>
        direction.Length is > 0 and < double.PositiveInfinity and var length
            ? new(direction.X / length, direction.Y / length, direction.Z / length)
            : throw source.Error("these points give no direction. Move them apart.");
}
