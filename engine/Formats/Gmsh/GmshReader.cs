using System.Text;
using Ual.Engine.Elements;

namespace Ual.Engine.Formats;

/// <summary>What the versions of Gmsh's format share: sections, numbered nodes and physical groups.</summary>
internal abstract class GmshReader(GmshSource source, MeshBuilder builder)
{
    private const string WayOut = "Save it from Gmsh in format 4.1 or 2.2: gmsh old.msh -save -format msh41 -o new.msh";

    protected static readonly string[] Entities = ["point", "curve", "surface", "volume"];

    private readonly Dictionary<int, int> nodes = [];
    private readonly Dictionary<Group, string> names = [];
    private readonly Dictionary<Group, List<int>> members = [];

    protected GmshSource Source => source;

    public static void Read(GmshSource source, MeshBuilder builder)
    {
        var reader = ReadFormat(source, builder);
        while (source.NextSection() is { } section)
        {
            if (section == "physicalnames")
            {
                reader.ReadNames();
            }
            else if (!reader.TryRead(section))
            {
                source.SkipSection();
                continue;
            }

            source.EndSection();
        }

        reader.NameGroups();
    }

    /// <summary>Reads a section's content, if it is one that matters.</summary>
    protected abstract bool TryRead(string section);

    protected void AddNode(int id, Vector position)
    {
        if (!nodes.TryAdd(id, builder.AddNode(position)))
        {
            throw source.Here.Error($"node {id} is defined twice. Renumber one of them.");
        }
    }

    /// <summary>Reads the nodes that end an element's record, and adds it to its physical groups.</summary>
    protected void ReadCell(int id, CellType type, ReadOnlySpan<int> physicals, Func<string, int> readNode)
    {
        int[] handles = new int[type.NodeCount];
        for (int i = 0; i < handles.Length; i++)
        {
            int node = readNode("a node of the element");
            if (!nodes.TryGetValue(node, out handles[i]))
            {
                throw source.Here.Error(
                    $"element {id} uses node {node}, which no $Nodes before it defines. "
                        + "Correct the number or add the node."
                );
            }
        }

        source.EndRecord("as many nodes as the element's type has");
        int cell = builder.AddCell(
            new(
                id,
                type,
                type.Shape is { } shape ? ShapeRow.Reordered(handles, ShapeRow.Of(shape).InGmsh) : handles,
                source.Here
            )
        );
        foreach (int tag in physicals)
        {
            // A sign only records the orientation with which an entity joined the group.
            var group = new Group(type.Dimension, Math.Abs((long)tag));
            (members.TryGetValue(group, out var cells) ? cells : members[group] = []).Add(cell);
        }
    }

    private static GmshReader ReadFormat(GmshSource source, MeshBuilder builder)
    {
        while (source.NextSection() is var section && section != "meshformat")
        {
            if (section is null or "nod" or "nodes")
            {
                throw source.Here.Error(
                    $"there is no $MeshFormat, so this is Gmsh's format 1 or the file has lost its start. {WayOut}"
                );
            }

            source.SkipSection();
        }

        var line = source.TextRecord();
        double version = line.Number("the format's version");
        GmshReader reader =
            version is >= 2 and < 3 ? new Gmsh2Reader(source, builder)
            : version == 4.1 ? new Gmsh4Reader(source, builder)
            : throw source.Here.Error(
                FormattableString.Invariant($"Gmsh's format {version:0.0##} is not supported. {WayOut}")
            );
        var (fileType, dataSize) = (line.Whole("the file type"), line.Whole("the data size"));
        if (source.IsBinary)
        {
            source.StartBinary(dataSize);
        }
        else if (fileType != 0)
        {
            throw source.Here.Error($"the file type must be 0 in a text file, but is {fileType}. Save the mesh again.");
        }

        source.EndSection();
        return reader;
    }

    private void ReadNames()
    {
        for (int left = source.TextRecord().Whole("the number of names"); left > 0; left--)
        {
            source.Lines.EndLine("nothing more");
            var line = source.TextRecord();
            var group = new Group(
                line.Whole("a group's dimension"),
                Math.Abs((long)line.Whole("a group's number", int.MinValue))
            );
            string name = line.TakeRest().Trim('"').ToString();
            names[group] = source.IsBinary ? Encoding.UTF8.GetString(Encoding.Latin1.GetBytes(name)) : name;
        }
    }

    private void NameGroups()
    {
        foreach (var group in members.Keys)
        {
            string name = names.GetValueOrDefault(group) is { Length: > 0 } given
                ? given
                : $"{Entities[group.Dimension]}_{group.Tag}";
            builder.CellSet(name).AddRange(members[group]);
        }

        if (
            names.Where(named => !members.ContainsKey(named.Key)).Select(named => Spelling.Quote(named.Value)).ToArray()
            is [_, ..] empty
        )
        {
            builder.Warnings.Add(
                new Location(source.Here.Path).Say(
                    $"the groups {string.Join(", ", empty.Take(10))} have no elements. "
                        + "Format 2 loses all groups when it is saved with Mesh.SaveAll or -save_all; "
                        + "save without that, or as format 4.1."
                )
            );
        }
    }

    /// <summary>A physical group or an entity, whose numbers count apart in each dimension.</summary>
    protected readonly record struct Group(int Dimension, long Tag);
}
