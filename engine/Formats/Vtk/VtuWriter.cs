using System.Runtime.InteropServices;
using System.Text;
using System.Xml;
using Ual.Engine.Assembly;
using Ual.Engine.Elements;
using Ual.Engine.Meshes;
using Ual.Engine.Model;

namespace Ual.Engine.Formats;

/// <summary>Writes the fields of one problem as VTK unstructured grids. What they all share is encoded once.</summary>
/// <param name="problem">The problem.</param>
/// <param name="sample">Any of its states, which says where the bars and joints lie.</param>
internal sealed class VtuWriter(Problem problem, Fields sample)
{
    public const string Opening =
        "<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" byte_order=\"LittleEndian\" "
        + "header_type=\"UInt64\" compressor=\"vtkZLibDataCompressor\">\n";

    // An array over the whole mesh for each set would grow with the square of a mesh of many grains.
    private const int MostSetArrays = 32;

    private readonly int points = problem.Mesh.NodeCount + (2 * sample.Bars.Count) + sample.Joints.Count,
        cells = problem.Mesh.ElementCount + sample.Bars.Count + sample.Joints.Count;
    private readonly string geometry = Geometry(problem.Mesh, sample);
    private readonly string ofCells =
        Array(
            "material",
            [.. problem.ElementMaterials, .. Enumerable.Repeat(-1, sample.Bars.Count + sample.Joints.Count)]
        )
        + Varied(problem, sample.Bars.Count + sample.Joints.Count)
        + (
            problem.Mesh.Lineage is { } lineage
                ? Array(VtuGrid.Origin, lineage.Origins)
                    + Array(VtuGrid.OuterFacets, "UInt8", 1, lineage.Outer)
                    + Sets(VtuGrid.ElementSet, problem.Mesh.ElementSets, problem.Mesh.ElementCount)
                : ""
        );

    // No other file holds the sets of a refined mesh.
    private readonly string nodeSets = problem.Mesh.Lineage is null
        ? ""
        : Sets(VtuGrid.NodeSet, problem.Mesh.NodeSets, problem.Mesh.NodeCount);

    private readonly string listedSets = problem.Mesh.Lineage is null
        ? ""
        : Lists(VtuGrid.NodeList, problem.Mesh.NodeSets) + Lists(VtuGrid.ElementList, problem.Mesh.ElementSets);

    public Mesh Mesh => problem.Mesh;

    public void Write(Stream stream, Fields fields)
    {
        using var text = new StreamWriter(stream, new UTF8Encoding(false), 1 << 14, leaveOpen: true);
        text.Write(Opening);
        text.Write($"<UnstructuredGrid>\n<Piece NumberOfPoints=\"{points}\" NumberOfCells=\"{cells}\">\n");
        text.Write(geometry);
        text.Write("<PointData Vectors=\"displacement\">\n");
        text.Write(Array("displacement", 3, [.. fields.Displacement, .. VtuLinks.Displacements(fields)]));
        text.Write(fields.NonlocalStrain is { } nonlocal ? Array("nonlocal_strain", 1, Padded(nonlocal, points)) : "");
        text.Write(fields.PhaseField is { } phase ? Array("phase_field", 1, Padded(phase, points)) : "");
        string lists = listedSets;
        if (fields.Recovered is var (atNodes, places, atPlaces))
        {
            text.Write(
                Array(
                    VtuRecovered.Stress,
                    "Float32",
                    6,
                    MemoryMarshal.AsBytes(VtuRecovered.Singles(atNodes, 0, 6, points).AsSpan())
                )
            );
            text.Write(
                Array(
                    VtuRecovered.Strain,
                    "Float32",
                    6,
                    MemoryMarshal.AsBytes(VtuRecovered.Singles(atNodes, 6, 6, points).AsSpan())
                )
            );
            lists +=
                places.Length == 0
                    ? ""
                    : List(VtuRecovered.Places, "Int32", places)
                        + List(VtuRecovered.Sides, "Float32", VtuRecovered.Singles(atPlaces, 0, 12, places.Length));
        }

        text.Write(nodeSets);
        text.Write("</PointData>\n<CellData Scalars=\"damage\">\n");
        text.Write(
            Array(
                "damage",
                1,
                [.. Padded(fields.Damage, cells - fields.Joints.Count), .. fields.Joints.Select(joint => joint.Damage)]
            )
        );
        text.Write(Array("equivalent_strain", 1, Padded(fields.EquivalentStrain, cells)));
        text.Write(Array("stress", 6, Padded(fields.Stress, 6 * cells)));
        text.Write(string.Concat(VtuLinks.Arrays(fields).Select(array => Array(array.Name, 1, array.Values))));
        text.Write(ofCells);
        text.Write("</CellData>\n</Piece>\n");
        text.Write(lists == "" ? "" : $"<FieldData>\n{lists}</FieldData>\n");
        text.Write("</UnstructuredGrid>\n</VTKFile>\n");
    }

    private static double[] Padded(double[] values, int length) =>
        values.Length == length ? values : [.. values, .. new double[length - values.Length]];

    private static string Geometry(Mesh mesh, Fields sample)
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

        int bars = sample.Bars.Count,
            joints = sample.Joints.Count,
            last = mesh.Connectivity.Length;
        return $"<Points>\n{Array("points", 3, [.. points, .. VtuLinks.Points(sample)])}</Points>\n<Cells>\n"
            + Array("connectivity", [.. mesh.Connectivity, .. Enumerable.Range(mesh.NodeCount, (2 * bars) + joints)])
            + Array(
                "offsets",
                [
                    .. mesh.Offsets.AsSpan(1),
                    .. Enumerable.Range(1, bars).Select(bar => last + (2 * bar)),
                    .. Enumerable.Range(last + (2 * bars) + 1, joints),
                ]
            )
            + Array(
                "types",
                "UInt8",
                1,
                [.. types, .. Enumerable.Repeat(VtuLinks.Line, bars), .. Enumerable.Repeat(VtuLinks.Vertex, joints)]
            )
            + "</Cells>\n";
    }

    /// <summary>An array for each number that varies, which is 0 where it does not.</summary>
    private static string Varied(Problem problem, int links) =>
        string.Concat(
            problem
                .Variations.GroupBy(variation => variation.Parameter)
                .Select(alike =>
                    Array(
                        alike.Key,
                        1,
                        [
                            .. problem.ElementMaterials.Select(
                                (material, element) =>
                                    alike.FirstOrDefault(one => one.Material == material)?.Values[element] ?? 0
                            ),
                            .. new double[links],
                        ]
                    )
                )
        );

    private static string Sets(string prefix, IReadOnlyDictionary<string, int[]> sets, int count) =>
        sets.Count > MostSetArrays
            ? ""
            : string.Concat(
                sets.OrderBy(set => set.Key, StringComparer.Ordinal)
                    .Select(set =>
                    {
                        byte[] isMember = new byte[count];
                        System.Array.ForEach(set.Value, member => isMember[member] = 1);
                        return Array(prefix + XmlConvert.EncodeLocalName(set.Key), "UInt8", 1, isMember);
                    })
            );

    private static string Lists(string prefix, IReadOnlyDictionary<string, int[]> sets) =>
        sets.Count <= MostSetArrays
            ? ""
            : string.Concat(
                sets.OrderBy(set => set.Key, StringComparer.Ordinal)
                    .Select(set => List(prefix + XmlConvert.EncodeLocalName(set.Key), "Int32", set.Value))
            );

    private static string List<T>(string name, string type, T[] values)
        where T : unmanaged =>
        $"<DataArray type=\"{type}\" Name=\"{name}\" NumberOfTuples=\"{values.Length}\" format=\"binary\">"
        + $"{VtuArrays.Encode(MemoryMarshal.AsBytes(values.AsSpan()))}</DataArray>\n";

    private static string Array(string name, int[] values) =>
        Array(name, "Int32", 1, MemoryMarshal.AsBytes(values.AsSpan()));

    private static string Array(string name, int components, double[] values) =>
        Array(name, "Float64", components, MemoryMarshal.AsBytes(values.AsSpan()));

    private static string Array(string name, string type, int components, ReadOnlySpan<byte> data)
    {
        // Without the attribute, readers give a scalar field one axis instead of two.
        string width = components > 1 ? $" NumberOfComponents=\"{components}\"" : "";
        return $"<DataArray type=\"{type}\" Name=\"{name}\"{width} "
            + $"format=\"binary\">{VtuArrays.Encode(data)}</DataArray>\n";
    }
}
