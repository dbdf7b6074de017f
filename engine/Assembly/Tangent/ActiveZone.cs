using Ual.Engine.Meshes;

namespace Ual.Engine.Assembly;

/// <summary>
/// The elements around those that are loading. Outside it the Jacobian is kept as it was, so that the LU can order
/// the zone last and keep the rest of its factors. That is exact for local models. For a nonlocal strain it holds the
/// derivative of its source at an earlier state, which costs a little convergence and leaves the residual, and so the
/// solution, alone.
/// </summary>
/// <param name="Elements">Which elements belong to it.</param>
/// <param name="FrozenAt">The unknowns at which the others are linearised.</param>
internal sealed record ActiveZone(bool[] Elements, double[] FrozenAt)
{
    // It reaches this share of the mesh's width beyond the damaging elements, so that it lasts some steps.
    private const double Reach = 0.06;

    // In a solid each ring adds two layers to a dense front, whose cost goes with the cube of its size.
    private const int FewestRings = 3,
        FewestRingsInSolids = 1;

    // A driver this close to its threshold was loading, or is about to.
    private const double LoadingFrom = 0.999;

    // A larger zone saves nothing, and one that is mostly idle is worth ordering anew.
    private const double LargestShareOfBody = 0.6,
        SmallestShareInUse = 0.5;

    /// <summary>The <see cref="Sparse.SparseLu.ScalesOfRim"/> of its first Jacobian; none before that.</summary>
    public double[] RimScales { get; set; } = [];

    /// <summary>
    /// The zone for the steps from the trial state on: the present one while it fits, and none if it would be most of
    /// the body.
    /// </summary>
    public static ActiveZone? Following(
        ActiveZone? present,
        Discretization model,
        Incidence incidence,
        MaterialPoints points,
        double[] unknowns
    )
    {
        int count = model.ElementCount;
        bool[] inside = new bool[count];
        var members = new List<int>();
        for (int element = 0, near = -1; element < count; element++)
        {
            inside[element] = points.FieldMoves[element];
            near =
                near < model.FirstSurface[element]
                    ? points.NextNear(model.FirstSurface[element], model.SurfaceCount, LoadingFrom)
                    : near;
            for (int surface = near; surface < model.FirstSurface[element + 1] && !inside[element]; surface++)
            {
                inside[element] =
                    points.Driver[surface] >= LoadingFrom * points.Threshold[surface] && points.Weight[surface] > 0;
            }

            if (inside[element])
            {
                members.Add(element);
            }
        }

        double enoughInUse =
            present is not null && members.TrueForAll(element => present.Elements[element])
                ? SmallestShareInUse * present.Elements.AsSpan().Count(true)
                : double.PositiveInfinity;
        int rings = Math.Max(
            model.Mesh.Dimension == 3 ? FewestRingsInSolids : FewestRings,
            (int)(Reach * Math.Pow(count, 1.0 / model.Mesh.Dimension))
        );
        for (int ring = 0, rim = 0; ring < rings && members.Count <= enoughInUse; ring++)
        {
            rim = AddRing(model, incidence, members, rim, inside);
        }

        if (members.Count > enoughInUse)
        {
            return present;
        }

        return members.Count == 0 || members.Count > LargestShareOfBody * count
            ? null
            : new ActiveZone(inside, [.. unknowns]);
    }

    /// <summary>Whether the trial state changes an element outside it.</summary>
    public bool IsOutgrown(Discretization model, MaterialPoints points)
    {
        for (int element = 0, near = -1; element < Elements.Length; element++)
        {
            near =
                near < model.FirstSurface[element]
                    ? points.NextNear(model.FirstSurface[element], model.SurfaceCount, 1)
                    : near;
            if (
                !Elements[element]
                && (points.FieldMoves[element] || near < model.FirstSurface[element + 1])
                && points.Changes(element)
            )
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The solved unknowns that the zone's elements touch.</summary>
    public bool[] Unknowns(Discretization model, Coupling coupling)
    {
        bool[] touched = new bool[model.Dofs.Count];
        for (int element = 0; element < Elements.Length; element++)
        {
            foreach (int unknown in Elements[element] ? coupling.UnknownsOf(element) : [])
            {
                touched[unknown] = true;
            }
        }

        return touched[..model.Dofs.SolvedCount];
    }

    /// <summary>
    /// Adds the neighbours of the members from <paramref name="rim"/> on, and gives where the new ones start.
    /// </summary>
    private static int AddRing(Discretization model, Incidence incidence, List<int> members, int rim, bool[] inside)
    {
        int end = members.Count,
            dimension = model.Mesh.Dimension;
        for (int member = rim; member < end; member++)
        {
            var unknowns = model.UnknownsOf(members[member]);
            int nodes =
                members[member] < model.Mesh.ElementCount
                    ? model.Mesh.NodesOf(members[member]).Length
                    : unknowns.Length / dimension;
            for (int node = 0; node < nodes; node++)
            {
                foreach (int neighbour in incidence.ElementsOf(unknowns[node * dimension]))
                {
                    if (neighbour < model.FirstSpring && !inside[neighbour])
                    {
                        inside[neighbour] = true;
                        members.Add(neighbour);
                    }
                }
            }
        }

        return end;
    }
}
