using System.Buffers.Binary;
using System.Text;
using Ual.Engine.Elements;

namespace Ual.Engine.Formats;

/// <summary>
/// The sections and numbers of a Gmsh file, text or binary. A record is a line of text, and nothing in binary.
/// </summary>
internal sealed class GmshSource
{
    private readonly byte[]? binary;
    private bool swapped;
    private int sizeBytes;
    private string section = "";

    public GmshSource(string path, string text) => Lines = new(path, text);

    /// <summary>
    /// Headings are text in a binary file too. One character to a byte lets both be read from one position.
    /// </summary>
    public GmshSource(string path, byte[] bytes) =>
        (Lines, binary) = (new(path, Encoding.Latin1.GetString(bytes)) { Unnumbered = true }, bytes);

    public LineReader Lines { get; }

    public bool IsBinary => binary is not null;

    public Location Here => Lines.Here;

    /// <summary>Whether a file starts like a binary Gmsh file.</summary>
    public static bool StartsBinary(ReadOnlySpan<byte> bytes)
    {
        var lines = new LineReader("", Encoding.Latin1.GetString(bytes[..Math.Min(bytes.Length, 256)]));
        return lines.NextLine()
            && Spelling.Same(lines.Rest, "$MeshFormat")
            && lines.NextLine()
            && !lines.Word().IsEmpty
            && lines.Word() is "1";
    }

    /// <summary>Reads the integer 1 by which a binary file shows its byte order.</summary>
    public void StartBinary(int dataSize)
    {
        sizeBytes = dataSize is 4 or 8
            ? dataSize
            : throw Here.Error($"the data size must be 4 or 8, but is {dataSize}. Save the mesh as text.");
        int one = Integer("the byte order mark");
        swapped = one != 1;
        if (swapped && BinaryPrimitives.ReverseEndianness(one) != 1)
        {
            throw Here.Error("the binary data is damaged, as by a transfer in text mode. Save the mesh again.");
        }
    }

    /// <summary>Moves to the next section and returns its name in lower case; null at the end of the file.</summary>
    public string? NextSection()
    {
        if (!Lines.NextLine())
        {
            return null;
        }

        section =
            Lines.Rest[0] == '$'
                ? Lines.TakeRest()[1..].ToString()
                : throw Here.Error($"a section such as $Nodes should start here, not {Spelling.Quote(Lines.Rest)}.");
        return section.ToLowerInvariant();
    }

    public void EndSection()
    {
        Lines.EndLine("no more numbers");
        NextLine();
        if (!AtSectionEnd())
        {
            throw Here.Error(
                $"$End{section} should come here, not {Spelling.Quote(Lines.Rest)}. "
                    + "The section holds more than its count says; correct the count."
            );
        }
    }

    public void SkipSection()
    {
        do
        {
            NextLine();
        } while (!AtSectionEnd());
    }

    /// <summary>Moves to a line that is text in either kind of file.</summary>
    public LineReader TextRecord()
    {
        NextLine();
        return Lines.Rest[0] != '$'
            ? Lines
            : throw Here.Error(
                $"${section} holds less than its count says. Correct the count, or restore what is missing."
            );
    }

    /// <summary>Starts a record, unless some of the current line is still to be read.</summary>
    public void Record()
    {
        if (!IsBinary && !Lines.HasWord)
        {
            TextRecord();
        }
    }

    public void EndRecord(string expected)
    {
        if (!IsBinary)
        {
            Lines.EndLine(expected);
        }
    }

    public int Integer(string what) => IsBinary ? (int)Unsigned(4) : Lines.Whole(what, int.MinValue);

    /// <summary>A count or a number that version 4.1 stores as a size_t.</summary>
    public int Size(string what) =>
        !IsBinary ? Lines.Whole(what)
        : Unsigned(sizeBytes) is var size && size <= int.MaxValue ? (int)size
        : throw Here.Error($"{what} in ${section} is {size}, beyond the limit of {int.MaxValue}. Is the file damaged?");

    public double Real(string what) =>
        !IsBinary ? Lines.Number(what)
        : BitConverter.UInt64BitsToDouble(Unsigned(8)) is var value && double.IsFinite(value) ? value
        : throw Here.Error($"{what} in ${section} must be a finite number, but is {NumberText.Format(value)}.");

    public Vector Position() => new(Real("a node's x"), Real("a node's y"), Real("a node's z"));

    /// <summary>Reads past real numbers whose values do not matter, and need not be finite.</summary>
    public void SkipReals(int count) => Skip(count, 8);

    public void SkipSizes(int count) => Skip(count, sizeBytes);

    /// <summary>
    /// Refuses a claim beyond the limit at once. Lesser ones are found out by reading, never by allocating.
    /// </summary>
    public int Bounded(int count, string things) =>
        count <= MeshBuilder.MaxItems
            ? count
            : throw Here.Error(
                $"${section} claims {count} {things}, beyond the limit of {MeshBuilder.MaxItems}. Correct the count."
            );

    private bool AtSectionEnd() => Spelling.Same(Lines.Rest, $"$End{section}");

    private void Skip(int count, int size)
    {
        for (int i = 0; i < count; i++)
        {
            if (IsBinary)
            {
                Unsigned(size);
            }
            else
            {
                Lines.Word();
            }
        }
    }

    private void NextLine()
    {
        if (!Lines.NextLine())
        {
            throw CutShort();
        }
    }

    private InputException CutShort() =>
        Here.Error($"the file ends before $End{section}. It is cut short, or a count is too large; save it again.");

    private ulong Unsigned(int size)
    {
        var bytes = binary.AsSpan(Lines.NextStart) is var rest && rest.Length >= size ? rest : throw CutShort();
        Lines.NextStart += size;
        return (size, swapped) switch
        {
            (4, false) => BinaryPrimitives.ReadUInt32LittleEndian(bytes),
            (4, true) => BinaryPrimitives.ReadUInt32BigEndian(bytes),
            (_, false) => BinaryPrimitives.ReadUInt64LittleEndian(bytes),
            (_, true) => BinaryPrimitives.ReadUInt64BigEndian(bytes),
        };
    }
}
