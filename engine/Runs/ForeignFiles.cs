using System.Text;
using Ual.Engine.Formats;

namespace Ual.Engine.Runs;

/// <summary>Tells the files of a run from other people's that have the same names, by how they begin.</summary>
internal static class ForeignFiles
{
    /// <summary>Refuses a folder in which a run would overwrite or remove a file that no run wrote.</summary>
    public static void Refuse(string folder, string[] names)
    {
        foreach (string name in names)
        {
            if (OpeningOf(name) is { } opening)
            {
                Refuse(folder, name, opening);
            }
        }

        // A checkpoint has no opening of its own, but path.csv is written before it.
        if (names.Contains(Checkpoint.Name) && !names.Contains(PathFile.Name))
        {
            throw Refusal(folder, Checkpoint.Name);
        }
    }

    /// <summary>
    /// Refuses a file that is there and begins otherwise. One that a crash has cut short or zeroed passes.
    /// </summary>
    public static void Refuse(string folder, string name, string opening)
    {
        string path = Path.Combine(folder, name);
        if (!File.Exists(path))
        {
            return;
        }

        using var reader = new StreamReader(
            new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete),
            Encoding.UTF8
        );
        char[] head = new char[2 * opening.Length];
        string found = Spelling.Fold(head.AsSpan(0, reader.ReadBlock(head))),
            ours = Spelling.Fold(opening);
        if (!found.StartsWith(ours, StringComparison.Ordinal) && !ours.StartsWith(found, StringComparison.Ordinal))
        {
            throw Refusal(folder, name);
        }
    }

    private static string? OpeningOf(string name) =>
        name switch
        {
            PathFile.Name => Model.Gauge.BuiltInColumns,
            ResultFile.Name => ResultFile.Opening,
            FieldFiles.Name => FieldFiles.Opening,
            _ => FieldFiles.IncrementOf(name) >= 0 ? VtuWriter.Opening : null,
        };

    private static InputException Refusal(string folder, string name) =>
        new Location(folder).Error(
            $"this folder holds {name} from something else, which is left as it is. "
                + "Move that file, or choose another folder."
        );
}
