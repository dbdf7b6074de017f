using System.IO.Compression;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Ual.Engine.Formats;

/// <summary>VTK's encoding of an array: a header of sizes and one zlib block, each in base 64.</summary>
internal static class VtuArrays
{
    // Four 64-bit numbers: the count of blocks, the size of one, the size of the last, and its size when compressed.
    private const int HeaderCharacters = 44;

    // Deflate never shrinks data further than this.
    private const int BestRatio = 1032;

    public static string Encode(ReadOnlySpan<byte> data)
    {
        using var packed = new MemoryStream();
        using (var zlib = new ZLibStream(packed, CompressionLevel.Fastest, leaveOpen: true))
        {
            zlib.Write(data);
        }

        long[] header = [1, data.Length, data.Length, packed.Length];
        return Convert.ToBase64String(MemoryMarshal.AsBytes(header.AsSpan()))
            + Convert.ToBase64String(packed.GetBuffer(), 0, (int)packed.Length);
    }

    /// <summary>Decodes an array that should hold <paramref name="count"/> numbers.</summary>
    /// <exception cref="InvalidDataException">It does not.</exception>
    public static T[] Decode<T>(string text, long count)
        where T : unmanaged
    {
        byte[] header = Convert.FromBase64String(text[..Math.Min(HeaderCharacters, text.Length)]);
        byte[] packed = Convert.FromBase64String(text[Math.Min(HeaderCharacters, text.Length)..]);
        long size = count * Unsafe.SizeOf<T>();
        if (
            MemoryMarshal.Cast<byte, long>(header) is not [1, var claimed, _, var packedSize]
            || claimed != size
            || packedSize != packed.Length
            || size > Math.Min((long)BestRatio * packed.Length, int.MaxValue)
        )
        {
            throw new InvalidDataException("An array's size does not match the mesh.");
        }

        var values = new T[count];
        using var zlib = new ZLibStream(new MemoryStream(packed), CompressionMode.Decompress);
        zlib.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan()));

        // Reading to the end makes zlib verify its checksum.
        return zlib.ReadByte() < 0
            ? values
            : throw new InvalidDataException("An array is longer than its header says.");
    }
}
