using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Ual.Engine.Elements;
using Ual.Engine.Materials;
using Ual.Engine.Model;
using Lanes = System.Runtime.Intrinsics.Vector256<double>;

namespace Ual.Engine.Assembly;

/// <summary>
/// The elements of one shape, with any model. For test functions v of the displacement and w of the nodal field, the
/// weak form is ∫ σ : ε(v) dV and ∫ Source w + Flux · ∇w dV. It takes the points in groups of four, one to a lane. An
/// element's unknowns are its displacements node by node, the field at its corners, any free modes, and its imposed
/// strains' amplitudes.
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
    private readonly ElementGeometry<TShape> geometry;
    private int mostUnknowns;

    // The last element's. Its modes depend on Poisson's ratio alone.
    private Elasticity? elasticity;

    public SolidBlock(Shape shape, Discretization model)
        : base(ReferenceElement.Of(shape), TShape.Points, model)
    {
        elements = new SolidElement<TShape>[model.Mesh.ElementCount];
        geometry = new(Reference, Rule, model.Domain);
        for (int point = 0; point < TShape.Points; point++)
        {
            double[] linear = Reference.Linear.SharesAt(Rule[point].Position);
            for (int corner = 0; corner < TShape.Corners; corner++)
            {
                Lane.Put(linear[corner], ref cornerValues[(point / Width * TShape.Corners) + corner], point % Width);
            }
        }
    }

    private static int Groups
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => SolidElement<TShape>.Groups;
    }

    private static int Lead
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => SolidElement<TShape>.Lead;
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
            Geometry: SolidElement<TShape>.GeometrySize(
                Model.Dofs.Enrichments[element],
                Model.FirstUnknown[element + 1] - Model.FirstUnknown[element]
            ) + CrackCost.Size(material, TShape.Corners)
        );
    }

    public override void Measure(int element, Span<double> numbers)
    {
        var own = elements[element] = new(Model, element, cornerValues);
        mostUnknowns = Math.Max(mostUnknowns, own.Count);
        Span<double> unevenness = stackalloc double[TShape.Modes];
        geometry.Measure(element, Model.Dofs.Enrichments[element], numbers, unevenness);
        if (own.Cost.Exists)
        {
            own.Cost.Measure(Model, element);
        }

        if (Model.Dofs.ModesOf(element) is [_, ..] modes)
        {
            int first = FirstField + (own.HasField ? TShape.Corners : 0);
            geometry.Free(element, modes, new(own.Modes + (first * Lead), (own.Count - first) * Lead));
            var material = own.Springs is null ? null : Model.Problem.MaterialOf(element);
            for (int mode = 0; material is not null && mode < modes.Length; mode++)
            {
                if (modes[mode] >= 0)
                {
                    own.Springs[first++] = material.Young / (2 + (2 * material.Poisson)) * unevenness[mode];
                }
            }
        }
        else if (TShape.Modes > 0)
        {
            Condense(element, own);
        }
        else if ((Model.Dofs.Enrichments[element] & Enrichment.Banded) != 0)
        {
            elements[element] = own with { Linear = LinearPartOf(element, own) };
        }
    }

    public override void Residual(int from, int to, double[] unknowns, MaterialPoints points, double[] elementForces)
    {
        double* room = stackalloc double[2 * (Lead + mostUnknowns)];
        double* values = room + Lead,
            withModes = values + mostUnknowns + Lead;
        new Span<double>(withModes - Lead, Lead).Clear();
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
                double* forces = TShape.Modes > 0 ? withModes : allForces + own.FirstUnknown,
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
                        own.AddSourceAndFlux(b, output.Source, ref output.Flux, forces + FirstField);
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

                for (int corner = 0; own.Cost.Exists && corner < TShape.Corners; corner++)
                {
                    forces[FirstField + corner] += MissingFlank(own, corner, values).Value;
                }

                for (int i = FirstField; TShape.Modes > 0 && own.Springs is not null && i < own.Count; i++)
                {
                    forces[i] += own.Springs[i] * values[i];
                }

                if (TShape.Modes > 0)
                {
                    own.PassOn(forces, allForces + own.FirstUnknown, stride: 1);
                }

                if (TShape.Corners < TShape.Nodes && own.Linear is { } linear)
                {
                    own.GatherWhole(unknowns, values);
                    linear.Complete(new(forces, own.Count), new(values, own.Count));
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
        int count = own.Count,
            size = Lead + count;
        double* room = stackalloc double[size * (size + 1)];
        double* values = room + Lead,
            columns = values + (size * (1 + Lead));
        new Span<double>(room + size, size * size).Clear();
        own.Gather(unknowns, values);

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
                AddDisplacementColumns(b, tangent, own.HasField, columns, size);
                if (own.HasField)
                {
                    AddFieldColumns(own, b, tangent, columns + (FirstField * size), size);
                }

                if (own.Imposed.Length > 0)
                {
                    AddImposedTerms(b, tangent, own, columns, size);
                }
            }
        }

        for (int corner = 0; own.Cost.Exists && corner < TShape.Corners; corner++)
        {
            columns[(FirstField + corner) * (size + 1)] += MissingFlank(own, corner, values).Slope;
        }

        if (TShape.Modes > 0)
        {
            PassOnModes(own, columns, size, matrix);
            return;
        }

        for (int row = 0; row < count; row++)
        {
            var entries = matrix.Slice(row * count, count);
            for (int column = 0; column < entries.Length; column++)
            {
                entries[column] = columns[(column * count) + row];
            }
        }

        own.Linear?.Complete(matrix);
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
        double* room = stackalloc double[3 * (Lead + own.Count)];
        double* values = room + Lead,
            first = values + own.Count + Lead,
            second = first + own.Count + Lead;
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
        double* room = stackalloc double[3 * (Lead + own.Count)];
        double* values = room + Lead,
            first = values + own.Count + Lead,
            second = first + own.Count + Lead;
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

    public override void ImposedAt(int element, double[] unknowns, Span<double> strains)
    {
        ref readonly var own = ref elements[element];
        strains.Clear();
        foreach (var imposed in own.Imposed)
        {
            for (int point = 0; point < TShape.Points; point++)
            {
                strains[point] +=
                    unknowns[imposed.Amplitude] * own.Operator(point / Width).Imposed(imposed).At(point % Width);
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
        double* room = stackalloc double[Lead + own.Count];
        double* values = room + Lead;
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

    protected override void AddElasticRest(int element, double[] unknowns, Span<PointValues> points)
    {
        ref readonly var own = ref elements[element];
        if (own.Linear is not { } linear)
        {
            return;
        }

        double* values = stackalloc double[own.Count];
        own.GatherWhole(unknowns, values);
        for (int point = 0; point < TShape.Points; point++)
        {
            own.Interpolate(own.Operator(point / Width), values, out var strain, out _, out _);
            var stress = points[point].Stress + linear.Elasticity.Stress(strain[point % Width] - points[point].Strain);
            points[point] = points[point] with { Strain = strain[point % Width], Stress = stress };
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

    private static void PassOnModes(in SolidElement<TShape> own, double* columns, int size, Span<double> matrix)
    {
        fixed (double* entries = matrix)
        {
            for (int unknown = 0; unknown < own.Count; unknown++)
            {
                double* column = columns + (unknown * size),
                    shares = own.Modes + ((unknown + 1) * Lead);
                for (int mode = -SolidElement<TShape>.ModeValues; mode < 0; mode++)
                {
                    if (shares[mode] != 0)
                    {
                        Sparse.VectorMath.AddScaled(
                            new Span<double>(column - Lead, size),
                            shares[mode],
                            new ReadOnlySpan<double>(columns + (mode * size) - Lead, size)
                        );
                    }
                }

                column[unknown] += own.Springs is null ? 0 : own.Springs[unknown];
                own.PassOn(column, entries + unknown, stride: own.Count);
            }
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
        column -= SolidElement<TShape>.ModeValues * count;
        for (int node = -TShape.Modes; node < TShape.Nodes; node++)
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

    private static void AddFieldColumns(
        in SolidElement<TShape> own,
        StrainOperator<TShape> b,
        in TangentLanes tangent,
        double* column,
        int count
    )
    {
        for (int corner = 0; corner < TShape.Corners; corner++, column += count)
        {
            b.CornerGradient(corner, out var gradient);
            FluxOf(tangent, b.Corner(corner), gradient, out var flux);
            b.AddForces(b.Corner(corner), tangent.StressByField, column);
            own.AddSourceAndFlux(b, b.Corner(corner) * tangent.SourceByField, ref flux, column + FirstField);
        }
    }

    /// <summary>An imposed strain is a negative expansion, and works against the stress's trace.</summary>
    private static void AddImposedTerms(
        StrainOperator<TShape> b,
        in TangentLanes tangent,
        in SolidElement<TShape> own,
        double* columns,
        int size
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
        double* column = columns - (SolidElement<TShape>.ModeValues * size);
        for (int node = -TShape.Modes; node < TShape.Nodes; node++)
        {
            for (int axis = 0; axis < TShape.Dimension; axis++, column += size)
            {
                own.AddImposedWork(b, b.Along(traceByStrain, node, axis), column);
            }
        }

        for (int corner = 0; own.HasField && corner < TShape.Corners; corner++, column += size)
        {
            own.AddImposedWork(b, b.Corner(corner) * tangent.StressByField.Trace, column);
        }

        column = columns + ((own.Count - own.Imposed.Length) * size);
        for (int strain = 0; strain < own.Imposed.Length; strain++, column += size)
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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (double Value, double Slope) MissingFlank(in SolidElement<TShape> own, int corner, double* values) =>
        own.Cost.Missing(corner) is > 0 and double volume
            ? own.Material.Bounds!.Crack!.Flank(values[FirstField + corner], volume)
            : default;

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
            own.AddSourceAndFlux(
                b,
                tangent.SourceByStrain.Dot(strain) + (field * tangent.SourceByField),
                ref flux,
                atCorners
            );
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

    private LinearPart LinearPartOf(int element, in SolidElement<TShape> own)
    {
        var hooke = new Elasticity(Model.Problem.MaterialOf(element), Model.Problem.Confinement);
        TangentLanes tangent = default;
        hooke.Stiffness(Lanes.One, out tangent.StressByStrain);
        double[] stiffness = new double[own.Count * own.Count];
        fixed (double* columns = stiffness)
        {
            for (int group = 0; group < Groups; group++)
            {
                AddDisplacementColumns(own.Operator(group), tangent, hasField: false, columns, own.Count);
                AddImposedTerms(own.Operator(group), tangent, own, columns, own.Count);
            }
        }

        var nodes = Array.ConvertAll([.. Model.Mesh.NodesOf(element)], node =>
            Vector.From(Model.Mesh.PositionOf(node))
        );
        return new(stiffness, LinearPart.Motions(Reference, nodes, own.Count), hooke);
    }

    private void Condense(int element, in SolidElement<TShape> own)
    {
        double poisson = Model.Problem.PoissonOf(element);
        elasticity = elasticity?.Poisson == poisson ? elasticity : new(new(1, poisson), Model.Problem.Confinement);
        Condensation<TShape>.Solve(own, elasticity!);
    }
}
