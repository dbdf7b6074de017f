using System.Diagnostics;
using Ual.Engine.Assembly;
using Ual.Engine.Formats;
using Ual.Engine.Model;

namespace Ual.Engine.Runs;

/// <summary>Adds states to a folder's fields, and keeps fields.pvd up to date.</summary>
internal sealed class FieldSeries(string folder, int[] alreadySaved)
{
    // Listing after every state would take time in the square of their number.
    private static readonly TimeSpan ListingInterval = TimeSpan.FromSeconds(1);

    private readonly List<int> saved = [.. alreadySaved];
    private long lastListing = Stopwatch.GetTimestamp();
    private VtuWriter? writer;

    public int[] Saved => [.. saved];

    /// <summary>Saves a state unless it has been saved already. States may come in any order.</summary>
    public void Add(int increment, Problem problem, Func<Fields> fields, bool durable)
    {
        int place = saved.BinarySearch(increment);
        if (place >= 0)
        {
            return;
        }

        var values = fields();
        var grid = writer = ReferenceEquals(writer?.Mesh, problem.Mesh) ? writer : new(problem, values);
        OutputFile.Write(
            Path.Combine(folder, FieldFiles.NameOf(increment)),
            stream => grid.Write(stream, values),
            durable
        );
        saved.Insert(~place, increment);
        if (Stopwatch.GetElapsedTime(lastListing) > ListingInterval)
        {
            List();
        }
    }

    public void Clear()
    {
        OutputFile.Guard(folder, () =>
            Array.ForEach([FieldFiles.Name, .. saved.Select(FieldFiles.NameOf)], name =>
                File.Delete(Path.Combine(folder, name))
            )
        );
        saved.Clear();
    }

    public void List()
    {
        if (saved.Count > 0)
        {
            OutputFile.Write(Path.Combine(folder, FieldFiles.Name), FieldFiles.Collection(saved));
        }

        lastListing = Stopwatch.GetTimestamp();
    }
}
