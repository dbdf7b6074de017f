using System.Runtime.CompilerServices;
using System.Security.Cryptography;
using System.Text;
using Ual.Engine.Elements;
using Ual.Engine.Meshes;

namespace Ual.Engine.Formats;

/// <summary>
/// mesh.json, the mesh of a stored case. An element's shape follows from the dimension and its number of nodes.
/// </summary>
internal static class MeshJson
{
    public const string Name = "mesh.json";

    private const int Format = 1;

    // The cases of a study often share one mesh.
    private static readonly ConditionalWeakTable<Mesh, string> Hashes = [];

    public static string Hash(Mesh mesh) =>
        Hashes.GetValue(mesh, mesh => Convert.ToHexStringLower(SHA256.HashData(Bytes(mesh))));

    /// <summary>The file's bytes, which also give its hash without being written twice.</summary>
    public static byte[] BytesAndHash(Mesh mesh)
    {
        byte[] bytes = Bytes(mesh);
        Hashes.GetValue(mesh, _ => Convert.ToHexStringLower(SHA256.HashData(bytes)));
        return bytes;
    }

    public static Mesh Read(JsonInput file)
    {
        file.RequireFormat("mesh", Format);
        var root = file.Root;
        int dimension = root["dimension"].Whole(1, 3);
        file.ThrowIfMistaken();
        double[][] nodes = root["nodes"]
            .List(node =>
                node.Numbers() is var position && position.Length == dimension
                    ? position
                    : node.Refuse(
                        $"a node of a {dimension}D mesh needs {dimension} coordinates, but this has {position.Length}.",
                        position
                    )
            );
        List<Shape> shapes = [];
        List<int> offsets = [0],
            connectivity = [];
        foreach (var element in root["elements"].List(element => element))
        {
            int[] corners = element.Wholes(0, nodes.Length - 1);
            shapes.Add(
                ShapeOf(dimension, corners.Length)
                    ?? element.Refuse($"no {dimension}D element has {corners.Length} nodes.", Shape.Bar2)
            );
            connectivity.AddRange(corners);
            offsets.Add(connectivity.Count);
        }

        var mesh = new Mesh
        {
            Dimension = dimension,
            Coordinates = [.. nodes.SelectMany(position => position)],
            IsRounded = SinglePrecision.Holds(nodes.SelectMany(position => position)),
            Shapes = [.. shapes],
            Offsets = [.. offsets],
            Connectivity = [.. connectivity],
            ElementIds = root.Optional("element_ids")?.Wholes(int.MinValue, int.MaxValue),
            NodeSets = ReadSets(root.Optional("node_sets"), set => Members(set["nodes"], nodes.Length)),
            ElementSets = ReadSets(root.Optional("element_sets"), set => Members(set["elements"], shapes.Count)),
        };
        mesh = mesh with { FacetSets = ReadSets(root.Optional("facet_sets"), set => FacetsJson.Read(set, mesh)) };
        file.Finish();
        InputException.ThrowIfAny(MeshChecks.Mistakes(mesh).Select(new Location(file.Path).Say));
        return mesh;
    }

    private static byte[] Bytes(Mesh mesh) => JsonOutput.Document(Format, json =>
        {
            json.Number("dimension", mesh.Dimension);
            json.Lines("nodes", mesh.NodeCount, (text, node) => AppendRow(text, mesh.PositionOf(node)));
            json.Lines("elements", mesh.ElementCount, (text, element) => AppendRow(text, mesh.NodesOf(element)));
            if (mesh.ElementIds is { } ids)
            {
                json.Numbers("element_ids", ids);
            }

            WriteSets(json, "node_sets", mesh.NodeSets, nodes => json.Numbers("nodes", nodes));
            WriteSets(json, "element_sets", mesh.ElementSets, elements => json.Numbers("elements", elements));
            if (mesh.FacetSets.Count > 0)
            {
                WriteSets(json, "facet_sets", mesh.FacetSets, facets => FacetsJson.Write(json, facets));
            }
        });

    private static void AppendRow(StringBuilder text, ReadOnlySpan<double> values)
    {
        for (int i = 0; i < values.Length; i++)
        {
            text.Append(i == 0 ? "[" : ", ").Append(JsonOutput.Literal(values[i]));
        }

        text.Append(']');
    }

    private static void AppendRow(StringBuilder text, ReadOnlySpan<int> indices)
    {
        for (int i = 0; i < indices.Length; i++)
        {
            text.Append(i == 0 ? "[" : ", ").Append(indices[i]);
        }

        text.Append(']');
    }

    private static void WriteSets<T>(
        JsonOutput json,
        string key,
        IReadOnlyDictionary<string, T> sets,
        Action<T> members
    ) => json.Objects(key, sets.Keys.Order(StringComparer.Ordinal), name =>
        {
            json.Text("name", name);
            members(sets[name]);
        });

    private static int[] Members(JsonItem json, int count) => [.. json.Wholes(0, count - 1).Distinct().Order()];

    private static Dictionary<string, T> ReadSets<T>(JsonItem? list, Func<JsonItem, T> members)
    {
        Dictionary<string, T> sets = [];
        foreach (var set in list?.List(set => set) ?? [])
        {
            string name = set["name"].Text();
            if (!sets.TryAdd(name, members(set)))
            {
                set.Refuse($"two sets are named {Spelling.Quote(name)}. Rename one.", false);
            }
        }

        return sets;
    }

    private static Shape? ShapeOf(int dimension, int nodeCount)
    {
        foreach (var row in ShapeRow.Table)
        {
            if (row.Element.Dimension == dimension && row.Element.NodeCount == nodeCount)
            {
                return row.Shape;
            }
        }

        return null;
    }
}
