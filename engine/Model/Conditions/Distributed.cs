using Ual.Engine.Elements;
using Ual.Engine.Meshes;

namespace Ual.Engine.Assembly;

/// <summary>Turns what is spread over a boundary or a region, as a function of position, into plain arrays.</summary>
internal static class Distributed
{
    // A load may have a kink inside a facet, as at a waterline.
    private const int PanelsOfLoad = 4;

    public static Load Traction(string name, Domain domain, BoundaryPart part, Func<Vector, Vector> traction) =>
        OnBoundary(name, domain, part, point => point.Area.Length * traction(point.Position));

    public static Load Pressure(string name, Domain domain, BoundaryPart part, Func<Vector, double> pressure) =>
        OnBoundary(name, domain, part, point => -pressure(point.Position) * point.Area);

    public static Load BodyForce(string name, Domain domain, int[] elements, Func<Vector, Vector> forcePerVolume)
    {
        var mesh = domain.Mesh;
        var sum = new NodalSum(mesh);
        double[] shares = new double[ShapeRow.MostCoordinates], gradients = new double[shares.Length], buffer = new double[shares.Length];
        foreach (int element in elements)
        {
            var reference = ReferenceElement.Of(mesh.Shapes[element]);
            var nodes = mesh.NodesOf(element);
            var coordinates = mesh.Gather(nodes, buffer);
            foreach (var (natural, weight) in reference.Quadrature)
            {
                double size = weight * reference.Map(coordinates, natural, shares, gradients.AsSpan(0, coordinates.Length));
                var position = domain.PositionAt(nodes, shares);
                sum.Add(nodes, shares, domain.SectionAt(element, position) * size * forcePerVolume(position));
            }
        }

        return sum.ToLoad(name);
    }

    /// <summary>A strain that is the same in all directions, sampled at each element's corners.</summary>
    public static Load Strain(string name, Mesh mesh, int[] elements, Func<int, double> atNode)
    {
        double[] values = [.. elements.SelectMany(element => mesh.CornersOf(element).ToArray()).Select(atNode)];
        return new(name, Quantity.Strain, [], values, values.Max(Math.Abs)) { Elements = elements };
    }

    /// <summary>A bed of springs with a stiffness per area, along an axis or else along the normal. Each integration point is one spring.</summary>
    public static Springs Bedding(string name, Domain domain, BoundaryPart part, int? axis, Func<Vector, double> modulus)
    {
        List<Dof> dofs = [];
        List<double> weights = [], stiffnesses = [];
        List<int> sizes = [];
        foreach (var point in Boundary.Points(name, domain, part, 1).Where(point => point.Area.Length > 0))
        {
            var direction = axis is { } along ? Vector.Along(along) : 1 / point.Area.Length * point.Area;
            int before = dofs.Count;
            for (int component = 0; component < domain.Mesh.Dimension; component++)
            {
                for (int i = 0; direction[component] != 0 && i < point.Nodes.Length; i++)
                {
                    dofs.Add(new(point.Nodes[i], component));
                    weights.Add(point.Shares[i] * direction[component]);
                }
            }

            sizes.Add(dofs.Count - before);
            stiffnesses.Add(modulus(point.Position) * point.Area.Length);
        }

        return new(name, [.. dofs], [.. weights], [.. sizes], [.. stiffnesses]);
    }

    private static Load OnBoundary(string name, Domain domain, BoundaryPart part, Func<BoundaryPoint, Vector> force)
    {
        var sum = new NodalSum(domain.Mesh);
        foreach (var point in Boundary.Points(name, domain, part, PanelsOfLoad))
        {
            sum.Add(point.Nodes, point.Shares, force(point));
        }

        return sum.ToLoad(name);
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
