namespace Ual.Engine.Formats;

/// <summary>
/// Gmsh's format 4.1, in which nodes and elements come in blocks by entity, and entities name their physical groups.
/// </summary>
internal sealed class Gmsh4Reader(GmshSource source, MeshBuilder builder) : GmshReader(source, builder)
{
    private readonly Dictionary<Group, int[]> physicals = [];

    protected override bool TryRead(string section)
    {
        switch (section)
        {
            case "entities":
                ReadEntities(partitioned: false);
                return true;
            case "partitionedentities":
                SkipPartitions();
                ReadEntities(partitioned: true);
                return true;
            case "nodes":
                ReadBlocks("nodes", ReadNodeBlock);
                return true;
            case "elements":
                ReadBlocks("elements", ReadElementBlock);
                return true;
            default:
                return false;
        }
    }

    private void SkipPartitions()
    {
        Source.Record();
        Source.Size("the number of partitions");
        Source.Record();
        for (int left = Source.Size("the number of ghost entities"); left > 0; left--)
        {
            Source.Record();
            Source.Integer("a ghost entity");
            Source.Integer("a ghost entity's partition");
        }
    }

    private void ReadEntities(bool partitioned)
    {
        Source.Record();
        int[] counts = Array.ConvertAll(Entities, entity => Source.Size($"the number of {entity}s"));
        for (int dimension = 0; dimension < counts.Length; dimension++)
        {
            for (int i = 0; i < counts[dimension]; i++)
            {
                ReadEntity(dimension, partitioned);
            }
        }
    }

    private void ReadEntity(int dimension, bool partitioned)
    {
        Source.Record();
        int tag = Source.Integer("an entity's number"),
            parentDimension = dimension;
        if (partitioned)
        {
            parentDimension = Source.Integer("the dimension of an entity's parent");
            Source.Integer("an entity's parent");
            ReadList("an entity's partition");
        }

        Source.SkipReals(dimension == 0 ? 3 : 6);
        int[] groups = ReadList("an entity's physical group");

        // A border between partitions lists the groups of the body that it cuts, but is no part of them.
        physicals[new(dimension, tag)] = parentDimension == dimension ? groups : [];
        if (dimension > 0)
        {
            ReadList("a bounding entity");
        }

        Source.EndRecord("one entity");
    }

    private int[] ReadList(string what)
    {
        List<int> values = [];
        for (int left = Source.Size("the length of a list"); left > 0; left--)
        {
            values.Add(Source.Integer(what));
        }

        return [.. values];
    }

    private void ReadBlocks(string things, Func<int> readBlock)
    {
        Source.Record();
        var heading = Source.Here;
        int blocks = Source.Size("the number of blocks"),
            declared = Source.Bounded(Source.Size($"the number of {things}"), things),
            found = 0;
        Source.SkipSizes(2);
        Source.EndRecord("the numbers of blocks and of entries, and the lowest and highest entry");
        for (int block = 0; block < blocks; block++)
        {
            Source.Record();
            found += readBlock();
        }

        if (found != declared)
        {
            throw heading.Error(
                $"the section claims {declared} {things}, but its {blocks} blocks hold {found}. "
                    + "Correct the count, or restore what is missing."
            );
        }
    }

    private int ReadNodeBlock()
    {
        int dimension = Source.Integer("a block's dimension");
        Source.Integer("a block's entity");
        int parameters = Source.Integer("a block's parametric flag") == 0 ? 0 : Math.Clamp(dimension, 0, 3);
        int count = Source.Bounded(Source.Size("a block's number of nodes"), "nodes");
        Source.EndRecord("a block's dimension, entity, parametric flag and size");
        List<int> ids = [];
        for (int i = 0; i < count; i++)
        {
            Source.Record();
            ids.Add(Source.Size("a node's number"));
        }

        Source.EndRecord("a node's number");
        foreach (int id in ids)
        {
            Source.Record();
            AddNode(id, Source.Position());
            Source.SkipReals(parameters);
            Source.EndRecord("a node's x, y and z");
        }

        return count;
    }

    private int ReadElementBlock()
    {
        var entity = new Group(Source.Integer("a block's dimension"), Source.Integer("a block's entity"));
        var type = GmshTypes.Of(Source.Integer("a block's element type"), Source.Here);
        int count = Source.Bounded(Source.Size("a block's number of elements"), "elements");
        Source.EndRecord("a block's dimension, entity, element type and size");
        int[] groups = physicals.GetValueOrDefault(entity, []);
        for (int i = 0; i < count; i++)
        {
            Source.Record();
            ReadCell(Source.Size("an element's number"), type, groups, Source.Size);
        }

        return count;
    }
}
