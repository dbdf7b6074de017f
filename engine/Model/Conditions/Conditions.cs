namespace Ual.Engine.Assembly;

/// <summary>One displacement component of one node.</summary>
/// <param name="Node">The node's index.</param>
/// <param name="Axis">0, 1 or 2 for x, y or z.</param>
public readonly record struct Dof(int Node, int Axis);

/// <summary>Displacements held at zero.</summary>
/// <param name="Name">What messages call it.</param>
/// <param name="Dofs">The components held.</param>
public sealed record Support(string Name, Dof[] Dofs);

/// <summary>Displacements that share one unknown, as under a rigid loading plate.</summary>
/// <param name="Name">What messages call it.</param>
/// <param name="Dofs">The components tied together.</param>
public sealed record Tie(string Name, Dof[] Dofs);

/// <summary>What a load prescribes or a gauge reads.</summary>
public enum Quantity
{
    /// <summary>Nodal displacements.</summary>
    Displacement,

    /// <summary>Nodal forces; read at a support, they are its reactions.</summary>
    Force,
}

/// <summary>Prescribed displacements or nodal forces, given at load factor 1.</summary>
/// <param name="Name">What messages call it.</param>
/// <param name="Quantity">What is prescribed.</param>
/// <param name="Dofs">Where.</param>
/// <param name="Values">The value at each of them.</param>
/// <param name="Magnitude">
/// The positive size that the curve reports at load factor 1: the displacement, or the total force.
/// The curve's other axis is its work conjugate.
/// </param>
public sealed record Load(string Name, Quantity Quantity, Dof[] Dofs, double[] Values, double Magnitude)
{
    /// <summary>Applied in full before the others and then held, instead of following the load factor.</summary>
    public bool Fixed { get; init; }
}

/// <summary>A monitor: a weighted sum of displacements or forces, such as an opening or a reaction.</summary>
/// <param name="Name">The heading of its column.</param>
/// <param name="Quantity">What is summed.</param>
/// <param name="Dofs">Where.</param>
/// <param name="Weights">The weight of each.</param>
public sealed record Gauge(string Name, Quantity Quantity, Dof[] Dofs, double[] Weights)
{
    /// <summary>The path's columns before the monitors', whose names no monitor may take.</summary>
    internal const string BuiltInColumns = "increment,load_factor,displacement,force,iterations,arc_length,dissipation,max_damage,constraint";
}
