using Ual.Engine.Elements;
using Ual.Engine.Meshes;

namespace Ual.Engine.Assembly;

/// <summary>
/// Builds loads. Distributed ones become consistent nodal forces; their <c>sections</c> are those of the problem,
/// and they act on every boundary edge or face whose nodes are all among the given ones. In axisymmetry, use the DSL's.
/// </summary>
public static class Loads
{
    /// <summary>The same displacement at each node.</summary>
    public static Load Displacement(string name, int[] nodes, int axis, double value) =>
        Uniform(name, Quantity.Displacement, nodes, axis, value, value);

    /// <summary>A total force, shared equally by the nodes.</summary>
    public static Load Force(string name, int[] nodes, int axis, double total) =>
        Uniform(name, Quantity.Force, nodes, axis, total / nodes.Length, total);

    /// <summary>A force per area, with a component for each axis of the mesh.</summary>
    public static Load Traction(string name, Mesh mesh, double[] sections, int[] nodes, double[] traction) =>
        Distributed.Traction(name, new(mesh, sections), new(nodes), _ => Vector.From(traction));

    /// <summary>A pressure, which pushes on the body when positive.</summary>
    public static Load Pressure(string name, Mesh mesh, double[] sections, int[] nodes, double pressure) =>
        Distributed.Pressure(name, new(mesh, sections), new(nodes), _ => pressure);

    /// <summary>A force per volume, such as self-weight, with a component for each axis of the mesh.</summary>
    public static Load BodyForce(string name, Mesh mesh, double[] sections, int[] elements, double[] forcePerVolume) =>
        Distributed.BodyForce(name, new(mesh, sections), elements, _ => Vector.From(forcePerVolume));

    /// <summary>A strain that is the same in all directions and throughout some elements, such as shrinkage.</summary>
    public static Load Strain(string name, Mesh mesh, int[] elements, double strain) => Distributed.Strain(name, mesh, elements, _ => strain);

    private static Load Uniform(string name, Quantity quantity, int[] nodes, int axis, double each, double magnitude)
    {
        var dofs = new Dof[nodes.Length];
        double[] values = new double[nodes.Length];
        for (int i = 0; i < nodes.Length; i++)
        {
            (dofs[i], values[i]) = (new Dof(nodes[i], axis), each);
        }

        return new Load(name, quantity, dofs, values, Math.Abs(magnitude));
    }
}
