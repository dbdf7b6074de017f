using Ual.Engine.Elements;
using Ual.Engine.Materials;
using Ual.Engine.Meshes;

namespace Ual.Engine.Model;

/// <summary>Checks of bars and joints.</summary>
internal static class LinkChecks
{
    /// <summary>What must hold before they can be laid into a sound mesh.</summary>
    public static IEnumerable<string> Mistakes(Problem problem) =>
        [
            .. problem.Rebars.SelectMany(bar => OfBar(bar, problem)),
            .. problem.Joints.SelectMany(joint => joint.Law.Mistakes().Concat(OfFaces(joint, problem))),
            .. problem
                .Joints.SelectMany(
                    joint => joint.Elements.Zip(joint.Sides).Distinct(),
                    (joint, facet) => (joint, facet)
                )
                .GroupBy(pair => pair.facet, pair => pair.joint.Name)
                .Where(names => names.Count() > 1)
                .Select(names => $"'{names.First()}' and '{names.Last()}' share a face. Leave it to one of them.")
                .Distinct(),
            .. from monitor in problem.Monitors
            where
                monitor.Bars.Count > 0
                && (monitor.Quantity != Quantity.Force || !monitor.Bars.All(bar => IsSound(bar, problem)))
            select $"The monitor '{monitor.Name}' must read a force, in one of the {problem.Rebars.Count} bars, at a "
                + $"position with {problem.Mesh.Dimension} coordinates.",
            .. from monitor in problem.Monitors
            from gauge in monitor.Bars
            where IsSound(gauge, problem) && IsFarOutside(problem.Mesh, gauge.Position)
            select $"The monitor '{monitor.Name}' reads a bar at "
                + $"{ConditionChecks.Place(Vector.From(gauge.Position), problem.Mesh.Dimension)}, far outside the "
                + "body. Give a point on the bar.",
        ];

    /// <summary>
    /// By over a tenth of the body's extent along some axis, which no rounded or guessed position is.
    /// </summary>
    private static bool IsFarOutside(Mesh mesh, double[] position)
    {
        var (low, high) = Box.Around(mesh, mesh.Connectivity);
        return position
            .Where((at, axis) => Math.Max(low[axis] - at, at - high[axis]) > 0.1 * (high[axis] - low[axis]))
            .Any();
    }

    private static bool IsSound(BarGauge gauge, Problem problem) =>
        (uint)gauge.Rebar < problem.Rebars.Count
        && gauge.Position.Length == problem.Mesh.Dimension
        && double.IsFinite(gauge.Position.Sum() + gauge.Weight);

    private static IEnumerable<string> OfBar(Rebar bar, Problem problem)
    {
        int dimension = problem.Mesh.Dimension;
        bool IsProper(double[] ends) =>
            ends.Length == 2 * dimension
            && double.IsFinite(ends.Sum())
            && (
                !ends.AsSpan(..dimension).SequenceEqual(ends.AsSpan(dimension..))
                || (problem.Kinematics == Kinematics.Axisymmetric && ends[0] > 0)
            );
        return
        [
            .. bar.Material.Mistakes(),
            .. Rule.Positive($"The area of '{bar.Name}'", bar.Area),
            .. bar.Material.Kind is MaterialKind.Elastic or MaterialKind.Plastic
                ? []
                : (string[])[$"The material of '{bar.Name}' must be `elastic`, with or without `yielding`."],
            .. bar.Ends.Length > 0 && bar.Ends.Chunk(2 * dimension).All(IsProper)
                ? []
                : (string[])
                    [
                        $"Each stretch of '{bar.Name}' needs two different ends with {dimension} finite coordinates "
                            + "each; a hoop needs an axisymmetric problem, and a radius.",
                    ],
        ];
    }

    private static string[] OfFaces(Joint joint, Problem problem)
    {
        var mesh = problem.Mesh;
        if (
            joint.Elements.Length == 0
            || joint.Elements.Length != joint.Sides.Length
            || !joint.Elements.Zip(joint.Sides).All(facet => new FacetId(facet.First, facet.Second).ExistsIn(mesh))
        )
        {
            return
            [
                $"'{joint.Name}' needs for each of its faces an element of the mesh and a side of it, both counted "
                    + "from 0.",
            ];
        }

        bool HasField(BoundaryFacet facet) =>
            problem.MaterialOf(facet.Element) is { Softening: not null, Length: not null };
        return
            joint.Law.Bond == Bond.Perfect
            && Overlap
                .Among(Seam.FacetsOf(joint, problem.Domain()))
                .SelectMany(some => some)
                .Any(overlap => HasField(overlap.Own) && HasField(overlap.Other))
            ?
            [
                $"'{joint.Name}' ties displacements only, so a gradient or phase field would not carry a crack "
                    + "across it. Make one side elastic, or mesh the parts as one.",
            ]
            : [];
    }
}
