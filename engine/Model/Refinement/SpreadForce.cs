using System.Collections.Concurrent;
using Ual.Engine.Elements;
using Ual.Engine.Meshes;
using Ual.Engine.Sparse;

namespace Ual.Engine.Model;

/// <summary>
/// One component of a load's nodal forces as the density that they come from, on the edges, faces or elements that
/// their nodes span. Left on those nodes, a pressure would be a row of point loads on a refined mesh.
/// </summary>
internal sealed class SpreadForce
{
    private const int MostIterations = 200;
    private const double Converged = 1e-26;

    private static readonly ConcurrentDictionary<ReferenceElement, QuadraturePoint[]> Rules = [];

    private readonly Spanned span;
    private readonly double[] atPoints,
        density;

    // Equal forces are a total shared among the nodes, however many there are.
    private readonly double? sharedTotal;

    public SpreadForce(CellTree tree, Domain given, Dictionary<int, double> forces, FacetId[] facets)
    {
        span = new(tree, forces.Keys, facets, mayLackCorners: true);
        HashSet<int> onParts = [.. span.Widest.SelectMany(part => part.Nodes)];
        (atPoints, double[] spread) = (new double[given.Mesh.NodeCount], new double[given.Mesh.NodeCount]);
        foreach (var (node, force) in forces)
        {
            (onParts.Contains(node) ? spread : atPoints)[node] = force;
        }

        bool isShared =
            onParts.Count > 0
            && onParts.All(node => spread[node] != 0 && spread[node] == spread[span.Widest[0].Nodes[0]]);
        (sharedTotal, density) = isShared
            ? (spread.Sum(), Array.ConvertAll(spread, force => force == 0 ? 0.0 : 1))
            : ((double?)null, DensityOf(spread, given));
    }

    public int[] Concentrated => span.Concentrated;

    /// <summary>
    /// The shape functions at the integration points of a part, each with the length, area or volume that it stands
    /// for.
    /// </summary>
    public static IEnumerable<(double[] Shares, Vector Position, double Size)> PointsOn(MeshPart part, Domain domain)
    {
        var (reference, nodes, dimension) = (part.Reference, part.Nodes, part.Reference.Dimension);
        double[] derivatives = new double[nodes.Length * dimension];
        foreach (var (natural, weight) in Rules.GetOrAdd(reference, RuleFor))
        {
            double[] shares = new double[nodes.Length];
            reference.Evaluate(natural, shares, derivatives);
            Vector Along(int axis) =>
                domain.PositionAt(nodes, [.. nodes.Select((_, i) => derivatives[(i * dimension) + axis])]);
            double size = dimension switch
            {
                1 => Along(0).Length,
                2 => Along(0).Cross(Along(1)).Length,
                _ => Along(0).Cross(Along(1)).Dot(Along(2)),
            };
            var position = domain.PositionAt(nodes, shares);
            yield return (shares, position, weight * size * domain.SectionAt(part.Element, position));
        }
    }

    /// <summary>The force at each node of a refined mesh.</summary>
    public double[] On(RefinedMesh refined, Domain domain)
    {
        double[] values = new double[domain.Mesh.NodeCount],
            forces = new double[values.Length];
        density.CopyTo(values, 0);
        refined.Interpolate(values, density.Length);
        foreach (var part in span.Widest.SelectMany(refined.PiecesOf))
        {
            AddProduct(part, PointsOn(part, domain), values, forces);
        }

        double scale = sharedTotal / forces.Sum() ?? 1;
        return [.. forces.Select((force, node) => (scale * force) + atPoints.ElementAtOrDefault(node))];
    }

    // A tetrahedron's one point cannot tell its nodes' densities apart, so it takes those of its children.
    private static QuadraturePoint[] RuleFor(ReferenceElement reference) =>
        reference.Dimension < 3 ? [.. PartialQuadrature.Over(reference, null, 1)]
        : reference.Quadrature.Length >= reference.NodeCount ? reference.Quadrature
        : Array.ConvertAll(reference.Halvings()[0], child => new QuadraturePoint(
            [.. Enumerable.Range(0, 3).Select(axis => child.Average(corner => corner[axis]))],
            reference.Quadrature.Sum(point => point.Weight) / 8
        ));

    private static void AddProduct(
        MeshPart part,
        IEnumerable<(double[] Shares, Vector Position, double Size)> points,
        double[] values,
        double[] forces
    )
    {
        foreach (var (shares, _, size) in points)
        {
            double value = 0;
            for (int i = 0; i < shares.Length; i++)
            {
                value += shares[i] * values[part.Nodes[i]];
            }

            for (int i = 0; i < shares.Length; i++)
            {
                forces[part.Nodes[i]] += shares[i] * value * size;
            }
        }
    }

    /// <summary>Solves ∫ N Nᵀ density = forces by conjugate gradients, scaled by the diagonal.</summary>
    private double[] DensityOf(double[] forces, Domain given)
    {
        var points = Array.ConvertAll(span.Widest, part => PointsOn(part, given).ToArray());
        double[] diagonal = new double[forces.Length],
            solution = new double[forces.Length],
            direction = new double[forces.Length],
            residual = [.. forces];
        foreach (var (part, own) in span.Widest.Zip(points))
        {
            part.Nodes.Index()
                .ToList()
                .ForEach(node =>
                    diagonal[node.Item] += own.Sum(point =>
                        point.Size * point.Shares[node.Index] * point.Shares[node.Index]
                    )
                );
        }

        double previous = double.PositiveInfinity,
            first = 0;
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            double[] scaled = [.. residual.Zip(diagonal, (value, size) => size > 0 ? value / size : 0)],
                product = new double[forces.Length];
            double norm = VectorMath.Dot(scaled, residual);
            if (norm <= Converged * (first = Math.Max(first, norm)))
            {
                break;
            }

            VectorMath.AddScaled(scaled, norm / previous, direction);
            (direction, previous) = (scaled, norm);
            Array.ForEach([.. span.Widest.Zip(points)], part =>
                AddProduct(part.First, part.Second, direction, product)
            );
            double length = norm / VectorMath.Dot(direction, product);
            VectorMath.AddScaled(solution, length, direction);
            VectorMath.AddScaled(residual, -length, product);
        }

        return solution;
    }
}
