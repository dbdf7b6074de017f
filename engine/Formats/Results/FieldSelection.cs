using System.Globalization;

namespace Ual.Engine.Formats;

/// <summary>The states whose fields are saved. All but <see cref="None"/> include the last one.</summary>
internal sealed record FieldSelection
{
    private readonly string word;

    private FieldSelection(string word, int stride = 0) => (this.word, Stride) = (word, stride);

    /// <summary>No fields.</summary>
    public static FieldSelection None { get; } = new("none");

    /// <summary>The last state alone.</summary>
    public static FieldSelection Last { get; } = new("last");

    /// <summary>The onset of damage, peaks and turning points.</summary>
    public static FieldSelection Key { get; } = new("key");

    /// <summary>Every state.</summary>
    public static FieldSelection All { get; } = new("all", 1);

    /// <summary>Increments that are multiples of this are saved; 0 for none.</summary>
    internal int Stride { get; }

    /// <summary>
    /// Reads <c>none</c>, <c>last</c>, <c>key</c>, <c>all</c>, or a number N for every N-th increment.
    /// </summary>
    /// <exception cref="InputException">The text is none of these.</exception>
    public static FieldSelection Parse(string text) =>
        Array.Find([None, Last, Key, All], selection => Spelling.Same(selection.word, text.AsSpan().Trim()))
        ?? (
            int.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out int stride) && stride > 0
                ? new(stride.ToString(CultureInfo.InvariantCulture), stride)
                : throw new InputException(
                    "The fields to save must be none, last, key, all or a positive whole number, but are "
                        + $"{Spelling.Quote(text)}."
                )
        );

    /// <summary>The text that <see cref="Parse"/> reads.</summary>
    public override string ToString() => word;
}
