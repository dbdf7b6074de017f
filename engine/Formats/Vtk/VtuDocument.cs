using System.Buffers.Binary;
using System.IO.Compression;
using System.Text;
using System.Xml;
using System.Xml.Linq;

namespace Ual.Engine.Formats;

/// <summary>
/// Anyone's .vtu file, whose arrays may be text, base 64 or raw, inline or appended, and plain or packed by zlib.
/// </summary>
internal sealed class VtuDocument
{
    // Deflate never shrinks data further than this.
    private const int BestRatio = 1032;

    // Loading takes time that grows with the square of the depth.
    private const int MostLevels = 256;

    private readonly ReadOnlyMemory<byte> appended;
    private readonly bool isRaw,
        isPacked,
        isBigEndian;
    private readonly string headerType;

    /// <exception cref="InvalidDataException">It is not one.</exception>
    public VtuDocument(byte[] bytes)
    {
        // Raw data is no XML, so all from its mark on is kept apart.
        int section = bytes.AsSpan().IndexOf("<AppendedData"u8),
            mark = section < 0 ? -1 : Array.IndexOf(bytes, (byte)'_', section);
        byte[] markup = mark < 0 ? bytes : [.. bytes.AsSpan(0, mark), .. "</AppendedData></VTKFile>"u8];
        RefuseDeepNesting(markup);
        using var reader = XmlReader.Create(new MemoryStream(markup));
        Root = XElement.Load(reader);
        (appended, isRaw) = (
            bytes.AsMemory(mark < 0 ? bytes.Length : mark + 1),
            (string?)Root.Element("AppendedData")?.Attribute("encoding") == "raw"
        );
        (headerType, isBigEndian) = (
            (string?)Root.Attribute("header_type") ?? "UInt32",
            (string?)Root.Attribute("byte_order") == "BigEndian"
        );
        isPacked = (string?)Root.Attribute("compressor") switch
        {
            null or "" => false,
            "vtkZLibDataCompressor" => true,
            var other => throw new InvalidDataException(
                $"Its compressor {Spelling.Quote(other)} is not supported; save it with zlib or with none."
            ),
        };
    }

    /// <summary>Gives the next bytes of an array.</summary>
    private delegate byte[] Source(long count);

    public XElement Root { get; }

    /// <summary>Whether a file begins as one of VTK's does.</summary>
    public static bool Recognises(ReadOnlySpan<byte> bytes) =>
        bytes[..Math.Min(bytes.Length, 2000)].IndexOf("<VTKFile"u8) >= 0;

    public double[] Values(XElement array)
    {
        string type = (string?)array.Attribute("type") ?? "",
            text = string.Concat(array.Nodes().OfType<XText>().Select(part => part.Value));
        switch ((string?)array.Attribute("format"))
        {
            case "ascii":
                return Array.ConvertAll(text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries), word =>
                    NumberText.Parse(word) ?? throw new InvalidDataException($"{Spelling.Quote(word)} is not a number.")
                );
            case "binary":
                return Numbers(
                    Unpacked(
                        Base64(Encoding.ASCII.GetBytes(string.Concat(text.Where(letter => !char.IsWhiteSpace(letter)))))
                    ),
                    type
                );
            case "appended" when (int?)array.Attribute("offset") is >= 0 and int offset && offset <= appended.Length:
                return Numbers(Unpacked(isRaw ? Raw(appended[offset..]) : Base64(appended[offset..])), type);
            default:
                throw new InvalidDataException("An array has no known format, or lies beyond the file's end.");
        }
    }

    private static void RefuseDeepNesting(byte[] markup)
    {
        using var reader = XmlReader.Create(new MemoryStream(markup));
        while (reader.Read())
        {
            if (reader.Depth > MostLevels)
            {
                throw new InvalidDataException(
                    $"Its elements are nested more than {MostLevels} levels deep, which is the limit."
                );
            }
        }
    }

    private static InvalidDataException CutShort() => new("An array is cut short.");

    private static Source Raw(ReadOnlyMemory<byte> rest) =>
        count =>
        {
            byte[] taken = count >= 0 && count <= rest.Length ? rest[..(int)count].ToArray() : throw CutShort();
            rest = rest[taken.Length..];
            return taken;
        };

    /// <summary>
    /// Some writers pad the header before the data and some do not, so the letters are read in fours.
    /// </summary>
    private static Source Base64(ReadOnlyMemory<byte> rest)
    {
        byte[] spare = [];
        return count =>
        {
            int letters =
                count >= 0 && (Math.Max(count - spare.Length, 0) + 2) / 3 * 4 is var needed && needed <= rest.Length
                    ? (int)needed
                    : throw CutShort();
            byte[] taken = [.. spare, .. Convert.FromBase64String(Encoding.ASCII.GetString(rest.Span[..letters]))];
            (rest, spare) = taken.Length >= count ? (rest[letters..], taken[(int)count..]) : throw CutShort();
            return taken[..(int)count];
        };
    }

    private static int SizeOf(string type) =>
        type switch
        {
            "Int8" or "UInt8" => 1,
            "Int16" or "UInt16" => 2,
            "Int32" or "UInt32" or "Float32" => 4,
            "Int64" or "UInt64" or "Float64" => 8,
            _ => throw new InvalidDataException($"The type {Spelling.Quote(type)} is unknown."),
        };

    private byte[] Unpacked(Source source)
    {
        long[] Sizes(long count) =>
            Array.ConvertAll(Numbers(source(count * SizeOf(headerType)), headerType), size =>
                (long)Math.Min(size, int.MaxValue)
            );
        if (!isPacked)
        {
            return source(Sizes(1)[0]);
        }

        using var whole = new MemoryStream();
        long[] header = Sizes(3),
            blocks = Sizes(header[0]);
        foreach (var (index, size) in blocks.Index())
        {
            long length = index == blocks.Length - 1 && header[2] > 0 ? header[2] : header[1];
            using var zlib = new ZLibStream(new MemoryStream(source(size)), CompressionMode.Decompress);
            byte[] block =
                length <= BestRatio * size && whole.Length + length <= TextFile.MaxBytes
                    ? new byte[length]
                    : throw CutShort();
            zlib.ReadExactly(block);

            // Reading to the end makes zlib verify its checksum.
            whole.Write(
                zlib.ReadByte() < 0 ? block : throw new InvalidDataException("An array is longer than its header says.")
            );
        }

        return whole.ToArray();
    }

    private double[] Numbers(byte[] bytes, string type)
    {
        int size = SizeOf(type);
        double[] numbers = new double[bytes.Length / size];
        Span<byte> padded = stackalloc byte[8];
        for (int index = 0; index < numbers.Length; index++)
        {
            padded.Clear();
            bytes.AsSpan(index * size, size).CopyTo(padded);
            padded[..(isBigEndian ? size : 0)].Reverse();
            long bits = BinaryPrimitives.ReadInt64LittleEndian(padded);
            numbers[index] = (type[0], size) switch
            {
                ('F', 8) => BitConverter.Int64BitsToDouble(bits),
                ('F', _) => BitConverter.Int32BitsToSingle((int)bits),
                ('I', _) => bits << (64 - (8 * size)) >> (64 - (8 * size)),
                _ => (double)(ulong)bits,
            };
        }

        return numbers;
    }
}
