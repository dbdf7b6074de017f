namespace Ual.Engine.Formats;

/// <summary>Reads the keywords of an Abaqus input file that define its mesh, and passes over the others.</summary>
internal sealed class AbaqusReader(AbaqusDeck deck, MeshBuilder builder)
{
    private const int MostUserNodes = 1000;

    private readonly Dictionary<string, AbaqusScope> parts = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<string, AbaqusScope> instances = new(StringComparer.OrdinalIgnoreCase);
    private readonly Stack<(AbaqusKeyword Opening, AbaqusScope Scope)> blocks = [];
    private readonly AbaqusScope model = new("");
    private readonly HashSet<string> seenTypes = [];
    private readonly Dictionary<string, string> unread = [];
    private readonly Dictionary<string, CellType> userTypes = new(StringComparer.OrdinalIgnoreCase);
    private AbaqusFrame system = AbaqusFrame.Identity;
    private long instanced;

    private AbaqusScope Scope => blocks.Count > 0 ? blocks.Peek().Scope : model;

    /// <summary>Adds a file's mesh to the builder, and returns the full paths of the files that it includes.</summary>
    public static string[] Read(string path, string text, MeshBuilder builder)
    {
        var deck = new AbaqusDeck(path, text);
        new AbaqusReader(deck, builder).Read(new Location(path));
        return [.. deck.Includes.Distinct()];
    }

    private void Read(Location file)
    {
        while (deck.NextKeyword() is { } keyword)
        {
            Read(keyword);
        }

        if (blocks.TryPeek(out var block))
        {
            throw block.Opening.Source.Error(
                $"{block.Opening.Title} has no *END {block.Opening.Title[1..]}. Is the file cut short?"
            );
        }

        if (unread.Count > 0)
        {
            builder.Warnings.Add(
                file.Say($"only the mesh and its sets are read, not {string.Join(", ", unread.Values)}.")
            );
        }

        // A file of parts alone stands for them as they lie.
        new AbaqusAssembly(builder, file).Place(
            model,
            [.. (instances.Count > 0 || model.Elements.Count > 0 ? instances : parts).Values]
        );
    }

    private void Read(AbaqusKeyword keyword)
    {
        var sets = new AbaqusSetReader(deck, Scope, instances);
        Action<AbaqusKeyword> read = keyword.Name switch
        {
            "node" => ReadNodes,
            "element" => opening => ReadElements(opening, sets),
            "userelement" => opening =>
                userTypes[opening.Required("type")] = AbaqusTypes.OfUser(
                    opening.Required("type"),
                    Math.Min(opening.Source.Whole("its number of nodes", opening.Required("nodes"), 1), MostUserNodes)
                ),
            "nset" => sets.ReadNodeSet,
            "elset" => sets.ReadElementSet,
            "surface" => opening => sets.ReadSurface(opening, builder.Warnings),
            "imperfection" => opening => ReadImperfection(opening, sets),
            "system" => _ => system = AbaqusFrame.OfSystem(deck),
            "part" => opening => Open(opening, parts, new(opening.Required("name"))),
            "assembly" => opening => blocks.Push((opening, model)),
            "instance" => OpenInstance,
            "endpart" or "endassembly" or "endinstance" => Close,
            _ => PassOver,
        };
        read(keyword);
    }

    private void PassOver(AbaqusKeyword keyword)
    {
        if (AbaqusKeywords.Generators.Contains(keyword.Name))
        {
            throw keyword.Source.Error(
                $"{keyword.Title} is not supported, and it changes the mesh. "
                    + "Import the file into Abaqus/CAE and write it again, which lists every node and element."
            );
        }

        if (Array.Find(AbaqusKeywords.Common, known => Spelling.IsSlip(keyword.Name, known)) is { } meant)
        {
            throw keyword.Source.Error($"unknown keyword {keyword.Title}. Did you mean *{meant.ToUpperInvariant()}?");
        }

        // These two say nothing of the model.
        if (keyword.Name is not ("heading" or "preprint"))
        {
            unread.TryAdd(keyword.Name, Spelling.Quote(keyword.Written.ToUpperInvariant())[1..^1]);
        }
    }

    private void ReadImperfection(AbaqusKeyword keyword, AbaqusSetReader references)
    {
        if (keyword["file"] is not null || (keyword["system"] is { } axes && !Spelling.Same(axes, "R")))
        {
            throw keyword.Source.Error(
                $"{keyword.Title} changes the mesh, and is read only as a list of nodes with their offsets along x, "
                    + "y and z."
            );
        }

        keyword.Allow("input", "system");
        if (keyword["input"] is not null)
        {
            deck.Include(keyword);
        }

        while (deck.NextData())
        {
            var node = references.Number("a node's number", deck.Line.Field());
            var owner = node.Owner ?? Scope;
            owner.Imperfections[node.First] = owner.Nodes.ContainsKey(node.First)
                ? owner.Imperfections.GetValueOrDefault(node.First) + AbaqusFrame.ReadVector(deck.Line)
                : throw node.Source.Error(
                    $"node {node.First} is not defined before this line. Correct the number or add the node."
                );
            deck.Line.EndLine("a node's number and up to three offsets with decimal points");
        }
    }

    private void Open(AbaqusKeyword keyword, Dictionary<string, AbaqusScope> named, AbaqusScope scope)
    {
        if (!named.TryAdd(scope.Name, scope))
        {
            throw keyword.Source.Error(
                $"there is a {keyword.Title} named {Spelling.Quote(scope.Name)} already. Rename one of them."
            );
        }

        blocks.Push((keyword, scope));
    }

    private void OpenInstance(AbaqusKeyword keyword)
    {
        string name = keyword.Required("part");
        var part = parts.GetValueOrDefault(name)
            ?? throw keyword.Source.Error(
                $"no *PART before this is named {Spelling.Quote(name)}. {Spelling.Suggest(name, parts.Keys)}"
            );
        instanced += part.Nodes.Count + part.Elements.Count;
        if (instanced > MeshBuilder.MaxItems)
        {
            throw keyword.Source.Error(
                $"the instances have more than {MeshBuilder.MaxItems} nodes and elements, which is the limit."
            );
        }

        Open(keyword, instances, part.Instantiate(keyword.Required("name"), AbaqusFrame.OfInstance(deck)));
    }

    private void Close(AbaqusKeyword keyword)
    {
        if (!blocks.TryPop(out var block) || keyword.Name != $"end{block.Opening.Name}")
        {
            throw keyword.Source.Error(
                $"*END {keyword.Title[4..]} closes no open *{keyword.Title[4..]}. Check the keywords before it."
            );
        }

        system = AbaqusFrame.Identity;
    }

    /// <summary>The set that a block of nodes or elements fills, once any file of its data has been opened.</summary>
    private HashSet<AbaqusRange>? StartBlock(AbaqusKeyword keyword, string parameter, AbaqusSets sets)
    {
        if (keyword["input"] is not null)
        {
            deck.Include(keyword);
        }

        return keyword[parameter] is null ? null : sets[keyword.Required(parameter)];
    }

    private void ReadNodes(AbaqusKeyword keyword)
    {
        keyword.Allow("nset", "input", "system");
        if (keyword["system"] is { } coordinates && !Spelling.Same(coordinates, "R"))
        {
            throw keyword.Source.Error(
                $"SYSTEM={coordinates} is not supported. Give the nodes in rectangular coordinates."
            );
        }

        var set = StartBlock(keyword, "nset", Scope.NodeSets);
        while (deck.NextData())
        {
            var line = deck.Line;
            int id = line.Here.Whole("a node's number", line.Field());
            if (!line.HasWord || !Scope.Nodes.TryAdd(id, system.Place(AbaqusFrame.ReadVector(line))))
            {
                throw line.Here.Error(
                    Scope.Nodes.ContainsKey(id)
                        ? $"node {id} is defined twice. Renumber one of them."
                        : $"node {id} has no coordinates. Is the file cut short?"
                );
            }

            // Three more numbers are a shell's normal. Fewer are more likely the work of decimal commas.
            if (line.Rest.Trim(", ") is { IsEmpty: false } rest && rest.Count(',') != 2)
            {
                line.EndLine("a node's number and up to three coordinates with decimal points");
            }

            set?.Add(new(null, id, id, 1, line.Here));
        }
    }

    private void ReadElements(AbaqusKeyword keyword, AbaqusSetReader references)
    {
        keyword.Allow("type", "elset", "input");
        var (type, exact) = userTypes.TryGetValue(keyword.Required("type"), out var own)
            ? (own, true)
            : AbaqusTypes.Of(keyword.Required("type"), keyword.Source);
        bool isNew = seenTypes.Add(type.Name);
        if (isNew && AbaqusTypes.IsAxisymmetric(type))
        {
            builder.Warnings.Add(keyword.Source.Say($"{type.Name} {AbaqusTypes.AxisymmetryNote}"));
        }

        if (isNew && !exact && type.Shape is { } shape)
        {
            builder.Warnings.Add(
                keyword.Source.Say($"{type.Name} is read as Ual's standard {shape} element, on the same nodes.")
            );
        }

        var set = StartBlock(keyword, "elset", Scope.ElementSets);
        while (deck.NextData())
        {
            var element = ReadElement(type, references);
            static IEnumerable<int> Numbers(AbaqusElement element) => element.Nodes.Select(node => node.First);
            if (
                !Scope.Elements.TryAdd(element.Id, element)
                && !Numbers(Scope.Elements[element.Id]).SequenceEqual(Numbers(element))
            )
            {
                throw element.Source.Error(
                    $"element {element.Id} is defined twice, on different nodes. Renumber one of them."
                );
            }

            set?.Add(new(null, element.Id, element.Id, 1, element.Source));
        }
    }

    private AbaqusElement ReadElement(CellType type, AbaqusSetReader references)
    {
        var source = deck.Line.Here;
        bool continued = deck.Line.Rest[^1] == ',';
        int id = source.Whole("an element's number", deck.Line.Field());
        var nodes = new AbaqusRange[type.NodeCount];
        for (int i = 0; i < nodes.Length; i++)
        {
            if (!deck.Line.HasWord)
            {
                continued =
                    continued && deck.NextData()
                        ? deck.Line.Rest[^1] == ','
                        : throw source.Error(
                            $"element {id} has {i} nodes, but a {type.Name} has {nodes.Length}. Is the line cut short?"
                        );
            }

            nodes[i] = references.Number("a node of the element", deck.Line.Field());
        }

        deck.Line.EndLine($"the {type.NodeCount} nodes of a {type.Name}");
        return new(id, type, nodes, source);
    }
}
