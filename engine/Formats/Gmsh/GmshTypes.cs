using Ual.Engine.Elements;

namespace Ual.Engine.Formats;

/// <summary>Gmsh's element types by their numbers.</summary>
internal static class GmshTypes
{
    private const string FirstOrder = "Mesh with Mesh.ElementOrder = 1.";
    private const string SecondOrder = "Mesh with Mesh.ElementOrder = 1 or 2.";
    private const string Solids = "Mesh the solid with tetrahedra, hexahedra or first-order prisms.";

    private static readonly Dictionary<int, CellType> ByNumber = new() { [15] = new("15 (point)", 0, 1) };

    // These may still mark a boundary; their sizes are needed to read past them in any case.
    private static readonly (
        string Name,
        int Dimension,
        string Remedy,
        int[] Numbers,
        int[] NodeCounts
    )[] Unsupported =
    [
        ("line", 1, FirstOrder, [8, 26, 27, 28], [3, 4, 5, 6]),
        ("triangle", 2, SecondOrder, [20, 21, 22, 23, 24, 25], [9, 10, 12, 15, 15, 21]),
        ("quadrangle", 2, SecondOrder, [36, 37, 38, 39, 40, 41], [16, 25, 36, 12, 16, 20]),
        ("tetrahedron", 3, SecondOrder, [29, 30, 31], [20, 35, 56]),
        ("hexahedron", 3, SecondOrder, [92, 93], [64, 125]),
        ("prism", 3, Solids, [13, 18], [18, 15]),
        ("pyramid", 3, Solids, [7, 14, 19], [5, 14, 13]),
    ];

    static GmshTypes()
    {
        foreach (var (name, dimension, remedy, numbers, nodeCounts) in Unsupported)
        {
            for (int i = 0; i < numbers.Length; i++)
            {
                ByNumber[numbers[i]] = new(
                    $"{numbers[i]} ({nodeCounts[i]}-node {name})",
                    dimension,
                    nodeCounts[i],
                    null,
                    remedy
                );
            }
        }

        foreach (var row in ShapeRow.Table)
        {
            ByNumber[row.Gmsh] = CellType.Of(row.Shape);
        }

        ByNumber[10] = CellType.Quad9;
        ByNumber[12] = CellType.Hex27;
    }

    public static CellType Of(int number, Location source) =>
        ByNumber.GetValueOrDefault(number)
        ?? throw source.Error(
            FormattableString.Invariant(
                $"the element type {number} is unknown. Use lines, triangles, quadrangles, tetrahedra or hexahedra. "
            ) + FormattableString.Invariant($"{SecondOrder}")
        );
}
