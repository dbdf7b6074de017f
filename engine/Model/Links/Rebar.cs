using Ual.Engine.Materials;
using Ual.Engine.Meshes;

namespace Ual.Engine.Model;

/// <summary>
/// Reinforcement that is bonded to whatever elements it passes through, and displaces none of their material.
/// </summary>
/// <param name="Name">What messages call it.</param>
/// <param name="Material">An elastic material, or one that yields.</param>
/// <param name="Area">Its cross-section; in a plate, over the whole thickness, and in axisymmetry over the whole
/// ring.</param>
/// <param name="Ends">The coordinates of both ends of each straight stretch. In axisymmetry, a stretch of no length is
/// a hoop.</param>
public sealed record Rebar(string Name, Material Material, double Area, double[] Ends);

/// <summary>The part of a monitor that reads the force in a bar.</summary>
/// <param name="Rebar">The bar's index.</param>
/// <param name="Position">The coordinates of a point, nearest to which it is read.</param>
/// <param name="Weight">The factor on that force.</param>
public sealed record BarGauge(int Rebar, double[] Position, double Weight);

/// <summary>
/// Faces of the mesh's boundary that lie against each other, and act on each other by a law. Their nodes need not
/// match.
/// </summary>
/// <param name="Name">What messages call it.</param>
/// <param name="Law">The law.</param>
/// <param name="Elements">The element of each edge or face, on both sides.</param>
/// <param name="Sides">Its place among that element's edges or faces, from 0.</param>
public sealed record Joint(string Name, JointLaw Law, int[] Elements, int[] Sides)
{
    /// <summary>
    /// Whether these are the faces of slits, which bear on each other unasked and are left out of the fields.
    /// </summary>
    public bool IsSlit { get; init; }

    /// <summary>The contact of the slits' faces that no other joint has, if there are any.</summary>
    internal static Joint? OfSlits(Mesh mesh, double tolerance, IEnumerable<Joint> others)
    {
        var faces = SlitFace.In(mesh, tolerance);
        if (faces.Length > 0)
        {
            var taken = others.SelectMany(joint => joint.Elements.Zip(joint.Sides)).ToHashSet();
            faces = Array.FindAll(faces, face => !taken.Contains((face.Facet.Element, face.Facet.Side)));
        }

        return faces.Length == 0
            ? null
            : new(
                "slits",
                new(Bond.Contact),
                Array.ConvertAll(faces, face => face.Facet.Element),
                Array.ConvertAll(faces, face => face.Facet.Side)
            )
            {
                IsSlit = true,
            };
    }
}
