using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Ual.Engine.Elements;
using Ual.Engine.Materials;
using Lanes = System.Runtime.Intrinsics.Vector256<double>;

namespace Ual.Engine.Assembly;

/// <summary>
/// The elements of one shape, with any model. For test functions v of the displacement and w of the nodal field, the
/// weak form is ∫ σ : ε(v) dV and ∫ Source w + Flux · ∇w dV. It takes the points in groups of four, one to a lane. An
/// element's unknowns are its displacements node by node, the field at its corners, and its imposed strains'
/// amplitudes.
/// </summary>
[SkipLocalsInit]
internal sealed unsafe class SolidBlock<TShape> : ContinuumBlock
    where TShape : struct, IShape
{
    private const int Width = TensorLanes.Count;

    // An element's scratch: what the last residual found of all its points, and then its model's note of each.
    private const int PlaceOfSurplus = 0,
        PlaceOfIsLinear = 1,
        FirstNote = 2;

    private readonly Lanes[] cornerValues = GC.AllocateArray<Lanes>(Groups * TShape.Corners, pinned: true);
    private readonly SolidElement<TShape>[] elements;
    private readonly double[][] nodeValues = new double[TShape.Points][],
        naturalGradients = new double[TShape.Points][];
    private int mostUnknowns;

    public SolidBlock(ReferenceElement reference, Discretization model)
        : base(reference, model)
    {
        elements = new SolidElement<TShape>[model.Mesh.ElementCount];
        double[] linear = new double[TShape.Corners];
        for (int point = 0; point < TShape.Points; point++)
        {
            double[] natural = reference.Quadrature[point].Position;
            double[] gradients = naturalGradients[point] = new double[StrainOperator<TShape>.FirstHoop - 1];
            reference.Evaluate(natural, nodeValues[point] = new double[TShape.Nodes], gradients);
            reference.Linear.Evaluate(
                natural,
                linear,
                gradients.AsSpan(StrainOperator<TShape>.FirstCornerGradient - 1)
            );
            for (int corner = 0; corner < TShape.Corners; corner++)
            {
                Lane.Put(linear[corner], ref cornerValues[(point / Width * TShape.Corners) + corner], point % Width);
            }
        }
    }

    private static int Groups
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => (TShape.Points + Width - 1) / Width;
    }

    private static int FirstField
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => StrainOperator<TShape>.Displacements;
    }

    public override ElementSizes SizesOf(int element)
    {
        var material = Model.MaterialOf(element);
        return new(
            Surfaces: Groups * Width * material.SurfaceCount,
            State: StateSizeOf(material),
            Scratch: FirstNote + (TShape.Points * material.NoteSize),
            Geometry: Groups * StrainOperator<TShape>.Size * Width
        );
    }

    public override void Measure(int element, Span<double> geometry)
    {
        elements[element] = new(Model, element, cornerValues);
        mostUnknowns = Math.Max(mostUnknowns, elements[element].Count);
        var nodes = Model.Mesh.NodesOf(element);
        var coordinates = Model.Mesh.Gather(nodes, stackalloc double[FirstField]);
        Span<double> numbers = stackalloc double[StrainOperator<TShape>.Size];
        var gradients = numbers[1..StrainOperator<TShape>.FirstHoop];
        for (int point = 0; point < TShape.Points; point++)
        {
            var position = TShape.IsRing ? Model.Domain.PositionAt(nodes, nodeValues[point]) : default;
            naturalGradients[point].CopyTo(gradients);
            var jacobian = new Jacobian(TShape.Dimension, coordinates, gradients);
            jacobian.ToSpatial(gradients);
            numbers[0] =
                Model.Domain.SectionAt(element, position) * Reference.Quadrature[point].Weight * jacobian.Determinant;
            for (int node = 0; TShape.IsRing && node < TShape.Nodes; node++)
            {
                numbers[StrainOperator<TShape>.FirstHoop + node] = nodeValues[point][node] / position.X;
            }

            var lane = geometry[((point / Width * numbers.Length * Width) + (point % Width))..];
            for (int i = 0; i < numbers.Length; i++)
            {
                lane[i * Width] = numbers[i];
            }
        }
    }

    public override void Residual(int from, int to, double[] unknowns, MaterialPoints points, double[] elementForces)
    {
        double* values = stackalloc double[mostUnknowns];
        double margin = points.LoadingMargin;
        fixed (
            double* states = points.Old.Values,
                allScratch = points.Scratch
        )
        fixed (
            double* allForces = elementForces,
                allDrivers = points.Driver,
                drives = points.Drives
        )
        {
            foreach (ref readonly var own in elements.AsSpan(from..to))
            {
                double* forces = allForces + own.FirstUnknown,
                    scratch = allScratch + own.FirstScratch;
                own.Gather(unknowns, values);
                StrainOperator<TShape>.Clear(forces, own.Count);
                Lanes surplus = default;
                bool isLinear = true;
                for (int group = 0; group < Groups; group++)
                {
                    var b = own.Operator(group);
                    own.Read(group, values, states, margin, out var input);
                    input.Notes = scratch + FirstNote + (group * Width * own.NoteSize);
                    input.Drivers = allDrivers + own.FirstSurface + (group * Width * own.SurfaceCount);
                    own.Material.Respond(input, out var output);
                    b.AddForces(output.Stress, forces);
                    if (own.HasField)
                    {
                        b.AddSourceAndFlux(output.Source, output.Flux, forces + FirstField);
                    }

                    if (own.HasField && drives is not null)
                    {
                        AddDrives(b, output.Drive, isFirst: group == 0, drives + own.FirstUnknown + FirstField);
                    }

                    if (own.Imposed.Length > 0)
                    {
                        own.AddImposedWork(b, output.Stress.Trace, forces);
                    }

                    surplus += b.Volume * output.Surplus;
                    isLinear &= output.IsLinear;
                }

                scratch[PlaceOfSurplus] = Vector256.Sum(surplus);
                scratch[PlaceOfIsLinear] = isLinear ? 1 : 0;
            }
        }
    }

    // Each column is the weak form of the changes that one unknown makes to stress, source and flux.
    public override void Tangent(
        int element,
        double[] unknowns,
        MaterialPoints points,
        double softening,
        Span<double> matrix
    )
    {
        ref readonly var own = ref elements[element];
        int count = own.Count;
        double* values = stackalloc double[count],
            columns = stackalloc double[count * count];
        own.Gather(unknowns, values);
        new Span<double>(columns, count * count).Clear();

        // An element that is linear in the trial state may be linearised at other unknowns, where it must not load
        // either.
        double margin = IsLinear(element, points) ? PointInput.Frozen : points.LoadingMargin;
        fixed (double* states = points.Old.Values)
        {
            for (int group = 0; group < Groups; group++)
            {
                var b = own.Operator(group);
                own.Read(group, values, states, margin, out var input);
                own.Material.Linearise(input, softening, out var tangent);
                AddDisplacementColumns(b, tangent, own.HasField, columns, count);
                if (own.HasField)
                {
                    AddFieldColumns(b, tangent, columns + (FirstField * count), count);
                }

                if (own.Imposed.Length > 0)
                {
                    AddImposedTerms(b, tangent, own, columns);
                }
            }
        }

        for (int row = 0; row < count; row++)
        {
            var entries = matrix.Slice(row * count, count);
            for (int column = 0; column < entries.Length; column++)
            {
                entries[column] = columns[(column * count) + row];
            }
        }
    }

    public override bool IsLinear(int element, MaterialPoints points) =>
        points.Scratch[Model.FirstScratch[element] + PlaceOfIsLinear] == 1 && !points.FieldMoves[element];

    public override double Surplus(int element, MaterialPoints points) =>
        points.Scratch[Model.FirstScratch[element] + PlaceOfSurplus];

    public override void DriverRates(
        int element,
        double[] unknowns,
        MaterialPoints points,
        (double[] First, double[] Second) directions,
        Span<double> firstRates,
        Span<double> secondRates
    )
    {
        ref readonly var own = ref elements[element];
        double* values = stackalloc double[3 * own.Count];
        double* first = values + own.Count,
            second = first + own.Count;
        own.Gather(directions.First, first);
        own.Gather(directions.Second, second);
        if (own.Material.IsDrivenByField)
        {
            for (int group = 0; group < Groups; group++)
            {
                own.Operator(group).Field(first + FirstField).CopyTo(firstRates[(group * Width)..]);
                own.Operator(group).Field(second + FirstField).CopyTo(secondRates[(group * Width)..]);
            }

            return;
        }

        own.Gather(unknowns, values);
        Span<DriverLanes> slopes = stackalloc DriverLanes[own.SurfaceCount];
        fixed (double* states = points.Old.Values)
        {
            for (int group = 0; group < Groups; group++)
            {
                var b = own.Operator(group);
                own.Read(group, values, states, points.LoadingMargin, out var input);
                own.Material.DriverSlopes(input, slopes);
                WriteRates(own, b, slopes, first, firstRates[(group * Width * slopes.Length)..]);
                WriteRates(own, b, slopes, second, secondRates[(group * Width * slopes.Length)..]);
            }
        }
    }

    public override void FieldRates(
        int element,
        double[] unknowns,
        MaterialPoints points,
        (double[] First, double[] Second) directions,
        Span<double> firstRates,
        Span<double> secondRates
    )
    {
        ref readonly var own = ref elements[element];
        double* values = stackalloc double[3 * own.Count];
        double* first = values + own.Count,
            second = first + own.Count;
        own.Gather(unknowns, values);
        own.Gather(directions.First, first);
        own.Gather(directions.Second, second);
        firstRates.Clear();
        secondRates.Clear();
        fixed (double* states = points.Old.Values)
        {
            for (int group = 0; group < Groups; group++)
            {
                var b = own.Operator(group);
                own.Read(group, values, states, points.LoadingMargin, out var input);
                own.Material.Linearise(input, 1, out var tangent);
                AddFieldRates(own, b, tangent, first, firstRates);
                AddFieldRates(own, b, tangent, second, secondRates);
            }
        }
    }

    public override void AddFieldStiffness(int element, FieldBounds bounds, double[] uniform, double[] single)
    {
        ref readonly var own = ref elements[element];
        for (int group = 0; group < Groups; group++)
        {
            var b = own.Operator(group);
            for (int corner = 0; corner < TShape.Corners; corner++)
            {
                int unknown = Model.UnknownsOf(element)[FirstField + corner];
                b.CornerGradient(corner, out var g);
                double local = bounds.Stiffness * Vector256.Sum(b.Volume * b.Corner(corner));
                uniform[unknown] += local;
                single[unknown] +=
                    local + (bounds.Diffusion * Vector256.Sum(b.Volume * ((g.X * g.X) + (g.Y * g.Y) + (g.Z * g.Z))));
            }
        }
    }

    protected override void Inputs(
        int element,
        double[] unknowns,
        MaterialState old,
        double loadingMargin,
        Span<PointInput> inputs,
        Span<double> volumes
    )
    {
        ref readonly var own = ref elements[element];
        double* values = stackalloc double[own.Count];
        own.Gather(unknowns, values);
        fixed (double* states = old.Values)
        {
            for (int group = 0; group < Groups; group++)
            {
                var b = own.Operator(group);
                own.Read(group, values, states, loadingMargin, out var input);
                for (int lane = 0; lane < input.Count; lane++)
                {
                    inputs[(group * Width) + lane] = input[lane];
                    volumes[(group * Width) + lane] = b.Volume.At(lane);
                }
            }
        }
    }

    protected override void NextStates(
        int element,
        ReadOnlySpan<PointInput> inputs,
        MaterialPoints points,
        Span<double> state
    )
    {
        var material = Model.MaterialOf(element);
        var old = Model.StateOf(element, points.Old);
        int surfaces = material.SurfaceCount,
            noteSize = material.NoteSize;
        for (int point = 0; point < TShape.Points; point++)
        {
            var range = RangeOf(material, point);
            var drivers = points.Driver.AsSpan(Model.FirstSurface[element] + (point * surfaces), surfaces);
            material.Advance(
                inputs[point],
                old[range],
                drivers,
                points.Scratch.AsSpan(elements[element].FirstScratch + FirstNote + (point * noteSize), noteSize),
                state[range]
            );
        }
    }

    private static void AddDisplacementColumns(
        StrainOperator<TShape> b,
        in TangentLanes tangent,
        bool hasField,
        double* column,
        int count
    )
    {
        for (int node = 0; node < TShape.Nodes; node++)
        {
            for (int axis = 0; axis < TShape.Dimension; axis++, column += count)
            {
                b.StressOf(tangent.StressByStrain, node, axis, out var stress);
                b.AddForces(stress, column);
                if (hasField)
                {
                    b.AddSource(b.Along(tangent.SourceByStrain, node, axis), column + FirstField);
                }
            }
        }
    }

    private static void AddFieldColumns(StrainOperator<TShape> b, in TangentLanes tangent, double* column, int count)
    {
        for (int corner = 0; corner < TShape.Corners; corner++, column += count)
        {
            b.CornerGradient(corner, out var gradient);
            FluxOf(tangent, b.Corner(corner), gradient, out var flux);
            b.AddForces(b.Corner(corner), tangent.StressByField, column);
            b.AddSourceAndFlux(b.Corner(corner) * tangent.SourceByField, flux, column + FirstField);
        }
    }

    /// <summary>An imposed strain is a negative expansion, and works against the stress's trace.</summary>
    private static void AddImposedTerms(
        StrainOperator<TShape> b,
        in TangentLanes tangent,
        in SolidElement<TShape> own,
        double* column
    )
    {
        ref readonly var stiffness = ref tangent.StressByStrain;
        TensorLanes expanded = stiffness[0],
            traceByStrain =
                new()
                {
                    Xx = stiffness[0].Trace,
                    Yy = stiffness[1].Trace,
                    Zz = stiffness[2].Trace,
                    Xy = 0.5 * stiffness[3].Trace,
                    Yz = 0.5 * stiffness[4].Trace,
                    Xz = 0.5 * stiffness[5].Trace,
                };
        expanded.Add(Lanes.One, stiffness[1]);
        expanded.Add(Lanes.One, stiffness[2]);
        for (int unknown = 0; unknown < FirstField; unknown++, column += own.Count)
        {
            own.AddImposedWork(
                b,
                b.Along(traceByStrain, unknown / TShape.Dimension, unknown % TShape.Dimension),
                column
            );
        }

        for (int corner = 0; own.HasField && corner < TShape.Corners; corner++, column += own.Count)
        {
            own.AddImposedWork(b, b.Corner(corner) * tangent.StressByField.Trace, column);
        }

        for (int strain = 0; strain < own.Imposed.Length; strain++, column += own.Count)
        {
            Lanes expansion = -b.Imposed(own.Imposed[strain]);
            b.AddForces(expansion, expanded, column);
            own.AddImposedWork(b, expansion * expanded.Trace, column);
            if (own.HasField)
            {
                b.AddSource(expansion * tangent.SourceByStrain.Trace, column + FirstField);
            }
        }
    }

    private static void AddDrives(StrainOperator<TShape> b, in Lanes drive, bool isFirst, double* drives)
    {
        new Span<double>(drives, isFirst ? TShape.Corners : 0).Clear();
        b.AddSource(drive, drives);
    }

    private static void WriteRates(
        in SolidElement<TShape> own,
        StrainOperator<TShape> b,
        ReadOnlySpan<DriverLanes> slopes,
        double* direction,
        Span<double> rates
    )
    {
        own.Interpolate(b, direction, out var strain, out Lanes field, out _);
        for (int surface = 0; surface < slopes.Length; surface++)
        {
            Lanes rate = slopes[surface].ByStrain.Dot(strain) + (slopes[surface].ByField * field);
            for (int lane = 0; lane < Math.Min(Width, TShape.Points); lane++)
            {
                rates[(lane * slopes.Length) + surface] = rate.At(lane);
            }
        }
    }

    private static void AddFieldRates(
        in SolidElement<TShape> own,
        StrainOperator<TShape> b,
        in TangentLanes tangent,
        double* direction,
        Span<double> rates
    )
    {
        own.Interpolate(b, direction, out var strain, out Lanes field, out var gradient);
        FluxOf(tangent, field, gradient, out var flux);
        fixed (double* atCorners = rates[FirstField..])
        {
            b.AddSourceAndFlux(tangent.SourceByStrain.Dot(strain) + (field * tangent.SourceByField), flux, atCorners);
        }
    }

    /// <summary>The change of the flux for one of the field and its gradient.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void FluxOf(in TangentLanes tangent, Lanes field, in VectorLanes gradient, out VectorLanes flux)
    {
        flux.X = (tangent.FluxByGradient * gradient.X) + (field * tangent.FluxByField.X);
        flux.Y = (tangent.FluxByGradient * gradient.Y) + (field * tangent.FluxByField.Y);
        flux.Z = (tangent.FluxByGradient * gradient.Z) + (field * tangent.FluxByField.Z);
    }
}
