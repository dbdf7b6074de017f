using Ual.Engine.Elements;

namespace Ual.Engine.Formats;

/// <summary>
/// Abaqus' element types by their names: a stem that fixes the nodes, and letters for the formulation.
/// </summary>
internal static class AbaqusTypes
{
    /// <summary>What is said of an axisymmetric type, after its name.</summary>
    public const string AxisymmetryNote =
        "is axisymmetric, which a mesh does not keep: the case must be `axisymmetric`, with x as the radius.";

    private const string Formulations = "RHIMTPS5";
    private const string Supported =
        "Remesh with T2D2, CPS3, CPS4, CPS6, CPS8 (or CPE, CAX), C3D4, C3D6, C3D8, C3D10 or C3D20; "
        + "if its nodes are those of one of these, change TYPE.";

    // The first names of each row are the very elements that we have; those after the bar only share their nodes.
    private static readonly (CellType Type, string Names)[] Stems =
    [
        .. ShapeRow.Table.Select(row => (CellType.Of(row.Shape), row.Abaqus)),
        (new("", 1, 3) { ListsNodesInOrder = true }, "| T2D3 T3D3 B22 B32"),
        (new("", 1, 4) { IsInterface = true }, "| COH2D4 COHAX4"),
        (new("", 2, 6) { IsInterface = true }, "| COH3D6"),
        (new("", 2, 8) { IsInterface = true }, "| COH3D8"),
        (CellType.Quad9, "| M3D9 S9"),
        (new("", 0, 1), "| MASS ROTARYI SPRING1 DASHPOT1"),
        (new("", 0, 2), "| SPRINGA SPRING2 DASHPOTA DASHPOT2 CONN2D2 CONN3D2"),
    ];

    /// <summary>
    /// A type that *USER ELEMENT defines. It has no dimension, and is read only under a standard element.
    /// </summary>
    public static CellType OfUser(string name, int nodes) => new(name.ToUpperInvariant(), -1, nodes, null, Supported);

    /// <summary>
    /// Whether a type is swept round an axis. CAX4P need not be: it is what meshio calls every quadrilateral.
    /// </summary>
    public static bool IsAxisymmetric(CellType type) =>
        type.Name.StartsWith("CAX", StringComparison.Ordinal) && type.Name != "CAX4P";

    /// <summary>The type of a name, and whether our element is the same and not merely on the same nodes.</summary>
    public static (CellType Type, bool Exact) Of(string name, Location source)
    {
        name = name.ToUpperInvariant();
        foreach (var (type, names) in Stems)
        {
            string[] stems = names.Split(' ');
            int found = Array.FindIndex(stems, stem =>
                name.StartsWith(stem, StringComparison.Ordinal) && name[stem.Length..].All(Formulations.Contains)
            );
            if (found >= 0 && stems[found] != "|")
            {
                return (
                    type with
                    {
                        Name = name,
                        Remedy = Supported,
                    },
                    stems[found] == name && found < Array.IndexOf(stems, "|")
                );
            }
        }

        throw source.Error($"the element type {Spelling.Quote(name)} is not supported. {Supported}");
    }
}
