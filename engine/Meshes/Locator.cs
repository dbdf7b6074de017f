using Ual.Engine.Elements;

namespace Ual.Engine.Meshes;

/// <summary>Finds the element that holds a position, and its shape functions there.</summary>
internal sealed class Locator(Mesh mesh)
{
    // A position this far outside an element, as a share of it, is on its side.
    private const double Tolerance = 1e-7;

    // A curved side may bulge beyond the box around its nodes by this share.
    private const double Bulge = 0.1;

    private readonly BoxGrid grid = new([
        .. Enumerable
            .Range(0, mesh.ElementCount)
            .Select(element => Box.Around(mesh, mesh.NodesOf(element)).Widened(Bulge)),
    ]);

    /// <summary>The first element that holds it.</summary>
    public int? ElementAt(Vector position) => ElementsAt(position).Cast<int?>().FirstOrDefault();

    public IEnumerable<int> ElementsAt(Vector position) =>
        grid.Meeting(new(position, position)).Where(element => Holds(element, position));

    public bool Holds(int element, Vector position) =>
        Array.TrueForAll(CornerSharesAt(element, position), share => share >= -Tolerance);

    /// <summary>The shape functions of the element's corners alone, which are positive inside it.</summary>
    public double[] CornerSharesAt(int element, Vector position) =>
        ReferenceElement.Of(mesh.Shapes[element]).Linear.SharesAt(NaturalOf(element, position));

    /// <summary>The element's shape functions at a position in or near it.</summary>
    public double[] SharesAt(int element, Vector position) =>
        ReferenceElement.Of(mesh.Shapes[element]).SharesAt(NaturalOf(element, position));

    /// <summary>By Newton's method from the centre; not a number if that fails, as it may far outside.</summary>
    public double[] NaturalOf(int element, Vector position)
    {
        var (reference, dimension) = (ReferenceElement.Of(mesh.Shapes[element]), mesh.Dimension);
        var coordinates = mesh.Gather(mesh.NodesOf(element), stackalloc double[reference.NodeCount * dimension]);
        Span<double> shares = stackalloc double[reference.NodeCount],
            gradients = stackalloc double[coordinates.Length];
        double[] natural = reference.Centre();
        for (int iteration = 0; iteration < 20; iteration++)
        {
            reference.Map(coordinates, natural, shares, gradients);
            Vector miss = default,
                change = default;
            for (int node = 0; node < shares.Length; node++)
            {
                miss += shares[node] * (position - Vector.From(coordinates.Slice(node * dimension, dimension)));
            }

            // The shape functions interpolate the natural coordinates too, so their gradients give those of these.
            for (int node = 0; node < shares.Length; node++)
            {
                change +=
                    miss.Dot(Vector.From(gradients.Slice(node * dimension, dimension)))
                    * Vector.From(reference.Nodes[node]);
            }

            (Vector.From(natural) + change).CopyTo(natural);
            if (change.Length < 1e-9)
            {
                return natural;
            }
        }

        return Array.ConvertAll(natural, _ => double.NaN);
    }
}
