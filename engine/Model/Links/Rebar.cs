using Ual.Engine.Materials;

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
public sealed record Joint(string Name, JointLaw Law, int[] Elements, int[] Sides);
