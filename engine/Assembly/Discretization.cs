using System.Runtime.CompilerServices;
using Ual.Engine.Elements;
using Ual.Engine.Materials;
using Ual.Engine.Meshes;

namespace Ual.Engine.Assembly;

/// <summary>What never changes during a run: each element's material, unknowns and integration points.</summary>
internal sealed class Discretization
{
    private readonly ElementKernel?[] kernels = new ElementKernel?[(int)Shape.Hex8 + 1];
    private readonly MaterialModel[] materials;
    private readonly int[] elementMaterials;

    public Discretization(Problem problem)
    {
        Mesh = problem.Mesh;
        Dofs = new DofMap(problem);
        bool freeSides = problem.Kinematics is Kinematics.Bar or Kinematics.PlaneStress;
        materials = [.. problem.Materials.Select(m => new MaterialModel(m, Mesh.Dimension, freeSides, problem.IgnoreOutOfPlaneStrain))];
        elementMaterials = problem.ElementMaterials;
        FirstPoint = new int[ElementCount + 1];
        FirstUnknown = new int[ElementCount + 1];
        FirstGeometry = new int[ElementCount + 1];
        for (int element = 0; element < ElementCount; element++)
        {
            var shape = Mesh.Shapes[element];
            var kernel = kernels[(int)shape] ??= ElementKernel.For(shape, this);
            var reference = kernel.Reference;
            int smoothed = MaterialOf(element).Gradient is null ? 0 : reference.Linear.NodeCount;
            FirstPoint[element + 1] = FirstPoint[element] + kernel.PaddedPoints;
            FirstUnknown[element + 1] = FirstUnknown[element] + (reference.NodeCount * Mesh.Dimension) + smoothed;
            FirstGeometry[element + 1] = checked(FirstGeometry[element] + kernel.GeometryLength);
        }

        Unknowns = new int[FirstUnknown[^1]];
        Geometry = new double[FirstGeometry[^1]];
        for (int element = 0; element < ElementCount; element++)
        {
            ListUnknowns(element);
            KernelOf(element).Measure(element, problem.Sections[element]);
        }
    }

    public Mesh Mesh { get; }

    public DofMap Dofs { get; }

    public int ElementCount => Mesh.ElementCount;

    public int PointCount => FirstPoint[^1];

    /// <summary>Each element's points are padded to whole vectors with points of no volume and no strain.</summary>
    public int[] FirstPoint { get; }

    public int[] FirstUnknown { get; }

    /// <summary>For each element its displacements, node by node, and then its nonlocal strains.</summary>
    public int[] Unknowns { get; }

    public int[] FirstGeometry { get; }

    /// <summary>Volumes and shape function gradients, laid out by the kernels.</summary>
    public double[] Geometry { get; }

    public MaterialModel MaterialOf(int element) => materials[elementMaterials[element]];

    public ElementKernel KernelOf(int element) => kernels[(int)Mesh.Shapes[element]]!;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> UnknownsOf(int element) => new(Unknowns, FirstUnknown[element], FirstUnknown[element + 1] - FirstUnknown[element]);

    /// <summary>The coordinates of each free unknown's node.</summary>
    public double[] FreePositions()
    {
        double[] positions = new double[Dofs.FreeCount * Mesh.Dimension];
        Mesh.Gather(Dofs.Nodes.AsSpan(0, Dofs.FreeCount), positions);
        return positions;
    }

    private void ListUnknowns(int element)
    {
        var nodes = Mesh.NodesOf(element);
        int next = FirstUnknown[element];
        foreach (int node in nodes)
        {
            for (int axis = 0; axis < Mesh.Dimension; axis++)
            {
                Unknowns[next++] = Dofs[new Dof(node, axis)];
            }
        }

        for (int corner = 0; next < FirstUnknown[element + 1]; corner++)
        {
            Unknowns[next++] = Dofs.NonlocalAt(nodes[corner]);
        }
    }
}
