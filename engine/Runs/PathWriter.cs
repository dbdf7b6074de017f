using System.Diagnostics;
using System.Text;
using Ual.Engine.Continuation;
using Ual.Engine.Formats;

namespace Ual.Engine.Runs;

/// <summary>Appends to path.csv in whole rows, promptly enough to be watched.</summary>
internal sealed class PathWriter : IDisposable
{
    // Rows that come faster than this are gathered, which spares a tiny case a system call for each.
    private static readonly TimeSpan Gathering = TimeSpan.FromMilliseconds(20);

    private readonly StringBuilder pending = new();
    private readonly string path,
        heading;
    private FileStream? stream;
    private long lastFlush;

    public PathWriter(string folder, IEnumerable<string> monitors, long length)
    {
        (path, heading) = (Path.Combine(folder, PathFile.Name), PathFile.Heading(monitors));
        CutTo(length);
    }

    /// <summary>Keeps the first <paramref name="length"/> bytes of the file; with none, starts it anew.</summary>
    public void CutTo(long length)
    {
        OutputFile.Guard(path, () =>
        {
            stream ??= new(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.ReadWrite | FileShare.Delete, 0);
            stream.SetLength(length);
            stream.Position = length;
        });
        pending.Clear().Append(length == 0 ? heading : "");
    }

    public void Append(PathPoint point)
    {
        PathFile.AppendRow(pending, point);
        if (Stopwatch.GetElapsedTime(lastFlush) > Gathering)
        {
            Flush(durable: false);
        }
    }

    /// <summary>Writes the rows so far and returns the file's length.</summary>
    public long Flush(bool durable)
    {
        var open = stream ?? throw new ObjectDisposedException(path);
        OutputFile.Guard(path, () =>
        {
            open.Write(Encoding.UTF8.GetBytes(pending.ToString()));
            open.Flush(durable);
        });
        pending.Clear();
        lastFlush = Stopwatch.GetTimestamp();
        return open.Position;
    }

    public void Dispose() => stream?.Dispose();
}
