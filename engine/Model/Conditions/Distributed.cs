using Ual.Engine.Elements;
using Ual.Engine.Meshes;
using Ual.Engine.Sparse;

namespace Ual.Engine.Model;

/// <summary>Turns what is spread over a boundary or a region, as a function of position, into plain arrays.</summary>
internal static class Distributed
{
    // A load may have a kink inside a facet, as at a waterline.
    public const int PanelsOfLoad = 4;

    // Facets meet at a corner if the cosine between their normals is under this.
    private const double CornerCosine = 0.5;

    public static Load Traction(string name, Domain domain, BoundaryPart part, Func<Vector, Vector> traction) =>
        OnBoundary(name, domain, Boundary.Points(name, domain, part, PanelsOfLoad), point =>
            point.Area.Length * traction(point.Position)
        );

    public static Load Pressure(string name, Domain domain, BoundaryPart part, Func<Vector, double> pressure) =>
        OnBoundary(name, domain, Boundary.Points(name, domain, part, PanelsOfLoad), point =>
            -pressure(point.Position) * point.Area
        );

    public static Load BodyForce(string name, Domain domain, int[] elements, Func<int, Vector, Vector> forcePerVolume)
    {
        var mesh = domain.Mesh;
        var sum = new NodalSum(mesh);
        double[] shares = new double[ShapeRow.MostCoordinates],
            gradients = new double[shares.Length],
            buffer = new double[shares.Length];
        foreach (int element in elements)
        {
            var reference = ReferenceElement.Of(mesh.Shapes[element]);
            var nodes = mesh.NodesOf(element);
            var coordinates = mesh.Gather(nodes, buffer);
            foreach (var (natural, weight) in reference.Quadrature)
            {
                double size =
                    weight * reference.Map(coordinates, natural, shares, gradients.AsSpan(0, coordinates.Length));
                var position = domain.PositionAt(nodes, shares);
                sum.Add(nodes, shares, domain.SectionAt(element, position) * size * forcePerVolume(element, position));
            }
        }

        return sum.ToLoad(name, []);
    }

    /// <summary>
    /// A strain that is the same in all directions. Each element takes its best fit by the corners' functions, which
    /// has the right mean however steep it is.
    /// </summary>
    public static Load Strain(string name, Mesh mesh, int[] elements, Func<int, Vector, double> strain)
    {
        List<double> values = [];
        Dictionary<ReferenceElement, (double[][] Shares, double[][] ToCorners)> fits = [];
        var (domain, largest) = (new Domain(mesh, []), 0.0);
        foreach (int element in elements)
        {
            var linear = ReferenceElement.Of(mesh.Shapes[element]).Linear;
            if (!fits.TryGetValue(linear, out var fit))
            {
                var rule =
                    linear is MultilinearElement
                        ? QuadraturePoint.Gauss(3, linear.Dimension)
                        : linear.EnrichedQuadrature;
                fit = fits[linear] = (
                    Array.ConvertAll(rule, point => linear.SharesAt(point.Position)),
                    Projection.ToNodes(linear, rule)
                );
            }

            int[] corners = [.. mesh.CornersOf(element)];
            double[] nodal = Array.ConvertAll(corners, corner => strain(element, Vector.From(mesh.PositionOf(corner)))),
                fitted = [.. nodal];
            for (int point = 0; point < fit.Shares.Length; point++)
            {
                double value = strain(element, domain.PositionAt(corners, fit.Shares[point])),
                    miss = value - VectorMath.Dot(fit.Shares[point], nodal);
                VectorMath.AddScaled(
                    fitted,
                    Math.Abs(miss) <= 1e-9 * nodal.Max(Math.Abs) ? 0 : miss,
                    fit.ToCorners[point]
                );
                largest = Math.Max(largest, Math.Abs(value));
            }

            largest = Math.Max(largest, nodal.Max(Math.Abs));
            values.AddRange(fitted);
        }

        return new(name, Quantity.Strain, [], [.. values], largest) { Elements = elements };
    }

    /// <summary>
    /// A bed of springs with a stiffness per area, along an axis or else along the normal. Each integration point is
    /// one spring.
    /// </summary>
    public static Springs Bedding(
        string name,
        Domain domain,
        List<BoundaryPoint> points,
        int? axis,
        Func<BoundaryPoint, double> modulus
    )
    {
        List<Dof> dofs = [];
        List<double> weights = [],
            stiffnesses = [];
        List<int> sizes = [];
        foreach (var point in points.Where(point => point.Area.Length > 0))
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
            stiffnesses.Add(modulus(point) * point.Area.Length);
        }

        return new(name, [.. dofs], [.. weights], [.. sizes], [.. stiffnesses]);
    }

    public static Load OnBoundary(
        string name,
        Domain domain,
        List<BoundaryPoint> points,
        Func<BoundaryPoint, Vector> force
    )
    {
        var sum = new NodalSum(domain.Mesh);
        List<(int Node, Vector Area, Vector Force)> shares = [];
        foreach (var facet in points.GroupBy(point => new NodeGroup(point.Nodes)))
        {
            var (first, own) = (facet.First(), new Vector[facet.Key.Nodes.Length]);
            foreach (var point in facet)
            {
                var here = force(point);
                sum.Add(point.Nodes, point.Shares, here);
                for (int i = 0; i < own.Length; i++)
                {
                    own[i] += point.Shares[i] * here;
                }
            }

            shares.AddRange(first.Nodes.Zip(own, (node, share) => (node, first.Area, share)));
        }

        // At a corner, opposite forces are listed apart. Those on a slit's faces cancel at its tip, and a refined mesh
        // needs both.
        static bool Turns(Vector one, Vector other) => one.Dot(other) < CornerCosine * one.Length * other.Length;
        var load = sum.ToLoad(
            name,
            shares
                .GroupBy(share => share.Node)
                .Where(around => around.Any(share => Turns(share.Area, around.First().Area)))
                .ToDictionary(around => around.Key, around => around.Select(share => share.Force).ToArray())
        );
        return load.On(
            Spanned.Needed(
                domain.Mesh,
                domain.Incidence,
                shares.Select(share => share.Node),
                [.. points.Select(point => point.Facet)]
            )
        );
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

        public Load ToLoad(string name, Dictionary<int, Vector[]> atCorners)
        {
            double[] Entries(int node, int axis)
            {
                var bySign = atCorners
                    .GetValueOrDefault(node)
                    ?.Select(force => force[axis])
                    .GroupBy(force => force > 0);
                return bySign?.Select(alike => alike.Sum()).ToArray() is [not 0, not 0] both
                    ? both
                    : [forces[node][axis]];
            }

            (Dof Dof, double Force)[] entries =
            [
                .. from node in Enumerable.Range(0, mesh.NodeCount)
                from axis in Enumerable.Range(0, mesh.Dimension)
                from force in Entries(node, axis)
                where force != 0
                select (new Dof(node, axis), force),
            ];
            return new Load(
                name,
                Quantity.Force,
                Array.ConvertAll(entries, entry => entry.Dof),
                Array.ConvertAll(entries, entry => entry.Force),
                magnitude
            );
        }
    }
}
