using Ual.Engine.Elements;
using Ual.Engine.Meshes;

namespace Ual.Engine.Assembly;

/// <summary>
/// Builds loads. Distributed ones become consistent nodal forces; their <c>sections</c> are those of the problem,
/// and they act on every boundary edge or face whose nodes are all among the given ones.
/// </summary>
public static class Loads
{
    /// <summary>The same displacement at each node.</summary>
    public static Load Displacement(string name, int[] nodes, int axis, double value) =>
        Uniform(name, Quantity.Displacement, nodes, axis, value, value);

    /// <summary>A total force, shared equally by the nodes.</summary>
    public static Load Force(string name, int[] nodes, int axis, double total) =>
        Uniform(name, Quantity.Force, nodes, axis, total / nodes.Length, total);

    /// <summary>A force per area, with a component for each axis of the mesh.</summary>
    public static Load Traction(string name, Mesh mesh, double[] sections, int[] nodes, double[] traction) =>
        OnBoundary(name, mesh, sections, nodes, area => area.Length * Vector.From(traction));

    /// <summary>A pressure, which pushes on the body when positive.</summary>
    public static Load Pressure(string name, Mesh mesh, double[] sections, int[] nodes, double pressure) =>
        OnBoundary(name, mesh, sections, nodes, area => -pressure * area);

    /// <summary>A force per volume, such as self-weight, with a component for each axis of the mesh.</summary>
    public static Load BodyForce(string name, Mesh mesh, double[] sections, int[] elements, double[] forcePerVolume)
    {
        var sum = new NodalSum(mesh);
        double[] values = new double[8], gradients = new double[24], buffer = new double[24];
        foreach (int element in elements)
        {
            var reference = ReferenceElement.Of(mesh.Shapes[element]);
            var coordinates = mesh.Gather(mesh.NodesOf(element), buffer);
            foreach (var (position, weight) in reference.Quadrature)
            {
                double volume = sections[element] * weight * reference.Map(coordinates, position, values, gradients.AsSpan(0, coordinates.Length));
                sum.Add(mesh.NodesOf(element), values, volume * Vector.From(forcePerVolume));
            }
        }

        return sum.ToLoad(name);
    }

    private static Load Uniform(string name, Quantity quantity, int[] nodes, int axis, double each, double magnitude)
    {
        var dofs = new Dof[nodes.Length];
        double[] values = new double[nodes.Length];
        for (int i = 0; i < nodes.Length; i++)
        {
            (dofs[i], values[i]) = (new Dof(nodes[i], axis), each);
        }

        return new Load(name, quantity, dofs, values, Math.Abs(magnitude));
    }

    private static Load OnBoundary(string name, Mesh mesh, double[] sections, int[] nodes, Func<Vector, Vector> forceOnArea)
    {
        var facets = BoundaryFacets(mesh, nodes);
        if (facets.Count == 0)
        {
            throw new InputException($"{name} acts on no edge or face: select all the nodes of at least one on the boundary.");
        }

        var sum = new NodalSum(mesh);
        double[] values = new double[4], derivatives = new double[8];
        foreach (var (element, side, facet) in facets)
        {
            if (ReferenceElement.Of(mesh.Shapes[element]).Facet is not { } reference)
            {
                sum.Add(facet, [1], forceOnArea(new Vector(side == 0 ? -sections[element] : sections[element], 0, 0)));
                continue;
            }

            foreach (var (position, weight) in reference.Quadrature)
            {
                reference.Evaluate(position, values, derivatives);
                Vector along = default, across = new(0, 0, mesh.Dimension == 2 ? 1 : 0);
                for (int i = 0; i < facet.Length; i++)
                {
                    var derivative = Vector.From(derivatives.AsSpan(i * reference.Dimension, reference.Dimension));
                    along += derivative.X * Vector.From(mesh.PositionOf(facet[i]));
                    across += derivative.Y * Vector.From(mesh.PositionOf(facet[i]));
                }

                sum.Add(facet, values, forceOnArea(sections[element] * weight * along.Cross(across)));
            }
        }

        return sum.ToLoad(name);
    }

    private static List<(int Element, int Side, int[] Nodes)> BoundaryFacets(Mesh mesh, int[] nodes)
    {
        var selected = nodes.ToHashSet();
        var incidence = new Incidence(mesh.Offsets, mesh.Connectivity, mesh.NodeCount);
        var facets = new List<(int, int, int[])>();
        foreach (int element in nodes.SelectMany(node => incidence.ElementsOf(node).ToArray()).Distinct().Order())
        {
            int[][] sides = ReferenceElement.Of(mesh.Shapes[element]).Facets;
            for (int side = 0; side < sides.Length; side++)
            {
                int[] facet = Array.ConvertAll(sides[side], local => mesh.NodesOf(element)[local]);
                bool Shares(int other) => other != element && Array.TrueForAll(facet, node => mesh.NodesOf(other).Contains(node));
                if (Array.TrueForAll(facet, selected.Contains) && !incidence.ElementsOf(facet[0]).ToArray().Any(Shares))
                {
                    facets.Add((element, side, facet));
                }
            }
        }

        return facets;
    }

    private sealed class NodalSum(Mesh mesh)
    {
        private readonly Vector[] forces = new Vector[mesh.NodeCount];
        private double magnitude;

        public void Add(ReadOnlySpan<int> nodes, ReadOnlySpan<double> shares, Vector force)
        {
            magnitude += force.Length;
            for (int i = 0; i < nodes.Length; i++)
            {
                forces[nodes[i]] += shares[i] * force;
            }
        }

        public Load ToLoad(string name)
        {
            Dof[] dofs =
            [
                .. from node in Enumerable.Range(0, mesh.NodeCount)
                   from axis in Enumerable.Range(0, mesh.Dimension)
                   where forces[node][axis] != 0
                   select new Dof(node, axis),
            ];
            return new Load(name, Quantity.Force, dofs, Array.ConvertAll(dofs, dof => forces[dof.Node][dof.Axis]), magnitude);
        }
    }
}
