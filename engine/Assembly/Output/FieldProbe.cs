using Ual.Engine.Elements;
using Ual.Engine.Materials;
using Ual.Engine.Meshes;
using Ual.Engine.Model;

namespace Ual.Engine.Assembly;

/// <summary>A number for each node, or for each element.</summary>
internal sealed record Scalars(double[] Values, bool AreNodal);

/// <summary>Reads the fields of one state by name, and anywhere in the body.</summary>
internal sealed class FieldProbe
{
    private static readonly string[] Axes = ["x", "y", "z"],
        Components = ["xx", "yy", "zz", "xy", "yz", "xz"];

    private readonly Lazy<Locator> locator;
    private readonly OrderedDictionary<string, Lazy<Scalars>> scalars = [];

    public FieldProbe(Mesh mesh, Fields fields)
    {
        (Mesh, Fields, locator) = (mesh, fields, new(() => new(mesh)));
        void OfNodes(string name, Func<int, double> value) =>
            scalars[name] = new(() => new([.. Enumerable.Range(0, mesh.NodeCount).Select(value)], true));
        void OfElements(string name, Func<int, double> value) =>
            scalars[name] = new(() => new([.. Enumerable.Range(0, mesh.ElementCount).Select(value)], false));

        OfElements("damage", element => fields.Damage[element]);
        OfElements("equivalent_strain", element => fields.EquivalentStrain[element]);
        if ((fields.PhaseField ?? fields.NonlocalStrain) is { } nodal)
        {
            OfNodes(fields.PhaseField is null ? "nonlocal_strain" : "phase_field", node => nodal[node]);
        }

        OfNodes("displacement", node => DisplacementOf(node).Length);
        foreach (var (axis, name) in Axes.Index())
        {
            OfNodes("displacement_" + name, node => DisplacementOf(node)[axis]);
        }

        foreach (var (place, name) in Components.Index())
        {
            OfElements("stress_" + name, element => fields.Stress[(6 * element) + place]);
        }

        OfElements("stress_max", element => new Principal(StressOf(element)).First);
        OfElements("stress_min", element => new Principal(StressOf(element)).Third);
        OfElements("von_mises", element => VonMises(StressOf(element)));
        foreach (
            var (first, second) in new[] { (0, 0), (1, 1), (2, 2), (0, 1), (1, 2), (0, 2) }.Where(pair =>
                pair.Item2 < mesh.Dimension
            )
        )
        {
            OfElements("strain_" + Axes[first] + Axes[second], element =>
                StrainOf(element).Dot(Tensor.Outer(Vector.Along(first), Vector.Along(second)))
            );
        }
    }

    public Mesh Mesh { get; }

    public Fields Fields { get; }

    public IReadOnlyList<string> Names => scalars.Keys;

    /// <exception cref="InputException">It has no such field.</exception>
    public Scalars this[string name] =>
        scalars.TryGetValue(name, out var found)
            ? found.Value
            : throw new InputException($"This state has no field '{name}'. Its fields are {string.Join(", ", Names)}.");

    public int? ElementAt(Vector position) =>
        double.IsFinite(position.Length) ? locator.Value.ElementAt(position) : null;

    /// <summary>Not a number outside the body.</summary>
    public double At(string name, Vector position) =>
        (this[name], ElementAt(position)) switch
        {
            ({ AreNodal: true } nodal, { } element) => locator
                .Value.SharesAt(element, position)
                .Select((share, node) => share * nodal.Values[Mesh.NodesOf(element)[node]])
                .Sum(),
            (var ofElements, { } element) => ofElements.Values[element],
            _ => double.NaN,
        };

    public Vector DisplacementAt(int element, Vector position) =>
        locator
            .Value.SharesAt(element, position)
            .Select((share, node) => share * DisplacementOf(Mesh.NodesOf(element)[node]))
            .Aggregate((sum, part) => sum + part);

    /// <summary>By how much the displacement changes over a distance, at the rate of the element's centre.</summary>
    public Vector ChangeOver(int element, Vector distance)
    {
        var (reference, dimension) = (ReferenceElement.Of(Mesh.Shapes[element]), Mesh.Dimension);
        Span<double> gradients = stackalloc double[reference.NodeCount * dimension];
        reference.Map(
            Mesh.Gather(Mesh.NodesOf(element), stackalloc double[gradients.Length]),
            reference.Centre(),
            stackalloc double[reference.NodeCount],
            gradients
        );
        Vector change = default;
        for (int node = 0; node < reference.NodeCount; node++)
        {
            change +=
                distance.Dot(Vector.From(gradients.Slice(node * dimension, dimension)))
                * DisplacementOf(Mesh.NodesOf(element)[node]);
        }

        return change;
    }

    /// <summary>At the element's centre, along the mesh's own axes.</summary>
    public Tensor StrainOf(int element) =>
        Enumerable
            .Range(0, Mesh.Dimension)
            .Select(axis => Tensor.Outer(Vector.Along(axis), ChangeOver(element, Vector.Along(axis))))
            .Aggregate((sum, part) => sum + part);

    private static double VonMises(Tensor stress) =>
        Math.Sqrt(Math.Max(0, (1.5 * stress.Dot(stress)) - (stress.Trace * stress.Trace / 2)));

    private Vector DisplacementOf(int node) => Vector.From(Fields.Displacement.AsSpan(3 * node, 3));

    private Tensor StressOf(int element)
    {
        var stress = Fields.Stress.AsSpan(6 * element, 6);
        return new(stress[0], stress[1], stress[2], stress[3], stress[4], stress[5]);
    }
}
