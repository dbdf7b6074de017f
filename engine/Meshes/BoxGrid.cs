using Ual.Engine.Elements;

namespace Ual.Engine.Meshes;

/// <summary>The box around some points.</summary>
internal readonly record struct Box(Vector Low, Vector High)
{
    public double Size => (High - Low).Length;

    public static Box Around(Mesh mesh, ReadOnlySpan<int> nodes)
    {
        Vector low = Vector.From(mesh.PositionOf(nodes[0])),
            high = low;
        foreach (int node in nodes)
        {
            var (x, y, z) = Vector.From(mesh.PositionOf(node));
            (low, high) = (
                new(Math.Min(low.X, x), Math.Min(low.Y, y), Math.Min(low.Z, z)),
                new(Math.Max(high.X, x), Math.Max(high.Y, y), Math.Max(high.Z, z))
            );
        }

        return new(low, high);
    }

    public static Box Between(Vector one, Vector other) => new(Lesser(one, other), -1 * Lesser(-1 * one, -1 * other));

    /// <summary>Wider on each side by this share of its size.</summary>
    public Box Widened(double share) => Padded(share * Size);

    public Box Padded(double margin) =>
        new(Low - (margin * new Vector(1, 1, 1)), High + (margin * new Vector(1, 1, 1)));

    public Box With(Box other) => new(Between(Low, other.Low).Low, Between(High, other.High).High);

    /// <summary>What it shares with a box that it meets.</summary>
    public Box Within(Box other) => new(Between(Low, other.Low).High, Between(High, other.High).Low);

    public bool Meets(Box other) =>
        Low.X <= other.High.X
        && other.Low.X <= High.X
        && Low.Y <= other.High.Y
        && other.Low.Y <= High.Y
        && Low.Z <= other.High.Z
        && other.Low.Z <= High.Z;

    private static Vector Lesser(Vector one, Vector other) =>
        new(Math.Min(one.X, other.X), Math.Min(one.Y, other.Y), Math.Min(one.Z, other.Z));
}

/// <summary>Finds which of many boxes meet another, by a grid of about their mean size.</summary>
internal sealed class BoxGrid
{
    private readonly Box[] boxes;
    private readonly ILookup<(long, long, long), int> members;

    public BoxGrid(Box[] boxes)
    {
        // The root mean square, so that a few large boxes do not each fill a multitude of cells.
        (this.boxes, Spacing) = (
            boxes,
            boxes.Sum(box => box.Size * box.Size) is > 0 and double squares ? Math.Sqrt(squares / boxes.Length) : 1
        );
        Bounds = boxes.Length > 0 ? boxes.Aggregate((all, box) => all.With(box)) : default;
        members = boxes
            .Index()
            .SelectMany(box => CellsOf(box.Item), (box, cell) => (box.Index, cell))
            .ToLookup(entry => entry.cell, entry => entry.Index);
    }

    public Box Bounds { get; }

    public double Spacing { get; }

    /// <summary>Their indices, in ascending order. The box may be unbounded.</summary>
    public IEnumerable<int> Meeting(Box box)
    {
        if (!box.Meets(Bounds))
        {
            return [];
        }

        var inner = box.Within(Bounds);
        var cells = (1 / Spacing * (inner.High - inner.Low)) + new Vector(1, 1, 1);
        var near =
            cells.X * cells.Y * cells.Z <= boxes.Length
                ? CellsOf(inner).SelectMany(cell => members[cell])
                : Enumerable.Range(0, boxes.Length);
        return near.Where(index => boxes[index].Meets(box)).Distinct().Order();
    }

    private IEnumerable<(long, long, long)> CellsOf(Box box)
    {
        // Beyond this a double no longer counts in ones.
        const double farthest = 1e15;
        long Cell(double coordinate) => (long)Math.Clamp(Math.Floor(coordinate / Spacing), -farthest, farthest);
        for (long x = Cell(box.Low.X); x <= Cell(box.High.X); x++)
        {
            for (long y = Cell(box.Low.Y); y <= Cell(box.High.Y); y++)
            {
                for (long z = Cell(box.Low.Z); z <= Cell(box.High.Z); z++)
                {
                    yield return (x, y, z);
                }
            }
        }
    }
}
