using Ual.Engine.Elements;

namespace Ual.Engine.Meshes;

/// <summary>An element, or a face or edge of it.</summary>
/// <param name="Element">That element.</param>
/// <param name="Reference">The part's own shape.</param>
/// <param name="Nodes">Its corners, and then any nodes between them.</param>
internal sealed record MeshPart(int Element, ReferenceElement Reference, int[] Nodes)
{
    public ReadOnlySpan<int> Corners => Nodes.AsSpan(0, Reference.Dimension == 1 ? 2 : Reference.Linear.NodeCount);

    public NodeGroup Key => new(Corners);

    public static MeshPart Whole(Mesh mesh, int element) =>
        new(element, ReferenceElement.Of(mesh.Shapes[element]), [.. mesh.NodesOf(element)]);

    /// <summary>
    /// The natural coordinates of the point of an edge or face that is nearest to a position, by Gauss and Newton.
    /// </summary>
    public double[] Nearest(Mesh mesh, Vector position)
    {
        int dimension = Reference.Dimension;
        double[] natural = Reference.Centre(),
            shares = new double[Nodes.Length],
            rates = new double[Nodes.Length * dimension];
        for (int iteration = 0; iteration < 6; iteration++)
        {
            Reference.Evaluate(natural, shares, rates);
            Vector miss = default,
                along = default,
                across = default;
            for (int i = 0; i < Nodes.Length; i++)
            {
                var offset = Vector.From(mesh.PositionOf(Nodes[i])) - position;
                miss -= shares[i] * offset;
                along += rates[i * dimension] * offset;
                across += (dimension > 1 ? rates[(i * dimension) + 1] : 0) * offset;
            }

            double a = along.Dot(along),
                b = along.Dot(across),
                c = dimension > 1 ? across.Dot(across) : 1;
            var change = new Vector(
                (c * along.Dot(miss)) - (b * across.Dot(miss)),
                (a * across.Dot(miss)) - (b * along.Dot(miss)),
                0
            );
            (Vector.From(natural) + (1 / ((a * c) - (b * b)) * change)).CopyTo(natural);
        }

        return natural;
    }

    /// <summary>Its faces, or the edges of a face. An edge has none.</summary>
    public MeshPart[] Sides() =>
        Reference.FacetAt(0) is { } facet
            ? Array.ConvertAll(Reference.Facets, side => new MeshPart(
                Element,
                facet,
                Array.ConvertAll(side, local => Nodes[local])
            ))
            : [];

    /// <summary>It and all its faces and edges; an edge of a solid comes twice.</summary>
    public IEnumerable<MeshPart> WithSides() => Sides().SelectMany(side => side.WithSides()).Prepend(this);
}
