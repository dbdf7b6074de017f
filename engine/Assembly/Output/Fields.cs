using Ual.Engine.Meshes;
using Ual.Engine.Model;

namespace Ual.Engine.Assembly;

/// <summary>The fields of one state. Values of elements are volume averages over their integration points.</summary>
public sealed record Fields
{
    /// <summary>The mesh that they lie on, in an adaptive run. In any other it is the problem's.</summary>
    public Mesh? Mesh { get; init; }

    /// <summary>Three components for each node; those beyond the mesh's dimension are zero.</summary>
    public required double[] Displacement { get; init; }

    /// <summary>
    /// For each node, mid-side ones included; zero outside gradient materials, and absent without any.
    /// </summary>
    public required double[]? NonlocalStrain { get; init; }

    /// <summary>The same for the phase field d.</summary>
    public double[]? PhaseField { get; init; }

    /// <summary>For each element.</summary>
    public required double[] Damage { get; init; }

    /// <summary>The local equivalent strain of each element.</summary>
    public required double[] EquivalentStrain { get; init; }

    /// <summary>Six components for each element, in ParaView's order: xx, yy, zz, xy, yz, xz.</summary>
    public required double[] Stress { get; init; }

    /// <summary>The pieces of all bars.</summary>
    public IReadOnlyList<BarValues> Bars { get; init; } = [];

    /// <summary>The points of all joints.</summary>
    public IReadOnlyList<JointValues> Joints { get; init; } = [];

    /// <summary>The stress and strain at the nodes. A file of release 0.2.0 has none.</summary>
    internal Recovered? Recovered { get; init; }
}

/// <summary>A piece of a bar, within one element.</summary>
/// <param name="Rebar">The bar's index.</param>
/// <param name="Ends">Three coordinates of each of its two ends.</param>
/// <param name="Displacement">The same of their displacements.</param>
/// <param name="Force">Its force, positive in tension.</param>
/// <param name="Stress">Its stress.</param>
/// <param name="PlasticStrain">The plastic strain that it has accumulated.</param>
public sealed record BarValues(
    int Rebar,
    double[] Ends,
    double[] Displacement,
    double Force,
    double Stress,
    double PlasticStrain
);

/// <summary>A point of a joint.</summary>
/// <param name="Position">Its three coordinates.</param>
/// <param name="Displacement">The mean displacement of its two faces.</param>
/// <param name="Damage">The damage of a cohesive joint.</param>
/// <param name="Opening">How far its faces have parted.</param>
/// <param name="Sliding">How far they have slid, in any direction.</param>
/// <param name="NormalTraction">The stress across it, positive in tension.</param>
/// <param name="ShearTraction">The size of the stress along it.</param>
public sealed record JointValues(
    double[] Position,
    double[] Displacement,
    double Damage,
    double Opening,
    double Sliding,
    double NormalTraction,
    double ShearTraction
);
