using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;

namespace Ual.Engine.Continuation;

/// <summary>
/// Writes or reads named values, bit for bit. <c>size = snapshot.Keep(size)</c> does either, so that each class lists
/// its state once. Reading fails where the names differ from those that were written.
/// </summary>
internal sealed class SnapshotStream(Stream stream, bool isReading)
{
    private const int FewestToShare = 64;

    // States share their arrays, each of which is kept once.
    private readonly List<Array> arrays = [];

    public bool IsReading => isReading;

    public T Keep<T>(T value, [CallerArgumentExpression(nameof(value))] string name = "")
        where T : unmanaged
    {
        Label(name);
        Transfer(new Span<T>(ref value));
        return value;
    }

    public T? Keep<T>(T? value, [CallerArgumentExpression(nameof(value))] string name = "")
        where T : unmanaged => Keep(value.HasValue, name) ? Keep(value.GetValueOrDefault(), name) : null;

    public T[] Keep<T>(T[] values, [CallerArgumentExpression(nameof(values))] string name = "")
        where T : unmanaged
    {
        int earlier = Keep(values.Length < FewestToShare ? -1 : arrays.IndexOf(values), name);
        if (earlier >= 0)
        {
            return arrays.ElementAtOrDefault(earlier) as T[]
                ?? throw new InvalidDataException($"The snapshot's {name} is not an earlier array.");
        }

        int length = Keep(values.Length, name);
        if (isReading)
        {
            bool fits =
                length >= 0
                && (!stream.CanSeek || (long)length * Unsafe.SizeOf<T>() <= stream.Length - stream.Position);
            values = fits ? new T[length] : throw new EndOfStreamException();
        }

        Transfer(values.AsSpan());
        if (length >= FewestToShare)
        {
            arrays.Add(values);
        }

        return values;
    }

    public string Keep(string text, [CallerArgumentExpression(nameof(text))] string name = "") =>
        Encoding.UTF8.GetString(Keep(Encoding.UTF8.GetBytes(text), name));

    /// <summary>
    /// A list of any length. When reading, <paramref name="keep"/> is given <paramref name="blank"/> for each item.
    /// </summary>
    public List<T> Keep<T>(
        List<T> items,
        T blank,
        Func<T, T> keep,
        [CallerArgumentExpression(nameof(items))] string name = ""
    )
    {
        var kept = new List<T>();
        for (int count = Keep(items.Count, name); kept.Count < count; )
        {
            kept.Add(keep(isReading ? blank : items[kept.Count]));
        }

        return kept;
    }

    private void Label(string name)
    {
        Span<byte> found = Encoding.UTF8.GetBytes(name);
        Transfer(found);
        if (Encoding.UTF8.GetString(found) != name)
        {
            throw new InvalidDataException($"The snapshot has no {name} where one belongs.");
        }
    }

    private void Transfer<T>(Span<T> values)
        where T : unmanaged
    {
        if (isReading)
        {
            stream.ReadExactly(MemoryMarshal.AsBytes(values));
        }
        else
        {
            stream.Write(MemoryMarshal.AsBytes(values));
        }
    }
}
