using Ual.Engine.Elements;

namespace Ual.Engine.Formats;

/// <summary>
/// The faces of an element by the labels that *SURFACE gives them, each as its nodes' places in the element.
/// </summary>
internal static class AbaqusFaces
{
    /// <summary>Stands for all of an element's nodes.</summary>
    public const string Whole = "SPOS";

    /// <summary>
    /// Whether a label means the faces that no other element shares. On a shell, no label means its two sides.
    /// </summary>
    public static bool AreFree(CellType type, string label) => label == "EDGE" || (label == "" && !type.IsShell);

    /// <summary>
    /// Null if the element has no such face. Abaqus numbers the faces of each shape in the order of its facets here.
    /// </summary>
    public static int[][]? Of(CellType type, string label)
    {
        // A cohesive element numbers its faces as the solid one on its nodes does.
        var solid = type.IsInterface
            ? type.NodeCount switch
            {
                4 => Shape.Quad4,
                6 => Shape.Wedge6,
                _ => Shape.Hex8,
            }
            : type.Shape;
        int[][] facets = solid is { } shape ? ReferenceElement.Of(shape).Facets : [],
            all =

            [
                [.. Enumerable.Range(0, type.NodeCount)],
            ];
        int[][]? Facet(int index) => index >= 0 && index < facets.Length ? [facets[index]] : null;
        return label switch
        {
            _ when AreFree(type, label) => (type.Dimension > 1 || type.IsInterface) && facets.Length > 0 ? facets : all,
            "" or "SPOS" or "SNEG" or "SP" or "SN" => all,
            ['E', 'N', 'D', var end] when type.Dimension == 1 => Facet(end - '1'),
            ['E', var edge] when type.Dimension == 2 => Facet(edge - '1'),

            // CalculiX counts a shell's two sides first, and then its edges.
            ['S', var face] when type.IsShell => face is '1' or '2' ? all : Facet(face - '3'),
            ['S', var face] => Facet(face - '1'),
            _ => null,
        };
    }
}
