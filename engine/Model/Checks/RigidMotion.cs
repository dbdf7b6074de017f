using Ual.Engine.Elements;
using Ual.Engine.Materials;
using Ual.Engine.Meshes;

namespace Ual.Engine.Model;

/// <summary>
/// Finds motions that cost no strain. Elements that share facets form rigid parts; supports, springs, ties, bars,
/// joints and the nodes that parts share are equations on those parts' motions, which must leave none free.
/// </summary>
internal sealed class RigidMotion
{
    private const int MostParts = 200;

    private readonly Mesh mesh;
    private readonly Problem problem;
    private readonly int modes;
    private readonly List<int> partNodes = [];
    private readonly double extent;

    private RigidMotion(Problem problem)
    {
        (this.problem, mesh) = (problem, problem.Mesh);
        modes = mesh.Dimension * (mesh.Dimension + 1) / 2;
        for (int i = 0; i < mesh.Coordinates.Length; i++)
        {
            extent = Math.Max(extent, Math.Abs(mesh.Coordinates[i] - mesh.Coordinates[i % mesh.Dimension]));
        }
    }

    public static List<string> Mistakes(Problem problem, DofMap map)
    {
        Link[] links;
        try
        {
            // The faces of a slit start apart, and so hold nothing.
            links = Link.AllOf(problem, withSlits: false);
        }
        catch (InputException misplaced)
        {
            return [.. misplaced.Mistakes];
        }

        var motion = new RigidMotion(problem);
        int[] parts = motion.FindParts(links);
        return motion.partNodes.Count > MostParts
            ?
            [
                $"The mesh falls into {motion.partNodes.Count} separate pieces, and at most {MostParts} are "
                    + "supported. Merge its coincident nodes.",
            ]
            : motion.FreeModes(motion.Restraint(parts, map, links));
    }

    private int[] FindParts(Link[] links)
    {
        var incidence = new Incidence(mesh.Offsets, mesh.Connectivity, mesh.NodeCount);
        var groups = new DisjointSets(mesh.ElementCount);
        int[] metBy = new int[mesh.ElementCount],
            shared = new int[mesh.ElementCount];
        for (int element = 0; element < mesh.ElementCount; element++)
        {
            foreach (int node in mesh.NodesOf(element))
            {
                foreach (int other in incidence.ElementsOf(node))
                {
                    shared[other] = metBy[other] == element + 1 ? shared[other] + 1 : 1;
                    metBy[other] = element + 1;
                    if (other < element && shared[other] == mesh.Dimension)
                    {
                        groups.Join(element, other);
                    }
                }
            }
        }

        // So a wall of many bricks is one part. Faces that only touch hold each other across their joint, and along it
        // by friction.
        foreach (
            var point in links
                .OfType<JointPoint>()
                .Where(point => point.Joint.Law is { Bond: not Bond.Contact } or { Friction: > 0 })
        )
        {
            groups.Join(incidence.ElementsOf(point.Jump[0].Node)[0], incidence.ElementsOf(point.Jump[^1].Node)[0]);
        }

        int[] leaders = groups.Leaders(),
            parts = new int[mesh.ElementCount];
        for (int element = 0; element < parts.Length; element++)
        {
            parts[element] = leaders[element] == element ? partNodes.Count : parts[leaders[element]];
            if (leaders[element] == element)
            {
                partNodes.Add(mesh.NodesOf(element)[0]);
            }
        }

        return parts;
    }

    /// <summary>The Gram matrix of the equations.</summary>
    private double[,] Restraint(int[] parts, DofMap map, Link[] links)
    {
        int size = modes * partNodes.Count;
        double[,] gram = new double[size, size];
        double[] equation = new double[size];
        int[] firstPart = new int[map.Count],
            firstNode = new int[map.Count],
            firstAxis = new int[map.Count],
            partOfNode = new int[mesh.NodeCount];
        Array.Fill(firstPart, -1);
        for (int element = 0; element < mesh.ElementCount; element++)
        {
            foreach (int node in mesh.NodesOf(element))
            {
                for (int axis = 0; axis < mesh.Dimension; axis++)
                {
                    int unknown = map[new Dof(node, axis)],
                        part = partOfNode[node] = parts[element];
                    if (unknown >= map.FreeCount)
                    {
                        AddMotion(equation, part, node, axis, 1);
                        Accumulate(gram, equation);
                    }
                    else if (firstPart[unknown] < 0)
                    {
                        (firstPart[unknown], firstNode[unknown], firstAxis[unknown]) = (part, node, axis);
                    }
                    else if (firstPart[unknown] != part || map.IsTied[unknown])
                    {
                        AddMotion(equation, part, node, axis, 1);
                        AddMotion(equation, firstPart[unknown], firstNode[unknown], firstAxis[unknown], -1);
                        Accumulate(gram, equation);
                    }
                }
            }
        }

        foreach (
            var spring in problem.Springs.SelectMany(springs => springs.Each()).Where(spring => spring.Stiffness > 0)
        )
        {
            foreach (var (dof, weight) in spring.Dofs.Zip(spring.Weights))
            {
                AddMotion(equation, partOfNode[dof.Node], dof.Node, dof.Axis, weight);
            }

            Accumulate(gram, equation);
        }

        foreach (
            var terms in links
                .Select(link => link.Terms(mesh.Dimension).ToArray())
                .Where(terms => terms.DistinctBy(term => partOfNode[term.Dof.Node]).Count() > 1)
        )
        {
            double largest = terms.Max(term => Math.Abs(term.Strain.Xx));
            Array.ForEach(terms, term =>
                AddMotion(equation, partOfNode[term.Dof.Node], term.Dof.Node, term.Dof.Axis, term.Strain.Xx / largest)
            );
            Accumulate(gram, equation);
        }

        // A ring strains when it widens or rolls, so it can only slide along its axis.
        for (int mode = 0; problem.Kinematics == Kinematics.Axisymmetric && mode < size; mode++)
        {
            gram[mode, mode] += mode % modes == 1 ? 0 : 1;
        }

        return gram;
    }

    private void AddMotion(double[] equation, int part, int node, int axis, double weight)
    {
        var arm = 1 / extent * (Vector.From(mesh.PositionOf(node)) - Vector.From(mesh.PositionOf(partNodes[part])));
        equation[(part * modes) + axis] += weight;
        for (int mode = mesh.Dimension; mode < modes; mode++)
        {
            int about = 3 - modes + mode;
            equation[(part * modes) + mode] += weight * Vector.Along(about).Cross(arm)[axis];
        }
    }

    private static void Accumulate(double[,] gram, double[] equation)
    {
        for (int row = 0; row < equation.Length; row++)
        {
            for (int column = 0; equation[row] != 0 && column < equation.Length; column++)
            {
                gram[row, column] += equation[row] * equation[column];
            }
        }

        Array.Clear(equation);
    }

    /// <summary>Gaussian elimination: a vanishing pivot is a motion that the earlier ones do not account for.</summary>
    private List<string> FreeModes(double[,] gram)
    {
        int size = gram.GetLength(0);
        double[] scales = new double[size];
        for (int mode = 0; mode < size; mode++)
        {
            scales[mode] = gram[mode, mode];
        }

        var free = new List<int>();
        for (int pivot = 0; pivot < size; pivot++)
        {
            if (gram[pivot, pivot] <= 1e-11 * scales[pivot] + 1e-18)
            {
                free.Add(pivot);
                continue;
            }

            for (int row = pivot + 1; row < size; row++)
            {
                double factor = gram[row, pivot] / gram[pivot, pivot];
                for (int column = pivot; factor != 0 && column < size; column++)
                {
                    gram[row, column] -= factor * gram[pivot, column];
                }
            }
        }

        return free.Count == 0
            ? []
            :
            [
                .. free.GroupBy(mode => mode / modes, mode => mode % modes)
                    .Take(5)
                    .Select(part => Describe(part.Key, part)),
            ];
    }

    private string Describe(int part, IEnumerable<int> free)
    {
        var motions = free.Select(mode =>
            mode < mesh.Dimension ? $"slide along {"xyz"[mode]}"
            : mesh.Dimension == 2 ? "rotate"
            : $"rotate about {"xyz"[mode - 3]}"
        );
        string body =
            partNodes.Count == 1
                ? "The body"
                : $"The piece of the mesh at {ConditionChecks.Place(mesh, partNodes[part])}";
        return $"{body} is free to move: it can {string.Join(" and ", motions)}. Add a support that prevents it.";
    }
}
