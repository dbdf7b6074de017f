using Ual.Engine.Elements;

namespace Ual.Engine.Formats;

/// <summary>An element type as a file names it.</summary>
/// <param name="Name">What messages call it.</param>
/// <param name="Dimension">0 for a point, up to 3 for a solid.</param>
/// <param name="NodeCount">The number of its nodes.</param>
/// <param name="Shape">Our shape for it. Without one, it can only mark the nodes of a boundary.</param>
/// <param name="Remedy">What to do if the body is made of a type without a shape.</param>
internal sealed record CellType(string Name, int Dimension, int NodeCount, Shape? Shape = null, string Remedy = "")
{
    /// <summary>The nodes in the middle of these two and of their faces come last, and are left out.</summary>
    public static CellType Quad9 { get; } = new("Quad9", 2, 9, Elements.Shape.Quad8);

    public static CellType Hex27 { get; } = new("Hex27", 3, 27, Elements.Shape.Hex20);

    /// <summary>Whether it joins two faces of other elements. Its dimension is then that of a face.</summary>
    public bool IsInterface { get; init; }

    /// <summary>Whether a line's nodes come as they lie, as in Abaqus, and not with the ends first.</summary>
    public bool ListsNodesInOrder { get; init; }

    /// <summary>
    /// Whether it is a shell of Abaqus or CalculiX, whose faces are numbered otherwise than a plate's edges.
    /// </summary>
    public bool IsShell => Dimension == 2 && Name is ['S' or 'M' or 'R', ..];

    public static CellType Of(Shape shape) =>
        new(shape.ToString(), ReferenceElement.Of(shape).Dimension, ReferenceElement.Of(shape).NodeCount, shape);
}

/// <summary>
/// An element of any dimension as a file gives it, with its nodes as handles of a <see cref="MeshBuilder"/>.
/// </summary>
internal sealed record Cell(int Id, CellType Type, int[] Nodes, Location Source);
