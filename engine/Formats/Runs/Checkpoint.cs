using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;

namespace Ual.Engine.Formats;

/// <summary>What a run needs to carry on: the solver's state, and how far the folder's other files had come.</summary>
/// <param name="PathLength">The length of path.csv in bytes.</param>
/// <param name="SavedFields">The increments whose fields were saved.</param>
/// <param name="State">What the simulation saved.</param>
internal sealed record Checkpoint(long PathLength, int[] SavedFields, ArraySegment<byte> State)
{
    public const string Name = "checkpoint.bin";

    /// <summary>
    /// The folder's checkpoint if it is whole, belongs to the run of this key, and the files that it counts on are there.
    /// Otherwise the run starts again, which costs time but gives the same curve.
    /// </summary>
    public static Checkpoint? Read(string folder, string key)
    {
        string path = Path.Combine(folder, Name);
        byte[] bytes = File.Exists(path) ? File.ReadAllBytes(path) : [];
        int end = bytes.Length - SHA256.HashSizeInBytes;
        if (end < 0 || !Seal(key, bytes.AsSpan(0, end), []).AsSpan().SequenceEqual(bytes.AsSpan(end)))
        {
            return null;
        }

        using var reader = new BinaryReader(new MemoryStream(bytes));
        long pathLength = reader.ReadInt64();
        int[] saved = new int[reader.ReadInt32()];
        reader.ReadExactly(MemoryMarshal.AsBytes(saved.AsSpan()));
        int start = (int)reader.BaseStream.Position;
        bool backed = new FileInfo(Path.Combine(folder, PathFile.Name)) is { Exists: true } rows && rows.Length >= pathLength
            && Array.TrueForAll(saved, increment => File.Exists(Path.Combine(folder, FieldFiles.NameOf(increment))));
        return backed ? new(pathLength, saved, new(bytes, start, end - start)) : null;
    }

    public void Write(string folder, string key, bool durable)
    {
        byte[] head = [.. BitConverter.GetBytes(PathLength), .. BitConverter.GetBytes(SavedFields.Length), .. MemoryMarshal.AsBytes(SavedFields.AsSpan())];
        OutputFile.Write(
            Path.Combine(folder, Name),
            stream =>
            {
                stream.Write(head);
                stream.Write(State);
                stream.Write(Seal(key, head, State));
            },
            durable);
    }

    // The layout of the state is private to one build of the engine, so the build is part of the seal.
    private static byte[] Seal(string key, ReadOnlySpan<byte> first, ReadOnlySpan<byte> second)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        hash.AppendData(Encoding.UTF8.GetBytes($"{typeof(Checkpoint).Module.ModuleVersionId} {key}\n"));
        hash.AppendData(first);
        hash.AppendData(second);
        return hash.GetHashAndReset();
    }
}
