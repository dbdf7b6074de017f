using System.Runtime.InteropServices;
using System.Text;
using System.Xml;
using Ual.Engine.Assembly;
using Ual.Engine.Elements;
using Ual.Engine.Meshes;

namespace Ual.Engine.Formats;

/// <summary>Writes the fields of one problem as VTK unstructured grids. What they all share is encoded once.</summary>
internal sealed class VtuWriter(Problem problem)
{
    private readonly string geometry = Geometry(problem.Mesh);
    private readonly string ofCells = Array("material", "Int32", 1, MemoryMarshal.AsBytes(problem.ElementMaterials.AsSpan()))
        + (problem.Mesh.Lineage is { } lineage ? Array(VtuGrid.Origin, "Int32", 1, MemoryMarshal.AsBytes(lineage.Origins.AsSpan()))
            + Array(VtuGrid.OuterFacets, "UInt8", 1, lineage.Outer) + Sets(VtuGrid.ElementSet, problem.Mesh.ElementSets, problem.Mesh.ElementCount) : "");

    // No other file holds the sets of a refined mesh.
    private readonly string nodeSets = problem.Mesh.Lineage is null ? "" : Sets(VtuGrid.NodeSet, problem.Mesh.NodeSets, problem.Mesh.NodeCount);

    public Mesh Mesh => problem.Mesh;

    public void Write(Stream stream, Fields fields)
    {
        using var text = new StreamWriter(stream, new UTF8Encoding(false), 1 << 14, leaveOpen: true);
        text.Write("<?xml version=\"1.0\"?>\n");
        text.Write("<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" byte_order=\"LittleEndian\" ");
        text.Write("header_type=\"UInt64\" compressor=\"vtkZLibDataCompressor\">\n");
        text.Write($"<UnstructuredGrid>\n<Piece NumberOfPoints=\"{problem.Mesh.NodeCount}\" NumberOfCells=\"{problem.Mesh.ElementCount}\">\n");
        text.Write(geometry);
        text.Write("<PointData Vectors=\"displacement\">\n");
        text.Write(Array("displacement", 3, fields.Displacement));
        text.Write(fields.NonlocalStrain is { } nonlocal ? Array("nonlocal_strain", 1, nonlocal) : "");
        text.Write(fields.PhaseField is { } phase ? Array("phase_field", 1, phase) : "");
        text.Write(nodeSets);
        text.Write("</PointData>\n<CellData Scalars=\"damage\">\n");
        text.Write(Array("damage", 1, fields.Damage));
        text.Write(Array("equivalent_strain", 1, fields.EquivalentStrain));
        text.Write(Array("stress", 6, fields.Stress));
        text.Write(ofCells);
        text.Write("</CellData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n");
    }

    private static string Geometry(Mesh mesh)
    {
        double[] points = new double[3 * mesh.NodeCount];
        for (int node = 0; node < mesh.NodeCount; node++)
        {
            mesh.PositionOf(node).CopyTo(points.AsSpan(3 * node));
        }

        byte[] types = new byte[mesh.ElementCount];
        for (int element = 0; element < types.Length; element++)
        {
            types[element] = ShapeRow.Of(mesh.Shapes[element]).Vtk;
        }

        return $"<Points>\n{Array("points", 3, points)}</Points>\n<Cells>\n"
            + Array("connectivity", "Int32", 1, MemoryMarshal.AsBytes(mesh.Connectivity.AsSpan()))
            + Array("offsets", "Int32", 1, MemoryMarshal.AsBytes(mesh.Offsets.AsSpan(1)))
            + Array("types", "UInt8", 1, types)
            + "</Cells>\n";
    }

    private static string Sets(string prefix, IReadOnlyDictionary<string, int[]> sets, int count) =>
        string.Concat(sets.OrderBy(set => set.Key, StringComparer.Ordinal).Select(set =>
        {
            byte[] isMember = new byte[count];
            System.Array.ForEach(set.Value, member => isMember[member] = 1);
            return Array(prefix + XmlConvert.EncodeLocalName(set.Key), "UInt8", 1, isMember);
        }));

    private static string Array(string name, int components, double[] values) =>
        Array(name, "Float64", components, MemoryMarshal.AsBytes(values.AsSpan()));

    private static string Array(string name, string type, int components, ReadOnlySpan<byte> data)
    {
        // Without the attribute, readers give a scalar field one axis instead of two.
        string width = components > 1 ? $" NumberOfComponents=\"{components}\"" : "";
        return $"<DataArray type=\"{type}\" Name=\"{name}\"{width} format=\"binary\">{VtuArrays.Encode(data)}</DataArray>\n";
    }
}
