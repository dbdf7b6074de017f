using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Ual.Engine.Elements;
using Ual.Engine.Materials;
using Ual.Engine.Model;
using Lanes = System.Runtime.Intrinsics.Vector256<double>;

namespace Ual.Engine.Assembly;

/// <summary>
/// One element of a <see cref="SolidBlock{TShape}"/>: where its numbers lie in the shared arrays, and the way from the
/// values of its unknowns to the inputs of its points. Finding the places anew would take as long as the arithmetic of
/// a quadrilateral.
/// </summary>
[SkipLocalsInit]
internal readonly unsafe struct SolidElement<TShape>
    where TShape : struct, IShape
{
    public readonly PointModel Material;
    public readonly ImposedStrain[] Imposed;
    public readonly int FirstUnknown,
        Count,
        FirstSurface,
        SurfaceCount,
        FirstScratch,
        NoteSize,
        FirstState;
    public readonly bool HasField;

    /// <summary>For each of its unknowns, <see cref="Lead"/> numbers: what a unit of it gives the modes.</summary>
    public readonly double* Modes;

    /// <summary>If it is <see cref="Enrichment.Sprung"/>, the stiffness of each unknown's spring.</summary>
    public readonly double* Springs;
    public readonly CrackCost Cost;
    private readonly bool hasBand;
    private readonly int stateSize,
        firstPoint;
    private readonly int* unknowns;
    private readonly Lanes* geometry,
        cornerValues,
        dilatation;

    /// <summary>The model's unknowns and geometry, and the corners' values, must be pinned.</summary>
    public SolidElement(Discretization model, int element, Lanes[] cornerValues)
    {
        Material = model.MaterialOf(element);
        Imposed = [.. model.ImposedStrains.Of(element)];
        Count = model.UnknownsOf(element).Length;
        (FirstUnknown, FirstSurface) = (model.FirstUnknown[element], model.FirstSurface[element]);
        (FirstScratch, FirstState) = (model.FirstScratch[element], model.FirstState[element]);
        (SurfaceCount, NoteSize, stateSize) = (Material.SurfaceCount, Material.NoteSize, Material.StateSize);
        (HasField, hasBand) = (Material.HasField, Material.NeedsBandWidth);
        firstPoint = FirstState + ContinuumBlock.FirstPoint(Material, TShape.Corners);
        unknowns = (int*)Unsafe.AsPointer(ref model.Unknowns[FirstUnknown]);
        geometry = (Lanes*)Unsafe.AsPointer(ref model.Geometry[model.FirstGeometry[element]]);
        this.cornerValues = (Lanes*)Unsafe.AsPointer(ref cornerValues[0]);
        var enrichment = model.Dofs.Enrichments[element];
        bool isProjected = (enrichment & Enrichment.Projected) != 0;
        dilatation = isProjected ? geometry + (Groups * StrainOperator<TShape>.Size) + ModeValues : null;
        Modes = (double*)geometry + GeometrySize(enrichment, 0);
        Springs = (enrichment & Enrichment.Sprung) != 0 ? Modes + (Lead * Count) : null;
        Cost = new(Material.Bounds?.Crack is null ? null : (double*)geometry + GeometrySize(enrichment, Count));
    }

    /// <summary>If it is <see cref="Enrichment.Banded"/>, what its material sees of its motion.</summary>
    public LinearPart? Linear { get; init; }

    public static int Groups
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => (TShape.Points + TensorLanes.Count - 1) / TensorLanes.Count;
    }

    public static int ModeValues
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => TShape.Modes * TShape.Dimension;
    }

    /// <summary>
    /// The room that a vector of its values or forces needs before its start, for those of the modes: whole vectors.
    /// </summary>
    public static int Lead
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => (ModeValues + 3) & ~3;
    }

    /// <summary>
    /// Its geometry is that of each group, then any dilatation of each, the <see cref="Modes"/> and any
    /// <see cref="Springs"/>. Any <see cref="Cost"/> follows.
    /// </summary>
    public static int GeometrySize(Enrichment enrichment, int unknowns)
    {
        int dilatation =
            (enrichment & Enrichment.Projected) != 0 ? ModeValues + StrainOperator<TShape>.Displacements : 0;
        int springs = (enrichment & Enrichment.Sprung) != 0 ? (unknowns + 3) & ~3 : 0;
        return (Groups * TensorLanes.Count * (StrainOperator<TShape>.Size + dilatation)) + (Lead * unknowns) + springs;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public StrainOperator<TShape> Operator(int group) =>
        new(
            geometry + (group * StrainOperator<TShape>.Size),
            cornerValues + (group * TShape.Corners),
            dilatation is null ? null : dilatation + (group * (ModeValues + StrainOperator<TShape>.Displacements))
        );

    /// <summary>Writes the values of its unknowns as its material sees them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Gather(double[] vector, double* values)
    {
        GatherWhole(vector, values);
        if (TShape.Corners < TShape.Nodes)
        {
            Linear?.Project(new(values, Count));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void GatherWhole(double[] vector, double* values)
    {
        int* own = unknowns;
        for (nint i = 0, count = Count; i < count; i++)
        {
            values[i] = vector[own[i]];
        }

        for (int part = 0; part < Lead; part += TensorLanes.Count)
        {
            Lanes sum = default;
            for (nint i = 0, count = Count; i < count; i++)
            {
                sum += values[i] * Vector256.Load(Modes + (i * Lead) + part);
            }

            sum.Store(values - Lead + part);
        }
    }

    /// <summary>Writes forces with those of the modes passed on to the unknowns that move them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void PassOn(double* forces, double* result, nint stride)
    {
        Lanes first = Vector256.Load(forces - Lead);
        Lanes second = Lead > 4 ? Vector256.Load(forces - Lead + 4) : default;
        Lanes third = Lead > 8 ? Vector256.Load(forces - Lead + 8) : default;
        double* shares = Modes;
        for (nint i = 0, count = Count; i < count; i++, shares += Lead)
        {
            Lanes sum = first * Vector256.Load(shares);
            sum = Lead > 4 ? sum + (second * Vector256.Load(shares + 4)) : sum;
            sum = Lead > 8 ? sum + (third * Vector256.Load(shares + 8)) : sum;
            result[i * stride] = forces[i] + Vector256.Sum(sum);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Interpolate(
        StrainOperator<TShape> b,
        double* values,
        out TensorLanes strain,
        out Lanes field,
        out VectorLanes gradient
    )
    {
        b.Strain(values, out strain);
        if (Imposed.Length > 0)
        {
            SubtractImposed(b, values + Count - Imposed.Length, ref strain);
        }

        if (HasField)
        {
            field = b.Field(values + StrainOperator<TShape>.Displacements);
            b.FieldGradient(values + StrainOperator<TShape>.Displacements, out gradient);
        }
        else
        {
            field = gradient.X = gradient.Y = gradient.Z = default;
        }
    }

    /// <summary>The inputs of a group of points. <paramref name="states"/> are those of all elements.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Read(int group, double* values, double* states, double loadingMargin, out InputLanes input)
    {
        Interpolate(Operator(group), values, out input.Strain, out input.Field, out input.FieldGradient);
        input.BandWidth = hasBand ? states[FirstState] : 0;
        input.LoadingMargin = loadingMargin;
        input.Count = Math.Min(TensorLanes.Count, TShape.Points - (group * TensorLanes.Count));
        input.StateSize = stateSize;
        input.Notes = input.Drivers = null;
        input.States = states + firstPoint + (group * TensorLanes.Count * stateSize);
    }

    /// <summary>Adds ∫ N source + ∇N · flux dV, with the flux that the element's <see cref="Cost"/> leaves.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddSourceAndFlux(StrainOperator<TShape> b, Lanes source, ref VectorLanes flux, double* forces)
    {
        if (Cost.Exists)
        {
            Cost.Narrow(ref flux);
        }

        b.AddSourceAndFlux(source, flux, forces);
    }

    /// <summary>Adds the work of a stress, whose trace is given, in a unit of each imposed strain.</summary>
    public void AddImposedWork(StrainOperator<TShape> b, in Lanes trace, double* forces)
    {
        for (int i = 0; i < Imposed.Length; i++)
        {
            forces[Count - Imposed.Length + i] -= Vector256.Sum(b.Volume * trace * b.Imposed(Imposed[i]));
        }
    }

    private void SubtractImposed(StrainOperator<TShape> b, double* amplitudes, ref TensorLanes strain)
    {
        for (int i = 0; i < Imposed.Length; i++)
        {
            strain.AddToDiagonal(-amplitudes[i] * b.Imposed(Imposed[i]));
        }
    }
}
