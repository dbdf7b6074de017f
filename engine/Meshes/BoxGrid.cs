using Ual.Engine.Elements;

namespace Ual.Engine.Meshes;

/// <summary>The box around some points.</summary>
internal readonly record struct Box(Vector Low, Vector High)
{
    public double Size => (High - Low).Length;

    public static Box Around(Mesh mesh, ReadOnlySpan<int> nodes)
    {
        Vector low = Vector.From(mesh.PositionOf(nodes[0])), high = low;
        foreach (int node in nodes)
        {
            var (x, y, z) = Vector.From(mesh.PositionOf(node));
            (low, high) = (new(Math.Min(low.X, x), Math.Min(low.Y, y), Math.Min(low.Z, z)), new(Math.Max(high.X, x), Math.Max(high.Y, y), Math.Max(high.Z, z)));
        }

        return new(low, high);
    }

    /// <summary>Wider on each side by this share of its size.</summary>
    public Box Widened(double share) => new(Low - (share * Size * new Vector(1, 1, 1)), High + (share * Size * new Vector(1, 1, 1)));

    public bool Meets(Box other) =>
        Low.X <= other.High.X && other.Low.X <= High.X && Low.Y <= other.High.Y && other.Low.Y <= High.Y && Low.Z <= other.High.Z && other.Low.Z <= High.Z;
}

/// <summary>Finds which of many boxes meet another, by a grid of about their mean size.</summary>
internal sealed class BoxGrid
{
    private readonly Box[] boxes;
    private readonly double spacing;
    private readonly ILookup<(long, long, long), int> members;

    public BoxGrid(Box[] boxes)
    {
        // The root mean square, so that a few large boxes do not each fill a multitude of cells.
        (this.boxes, spacing) = (boxes, boxes.Sum(box => box.Size * box.Size) is > 0 and double squares ? Math.Sqrt(squares / boxes.Length) : 1);
        members = boxes.Index().SelectMany(box => CellsOf(box.Item), (box, cell) => (box.Index, cell)).ToLookup(entry => entry.cell, entry => entry.Index);
    }

    /// <summary>Their indices, in ascending order.</summary>
    public IEnumerable<int> Meeting(Box box) => CellsOf(box).SelectMany(cell => members[cell]).Where(index => boxes[index].Meets(box)).Distinct().Order();

    private IEnumerable<(long, long, long)> CellsOf(Box box)
    {
        long Cell(double coordinate) => (long)Math.Floor(coordinate / spacing);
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
