using Ual.Engine.Continuation;
using Ual.Engine.Elements;
using Ual.Engine.Formats;
using Ual.Engine.Materials;
using Ual.Engine.Meshes;
using Ual.Engine.Model;

namespace Ual.Engine.Runs;

/// <summary>
/// Solves one element and throws the result away. The runtime takes some tenths of a second to load and compile what
/// any run needs, and a spare core can do that while the real case is read.
/// </summary>
internal static class Rehearsal
{
    public static CaseOutcome Run(out Mesh mesh)
    {
        mesh = new Mesh
        {
            Dimension = 2,
            Coordinates = [0, 0, 1, 0, 1, 1, 0, 1],
            Shapes = [Shape.Quad4],
            Offsets = [0, 4],
            Connectivity = [0, 1, 2, 3],
        };
        var problem = new Problem
        {
            Mesh = mesh,
            Kinematics = Kinematics.PlaneStrain,
            Materials = [new Material(1, 0.2) { Softening = new MazarsLaw(1, 0.9, 1) }],
            ElementMaterials = [0],
            Sections = [1.0],
            Supports = [new("foot", [new Dof(0, 0), new Dof(0, 1), new Dof(1, 1)])],
            Stages = [new([Load.Displacement("head", [2, 3], 1, 2)])],
        };
        using var simulation = new Simulation(new(problem));
        List<PathPoint> points = [];
        foreach (var state in simulation.Run())
        {
            points.Add(state.Point);
        }

        var fields = simulation.Current.Fields();
        new VtuWriter(problem, fields).Write(Stream.Null, fields);
        ResultFile.Bytes(simulation.Summary, "", FieldSelection.Last, 0);
        return new(simulation.Summary, points, fields);
    }
}
