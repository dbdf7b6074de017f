using Ual.Engine.Elements;
using Ual.Engine.Materials;

namespace Ual.Engine.Model;

/// <summary>A share of a node's displacement.</summary>
internal readonly record struct NodeShare(int Node, double Share);

/// <summary>
/// One material point whose strain is a sum of displacements: a piece of a bar, or a point of a joint.
/// </summary>
/// <param name="Model">Its material.</param>
/// <param name="Volume">Its volume; for a joint, its area.</param>
internal abstract record Link(PointModel Model, double Volume)
{
    /// <summary>The bars' pieces, the joints' points, and last those of slits.</summary>
    public static Link[] AllOf(Problem problem, bool withSlits = true)
    {
        var embedding = new Lazy<Embedding>(() => new(problem.Mesh));
        return
        [
            .. problem.Rebars.Index().SelectMany(bar => embedding.Value.PiecesOf(bar.Item, bar.Index)),
            .. problem
                .Joints.Where(joint => !joint.IsSlit)
                .Concat(problem.Joints.Where(joint => withSlits && joint.IsSlit))
                .SelectMany(joint => Seam.PointsOf(joint, problem)),
        ];
    }

    /// <summary>The strain per unit of each displacement, node by node.</summary>
    public IEnumerable<(Dof Dof, Tensor Strain)> Terms(int dimension) =>
        from node in Shares().GroupBy(share => share.Node, share => share.Share)
        let share = node.Sum()
        where Math.Abs(share) > 1e-14
        from axis in Enumerable.Range(0, dimension)
        select (new Dof(node.Key, axis), share * StrainAlong(axis));

    /// <summary>The relative displacement that strains it.</summary>
    protected abstract IEnumerable<NodeShare> Shares();

    /// <summary>The strain per unit of one component of that.</summary>
    protected abstract Tensor StrainAlong(int axis);
}

/// <summary>A point of a bar, which moves with the nodes of the element around it.</summary>
internal sealed record Station(Vector Position, NodeShare[] Shares);

/// <summary>A straight piece of a bar, whose strain is even; or a hoop round the axis, whose ends coincide.</summary>
internal sealed record BarPiece(int Rebar, Station Start, Station End, double Length, double Area, PointModel Model)
    : Link(Model, Area * Length)
{
    private bool IsHoop => ReferenceEquals(Start, End);

    protected override IEnumerable<NodeShare> Shares() =>
        [.. End.Shares, .. IsHoop ? [] : Start.Shares.Select(share => share with { Share = -share.Share })];

    protected override Tensor StrainAlong(int axis) =>
        new(
            IsHoop
                ? Vector.Along(0)[axis] / Start.Position.X
                : (End.Position - Start.Position)[axis] / (Length * Length),
            0,
            0,
            0,
            0,
            0
        );
}

/// <summary>
/// A point of a joint. The jump is the displacement of the face that its normal points to, less that of the other.
/// </summary>
internal sealed record JointPoint(
    Joint Joint,
    Vector Position,
    Vector Normal,
    NodeShare[] Jump,
    double Volume,
    PointModel Model
) : Link(Model, Volume)
{
    /// <summary>That of the largest facet around it.</summary>
    public double Size { get; init; }

    /// <summary>How far apart faces in contact are at the start; negative if they overlap.</summary>
    public double Gap { get; init; }

    /// <summary>Hillerborg's length, over which a cohesive joint softens.</summary>
    public double ProcessZone { get; init; }

    protected override IEnumerable<NodeShare> Shares() => Jump;

    protected override Tensor StrainAlong(int axis)
    {
        var along = Vector.Along(Math.Abs(Normal.Z) < 0.9 ? 2 : 0).Cross(Normal);
        along = 1 / along.Length * along;
        return new(Normal[axis], 0, 0, along[axis] / 2, 0, Normal.Cross(along)[axis] / 2);
    }
}
