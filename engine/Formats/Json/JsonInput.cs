using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using Ual.Engine.Meshes;

namespace Ual.Engine.Formats;

/// <summary>A JSON file as a tree that remembers its lines and gathers the mistakes found while reading it.</summary>
internal sealed partial class JsonInput
{
    private const int MaxDepth = 256;
    private const string Update = "Update Ual.";

    private readonly List<double> numbers = [];
    private byte[] bytes = [];
    private int line,
        counted;

    public JsonInput(string path, string text)
    {
        Path = path;
        text = text.Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n');
        Root = TryParse(text, out _)
            ?? TryParse(Tokens().Replace(text, Standardise), out var error)
            ?? throw SyntaxError(error);
        if (Root.Kind != JsonValueKind.Object)
        {
            throw new Location(path, 1).Error("the file must hold one JSON object, between { and }.");
        }
    }

    public string Path { get; }

    public JsonItem Root { get; }

    public List<string> Mistakes { get; } = [];

    public static JsonInput Read(string path) => new(path, TextFile.Read(path));

    /// <summary>Tells a file that a later version wrote, and that must be left alone, from a damaged one.</summary>
    public static bool IsNewerFormat(InputException error) => error.Message.EndsWith(Update, StringComparison.Ordinal);

    /// <summary>Refuses a file of no format, or of a newer one, before anything else in it is judged.</summary>
    public void RequireFormat(string kind, int newest)
    {
        var format = Root["format"];
        int version = format.Whole(1, int.MaxValue);
        ThrowIfMistaken();
        if (version > newest)
        {
            throw format.Where.Error(
                $"this {kind} has format {version}, which is newer than this version of Ual reads (format {newest}). "
                    + $"{Update}"
            );
        }
    }

    public void ThrowIfMistaken() => InputException.ThrowIfAny(MeshChecks.Abridged(Mistakes));

    /// <summary>Throws all mistakes, among them every key that was never asked for.</summary>
    public void Finish()
    {
        Mistakes.InsertRange(0, Root.UnknownKeys());
        ThrowIfMistaken();
    }

    /// <summary>
    /// Strings, comments, odd blanks and bare words. Unclosed ones match too, which keeps the scan linear.
    /// </summary>
    [GeneratedRegex(
        """
            "(?:\\.|[^"\\\n])*"?|//[^\n]*|/\*(?s:.*?)(?:\*/|\z)|\u00A0|[^\s,:\[\]{}"/]+
            """
    )]
    private static partial Regex Tokens();

    /// <summary>
    /// Rewrites what people type but JSON forbids, such as 1.5D-3, .5 or TRUE. Other bare words become strings.
    /// </summary>
    private static string Standardise(Match token) =>
        token.ValueSpan[0] is '"' or '/' ? token.Value
        : token.ValueSpan.IsWhiteSpace() ? " "
        : NumberText.TryParse(token.ValueSpan, out double number) ? NumberText.Format(number)
        : token.Value.ToLowerInvariant() is ("true" or "false" or "null") and var literal ? literal
        : JsonOutput.Literal(token.Value);

    private InputException SyntaxError(Exception? error)
    {
        int at = error is JsonException { LineNumber: { } number } ? (int)number + 1 : line;
        string text = Encoding.UTF8.GetString(bytes).Split('\n', at + 1).ElementAtOrDefault(at - 1) ?? "";
        string cause = error?.Message.Split(" LineNumber:")[0] ?? "";
        return new Location(Path, at).Error(
            $"not valid JSON at {Spelling.Quote(text.Trim())}. "
                + $"{cause} Check the commas, quotes and brackets, and that the file is not cut short."
        );
    }

    private JsonItem? TryParse(string text, out Exception? error)
    {
        (bytes, line, counted, error) = (Encoding.UTF8.GetBytes(text), 1, 0, null);
        var reader = new Utf8JsonReader(
            bytes,
            new JsonReaderOptions
            {
                AllowTrailingCommas = true,
                CommentHandling = JsonCommentHandling.Skip,
                MaxDepth = MaxDepth,
            }
        );
        try
        {
            reader.Read();
            var root = Parse(ref reader, "the file");

            // Reading on makes the reader refuse anything after the object.
            reader.Read();
            return root;
        }
        catch (Exception caught) when (caught is JsonException or InvalidOperationException)
        {
            error = caught;
            return null;
        }
    }

    private JsonItem Parse(ref Utf8JsonReader reader, string name)
    {
        line += bytes.AsSpan(counted..(int)reader.TokenStartIndex).Count((byte)'\n');
        counted = (int)reader.TokenStartIndex;
        return reader.TokenType switch
        {
            JsonTokenType.StartObject => ParseObject(ref reader, name),
            JsonTokenType.StartArray => ParseArray(ref reader, name),
            JsonTokenType.Null => new(this, name, line, JsonValueKind.Null),

            // Numbers and flags are kept as typed, for messages, and converted when asked for.
            _ => new(this, name, line, JsonValueKind.String)
            {
                Scalar =
                    reader.TokenType == JsonTokenType.String
                        ? reader.GetString()
                        : Encoding.UTF8.GetString(reader.ValueSpan),
            },
        };
    }

    private JsonItem ParseObject(ref Utf8JsonReader reader, string name)
    {
        List<JsonItem> members = [];
        var item = new JsonItem(this, name, line, JsonValueKind.Object) { Children = members };
        while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
        {
            string key = reader.GetString() ?? "";
            reader.Read();
            members.Add(Parse(ref reader, key));
        }

        return item;
    }

    private JsonItem ParseArray(ref Utf8JsonReader reader, string name)
    {
        // Lists of numbers are most of a large file, so they are kept as plain arrays.
        int start = line;
        var ahead = reader;
        numbers.Clear();
        while (
            ahead.Read()
            && ahead.TokenType == JsonTokenType.Number
            && ahead.TryGetDouble(out double number)
            && double.IsFinite(number)
        )
        {
            numbers.Add(number);
        }

        if (ahead.TokenType == JsonTokenType.EndArray)
        {
            reader = ahead;
            return new(this, name, start, JsonValueKind.Array) { Packed = [.. numbers] };
        }

        List<JsonItem> items = [];
        while (reader.Read() && reader.TokenType != JsonTokenType.EndArray)
        {
            items.Add(Parse(ref reader, name));
        }

        return new(this, name, start, JsonValueKind.Array) { Children = items };
    }
}
