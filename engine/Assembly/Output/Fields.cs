using Ual.Engine.Meshes;

namespace Ual.Engine.Assembly;

/// <summary>The fields of one state. Values of elements are volume averages over their integration points.</summary>
public sealed record Fields
{
    /// <summary>The mesh that they lie on, in an adaptive run. In any other it is the problem's.</summary>
    public Mesh? Mesh { get; init; }

    /// <summary>Three components for each node; those beyond the mesh's dimension are zero.</summary>
    public required double[] Displacement { get; init; }

    /// <summary>For each node, mid-side ones included; zero outside gradient materials, and absent without any.</summary>
    public required double[]? NonlocalStrain { get; init; }

    /// <summary>The same for the phase field d.</summary>
    public double[]? PhaseField { get; init; }

    /// <summary>For each element.</summary>
    public required double[] Damage { get; init; }

    /// <summary>The local equivalent strain of each element.</summary>
    public required double[] EquivalentStrain { get; init; }

    /// <summary>Six components for each element, in ParaView's order: xx, yy, zz, xy, yz, xz.</summary>
    public required double[] Stress { get; init; }
}
