using Ual.Engine.Continuation;
using Ual.Engine.Elements;
using Ual.Engine.Materials;
using Ual.Engine.Meshes;
using Ual.Engine.Model;

namespace Ual.Benchmarks;

/// <summary>The symmetric single-notch tension plate, on any number of squares along its side.</summary>
internal static class Ssnt
{
    private const double Width = 100,
        Notch = 30,
        Length = 5;

    public static CaseDefinition Define(int side, bool gradient = true)
    {
        int[] bottom = [.. Enumerable.Range(0, side + 1).Where(node => node * Width >= Notch * side)];
        int[] top = [.. Enumerable.Range(side * (side + 1), side + 1)];
        var material = new Material(300, 0.2)
        {
            Softening = new MazarsLaw(1e-4, 0.7, 1e4),
            Gradient = gradient ? new(Length * Length / 2) : null,
            MaxDamage = 0.999,
            DamageLimit = DamageLimit.Multiply,
        };
        return new(
            new Problem
            {
                PlainElements = true,
                Mesh = Squares(side),
                Kinematics = Kinematics.PlaneStrain,
                Materials = [material],
                ElementMaterials = new int[side * side],
                Sections = [.. Enumerable.Repeat(1.0, side * side)],
                Supports =
                [
                    new("ligament", [.. bottom.Select(node => new Dof(node, 1))]),
                    new("corner", [new(side, 0)]),
                ],
                Stages = [new([Load.Displacement("top", top, 1, 0.01)])],
            }
        );
    }

    private static Mesh Squares(int side)
    {
        int row = side + 1;
        double size = Width / side;
        var corners = Enumerable.Range(0, side * side).Select(element => element + (element / side));
        return new Mesh
        {
            Dimension = 2,
            Coordinates =
            [
                .. Enumerable.Range(0, row * row).SelectMany(node => new[] { node % row * size, node / row * size }),
            ],
            Shapes = [.. Enumerable.Repeat(Shape.Quad4, side * side)],
            Offsets = [.. Enumerable.Range(0, (side * side) + 1).Select(element => 4 * element)],
            Connectivity = [.. corners.SelectMany(node => new[] { node, node + 1, node + row + 1, node + row })],
        };
    }
}
