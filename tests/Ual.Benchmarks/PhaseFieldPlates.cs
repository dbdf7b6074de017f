using Ual.Engine.Continuation;
using Ual.Engine.Materials;
using Ual.Engine.Meshes;
using Ual.Engine.Model;

namespace Ual.Benchmarks;

/// <summary>The notched plates in tension and in shear, with AT2, as far as their reference curves go.</summary>
internal static class PhaseFieldPlates
{
    public static CaseDefinition Tension(double reach)
    {
        var mesh = StructuredMesh.Plane(Lines((0.45, 15), (1, 110)), Lines((0.05, 10), (0.14, 6), (0.5, 8)), (_, _) =>
            true
        );
        int[] top = Nodes(mesh, (_, y) => y == 0.5);
        Support[] supports = [Hold(Nodes(mesh, (x, y) => y == 0 && x > 0.499), 1), Hold(top, 0)];
        return Define(mesh, new PhaseField(0.015, EnergySplit.None), supports, Load.Displacement("top", top, 1, reach));
    }

    public static CaseDefinition Shear(double reach)
    {
        var mesh = Slit(StructuredMesh.Plane(Lines((1, 40)), Lines((1, 40)), (_, _) => true));
        Support[] supports =
        [
            Hold(Nodes(mesh, (_, y) => y == 0), 0),
            Hold(Nodes(mesh, (x, y) => x is 0 or 1 || y is 0 or 1), 1),
        ];
        return Define(
            mesh,
            new PhaseField(0.06),
            supports,
            Load.Displacement("top", Nodes(mesh, (_, y) => y == 1), 0, reach)
        );
    }

    private static CaseDefinition Define(Mesh mesh, PhaseField field, Support[] supports, Load load) =>
        new(
            new Problem
            {
                PlainElements = true,
                Mesh = mesh,
                Kinematics = Kinematics.PlaneStrain,
                Materials =
                [
                    new(210, 0.3)
                    {
                        Softening = new BrittleLaw(BrittleModel.At2, 2.7e-3),
                        Behaviour = field,
                        ConventionalBand = true,
                    },
                ],
                ElementMaterials = new int[mesh.ElementCount],
                Sections = [.. Enumerable.Repeat(1.0, mesh.ElementCount)],
                Supports = supports,
                Stages = [new([load])],
            }
        );

    /// <summary>Gives the elements above the left half of the middle line nodes of their own there.</summary>
    private static Mesh Slit(Mesh grid)
    {
        List<int> doubled = [.. Nodes(grid, (x, y) => y == 0.5 && x < 0.499)];
        bool IsAbove(int element) => grid.NodesOf(element).ToArray().Any(node => grid.PositionOf(node)[1] > 0.5);
        return grid with
        {
            Coordinates = [.. grid.Coordinates, .. doubled.SelectMany(node => grid.PositionOf(node).ToArray())],
            Connectivity =
            [
                .. grid.Connectivity.Select(
                    (node, place) =>
                        IsAbove(place / 4) && doubled.Contains(node) ? grid.NodeCount + doubled.IndexOf(node) : node
                ),
            ],
        };
    }

    /// <summary>Divides each stretch, given by its end, into equal parts.</summary>
    private static double[] Lines(params (double End, int Parts)[] stretches)
    {
        List<double> lines = [0];
        foreach (var (end, parts) in stretches)
        {
            double start = lines[^1];
            lines.AddRange(
                Enumerable.Range(1, parts).Select(part => part == parts ? end : start + ((end - start) * part / parts))
            );
        }

        return [.. lines];
    }

    private static int[] Nodes(Mesh mesh, Func<double, double, bool> test) =>
        [
            .. Enumerable
                .Range(0, mesh.NodeCount)
                .Where(node => test(mesh.PositionOf(node)[0], mesh.PositionOf(node)[1])),
        ];

    private static Support Hold(int[] nodes, int axis) =>
        new("support", [.. nodes.Select(node => new Dof(node, axis))]);
}
