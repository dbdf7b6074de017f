using Ual.Engine.Elements;
using Ual.Engine.Materials;
using Ual.Engine.Meshes;
using Ual.Engine.Model;

namespace Ual.Engine.Assembly;

/// <summary>The values at one integration point. The strain is less any imposed one.</summary>
internal readonly record struct PointValues(
    double Volume,
    double Damage,
    Tensor Strain,
    Tensor Stress,
    double EquivalentStrain
)
{
    /// <summary>The volume of some points, and their averages over it.</summary>
    public static PointValues Mean(ReadOnlySpan<PointValues> points)
    {
        double volume = 0,
            damage = 0,
            equivalent = 0;
        Tensor strain = default,
            stress = default;
        foreach (var point in points)
        {
            volume += point.Volume;
            damage += point.Volume * point.Damage;
            equivalent += point.Volume * point.EquivalentStrain;
            strain += point.Volume * point.Strain;
            stress += point.Volume * point.Stress;
        }

        return new(volume, damage / volume, 1 / volume * strain, 1 / volume * stress, equivalent / volume);
    }
}

/// <summary>
/// Elements of the mesh, of one shape, whose integration points each follow a <see cref="PointModel"/>.
/// An element's state is its points' states, after its band width and its <see cref="Track"/> if the model needs them.
/// </summary>
internal abstract class ContinuumBlock(ReferenceElement reference, int pointCount, Discretization model) : ElementBlock
{
    /// <summary>
    /// An element's band is aimed across its strain from when a driver passes this share of its threshold.
    /// </summary>
    public const double AimsFrom = 0.25;

    // A step that cracks an element is taken again if it changes the width of the band by more than this share.
    private const double WorthReaiming = 0.03;

    private readonly int corners = reference.Linear.NodeCount;

    public ReferenceElement Reference => reference;

    public QuadraturePoint[] Rule { get; } =
        pointCount == reference.Quadrature.Length ? reference.Quadrature : reference.EnrichedQuadrature;

    /// <summary>The nodes' shape functions at each point.</summary>
    public double[][] Shares => field ??= Array.ConvertAll(Rule, point => reference.SharesAt(point.Position));

    /// <inheritdoc cref="Projection.ToNodes"/>
    public double[][] ToNodes => field ??= Projection.ToNodes(reference, Rule);

    protected Discretization Model => model;

    protected int Points => pointCount;

    /// <summary>Where the points' states begin in an element's.</summary>
    public static int FirstPoint(PointModel material, int corners) =>
        (material.NeedsBandWidth ? 1 : 0) + (material.IsTracked ? Track.Size(corners) : 0);

    public Track TrackIn(Span<double> state) => new(state.Slice(1, Track.Size(corners)));

    public Span<double> PointIn(PointModel material, Span<double> state, int point) => state[RangeOf(material, point)];

    /// <summary>Writes the strain that the material sees at each point, and gives the part that it filled.</summary>
    public Span<Tensor> StrainsOf(int element, double[] unknowns, MaterialState state, Span<Tensor> strains)
    {
        Span<PointInput> inputs = stackalloc PointInput[Points];
        Inputs(element, unknowns, state, PointInput.Frozen, inputs, stackalloc double[Points]);
        for (int point = 0; point < Points; point++)
        {
            strains[point] = inputs[point].Strain;
        }

        return strains[..Points];
    }

    public override void ListUnknowns(int element, List<int> unknowns)
    {
        var nodes = model.Mesh.NodesOf(element);
        foreach (int node in nodes)
        {
            for (int axis = 0; axis < model.Mesh.Dimension; axis++)
            {
                unknowns.Add(model.Dofs[new Dof(node, axis)]);
            }
        }

        foreach (int corner in model.MaterialOf(element).HasField ? model.Mesh.CornersOf(element) : [])
        {
            unknowns.Add(model.Dofs.FieldAt(corner));
        }

        foreach (int mode in model.Dofs.ModesOf(element))
        {
            if (mode >= 0)
            {
                unknowns.Add(mode);
            }
        }

        foreach (var imposed in model.ImposedStrains.Of(element))
        {
            unknowns.Add(imposed.Amplitude);
        }
    }

    public sealed override void Start(int element, Span<double> state)
    {
        var material = model.MaterialOf(element);
        if (material.NeedsBandWidth)
        {
            state[0] = CrackBand.Width(model.Mesh, element, default);
        }

        var normal = material.Bounds is null ? null : model.BrokenBand.NormalOf(element);
        for (int point = 0; point < Points; point++)
        {
            material.Start(state[RangeOf(material, point)]);
            if (normal is not null)
            {
                material.Face(normal.Value, state[RangeOf(material, point)]);
            }
        }
    }

    public sealed override double Adopt(int element, MaterialPoints points)
    {
        var material = model.MaterialOf(element);
        var state = model.StateOf(element, points.Old);
        int surfaces = material.SurfaceCount,
            row = model.FirstSurface[element];
        double width = BandWidth(material, state);
        for (int point = 0; point < Points; point++)
        {
            var own = state[RangeOf(material, point)];
            bool asBefore = point > 0 && own.SequenceEqual(state[RangeOf(material, point - 1)]);
            for (int surface = 0; surface < surfaces; surface++, row++)
            {
                (points.Threshold[row], points.Weight[row]) = asBefore
                    ? new(points.Threshold[row - surfaces], points.Weight[row - surfaces])
                    : material.SurfaceAt(own, width, surface);
            }
        }

        return LargestDamage(material, state);
    }

    public sealed override void Advance(int element, double[] unknowns, MaterialPoints points, Span<double> state)
    {
        var material = model.MaterialOf(element);
        bool loads = points.Changes(element);
        if (!loads && (!material.NeedsBandWidth || LargestDamage(material, state) > 0))
        {
            return;
        }

        Span<PointInput> inputs = stackalloc PointInput[Points];
        Inputs(element, unknowns, points.Old, points.LoadingMargin, inputs, stackalloc double[Points]);
        if (loads)
        {
            NextStates(element, inputs, points, state);
        }

        // The band follows the strain until damage starts, and is fixed from then on.
        if (material.NeedsBandWidth && LargestDamage(material, state) == 0)
        {
            state[0] = WidthAcross(element, inputs);
        }
    }

    /// <summary>
    /// Revises the band of an element that is about to crack, in a copy of the state that is made on demand.
    /// </summary>
    public void Reaim(int element, double[] unknowns, MaterialState committed, ref double[]? revised)
    {
        var material = model.MaterialOf(element);
        bool isCut = material.IsTracked && TrackIn(committed.Values.AsSpan(model.FirstState[element])).Crack > 0;
        if (material.NeedsBandWidth && !isCut)
        {
            Span<PointInput> inputs = stackalloc PointInput[Points];
            Inputs(element, unknowns, committed, PointInput.Frozen, inputs, stackalloc double[Points]);
            double width = WidthAcross(element, inputs);
            if (Math.Abs(width - inputs[0].BandWidth) > WorthReaiming * width)
            {
                (revised ??= [.. committed.Values])[model.FirstState[element]] = width;
            }
        }
    }

    /// <summary>
    /// Advances only the points whose surfaces could then grow no more, in a copy of the state that is made on demand.
    /// </summary>
    public void Exhaust(int element, double[] unknowns, MaterialPoints points, ref double[]? revised)
    {
        var material = model.MaterialOf(element);
        double[] next = [.. model.StateOf(element, points.Old)];
        Advance(element, unknowns, points, next);
        for (int point = 0, row = model.FirstSurface[element]; point < Points; point++)
        {
            var range = RangeOf(material, point);
            double before = 0,
                after = 0;
            for (int surface = 0; surface < material.SurfaceCount; surface++)
            {
                (before, after) = (
                    before + points.Weight[row++],
                    after + material.SurfaceAt(next.AsSpan(range), BandWidth(material, next), surface).Weight
                );
            }

            if (before > 0 && after == 0)
            {
                next.AsSpan(range)
                    .CopyTo((revised ??= [.. points.Old.Values]).AsSpan(model.FirstState[element])[range]);
            }
        }
    }

    public Vector[] PositionsOfPoints(Mesh mesh, int element) =>
        Array.ConvertAll(Shares, shares => new Domain(mesh, []).PositionAt(mesh.NodesOf(element), shares));

    /// <summary>
    /// Writes the state of an element that comes from splitting another, each of whose points has one of that one's for
    /// its source.
    /// </summary>
    public void Inherit(int element, ReadOnlySpan<double> parent, int[] sources, double[] unknowns, MaterialState into)
    {
        var material = model.MaterialOf(element);
        var state = into.Values.AsSpan(model.FirstState[element]..model.FirstState[element + 1]);
        Span<PointInput> inputs = stackalloc PointInput[Points];
        Span<Driver> drivers = stackalloc Driver[material.SurfaceCount];
        parent[..(material.NeedsBandWidth ? 1 : 0)].CopyTo(state);
        Inputs(element, unknowns, into, PointInput.Frozen, inputs, stackalloc double[Points]);
        for (int point = 0; point < Points; point++)
        {
            // A sound point starts anew, since its material may have other numbers than its parent's.
            if (material.Flows || material.DamageOf(parent[RangeOf(material, sources[point])]) > 0)
            {
                parent[RangeOf(material, sources[point])].CopyTo(state[RangeOf(material, point)]);
            }
            else
            {
                material.Start(state[RangeOf(material, point)]);
            }

            if (material.Bounds is not null)
            {
                material.Update(
                    inputs[point],
                    parent[RangeOf(material, sources[point])],
                    state[RangeOf(material, point)],
                    drivers
                );
            }
        }

        if (material.NeedsBandWidth && LargestDamage(material, state) == 0)
        {
            state[0] = WidthAcross(element, inputs);
        }
    }

    /// <summary>See <see cref="PointModel.Stiffen"/>.</summary>
    public bool Stiffen(int element, Span<double> state)
    {
        bool hasChanged = false;
        for (int point = 0; point < Points; point++)
        {
            hasChanged |= model.MaterialOf(element).Stiffen(state[RangeOf(model.MaterialOf(element), point)]);
        }

        return hasChanged;
    }

    public sealed override void Dissipate(
        int element,
        double[] unknowns,
        MaterialPoints points,
        double[] earlierUnknowns,
        MaterialState earlier,
        ref LostWork sum
    )
    {
        var material = model.MaterialOf(element);
        var old = model.StateOf(element, earlier);
        Span<PointInput> before = stackalloc PointInput[Points],
            after = stackalloc PointInput[Points];
        Span<double> volumes = stackalloc double[Points],
            next = stackalloc double[old.Length];
        Inputs(element, earlierUnknowns, earlier, PointInput.Frozen, before, volumes);
        Inputs(element, unknowns, points.Old, points.LoadingMargin, after, volumes);
        NextStates(element, after, points, next);
        for (int point = 0; point < Points; point++)
        {
            var range = RangeOf(material, point);
            double dissipated =
                material.Dissipated(before[point], old[range], after[point], next[range]) * volumes[point];
            double turn = dissipated > 0 ? material.Turned(before[point], old[range], after[point], next[range]) : 0;
            sum.Dissipated += dissipated;
            sum.Turned += dissipated * turn * turn;
            sum.Circulated += material.HasPotential
                ? 0
                : material.Circulated(before[point], old[range], after[point], next[range]) * volumes[point];
        }
    }

    /// <summary>
    /// Writes the values of each point in a converged state, the costlier stress only on demand, and gives the part
    /// that it filled. It changes nothing, and so may run beside a solve.
    /// </summary>
    public Span<PointValues> PointsOf(
        int element,
        double[] unknowns,
        MaterialState committed,
        bool withStress,
        Span<PointValues> values
    )
    {
        var material = model.MaterialOf(element);
        var state = model.StateOf(element, committed);
        Span<PointInput> inputs = stackalloc PointInput[Points];
        Span<double> volumes = stackalloc double[Points],
            next = stackalloc double[material.StateSize];
        Span<Driver> drivers = stackalloc Driver[material.SurfaceCount];
        Inputs(element, unknowns, committed, PointInput.Frozen, inputs, volumes);
        for (int point = 0; point < Points; point++)
        {
            var own = state[RangeOf(material, point)];
            var output = withStress ? material.Update(inputs[point], own, next, drivers) : default;
            values[point] = new(
                volumes[point],
                material.DamageOf(own),
                inputs[point].Strain,
                output.Stress,
                output.EquivalentStrain
            );
        }

        AddElasticRest(element, unknowns, values[..Points]);
        return values[..Points];
    }

    public double LargestDamage(PointModel material, ReadOnlySpan<double> state)
    {
        double largest = 0;
        for (int point = 0; point < Points; point++)
        {
            largest = Math.Max(largest, material.DamageOf(state[RangeOf(material, point)]));
        }

        return largest;
    }

    public bool IsCrushed(int element, MaterialState state) =>
        Enumerable
            .Range(0, Points)
            .Any(point =>
                model
                    .MaterialOf(element)
                    .IsCrushed(model.StateOf(element, state)[RangeOf(model.MaterialOf(element), point)])
            );

    /// <summary>
    /// The rates of the residuals of the element's field along two directions, each in the place of its unknown.
    /// </summary>
    public abstract void FieldRates(
        int element,
        double[] unknowns,
        MaterialPoints points,
        (double[] First, double[] Second) directions,
        Span<double> firstRates,
        Span<double> secondRates
    );

    /// <summary>
    /// Adds each corner's residual without strain, per unit rise of the whole field and of that corner alone.
    /// </summary>
    public abstract void AddFieldStiffness(int element, FieldBounds bounds, double[] uniform, double[] single);

    /// <summary>Writes the imposed strain at each point.</summary>
    public abstract void ImposedAt(int element, double[] unknowns, Span<double> strains);

    protected static double BandWidth(PointModel material, ReadOnlySpan<double> state) =>
        material.NeedsBandWidth ? state[0] : 0;

    /// <summary>Where a point's state lies in its element's.</summary>
    protected Range RangeOf(PointModel material, int point)
    {
        int size = material.StateSize,
            start = FirstPoint(material, corners) + (point * size);
        return start..(start + size);
    }

    protected int StateSizeOf(PointModel material) => RangeOf(material, Points).Start.Value;

    /// <summary>Adds the strain beyond any <see cref="LinearPart"/>, and its stress.</summary>
    protected abstract void AddElasticRest(int element, double[] unknowns, Span<PointValues> values);

    /// <summary>The input of each point, and its volume.</summary>
    protected abstract void Inputs(
        int element,
        double[] unknowns,
        MaterialState committed,
        double loadingMargin,
        Span<PointInput> inputs,
        Span<double> volumes
    );

    /// <summary>Writes the states that the trial state would leave at the points.</summary>
    protected abstract void NextStates(
        int element,
        ReadOnlySpan<PointInput> inputs,
        MaterialPoints points,
        Span<double> state
    );

    private double WidthAcross(int element, ReadOnlySpan<PointInput> inputs)
    {
        Tensor sum = default;
        foreach (var input in inputs)
        {
            sum += input.Strain;
        }

        return CrackBand.Width(model.Mesh, element, sum);
    }
}
