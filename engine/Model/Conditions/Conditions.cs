using Ual.Engine.Meshes;

namespace Ual.Engine.Model;

/// <summary>One displacement component of one node.</summary>
/// <param name="Node">The node's index.</param>
/// <param name="Axis">0, 1 or 2 for x, y or z.</param>
public readonly record struct Dof(int Node, int Axis);

/// <summary>Displacements held at zero.</summary>
/// <param name="Name">What messages call it.</param>
/// <param name="Dofs">The components held.</param>
public sealed record Support(string Name, Dof[] Dofs)
{
    /// <summary>
    /// The facets that it acts on, where its nodes would also stand for others. A refined mesh needs them.
    /// </summary>
    internal FacetId[] Facets { get; init; } = [];
}

/// <summary>Displacements that share one unknown, as under a rigid loading plate.</summary>
/// <param name="Name">What messages call it.</param>
/// <param name="Dofs">The components tied together.</param>
public sealed record Tie(string Name, Dof[] Dofs)
{
    /// <inheritdoc cref="Support.Facets"/>
    internal FacetId[] Facets { get; init; } = [];
}

/// <summary>What a load prescribes or a gauge reads.</summary>
public enum Quantity
{
    /// <summary>Nodal displacements.</summary>
    Displacement,

    /// <summary>Nodal forces; read at a support, they are its reactions.</summary>
    Force,

    /// <summary>A strain that elements take without stress, alike in all directions. Only a load can have it.</summary>
    Strain,

    /// <summary>
    /// The reactions of displacements that were held, which fall to zero and leave them free. Only a load can have it.
    /// </summary>
    Release,
}

/// <summary>What takes an imposed strain.</summary>
public enum Taker
{
    /// <summary>Some elements, as in shrinkage.</summary>
    Elements,

    /// <summary>Those and the bars in them, as in warming.</summary>
    ElementsAndBars,

    /// <summary>
    /// The faces in contact that overlap, as in a press fit. The load's one value is the largest overlap.
    /// </summary>
    Overlaps,
}

/// <summary>Prescribed displacements, nodal forces or imposed strains, given at load factor 1.</summary>
/// <param name="Name">What messages call it.</param>
/// <param name="Quantity">What is prescribed.</param>
/// <param name="Dofs">Where; none for a strain.</param>
/// <param name="Values">The value at each of them, or for a strain at each corner of each of its
/// <see cref="Elements"/>.</param>
/// <param name="Magnitude">
/// The positive size that the curve reports at load factor 1: the displacement, the total force, or the largest strain.
/// The curve's other axis is its work conjugate.
/// </param>
public sealed record Load(string Name, Quantity Quantity, Dof[] Dofs, double[] Values, double Magnitude)
{
    /// <summary>Applied in full before the others and then held, instead of following the load factor.</summary>
    public bool IsHeld { get; init; }

    /// <summary>The elements on which a strain is imposed.</summary>
    public int[] Elements { get; init; } = [];

    /// <summary>What takes a strain.</summary>
    public Taker TakenBy { get; init; }

    /// <summary>The function that it comes from, for a refined mesh.</summary>
    internal Source? Source { get; init; }

    /// <inheritdoc cref="Support.Facets"/>
    internal FacetId[] Facets { get; init; } = [];

    /// <summary>The same displacement at each node.</summary>
    internal static Load Displacement(string name, int[] nodes, int axis, double value) =>
        Uniform(name, Quantity.Displacement, nodes, axis, value, value);

    /// <summary>A total force, shared equally by the nodes.</summary>
    internal static Load Force(string name, int[] nodes, int axis, double total) =>
        Uniform(name, Quantity.Force, nodes, axis, total / nodes.Length, total);

    /// <summary>Lets go of one component at some nodes.</summary>
    internal static Load Release(string name, int[] nodes, int axis) =>
        Uniform(name, Quantity.Release, nodes, axis, 1, 1);

    internal Load On(FacetId[] facets) => this with { Facets = facets };

    /// <summary>A force along one axis, scaled to a total.</summary>
    internal Load WithTotal(double total)
    {
        double factor = total / Values.Sum();
        return this with { Values = Array.ConvertAll(Values, value => factor * value), Magnitude = Math.Abs(total) };
    }

    internal Load For(Taker taker) => this with { TakenBy = taker };

    internal Load From(Source? source) => this with { Source = source };

    internal Load Held(bool isHeld) => this with { IsHeld = isHeld };

    private static Load Uniform(string name, Quantity quantity, int[] nodes, int axis, double each, double magnitude) =>
        new(
            name,
            quantity,
            Array.ConvertAll(nodes, node => new Dof(node, axis)),
            Array.ConvertAll(nodes, _ => each),
            Math.Abs(magnitude)
        );
}

/// <summary>A monitor: a weighted sum of displacements or forces, such as an opening or a reaction.</summary>
/// <param name="Name">The heading of its column.</param>
/// <param name="Quantity">What is summed.</param>
/// <param name="Dofs">Where.</param>
/// <param name="Weights">The weight of each.</param>
public sealed record Gauge(string Name, Quantity Quantity, Dof[] Dofs, double[] Weights)
{
    /// <summary>The path's columns before the monitors', whose names no monitor may take.</summary>
    internal const string BuiltInColumns =
        "increment,load_factor,displacement,force,iterations,arc_length,dissipation,max_damage,constraint";

    /// <summary>The column that follows those in a run with stages.</summary>
    internal const string StageColumn = "stage";

    /// <summary>Forces in bars that it adds.</summary>
    public IReadOnlyList<BarGauge> Bars { get; init; } = [];
}
