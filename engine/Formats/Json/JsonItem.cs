using System.Globalization;
using System.Text.Json;

namespace Ual.Engine.Formats;

/// <summary>
/// A value in a <see cref="JsonInput"/>. Asking it for what it is not records a mistake and gives a stand-in, so that
/// one pass finds all mistakes. Keys and words match whatever their letter case and punctuation.
/// </summary>
internal sealed class JsonItem(JsonInput file, string name, int line, JsonValueKind kind)
{
    private List<string>? asked;
    private string? folded;
    private bool used,
        blamed = kind == JsonValueKind.Undefined;

    /// <summary>
    /// Object, Array, Null, String for any single value, or Undefined for one already reported as missing.
    /// </summary>
    public JsonValueKind Kind => kind;

    public string? Scalar { get; init; }

    public IReadOnlyList<JsonItem> Children { get; init; } = [];

    public double[]? Packed { get; init; }

    public Location Where => new(file.Path, line);

    private string Name => name;

    private string Key => folded ??= Spelling.Fold(name);

    public JsonItem this[string key]
    {
        get
        {
            var member = Optional(key);
            if (member is null && kind == JsonValueKind.Object && !blamed)
            {
                file.Mistakes.Add(Where.Say($"\"{key}\" is missing from {name}. Add it."));
            }

            return member ?? new(file, key, line, JsonValueKind.Undefined);
        }
    }

    public bool Has(string key) => Children.Any(member => member.Key == Spelling.Fold(key));

    /// <summary>A member, unless it is absent or null.</summary>
    public JsonItem? Optional(string key)
    {
        Expect(kind == JsonValueKind.Object, "an object between { and }");
        (asked ??= []).Add(key);
        string wanted = Spelling.Fold(key);
        JsonItem? found = null;
        foreach (var member in kind == JsonValueKind.Object ? Children : [])
        {
            if (member.Key == wanted)
            {
                member.used = true;
                found = found is null
                    ? member
                    : member.Refuse(
                        $"\"{key}\" was given on line {found.Where.Line} already. Keep one of them.",
                        found
                    );
            }
        }

        return found is { Kind: JsonValueKind.Null } ? null : found;
    }

    public string Text() => Expect(Scalar is not null, "text between quotes") ? Scalar ?? "" : "";

    public double Number() => Number("a finite number", _ => true);

    public double Number(string rule, Func<double, bool> obeys) =>
        Expect(NumberText.TryParse(Scalar, out double value) && obeys(value), rule) ? value : double.NaN;

    public double Positive() => Number("a positive number", value => value > 0);

    public double NotNegative() => Number("zero or positive", value => value >= 0);

    /// <summary>A computed number, which unlike a typed one may be NaN or infinite.</summary>
    public double Measured() =>
        Scalar is "NaN" or "Infinity" or "-Infinity" ? double.Parse(Scalar, CultureInfo.InvariantCulture) : Number();

    public int Whole(int least = 0, int most = int.MaxValue) =>
        NumberText.TryParseWhole(Scalar, out int value) && value >= least && value <= most
            ? value
            : Refuse(Complaint(WholeRule(least, most), Shown), least);

    public bool Flag() => Choice("false", "true") == "true";

    /// <summary>The word that this text spells, or null.</summary>
    public string? Choice(params string[] words) =>
        Array.Find(words, word => word == Scalar)
        ?? Array.Find(words, word => Spelling.Fold(word) == Spelling.Fold(Scalar))
        ?? Refuse<string?>($"\"{name}\" cannot be {Shown}. {Spelling.Suggest(Scalar ?? "", words)}", null);

    /// <summary>
    /// The word that says what kind of object this is. If there is none, its other keys cannot be judged.
    /// </summary>
    public string? Type(params string[] words)
    {
        string? word = this["type"].Choice(words);
        blamed |= word is null && Optional("type") is not null;
        return word;
    }

    public T Word<T>()
        where T : struct, Enum => (T)Word(typeof(T));

    public object Word(Type choices)
    {
        string[] words = Array.ConvertAll(Enum.GetNames(choices), Spelling.Word);
        return Enum.GetValues(choices).GetValue(Math.Max(0, Array.IndexOf(words, Choice(words))))!;
    }

    public T[] List<T>(Func<JsonItem, T> read) =>
        !Expect(kind == JsonValueKind.Array, "a list between [ and ]") ? []
        : Packed is null ? [.. Children.Select(read)]
        : Array.ConvertAll(Packed, value =>
            read(new(file, name, line, JsonValueKind.String) { Scalar = NumberText.Format(value) })
        );

    public double[] Numbers() => Packed ?? List(item => item.Number());

    public int[] Wholes(int least, int most) => Array.ConvertAll(Numbers(), value => value >= least
            && value <= most
            && double.IsInteger(value)
                ? (int)value
            : double.IsNaN(value) ? least
            : Refuse(Complaint(WholeRule(least, most), NumberText.Format(value)), least));

    /// <summary>
    /// One value for each of <paramref name="count"/> things: a list of them, or one that serves for all.
    /// </summary>
    public T[] OneOrEach<T>(int count, string things, Func<JsonItem, T> read)
    {
        var values = kind == JsonValueKind.Array ? List(read) : [.. Enumerable.Repeat(read(this), count)];
        return values.Length == count
            ? values
            : Refuse(
                $"\"{name}\" has {values.Length} entries for {count} {things}. "
                    + "Give one for each, or a single value for all.",
                new T[count]
            );
    }

    /// <summary>Records a mistake here, unless one has been already, and passes on a stand-in.</summary>
    public T Refuse<T>(string message, T standIn)
    {
        if (!blamed)
        {
            file.Mistakes.Add(Where.Say(message));
        }

        blamed = true;
        return standIn;
    }

    /// <summary>
    /// Records the engine's objections to what was read from here, each at the line of the value that it quotes.
    /// </summary>
    public void Blame(IEnumerable<string> objections)
    {
        // A NaN is the stand-in for a number that has been refused already.
        foreach (
            string objection in objections.Where(text =>
                file.Mistakes.Count == 0 || !text.Contains("NaN", StringComparison.Ordinal)
            )
        )
        {
            bool IsQuoted(JsonItem item) =>
                NumberText.TryParse(item.Scalar, out double value)
                && objection.EndsWith($" {NumberText.Format(value)}.", StringComparison.Ordinal);
            var candidates = Children.Any(IsQuoted) ? Children : Children.SelectMany(child => child.Children);
            file.Mistakes.Add((candidates.Where(IsQuoted).ToArray() is [var only] ? only : this).Where.Say(objection));
        }
    }

    public IEnumerable<string> UnknownKeys() =>
        blamed
            ? []
            : Children.SelectMany(child =>
                kind != JsonValueKind.Object || child.used ? child.UnknownKeys()
                : asked is null ? []
                :
                [
                    child.Where.Say(
                        $"unknown key {Spelling.Quote(child.Name)} in {name}. "
                            + $"{Spelling.Suggest(child.Name, [.. asked.Distinct()])}"
                    ),
                ]
            );

    private string Shown =>
        Scalar is not null ? Spelling.Quote(Scalar)
        : kind == JsonValueKind.Array ? "a list"
        : kind == JsonValueKind.Object ? "an object"
        : "null";

    private static string WholeRule(int least, int most) => $"a whole number from {least} to {most}";

    private string Complaint(string rule, string shown) => $"\"{name}\" must be {rule}, but is {shown}.";

    private bool Expect(bool holds, string rule) => holds || Refuse(Complaint(rule, Shown), false);
}
