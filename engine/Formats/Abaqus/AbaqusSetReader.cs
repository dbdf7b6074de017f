namespace Ual.Engine.Formats;

/// <summary>
/// Reads the sets and surfaces of one scope, whose entries are numbers or other sets, perhaps of an instance.
/// </summary>
internal sealed class AbaqusSetReader(AbaqusDeck deck, AbaqusScope scope, Dictionary<string, AbaqusScope> instances)
{
    private Location Here => deck.Line.Here;

    public void ReadNodeSet(AbaqusKeyword keyword)
    {
        keyword.Allow("nset", "elset", "generate", "instance", "internal", "unsorted");
        var (set, owner) = (scope.NodeSets[keyword.Required("nset")], OwnerOf(keyword));
        if (keyword["elset"] is { } elements)
        {
            set.UnionWith(
                Entry(elements, owner, other => other.ElementSets)
                    .Select(range => range with { Face = AbaqusFaces.Whole })
            );
        }

        ReadEntries(keyword, set, owner, other => other.NodeSets);
    }

    public void ReadElementSet(AbaqusKeyword keyword)
    {
        keyword.Allow("elset", "generate", "instance", "internal", "unsorted");
        ReadEntries(keyword, scope.ElementSets[keyword.Required("elset")], OwnerOf(keyword), other =>
            other.ElementSets
        );
    }

    /// <summary>
    /// Reads a surface of nodes or of faces. Other kinds have no place in a mesh, and are passed over with a warning.
    /// </summary>
    public void ReadSurface(AbaqusKeyword keyword, List<string> warnings)
    {
        string type = Spelling.Fold(keyword["type"] ?? "element");
        if (type is not ("element" or "node") || keyword["combine"] is not null || keyword["crop"] is not null)
        {
            warnings.Add(
                keyword.Source.Say(
                    $"the surface {Spelling.Quote(keyword["name"])} was left out, since only those that list nodes "
                        + "or faces are read."
                )
            );
            return;
        }

        var set = scope.Surfaces[keyword.Required("name")];
        while (deck.NextData())
        {
            string entry = deck.Line.Field().ToString(),
                face = deck.Line.Field().ToString().ToUpperInvariant();
            set.UnionWith(
                type == "node"
                    ? Entry(entry, null, other => other.NodeSets)
                    : (
                        entry == ""
                            ? [new(null, 1, int.MaxValue - 1, 1, Here)]
                            : Entry(entry, null, other => other.ElementSets)
                    ).Select(range => range with { Face = face })
            );
        }
    }

    /// <summary>One number, such as 12 or Beam-1.12.</summary>
    public AbaqusRange Number(string what, ReadOnlySpan<char> text)
    {
        var owner = Qualifier(ref text);
        int id = Here.Whole(what, text);
        return new(owner, id, id, 1, Here);
    }

    private AbaqusScope? OwnerOf(AbaqusKeyword keyword) =>
        keyword["instance"] is not { } name
            ? null
            : instances.GetValueOrDefault(name)
                ?? throw keyword.Source.Error(
                    $"no *INSTANCE before this is named {Spelling.Quote(name)}. "
                        + $"{Spelling.Suggest(name, instances.Keys)}"
                );

    private void ReadEntries(
        AbaqusKeyword keyword,
        HashSet<AbaqusRange> set,
        AbaqusScope? owner,
        Func<AbaqusScope, AbaqusSets> setsOf
    )
    {
        bool generated = keyword["generate"] is not null;
        while (deck.NextData())
        {
            if (generated)
            {
                set.Add(ReadRange(owner));
            }

            while (deck.Line.HasWord)
            {
                set.UnionWith(deck.Line.Field() is { IsEmpty: false } entry ? Entry(entry, owner, setsOf) : []);
            }
        }
    }

    private AbaqusRange ReadRange(AbaqusScope? owner)
    {
        var line = deck.Line;
        int first = Here.Whole("the first number of a range", line.Field()),
            last = Here.Whole("the last number of a range", line.Field(), first);
        int step = line.Field() is { IsEmpty: false } field ? Here.Whole("the step of a range", field, 1) : 1;
        line.EndLine("a range's first and last numbers and its step");
        return new(owner, first, last, step, Here);
    }

    private AbaqusRange[] Entry(ReadOnlySpan<char> text, AbaqusScope? owner, Func<AbaqusScope, AbaqusSets> setsOf)
    {
        owner = Qualifier(ref text) ?? owner;
        if (NumberText.TryParseWhole(text, out int id))
        {
            return [new(owner, id, id, 1, Here)];
        }

        string name = text.Trim('"').ToString();
        var sets = setsOf(owner ?? scope);
        return sets.Has(name)
            ? [.. sets[name].Select(range => range with { Owner = range.Owner ?? owner })]
            : throw Here.Error(
                $"{Spelling.Quote(name)} is neither a whole number nor a set defined before this line. "
                    + $"{Spelling.Suggest(name, sets.Names)}"
            );
    }

    /// <summary>The instance named before a dot, which is taken off the text.</summary>
    private AbaqusScope? Qualifier(ref ReadOnlySpan<char> text)
    {
        int dot = text.IndexOf('.');
        var owner = dot > 0 ? instances.GetValueOrDefault(text[..dot].Trim('"').ToString()) : null;
        text = owner is null ? text : text[(dot + 1)..];
        return owner;
    }
}
