using System.Runtime.InteropServices;
using Ual.Engine.Elements;
using Ual.Engine.Materials;
using Ual.Engine.Meshes;
using Ual.Engine.Model;

namespace Ual.Engine.Assembly;

/// <summary>A number for each element, or for each node of each element.</summary>
internal sealed record Scalars(double[] Values, bool AreNodal);

/// <summary>Reads the fields of one state by name, and anywhere in the body.</summary>
internal sealed class FieldProbe
{
    private static readonly string[] Axes = ["x", "y", "z"];

    private readonly Lazy<Locator> locator;

    // Each gives its value in an element, from the element's shape functions there.
    private readonly OrderedDictionary<string, (Func<int, double[], double> Read, bool IsNodal)> readers = [];

    public FieldProbe(Mesh mesh, Fields fields)
    {
        (Mesh, Fields, locator) = (mesh, fields, new(() => new(mesh)));
        void Add(string name, Func<int, double[], double> read) => readers[name] = (read, true);
        void OfStress(string name, Func<Tensor, double> read) =>
            Add(name, (element, shares) => read(TensorsAt(element, shares).Stress));

        readers["damage"] = ((element, _) => fields.Damage[element], false);
        readers["equivalent_strain"] = ((element, _) => fields.EquivalentStrain[element], false);
        if ((fields.PhaseField ?? fields.NonlocalStrain) is { } nodal)
        {
            Add(fields.PhaseField is null ? "nonlocal_strain" : "phase_field", (element, shares) =>
                shares.Select((share, node) => share * nodal[mesh.NodesOf(element)[node]]).Sum()
            );
        }

        Add("displacement", (element, shares) => DisplacementAt(element, shares).Length);
        foreach (var (axis, name) in Axes.Index())
        {
            Add("displacement_" + name, (element, shares) => DisplacementAt(element, shares)[axis]);
        }

        (int First, int Second)[] pairs = [(0, 0), (1, 1), (2, 2), (0, 1), (1, 2), (0, 2)];
        var components = Array.ConvertAll(pairs, pair =>
            (
                Name: Axes[pair.First] + Axes[pair.Second],
                pair.Second,
                Along: Tensor.Outer(Vector.Along(pair.First), Vector.Along(pair.Second))
            )
        );
        Array.ForEach(components, component =>
            OfStress("stress_" + component.Name, stress => stress.Dot(component.Along))
        );
        OfStress("stress_max", stress => new Principal(stress).First);
        OfStress("stress_min", stress => new Principal(stress).Third);
        OfStress("von_mises", stress => stress.VonMises);
        foreach (var component in components.Where(component => component.Second < mesh.Dimension))
        {
            Add("strain_" + component.Name, (element, shares) =>
                TensorsAt(element, shares).Strain.Dot(component.Along)
            );
        }
    }

    public Mesh Mesh { get; }

    public Fields Fields { get; }

    public IReadOnlyList<string> Names => readers.Keys;

    /// <exception cref="InputException">It has no such field.</exception>
    public Scalars this[string name]
    {
        get
        {
            var (read, isNodal) = ReaderOf(name);
            IEnumerable<double> ValuesOf(int element) =>
                isNodal
                    ? Array.ConvertAll(ShapeOf(element).Nodes, node => read(element, ShapeOf(element).SharesAt(node)))
                    : [read(element, [])];
            ReferenceElement ShapeOf(int element) => ReferenceElement.Of(Mesh.Shapes[element]);
            return new([.. Enumerable.Range(0, Mesh.ElementCount).SelectMany(ValuesOf)], isNodal);
        }
    }

    public int? ElementAt(Vector position) =>
        double.IsFinite(position.Length) ? locator.Value.ElementAt(position) : null;

    /// <summary>Not a number outside the body.</summary>
    public double At(string name, Vector position)
    {
        var read = ReaderOf(name).Read;
        return ElementAt(position) is { } element
            ? read(element, locator.Value.SharesAt(element, position))
            : double.NaN;
    }

    public Vector DisplacementAt(int element, Vector position) =>
        DisplacementAt(element, locator.Value.SharesAt(element, position));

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

    private (Func<int, double[], double> Read, bool IsNodal) ReaderOf(string name) =>
        readers.TryGetValue(name, out var found)
            ? found
            : throw new InputException($"This state has no field '{name}'. Its fields are {string.Join(", ", Names)}.");

    private Vector DisplacementOf(int node) => Vector.From(Fields.Displacement.AsSpan(3 * node, 3));

    private Vector DisplacementAt(int element, double[] shares) =>
        shares
            .Select((share, node) => share * DisplacementOf(Mesh.NodesOf(element)[node]))
            .Aggregate((sum, part) => sum + part);

    private StressAndStrain TensorsAt(int element, double[] shares) =>
        Fields.Recovered is { } recovered
            ? shares
                .Select((share, node) => share * recovered.At(Mesh, Mesh.Offsets[element] + node))
                .Aggregate((sum, part) => sum + part)
            : new(MemoryMarshal.Cast<double, Tensor>(Fields.Stress)[element], StrainOf(element));
}
