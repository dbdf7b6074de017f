using MathNet.Numerics.LinearAlgebra;
using Ual.Engine.Elements;
using Ual.Engine.Materials;
using Ual.Engine.Meshes;
using Vector = Ual.Engine.Elements.Vector;

namespace Ual.Engine.Model;

/// <summary>
/// How far the nodes of one face of a contact lie from the other face. Flat facets cut inside a curved surface by far
/// more than any fit, so the distance is taken to the smooth surface through their nodes.
/// </summary>
internal sealed class Gaps(BoundaryFacet[] facets)
{
    // Facets whose normals agree this well are parts of one smooth surface.
    private const double SmoothCosine = 0.85;

    // A distance under this share of a facet is rounding, also in single precision.
    private const double Rounding = 1e-5;

    // The smooth surface is known to this share of its bulge; to the second if the facet is itself curved.
    private const double Doubt = 0.1,
        DoubtIfCurved = 0.01;

    private readonly ILookup<int, BoundaryFacet> facetsAt = facets
        .SelectMany(facet => facet.Nodes, (facet, node) => (facet, node))
        .ToLookup(pair => pair.node, pair => pair.facet);

    public static double LargestOverlap(IEnumerable<Link> links) =>
        links.OfType<JointPoint>().Select(point => -point.Gap).Append(0).Max();

    /// <summary>The load that presses the faces that overlap into each other, if any do.</summary>
    public static Load? PressFit(Problem problem)
    {
        var contacts = problem.Joints.Where(joint => joint is { Law.Bond: Bond.Contact, IsSlit: false });
        return LargestOverlap(contacts.SelectMany(joint => Seam.PointsOf(joint, problem))) is > 0 and double overlap
            ? new("press fit", Quantity.Strain, [], [overlap], overlap) { TakenBy = Taker.Overlaps }
            : null;
    }

    /// <summary>
    /// The distance from a node along its normal to the nearest of the facets that lie against its own.
    /// </summary>
    public double From(Vector node, Vector normal, double size, IEnumerable<BoundaryFacet> others)
    {
        var (other, shares) = others
            .Select(other => (other, Shares: other.SharesAt(node, normal)))
            .MinBy(found =>
                (found.other.Domain.PositionAt(found.other.Nodes, found.Shares) - found.other.Middle).Length
                / found.other.Size
            );
        var landing = other.Domain.PositionAt(other.Nodes, shares);
        double gap = (landing - node).Dot(normal);
        if (Math.Abs(gap) <= Rounding * size)
        {
            return 0;
        }

        bool isCurved = ReferenceElement.Of(other.Domain.Mesh.Shapes[other.Element]).IsQuadratic;
        double bulge = isCurved
            ? (other.Middle - Vector.From(other.Domain.Mesh.PositionOf(other.Nodes[0]))).Dot(other.Normal)
            : BulgeOf(other, landing, shares);
        gap -= isCurved ? 0 : bulge;
        return Math.Abs(gap) > (isCurved ? DoubtIfCurved : Doubt) * Math.Abs(bulge) ? gap : 0;
    }

    /// <summary>How far a quadric through the nodes around a facet stands out from a point of it.</summary>
    private double BulgeOf(BoundaryFacet facet, Vector point, double[] shares)
    {
        var (mesh, normal, size) = (facet.Domain.Mesh, facet.Normal, facet.Size);
        Vector Offset(int node) => 1 / size * (Vector.From(mesh.PositionOf(node)) - point);
        Vector[] around =
        [
            .. facet
                .Nodes.SelectMany(node => facetsAt[node])
                .Where(other => other.Normal.Dot(normal) > SmoothCosine)
                .SelectMany(other => other.Nodes)
                .Distinct()
                .Select(Offset),
        ];
        if (Array.TrueForAll(around, offset => Math.Abs(offset.Dot(normal)) < Rounding))
        {
            return 0;
        }

        var along = (Offset(facet.Nodes[1]) - Offset(facet.Nodes[0])).Unit;
        double[] TermsAt(Vector offset)
        {
            double s = offset.Dot(along),
                t = offset.Dot(normal.Cross(along));
            return [1, s, t, s * s, s * t, t * t];
        }

        var factors =
            Matrix<double>.Build.DenseOfRowArrays(around.Select(TermsAt)).PseudoInverse()
            * Vector<double>.Build.DenseOfEnumerable(around.Select(offset => offset.Dot(normal)));
        double HeightAt(Vector offset) => TermsAt(offset).Zip(factors, (term, factor) => term * factor).Sum();
        return size
            * (HeightAt(default) - facet.Nodes.Zip(shares, (node, share) => share * HeightAt(Offset(node))).Sum());
    }
}
