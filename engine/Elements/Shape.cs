namespace Ual.Engine.Elements;

/// <summary>Element shapes. Nodes are in the order of Abaqus: corners, then mid-sides.</summary>
public enum Shape
{
    /// <summary>Two-node bar.</summary>
    Bar2,

    /// <summary>Three-node triangle.</summary>
    Tri3,

    /// <summary>Six-node triangle.</summary>
    Tri6,

    /// <summary>Four-node quadrilateral.</summary>
    Quad4,

    /// <summary>Eight-node serendipity quadrilateral.</summary>
    Quad8,

    /// <summary>Four-node tetrahedron.</summary>
    Tet4,

    /// <summary>Eight-node hexahedron.</summary>
    Hex8,

    /// <summary>Ten-node tetrahedron.</summary>
    Tet10,

    /// <summary>Twenty-node serendipity hexahedron.</summary>
    Hex20,

    /// <summary>Six-node wedge.</summary>
    Wedge6,
}

/// <summary>All that assembly, files and pictures know of a shape.</summary>
/// <param name="Shape">Its public name.</param>
/// <param name="Element">Its nodes, shape functions, quadrature and facets.</param>
/// <param name="Vtk">Its cell type in VTK.</param>
/// <param name="Gmsh">Its element type in Gmsh.</param>
/// <param name="Abaqus">The stems of Abaqus' names for it; those after the bar only share its nodes.</param>
internal sealed record ShapeRow(Shape Shape, ReferenceElement Element, byte Vtk, int Gmsh, string Abaqus)
{
    /// <summary>A row for each <see cref="Elements.Shape"/>, in their order.</summary>
    public static ShapeRow[] Table { get; } =
    [
        new(Shape.Bar2, new Bar2(), Vtk: 3, Gmsh: 1, "T2D2 T3D2 T1D2 | B21 B23 B31 B33 R2D2 RB2D2 RB3D2 DC1D2"),
        new(Shape.Tri3, new Tri3(), Vtk: 5, Gmsh: 2, "CPS3 CPE3 CAX3 | S3 STRI3 M3D3 R3D3 DC2D3"),
        new(Shape.Tri6, new Tri6(), Vtk: 22, Gmsh: 9, "CPS6 CPE6 CAX6 | STRI65 M3D6 DC2D6"),
        new(Shape.Quad4, new Quad4(), Vtk: 9, Gmsh: 3, "CPS4 CPE4 CAX4 | S4 M3D4 R3D4 DC2D4"),
        new(Shape.Quad8, new Quad8(), Vtk: 23, Gmsh: 16, "CPS8 CPE8 CAX8 | S8 M3D8 DC2D8"),
        new(Shape.Tet4, new Tet4(), Vtk: 10, Gmsh: 4, "C3D4 | DC3D4"),
        new(Shape.Hex8, new Hex8(), Vtk: 12, Gmsh: 5, "C3D8 | DC3D8"),
        new(Shape.Tet10, new Tet10(), Vtk: 24, Gmsh: 11, "C3D10 | DC3D10") { InGmsh = [0, 1, 2, 3, 4, 5, 6, 7, 9, 8] },
        new(Shape.Hex20, new Hex20(), Vtk: 25, Gmsh: 17, "| C3D20 DC3D20")
        {
            InGmsh = [0, 1, 2, 3, 4, 5, 6, 7, 8, 11, 13, 9, 16, 18, 19, 17, 10, 12, 14, 15],
        },
        new(Shape.Wedge6, new Wedge6(), Vtk: 13, Gmsh: 6, "| C3D6 DC3D6"),
    ];

    /// <summary>The most coordinates that the nodes of one element have.</summary>
    public static int MostCoordinates { get; } = Table.Max(row => row.Element.NodeCount * row.Element.Dimension);

    /// <summary>Where Gmsh lists each node, if not as we do.</summary>
    public int[]? InGmsh { get; private init; }

    public static int[] Reordered(ReadOnlySpan<int> nodes, int[]? places)
    {
        int[] given = nodes.ToArray();
        return places is null ? given : [.. places.Select(place => given[place]), .. given[places.Length..]];
    }

    public static ShapeRow Of(Shape shape) => Table[(int)shape];
}
