using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using Ual.Engine.Formats;

namespace Ual.Engine.Runs;

/// <summary>What a run needs to carry on: the solver's state, and how far the folder's other files had come.</summary>
/// <param name="PathLength">The length of path.csv in bytes.</param>
/// <param name="SavedFields">The increments whose fields were saved.</param>
/// <param name="State">What the simulation saved.</param>
internal sealed record Checkpoint(long PathLength, int[] SavedFields, ArraySegment<byte> State)
{
    public const string Name = "checkpoint.bin";

    private const int CountsSize = sizeof(long) + sizeof(int);

    /// <summary>
    /// The folder's checkpoint if it is whole, belongs to the run of this key, and the files that it counts on are as
    /// it left them. Otherwise the run starts again, which costs time but gives the same curve.
    /// </summary>
    public static Checkpoint? Read(string folder, string key)
    {
        string path = Path.Combine(folder, Name);
        byte[] bytes =
            File.Exists(path) && File.Exists(Path.Combine(folder, PathFile.Name)) ? File.ReadAllBytes(path) : [];
        int end = bytes.Length - SHA256.HashSizeInBytes;
        if (end < CountsSize)
        {
            return null;
        }

        long count = BitConverter.ToUInt32(bytes, sizeof(long)),
            start = CountsSize + (count * sizeof(int));
        if (start > end)
        {
            return null;
        }

        int[] saved = MemoryMarshal.Cast<byte, int>(bytes.AsSpan(CountsSize..(int)start)).ToArray();
        var found = new Checkpoint(BitConverter.ToInt64(bytes), saved, new(bytes, (int)start, end - (int)start));
        bool intact =
            found.Seal(folder, key).AsSpan().SequenceEqual(bytes.AsSpan(end))
            && Array.TrueForAll(saved, increment => File.Exists(Path.Combine(folder, FieldFiles.NameOf(increment))));
        return intact ? found : null;
    }

    public void Write(string folder, string key, bool durable) =>
        OutputFile.Write(
            Path.Combine(folder, Name),
            stream =>
            {
                stream.Write(Head());
                stream.Write(State);
                stream.Write(Seal(folder, key));
            },
            durable
        );

    private byte[] Head() =>
        [
            .. BitConverter.GetBytes(PathLength),
            .. BitConverter.GetBytes(SavedFields.Length),
            .. MemoryMarshal.AsBytes(SavedFields.AsSpan()),
        ];

    // The layout of the state is private to one build of the engine, so the build is part of the seal. So are the rows
    // of path.csv, which a spreadsheet may have rewritten while the run was paused.
    private byte[] Seal(string folder, string key)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        hash.AppendData(Encoding.UTF8.GetBytes($"{typeof(Checkpoint).Module.ModuleVersionId} {key}\n"));
        hash.AppendData(Head());
        hash.AppendData(State);
        using var rows = new FileStream(
            Path.Combine(folder, PathFile.Name),
            FileMode.Open,
            FileAccess.Read,
            FileShare.ReadWrite,
            0
        );
        Span<byte> buffer = stackalloc byte[1 << 14];
        while (
            rows.Position < PathLength
            && rows.Read(buffer[..(int)Math.Min(buffer.Length, PathLength - rows.Position)]) is > 0 and int read
        )
        {
            hash.AppendData(buffer[..read]);
        }

        return hash.GetHashAndReset();
    }
}
