using System.Globalization;
using System.Xml;
using Ual.Engine.Elements;
using Ual.Engine.Meshes;

namespace Ual.Engine.Formats;

/// <summary>The arrays of a .vtu file of ours, read back.</summary>
internal sealed class VtuGrid
{
    /// <summary>
    /// The arrays that only a refined mesh has: its <see cref="Lineage"/>, and a 1 for each member of a set.
    /// </summary>
    public const string Origin = "origin",
        OuterFacets = "outer_facets",
        NodeSet = "node_set_",
        ElementSet = "element_set_";

    /// <summary>Of many sets, the indices of each one's members instead.</summary>
    public const string NodeList = "node_list_",
        ElementList = "element_list_";

    private readonly Dictionary<string, string> arrays = [];
    private readonly Dictionary<string, long> lengths = [];

    /// <exception cref="InvalidDataException">It is not one of ours.</exception>
    public VtuGrid(XmlReader reader)
    {
        long Count(string attribute) =>
            uint.TryParse(reader.GetAttribute(attribute), CultureInfo.InvariantCulture, out uint count)
                ? count
                : throw new InvalidDataException($"It has no {attribute}.");

        (Points, Cells) = reader.ReadToFollowing("Piece")
            ? (Count("NumberOfPoints"), Count("NumberOfCells"))
            : throw new InvalidDataException("It has no grid.");
        while (reader.ReadToFollowing("DataArray"))
        {
            string name = reader.GetAttribute("Name") ?? "";
            lengths[name] = reader.GetAttribute("NumberOfTuples") is null ? 0 : Count("NumberOfTuples");
            arrays[name] = reader.Read() ? reader.Value.Trim() : "";
        }
    }

    public long Points { get; }

    public long Cells { get; }

    public bool Has(string name) => arrays.ContainsKey(name);

    /// <summary>The length of an array that belongs to neither points nor cells.</summary>
    public long TuplesOf(string name) => lengths[name];

    public T[] Values<T>(string name, long count)
        where T : unmanaged =>
        VtuArrays.Decode<T>(
            arrays.GetValueOrDefault(name) ?? throw new InvalidDataException($"It has no {name}."),
            count
        );

    /// <summary>Its mesh, if an adaptive run made that.</summary>
    public Mesh? RefinedMesh()
    {
        if (!Has(Origin) && !Has(OuterFacets))
        {
            return null;
        }

        ShapeRow[] rows = Array.ConvertAll(Values<byte>("types", Cells), type =>
            Array.Find(ShapeRow.Table, row => row.Vtk == type)
            ?? throw new InvalidDataException($"It has cells of type {type}.")
        );
        int dimension =
            rows.Length > 0 ? rows[0].Element.Dimension : throw new InvalidDataException("It has no cells.");
        var mesh = new Mesh
        {
            Dimension = dimension,
            Coordinates = [.. Values<double>("points", 3 * Points).Where((_, i) => i % 3 < dimension)],
            Shapes = Array.ConvertAll(rows, row => row.Shape),
            Offsets = [0, .. Values<int>("offsets", Cells)],
            Connectivity = Values<int>("connectivity", rows.Sum(row => (long)row.Element.NodeCount)),
            NodeSets = Sets(NodeSet, NodeList, Points),
            ElementSets = Sets(ElementSet, ElementList, Cells),
            Lineage = new(Values<int>(Origin, Cells), Values<byte>(OuterFacets, Cells)),
        };
        return MeshChecks.Mistakes(mesh) is [var mistake, ..] ? throw new InvalidDataException(mistake) : mesh;
    }

    private Dictionary<string, int[]> Sets(string flags, string lists, long count)
    {
        IEnumerable<(string, int[])> Named(string prefix, Func<string, int[]> members) =>
            arrays
                .Keys.Where(name => name.StartsWith(prefix, StringComparison.Ordinal))
                .Select(name => (XmlConvert.DecodeName(name[prefix.Length..]), members(name)));
        return Named(flags, name =>
                [.. Values<byte>(name, count).Index().Where(entry => entry.Item != 0).Select(entry => entry.Index)]
            )
            .Concat(Named(lists, name => Values<int>(name, lengths[name])))
            .DistinctBy(set => set.Item1)
            .ToDictionary();
    }
}
