using System.Globalization;
using System.Text;
using System.Xml;
using Ual.Engine.Assembly;

namespace Ual.Engine.Formats;

/// <summary>
/// The saved fields of a case's folder: one .vtu file for each state, which fields.pvd lists for ParaView.
/// </summary>
internal static class FieldFiles
{
    /// <summary>The name of the file that lists the others.</summary>
    public const string Name = "fields.pvd";

    internal const string Opening =
        "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"1.0\" "
        + "byte_order=\"LittleEndian\">\n<Collection>\n";

    private const string Prefix = "fields_",
        Suffix = ".vtu";

    /// <summary>The increments whose fields are saved, in order.</summary>
    public static int[] Increments(string folder) =>
        Directory.Exists(folder)
            ?
            [
                .. Directory
                    .GetFiles(folder)
                    .Select(file => IncrementOf(Path.GetFileName(file)))
                    .Where(found => found >= 0)
                    .Order(),
            ]
            : [];

    /// <summary>Reads the fields of one increment.</summary>
    /// <exception cref="InputException">They were not saved, or their file is damaged.</exception>
    public static Fields Read(string folder, int increment)
    {
        var file = new Location(Path.Combine(folder, NameOf(increment)));
        if (!File.Exists(file.Path))
        {
            throw file.Error(
                $"the fields of increment {increment} were not saved. "
                    + "Solve with --fields all to keep those of every increment."
            );
        }

        try
        {
            using var reader = XmlReader.Create(new MemoryStream(TextFile.ReadBytes(file.Path)));
            var grid = new VtuGrid(reader);
            return VtuLinks.Separate(Read(grid), grid);
        }
        catch (Exception error) when (error is XmlException or FormatException or InvalidDataException or IOException)
        {
            throw file.Error($"the file is damaged, or was not written by Ual. {error.Message} Solve the case again.");
        }
    }

    internal static string NameOf(int increment) =>
        string.Create(CultureInfo.InvariantCulture, $"{Prefix}{increment:D6}{Suffix}");

    /// <summary>The increment of a file of fields, or −1 for any other name.</summary>
    internal static int IncrementOf(string name) =>
        name.Length > Prefix.Length + Suffix.Length
        && int.TryParse(
            name.AsSpan(Prefix.Length..^Suffix.Length),
            NumberStyles.None,
            CultureInfo.InvariantCulture,
            out int increment
        )
        && NameOf(increment) == name
            ? increment
            : -1;

    /// <summary>fields.pvd. Time is the increment, since neither load nor displacement always rises.</summary>
    internal static byte[] Collection(List<int> increments)
    {
        var text = new StringBuilder(Opening);
        foreach (int increment in increments)
        {
            text.Append("<DataSet timestep=\"")
                .Append(increment)
                .Append("\" part=\"0\" file=\"")
                .Append(NameOf(increment))
                .Append("\"/>\n");
        }

        return Encoding.UTF8.GetBytes(text.Append("</Collection>\n</VTKFile>\n").ToString());
    }

    private static Fields Read(VtuGrid grid) =>
        new()
        {
            Mesh = grid.RefinedMesh(),
            Recovered = VtuRecovered.Read(grid),
            Displacement = grid.Values<double>("displacement", 3 * grid.Points),
            NonlocalStrain = grid.Has("nonlocal_strain") ? grid.Values<double>("nonlocal_strain", grid.Points) : null,
            PhaseField = grid.Has("phase_field") ? grid.Values<double>("phase_field", grid.Points) : null,
            Damage = grid.Values<double>("damage", grid.Cells),
            EquivalentStrain = grid.Values<double>("equivalent_strain", grid.Cells),
            Stress = grid.Values<double>("stress", 6 * grid.Cells),
        };
}
