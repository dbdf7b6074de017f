namespace Ual.Engine.Elements;

/// <summary>Element shapes. Nodes are in the order that VTK, Gmsh and Abaqus share: corners, then mid-sides.</summary>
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
}
