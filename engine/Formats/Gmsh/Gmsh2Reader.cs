namespace Ual.Engine.Formats;

/// <summary>Gmsh's format 2, in which each element names one physical group and is repeated for any other.</summary>
internal sealed class Gmsh2Reader(GmshSource source, MeshBuilder builder) : GmshReader(source, builder)
{
    protected override bool TryRead(string section)
    {
        switch (section)
        {
            case "nodes" or "parametricnodes":
                ReadNodes(parametric: section != "nodes");
                return true;
            case "elements":
                ReadElements();
                return true;
            default:
                return false;
        }
    }

    private int ReadCount(string things)
    {
        int count = Source.Bounded(Source.TextRecord().Whole($"the number of {things}"), things);
        Source.Lines.EndLine($"the number of {things}");
        return count;
    }

    private void ReadNodes(bool parametric)
    {
        for (int left = ReadCount("nodes"); left > 0; left--)
        {
            Source.Record();
            AddNode(Source.Integer("a node's number"), Source.Position());
            if (parametric)
            {
                int dimension = Source.Integer("the dimension of a node's entity");
                Source.Integer("the number of a node's entity");
                Source.SkipReals(dimension is 1 or 2 ? dimension : 0);
            }

            Source.EndRecord("a node's number, x, y and z");
        }
    }

    private void ReadElements()
    {
        int left = ReadCount("elements");
        while (left > 0)
        {
            left -= Source.IsBinary ? ReadBinaryBlock(left) : ReadLine();
        }
    }

    private int ReadLine()
    {
        Source.Record();
        int id = Source.Integer("an element's number");
        ReadElement(
            id,
            GmshTypes.Of(Source.Integer("an element's type"), Source.Here),
            Source.Lines.Whole("an element's number of tags")
        );
        return 1;
    }

    private int ReadBinaryBlock(int left)
    {
        var type = GmshTypes.Of(Source.Integer("an element's type"), Source.Here);
        var (count, tags) = (Source.Integer("the size of a block"), Source.Integer("the number of tags"));
        if (count < 0 || count > left || tags < 0)
        {
            throw Source.Here.Error(
                "a block of $Elements does not fit the section's count. The file is damaged; save it again."
            );
        }

        for (int i = 0; i < count; i++)
        {
            ReadElement(Source.Integer("an element's number"), type, tags);
        }

        return count;
    }

    private void ReadElement(int id, CellType type, int tags)
    {
        int physical = tags > 0 ? Source.Integer("an element's physical group") : 0;
        for (int i = 1; i < tags; i++)
        {
            Source.Integer("an element's tag");
        }

        ReadCell(id, type, physical == 0 ? [] : [physical], Source.Integer);
    }
}
