using System.Buffers;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace Ual.Engine.Formats;

/// <summary>Writes JSON that people can read, and whose bytes are the same on every system.</summary>
internal sealed class JsonOutput(Utf8JsonWriter writer)
{
    private const int LineWidth = 100;

    public Utf8JsonWriter Writer => writer;

    /// <summary>The bytes of a file that holds one object, which starts with its format's version.</summary>
    public static byte[] Document(int format, Action<JsonOutput> members)
    {
        var buffer = new ArrayBufferWriter<byte>(4096);
        var options = new JsonWriterOptions
        {
            Indented = true,
            NewLine = "\n",
            Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        };
        using (var writer = new Utf8JsonWriter(buffer, options))
        {
            writer.WriteStartObject();
            writer.WriteNumber("format", format);
            members(new(writer));
            writer.WriteEndObject();
        }

        return [.. buffer.WrittenSpan, (byte)'\n'];
    }

    /// <summary>JSON has no NaN or infinity, so they become strings.</summary>
    public static string Literal(double value) =>
        double.IsFinite(value) ? NumberText.Format(value) : $"\"{NumberText.Format(value)}\"";

    public static string Literal(string text) =>
        $"\"{JsonEncodedText.Encode(text, JavaScriptEncoder.UnsafeRelaxedJsonEscaping)}\"";

    public void Text(string key, string value) => writer.WriteString(key, value);

    public void Flag(string key, bool value) => writer.WriteBoolean(key, value);

    /// <summary>Leaves the key out if there is no value.</summary>
    public void Number(string key, double? value)
    {
        if (value is { } number)
        {
            Raw(key, Literal(number));
        }
    }

    public void Raw(string key, string json)
    {
        writer.WritePropertyName(key);
        writer.WriteRawValue(json, skipInputValidation: true);
    }

    public void Object(string key, Action members)
    {
        writer.WriteStartObject(key);
        members();
        writer.WriteEndObject();
    }

    public void Objects<T>(string key, IEnumerable<T> items, Action<T> members)
    {
        writer.WritePropertyName(key);
        Objects(items, members);
    }

    public void Objects<T>(IEnumerable<T> items, Action<T> members)
    {
        writer.WriteStartArray();
        foreach (var item in items)
        {
            writer.WriteStartObject();
            members(item);
            writer.WriteEndObject();
        }

        writer.WriteEndArray();
    }

    public void Numbers(string key, IReadOnlyList<double> values) =>
        Wrapped(key, values.Count, i => Literal(values[i]));

    public void Numbers(string key, int[] values) => Wrapped(key, values.Length, i => NumberText.Format(values[i]));

    /// <summary>One number if all are the same, and otherwise the list.</summary>
    public void OneOrEach(string key, double[] values)
    {
        if (values.Length > 0 && Array.TrueForAll(values, value => value == values[0]))
        {
            Number(key, values[0]);
        }
        else
        {
            Numbers(key, values);
        }
    }

    /// <summary>A list of literals, as many to a line as fit.</summary>
    public void Wrapped(string key, int count, Func<int, string> literal)
    {
        var text = new StringBuilder("[");
        for (int i = 0, lineStart = 0; i < count; i++)
        {
            bool full = text.Length - lineStart > LineWidth;
            lineStart = full ? text.Length : lineStart;
            text.Append(
                    i == 0 ? ""
                    : full ? ",\n"
                    : ", "
                )
                .Append(' ', full ? Indent + 2 : 0)
                .Append(literal(i));
        }

        Raw(key, text.Append(']').ToString());
    }

    /// <summary>A list with one item to a line, each appended by <paramref name="item"/>.</summary>
    public void Lines(string key, int count, Action<StringBuilder, int> item)
    {
        var text = new StringBuilder("[");
        for (int i = 0; i < count; i++)
        {
            item(text.Append(i == 0 ? "\n" : ",\n").Append(' ', Indent + 2), i);
        }

        Raw(key, (count == 0 ? text : text.Append('\n').Append(' ', Indent)).Append(']').ToString());
    }

    private int Indent => 2 * writer.CurrentDepth;
}
