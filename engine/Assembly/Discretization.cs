using System.Runtime.CompilerServices;
using Ual.Engine.Elements;
using Ual.Engine.Materials;
using Ual.Engine.Meshes;
using Ual.Engine.Model;
using Ual.Engine.Sparse;

namespace Ual.Engine.Assembly;

/// <summary>
/// What never changes during a stage: each element's block and material, and its slices of the shared arrays.
/// </summary>
internal sealed class Discretization
{
    private readonly ContinuumBlock?[] solids = new ContinuumBlock?[2 * ShapeRow.Table.Length];
    private readonly ElementBlock[] blocks;
    private readonly PointModel[] materials;

    /// <param name="problem">The problem.</param>
    /// <param name="earlier">The stages of its loading that are over, which decide what is prescribed.</param>
    public Discretization(Problem problem, EarlierStages? earlier = null)
    {
        (Problem, Earlier, Mesh) = (problem, earlier ?? EarlierStages.None, problem.Mesh);
        Domain = problem.Domain();
        materials = problem.PointModels();
        (HasField, HasBands) = (
            Array.Exists(materials, material => material.HasField),
            Array.Exists(materials, material => material.NeedsBandWidth)
        );
        Dofs = new DofMap(problem, materials, Earlier.Count, Earlier.Strains);
        ImposedStrains = new(problem, Dofs);
        Bounds = materials.Select(material => material.Bounds).FirstOrDefault(bounds => bounds is not null);
        BoundedCount = Bounds is null ? 0 : Dofs.IsField.AsSpan(0, Dofs.SolvedCount).Count(true);
        Spring[] springs = [.. problem.Springs.SelectMany(some => some.Each())];
        LinkBlock = new(this);
        Traits = MaterialTraits.Of(this);
        FirstSpring = Mesh.ElementCount + LinkBlock.Links.Length;
        blocks = new ElementBlock[FirstSpring + springs.Length];
        blocks.AsSpan(Mesh.ElementCount..FirstSpring).Fill(LinkBlock);
        blocks.AsSpan(FirstSpring).Fill(new SpringBlock(springs, FirstSpring, this));
        for (int element = 0; element < Mesh.ElementCount; element++)
        {
            var shape = Mesh.Shapes[element];
            bool hasModes = (Dofs.Enrichments[element] & Enrichment.Modes) != 0;
            blocks[element] = solids[(2 * (int)shape) + (hasModes ? 1 : 0)] ??= BlockFor(shape, hasModes);
        }

        (FirstUnknown, FirstSurface, FirstState) = (
            new int[ElementCount + 1],
            new int[ElementCount + 1],
            new int[ElementCount + 1]
        );
        (FirstScratch, FirstGeometry) = (new int[ElementCount + 1], new int[ElementCount + 1]);
        var unknowns = new List<int>(Mesh.Connectivity.Length * (Mesh.Dimension + (HasField ? 1 : 0)));
        for (int element = 0; element < ElementCount; element++)
        {
            blocks[element].ListUnknowns(element, unknowns);
            FirstUnknown[element + 1] = unknowns.Count;
            var sizes = blocks[element].SizesOf(element);
            FirstSurface[element + 1] = checked(FirstSurface[element] + sizes.Surfaces);
            FirstState[element + 1] = checked(FirstState[element] + sizes.State);
            FirstScratch[element + 1] = checked(FirstScratch[element] + sizes.Scratch);
            FirstGeometry[element + 1] = checked(FirstGeometry[element] + sizes.Geometry);
            MostSurfaces = Math.Max(MostSurfaces, sizes.Surfaces);
        }

        Unknowns = HugePages.Pinned<int>(unknowns.Count);
        unknowns.CopyTo(Unknowns);
        Geometry = HugePages.Pinned<double>(FirstGeometry[^1] + HugePages.DoublesInLine);
        int start = HugePages.FirstInLine(Geometry);
        FirstGeometry = Array.ConvertAll(FirstGeometry, first => first + start);
        for (int element = 0; element < ElementCount; element++)
        {
            blocks[element].Measure(element, Geometry.AsSpan(FirstGeometry[element]..FirstGeometry[element + 1]));
        }
    }

    public Problem Problem { get; }

    public EarlierStages Earlier { get; }

    public int Stage => Earlier.Count;

    public Mesh Mesh { get; }

    public Domain Domain { get; }

    public DofMap Dofs { get; }

    public ImposedStrains ImposedStrains { get; }

    public LinkBlock LinkBlock { get; }

    public FieldEdges FieldEdges => field ??= new(this);

    public BrokenBand BrokenBand => field ??= new(Problem);

    public MaterialTraits Traits { get; }

    /// <summary>The elements of all blocks: those of the mesh, then the links, and last the springs.</summary>
    public int ElementCount => blocks.Length;

    public int FirstSpring { get; }

    public int SurfaceCount => FirstSurface[^1];

    /// <summary>The most loading surfaces of one element.</summary>
    public int MostSurfaces { get; }

    public bool HasField { get; }

    /// <summary>Those of the first element with a phase field. A problem has one kind of field.</summary>
    public FieldBounds? Bounds { get; }

    /// <summary>How many unknowns have bounds.</summary>
    public int BoundedCount { get; }

    /// <summary>How many numbers a <see cref="MaterialState"/> has.</summary>
    public int StateSize => FirstState[^1] + (NodalBounds.StateSize * BoundedCount);

    public bool HasBands { get; }

    /// <summary>The models of the elements and of the links.</summary>
    public IEnumerable<PointModel> Models => materials.Concat(LinkBlock.Links.Select(link => link.Model));

    /// <summary>
    /// The unknowns of all elements. One of the mesh starts with its displacements, node by node. It is pinned.
    /// </summary>
    public int[] Unknowns { get; }

    /// <summary>Volumes and shape function gradients, laid out by the blocks. It is pinned.</summary>
    public double[] Geometry { get; }

    /// <summary>
    /// Where each element's slice starts in <see cref="Unknowns"/>. The next four do the same for the
    /// <see cref="ElementSizes"/>.
    /// </summary>
    public int[] FirstUnknown { get; }

    public int[] FirstSurface { get; }

    public int[] FirstState { get; }

    public int[] FirstScratch { get; }

    public int[] FirstGeometry { get; }

    public ElementBlock BlockOf(int element) => blocks[element];

    /// <summary>The model of an element of the mesh.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public PointModel MaterialOf(int element) => materials[element];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> UnknownsOf(int element) =>
        new(Unknowns, FirstUnknown[element], FirstUnknown[element + 1] - FirstUnknown[element]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<double> StateOf(int element, MaterialState state) =>
        new(state.Values, FirstState[element], FirstState[element + 1] - FirstState[element]);

    /// <inheritdoc cref="ContinuumBlock.PointsOf"/>
    public Span<PointValues> PointsOf(
        int element,
        double[] unknowns,
        MaterialState state,
        bool withStress,
        Span<PointValues> values
    ) => ((ContinuumBlock)blocks[element]).PointsOf(element, unknowns, state, withStress, values);

    public double LargestDamage(int element, MaterialState state) =>
        ((ContinuumBlock)blocks[element]).LargestDamage(MaterialOf(element), StateOf(element, state));

    /// <summary>The legs of the stage, which starts at these unknowns.</summary>
    public Leg[] Legs(double[] start) => Leg.Of(Problem, Dofs, Earlier, start);

    /// <summary>The coordinates of each solved unknown's node.</summary>
    public double[] FreePositions()
    {
        double[] positions = new double[Dofs.SolvedCount * Mesh.Dimension];
        Mesh.Gather(Dofs.Nodes.AsSpan(0, Dofs.SolvedCount), positions);
        return positions;
    }

    // Naming each shape lets the compiler unroll its loops, ahead of time too.
    private ContinuumBlock BlockFor(Shape shape, bool hasModes) =>
        (shape, hasModes, Domain.IsAxisymmetric) switch
        {
            (Shape.Tri3, true, true) => new SolidBlock<Ring<Tri3.Enriched>>(shape, this),
            (Shape.Quad4, true, true) => new SolidBlock<Ring<Quad4.Enriched>>(shape, this),
            (Shape.Quad8, true, true) => new SolidBlock<Ring<Quad8.Enriched>>(shape, this),
            (Shape.Tri3, _, true) => new SolidBlock<Ring<Tri3.Sizes>>(shape, this),
            (Shape.Tri6, _, true) => new SolidBlock<Ring<Tri6.Sizes>>(shape, this),
            (Shape.Quad4, _, true) => new SolidBlock<Ring<Quad4.Sizes>>(shape, this),
            (Shape.Quad8, _, true) => new SolidBlock<Ring<Quad8.Sizes>>(shape, this),
            (Shape.Tri3, true, _) => new SolidBlock<Tri3.Enriched>(shape, this),
            (Shape.Quad4, true, _) => new SolidBlock<Quad4.Enriched>(shape, this),
            (Shape.Quad8, true, _) => new SolidBlock<Quad8.Enriched>(shape, this),
            (Shape.Tet4, true, _) => new SolidBlock<Tet4.Enriched>(shape, this),
            (Shape.Hex8, true, _) => new SolidBlock<Hex8.Enriched>(shape, this),
            (Shape.Wedge6, true, _) => new SolidBlock<Wedge6.Enriched>(shape, this),
            (Shape.Bar2, _, _) => new SolidBlock<Bar2.Sizes>(shape, this),
            (Shape.Tri3, _, _) => new SolidBlock<Tri3.Sizes>(shape, this),
            (Shape.Tri6, _, _) => new SolidBlock<Tri6.Sizes>(shape, this),
            (Shape.Quad4, _, _) => new SolidBlock<Quad4.Sizes>(shape, this),
            (Shape.Quad8, _, _) => new SolidBlock<Quad8.Sizes>(shape, this),
            (Shape.Tet4, _, _) => new SolidBlock<Tet4.Sizes>(shape, this),
            (Shape.Hex8, _, _) => new SolidBlock<Hex8.Sizes>(shape, this),
            (Shape.Tet10, _, _) => new SolidBlock<Tet10.Sizes>(shape, this),
            (Shape.Hex20, _, _) => new SolidBlock<Hex20.Sizes>(shape, this),
            (Shape.Wedge6, _, _) => new SolidBlock<Wedge6.Sizes>(shape, this),
            _ => throw new ArgumentOutOfRangeException(nameof(shape)),
        };
}
