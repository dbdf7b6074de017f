using Ual.Engine.Elements;
using Ual.Engine.Meshes;

namespace Ual.Engine.Model;

/// <summary>
/// A bed of springs on a refined mesh. The springs of a facet that is split are spread evenly over its pieces; all
/// others stay.
/// </summary>
internal sealed class SpreadSprings
{
    private readonly string name;
    private readonly (MeshPart? Facet, Spring[] Springs)[] groups;

    public SpreadSprings(CellTree tree, Springs bed)
    {
        var facets = new Spanned(tree, bed.Dofs.Select(dof => dof.Node), []).Outer.ToDictionary(facet => new NodeGroup(
            facet.Nodes
        ));
        name = bed.Name;
        groups =
        [
            .. bed.Each()
                .GroupBy(spring => new NodeGroup([.. spring.Dofs.Select(dof => dof.Node).Distinct()]))
                .Select(group => (facets.GetValueOrDefault(group.Key), group.ToArray())),
        ];
    }

    public Springs On(RefinedMesh refined, Domain domain)
    {
        Spring[] springs =
        [
            .. groups.SelectMany(group =>
                group.Facet is not null && refined.PiecesOf(group.Facet).ToArray() is [_, _, ..] pieces
                    ? Spread(group.Springs, pieces, domain)
                    : group.Springs
            ),
        ];
        return new(
            name,
            [.. springs.SelectMany(spring => spring.Dofs)],
            [.. springs.SelectMany(spring => spring.Weights)],
            Array.ConvertAll(springs, spring => spring.Dofs.Length),
            Array.ConvertAll(springs, spring => spring.Stiffness)
        );
    }

    // Shape functions add up to one, so a spring's weights add up to its direction.
    private static IEnumerable<Spring> Spread(Spring[] springs, MeshPart[] pieces, Domain domain)
    {
        var points = pieces
            .SelectMany(piece =>
                SpreadForce.PointsOn(piece, domain).Select(point => (piece.Nodes, point.Shares, point.Size))
            )
            .ToArray();
        double stiffness = springs.Sum(spring => spring.Stiffness),
            modulus = stiffness / points.Sum(point => point.Size);
        var sum = springs
            .SelectMany(spring => spring.Dofs.Zip(spring.Weights, (dof, weight) => weight * Vector.Along(dof.Axis)))
            .Aggregate((one, other) => one + other);
        var direction = 1 / sum.Length * sum;
        int[] axes = [.. Enumerable.Range(0, domain.Mesh.Dimension).Where(axis => direction[axis] != 0)];
        return points.Select(point => new Spring(
            [.. axes.SelectMany(axis => point.Nodes.Select(node => new Dof(node, axis)))],
            [.. axes.SelectMany(axis => point.Shares.Select(share => share * direction[axis]))],
            modulus * point.Size
        ));
    }
}
