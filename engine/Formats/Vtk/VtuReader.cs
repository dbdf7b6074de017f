using System.Xml;
using System.Xml.Linq;
using Ual.Engine.Elements;
using static System.FormattableString;

namespace Ual.Engine.Formats;

/// <summary>
/// Reads the mesh of a .vtu file. An array of whole numbers over its cells makes a set of each number, such as
/// material_2.
/// </summary>
internal sealed class VtuReader(Location file, VtuDocument document, MeshBuilder builder)
{
    private const string Remedy =
        "Save linear or quadratic lines, triangles, quadrilaterals, tetrahedra or hexahedra, or linear wedges.";

    public static void Read(string path, byte[] bytes, MeshBuilder builder)
    {
        var file = new Location(path);
        try
        {
            var document = new VtuDocument(bytes);
            var pieces = document.Root.Element("UnstructuredGrid")?.Elements("Piece").ToArray() ?? [];
            new VtuReader(file, document, builder).Read(
                pieces.Length == 1
                    ? pieces[0]
                    : throw file.Error(
                        "it is not one unstructured grid in one piece. "
                            + "In ParaView, apply Merge Blocks and save that as .vtu."
                    )
            );
        }
        catch (Exception error)
            when (error is XmlException or FormatException or OverflowException or InvalidDataException or IOException)
        {
            throw file.Error($"this VTK file cannot be read. {error.Message}");
        }
    }

    private static string NameOf(XElement array) => (string?)array.Attribute("Name") ?? "";

    /// <summary>Pixels and voxels list their corners row by row.</summary>
    private static (CellType Type, int[]? Places) TypeOf(int number, int nodes) =>
        number switch
        {
            _ when Array.Find(ShapeRow.Table, row => row.Vtk == number) is { } row => (CellType.Of(row.Shape), null),
            28 => (CellType.Quad9, null),
            29 => (CellType.Hex27, null),
            8 => (CellType.Of(Shape.Quad4), [0, 1, 3, 2]),
            11 => (CellType.Of(Shape.Hex8), [0, 1, 3, 2, 4, 5, 7, 6]),
            7 when nodes is 3 or 4 => (CellType.Of(nodes == 3 ? Shape.Tri3 : Shape.Quad4), null),
            _ => (
                new(
                    Invariant($"{number}"),
                    number switch
                    {
                        1 or 2 => 0,
                        4 or 21 or 35 or 68 => 1,
                        6 or 7 or 30 or 34 or 69 or 70 => 2,
                        _ => 3,
                    },
                    nodes,
                    null,
                    Remedy
                )
                {
                    ListsNodesInOrder = number == 4,
                },
                null
            ),
        };

    /// <summary>
    /// VTK reversed the nodes of its wedge in version 9.7, and a file does not say which order it has.
    /// </summary>
    private static int[] Upright(CellType type, int[] nodes, double[][] positions)
    {
        Vector EdgeTo(int corner) => Vector.From(positions[nodes[corner]]) - Vector.From(positions[nodes[0]]);
        return type.Shape == Shape.Wedge6 && EdgeTo(1).Cross(EdgeTo(2)).Dot(EdgeTo(3)) < 0
            ? ShapeRow.Reordered(nodes, ReferenceElement.Of(Shape.Wedge6).Mirror)
            : nodes;
    }

    private void Read(XElement piece)
    {
        int points = (int?)piece.Attribute("NumberOfPoints") ?? 0,
            cells = (int?)piece.Attribute("NumberOfCells") ?? 0;
        XElement[] Arrays(string section) => [.. piece.Elements(section).Elements("DataArray")];
        if (Array.Exists(Arrays("CellData"), array => NameOf(array) == VtuGrid.OuterFacets))
        {
            throw file.Error(
                "this mesh comes from an adaptive run, and its elements do not all meet node to node. "
                    + "Import the mesh that the run was given."
            );
        }

        double[][] positions = [.. Values(Arrays("Points").FirstOrDefault(), "points", 3L * points).Chunk(3)];
        foreach (double[] position in positions)
        {
            builder.AddNode(
                double.IsFinite(position.Sum())
                    ? Vector.From(position)
                    : throw new InvalidDataException("A point's coordinate is not a number.")
            );
        }

        int[] Wholes(string name, long count, double most) =>
            Array.ConvertAll(Values(Array.Find(Arrays("Cells"), array => NameOf(array) == name), name, count), value =>
                double.IsInteger(value) && value >= 0 && value <= most
                    ? (int)value
                    : throw new InvalidDataException(Invariant($"Its {name} hold {value}, which is out of range."))
            );
        int[] offsets = [0, .. Wholes("offsets", cells, int.MaxValue)],
            types = Wholes("types", cells, 255),
            nodes = Wholes("connectivity", offsets[^1], points - 1);
        for (int cell = 0; cell < cells; cell++)
        {
            int count = offsets[cell + 1] - offsets[cell];
            var (type, places) = TypeOf(types[cell], count);
            builder.AddCell(
                count > 0 && count == type.NodeCount && offsets[cell + 1] <= nodes.Length
                    ? new(
                        cell + 1,
                        type,
                        Upright(type, ShapeRow.Reordered(nodes.AsSpan(offsets[cell], count), places), positions),
                        file
                    )
                    : throw new InvalidDataException(Invariant($"Cell {cell + 1}, a {type.Name}, has {count} points."))
            );
        }

        foreach (
            var array in Arrays("CellData")
                .Where(array =>
                    ((int?)array.Attribute("NumberOfComponents") ?? 1) == 1
                    && (string?)array.Attribute("type") is not ("String" or "Bit")
                )
        )
        {
            double[] values = Values(array, NameOf(array), cells);
            foreach (
                var set in Array.TrueForAll(values, double.IsInteger)
                    ? values.Index().GroupBy(entry => entry.Item, entry => entry.Index)
                    : []
            )
            {
                builder.CellSet(Invariant($"{NameOf(array)}_{set.Key + 0}")).AddRange(set);
            }
        }
    }

    private double[] Values(XElement? array, string name, long count) =>
        document.Values(array ?? throw new InvalidDataException($"It has no {name}.")) is var values
        && values.Length == count
            ? values
            : throw new InvalidDataException(
                Invariant($"Its {name} have {values.Length} values, where {count} are needed.")
            );
}
