using Ual.Engine.Elements;
using Ual.Engine.Materials;
using Ual.Engine.Meshes;

namespace Ual.Engine.Model;

/// <summary>
/// What an element has beyond its nodes' shape functions, so that it does not lock. docs/theory.md has the reasons.
/// </summary>
[Flags]
internal enum Enrichment : byte
{
    None = 0,

    /// <summary>It has its shape's modes, and the rule that goes with them.</summary>
    Modes = 1,

    /// <summary>
    /// Its modes are unknowns of the problem. Otherwise they follow the nodes as they would in an elastic element.
    /// </summary>
    Free = 2,

    /// <summary>Its change of volume is projected onto a linear function, or with bubbles onto its mean.</summary>
    Projected = 4,

    /// <summary>
    /// Its bubbles strain it evenly, and springs stand for the rest, so that a crack cannot narrow to one of its
    /// points.
    /// </summary>
    Sprung = 8,

    /// <summary>It is quadratic, and its crack band sees only the motion that a linear element has.</summary>
    Banded = 16,
}

internal static class Enrichments
{
    // From here the bulk modulus is some five times the shear modulus.
    private const double NearlyIncompressible = 0.4;

    public static Enrichment[] Of(Problem problem)
    {
        var all = new Enrichment[problem.Mesh.ElementCount];

        // With free sides, an element changes its thickness instead.
        bool isHeld = problem.Kinematics is not (Kinematics.Bar or Kinematics.PlaneStress);
        for (int element = 0; element < all.Length && !problem.PlainElements; element++)
        {
            var material = problem.Materials[problem.ElementMaterials[element]];
            bool flows = isHeld && material.Behaviour is VonMisesPlasticity;
            bool keepsVolume = flows || (isHeld && problem.PoissonOf(element) > NearlyIncompressible);
            var projected = keepsVolume ? Enrichment.Projected : Enrichment.None;
            all[element] = problem.Mesh.Shapes[element] switch
            {
                Shape.Quad4 or Shape.Hex8 => Enrichment.Modes | projected | (flows ? Enrichment.Free : Enrichment.None),
                Shape.Tri3 or Shape.Tet4 or Shape.Wedge6 when keepsVolume => Enrichment.Modes
                    | Enrichment.Free
                    | projected
                    | (material.Softening is null ? Enrichment.None : Enrichment.Sprung),
                Shape.Quad8 => Enrichment.Modes | projected,
                Shape.Hex20 => projected,
                _ => Enrichment.None,
            };
            if (
                material is { HasBand: true, ConventionalBand: false }
                && ReferenceElement.Of(problem.Mesh.Shapes[element]).IsQuadratic
            )
            {
                all[element] |= Enrichment.Banded;
            }
        }

        return all;
    }

    /// <summary>
    /// The unknowns of each element's free modes: one for each mode and axis, or else one for each bubble, which it
    /// shares with its neighbour. A facet without such a neighbour has −1.
    /// </summary>
    /// <param name="mesh">The mesh.</param>
    /// <param name="enrichments">Those of its elements.</param>
    /// <param name="next">Numbers a new unknown beside a node.</param>
    public static int[]?[] Number(Mesh mesh, Enrichment[] enrichments, Func<int, int> next)
    {
        var unknowns = new int[]?[mesh.ElementCount];
        Dictionary<NodeGroup, (int[] Unknowns, int Mode)> waiting = [];
        for (int element = 0; element < enrichments.Length; element++)
        {
            if ((enrichments[element] & Enrichment.Free) == 0)
            {
                continue;
            }

            int[] sides = ReferenceElement.Of(mesh.Shapes[element]).BubbleSides;
            int[] own = unknowns[element] = new int[sides.Length > 0 ? sides.Length : mesh.Dimension * mesh.Dimension];
            for (int mode = 0; mode < own.Length; mode++)
            {
                int[] nodes = sides.Length > 0 ? MeshFacet.Of(mesh, element, sides[mode]).Nodes : [];
                if (nodes.Length == 0)
                {
                    own[mode] = next(mesh.NodesOf(element)[0]);
                }
                else if (waiting.Remove(new(nodes), out var other))
                {
                    own[mode] = other.Unknowns[other.Mode] = next(nodes[0]);
                }
                else
                {
                    own[mode] = -1;
                    waiting[new(nodes)] = (own, mode);
                }
            }
        }

        return unknowns;
    }
}
