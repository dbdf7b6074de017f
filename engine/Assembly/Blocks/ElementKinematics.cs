using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Ual.Engine.Elements;
using Ual.Engine.Materials;
using Lanes = System.Runtime.Intrinsics.Vector256<double>;

namespace Ual.Engine.Assembly;

/// <summary>The strain, the nodal field and its gradient that some values of an element's unknowns give at a point.</summary>
internal readonly record struct Variation(Tensor Strain, double Field, Vector FieldGradient);

/// <summary>
/// A point's stress, source and flux times its volume, sorted by what they work against: the gradient and the value of each
/// component of the displacement and of the field, and an imposed expansion.
/// </summary>
internal readonly record struct Conjugates(Lanes X, Lanes Y, Lanes Z, Lanes Field, double Expansion)
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Conjugates operator +(in Conjugates a, in Conjugates b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z, a.Field + b.Field, a.Expansion + b.Expansion);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Conjugates operator *(double factor, in Conjugates a) => new(factor * a.X, factor * a.Y, factor * a.Z, factor * a.Field, factor * a.Expansion);
}

/// <summary>
/// Goes between one element's unknowns and its points. The unknowns are its displacements node by node, the field at its
/// corners, and the amplitudes of its imposed strains.
/// </summary>
internal readonly ref struct ElementKinematics(PointGeometry shape, ReadOnlySpan<double> geometry, bool hasField, ReadOnlySpan<ImposedStrain> imposed)
{
    /// <summary>How many <see cref="Conjugates"/> a point's tangent takes: one for the gradient's components and the value of each nodal quantity.</summary>
    public const int TangentSize = 16;

    // No stress depends on the value of the displacement along z, so an imposed expansion has its place.
    private const int Value = 3, FieldRow = 3, Expansion = 11;

    private readonly ReadOnlySpan<Lanes> functions = MemoryMarshal.Cast<double, Lanes>(geometry);
    private readonly ReadOnlySpan<ImposedStrain> imposed = imposed;
    private readonly int fieldNodes = hasField ? shape.Corners : 0;

    /// <summary>The place of the first corner's field among the unknowns.</summary>
    public int FirstField => shape.Nodes * shape.Dimension;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double VolumeAt(int point) => functions[point * shape.Stride][0];

    /// <summary>A corner's linear function at a point, as (∂N/∂x, ∂N/∂y, ∂N/∂z, N).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes CornerAt(int point, int corner) => functions[(point * shape.Stride) + 1 + shape.FirstCorner + corner];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Variation At(int point, ReadOnlySpan<double> values)
    {
        // First, so that no sum is held across the call.
        double expansion = imposed.IsEmpty ? 0 : ExpansionAt(point, values[(FirstField + fieldNodes)..]);
        Lanes x = default, y = default, z = default, field = default;
        int next = 0, dimension = shape.Dimension;
        var own = functions.Slice((point * shape.Stride) + 1, shape.Stride - 1);
        foreach (var function in own[..shape.Nodes])
        {
            x += values[next++] * function;
            if (dimension > 1)
            {
                y += values[next++] * function;
            }

            if (dimension > 2)
            {
                z += values[next++] * function;
            }
        }

        foreach (var function in own.Slice(shape.FirstCorner, fieldNodes))
        {
            field += values[next++] * function;
        }

        Tensor total = new(x[0] - expansion, y[1] - expansion, z[2] + (HoopAt(point) * x[Value]) - expansion, (x[1] + y[0]) / 2, (y[2] + z[1]) / 2, (x[2] + z[0]) / 2);
        return new(total, field[Value], new(field[0], field[1], field[2]));
    }

    // Inlined beside the calls of a model, its sums would not stay in registers.
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Inputs(ReadOnlySpan<double> values, double bandWidth, double loadingMargin, Span<PointInput> inputs)
    {
        for (int point = 0; point < inputs.Length; point++)
        {
            var variation = At(point, values);
            inputs[point] = new(variation.Strain, variation.Field, variation.FieldGradient, bandWidth, loadingMargin);
        }
    }

    /// <summary>Gives each corner of the field its share of an amount at each point.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void ShareAmongCorners(ReadOnlySpan<double> amounts, Span<double> shares)
    {
        var numbers = MemoryMarshal.Cast<Lanes, double>(functions[(1 + shape.FirstCorner)..]);
        for (int corner = 0, stride = Lanes.Count * shape.Stride; corner < fieldNodes; corner++)
        {
            double share = 0;
            for (int point = 0, place = (Lanes.Count * corner) + Value; point < amounts.Length; point++, place += stride)
            {
                share += amounts[point] * numbers[place];
            }

            shares[corner] = share;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Conjugates Conjugate(int point, in Tensor stress, double source, in Vector flux, double factor = 1)
    {
        double volume = factor * VolumeAt(point);
        return new(
            volume * Vector256.Create(stress.Xx, stress.Xy, stress.Xz, HoopAt(point) * stress.Zz),
            volume * Vector256.Create(stress.Xy, stress.Yy, stress.Yz, 0),
            volume * Vector256.Create(stress.Xz, stress.Yz, stress.Zz, 0),
            volume * Vector256.Create(flux.X, flux.Y, flux.Z, source),
            -volume * stress.Trace);
    }

    /// <summary>The weak form: the work of the points' conjugates in a unit of each unknown, written every <paramref name="stride"/> places.</summary>
    public void Integrate(ReadOnlySpan<Conjugates> points, Span<double> work, int stride)
    {
        int next = 0, dimension = shape.Dimension, pointStride = shape.Stride;
        var functions = this.functions;

        // A linear plane element has no third displacement, so its field's sum takes that place.
        int firstField = FirstField * stride, together = dimension == 2 && shape.FirstCorner == 0 ? fieldNodes : 0;
        for (int node = 0; node < shape.Nodes; node++, next += dimension * stride)
        {
            Lanes x = default, y = default, third = default;
            for (int point = 0, place = 1 + node; point < points.Length; point++, place += pointStride)
            {
                var function = functions[place];
                ref readonly var own = ref points[point];
                x += function * own.X;
                y += function * own.Y;
                third += function * (together > 0 ? own.Field : own.Z);
            }

            work[next] = Vector256.Sum(x);
            if (dimension > 1)
            {
                work[next + stride] = Vector256.Sum(y);
            }

            if (dimension > 2 || together > 0)
            {
                work[together > 0 ? firstField + (node * stride) : next + (2 * stride)] = Vector256.Sum(third);
            }
        }

        next += together * stride;
        for (int corner = together; corner < fieldNodes; corner++, next += stride)
        {
            Lanes field = default;
            for (int point = 0, place = 1 + shape.FirstCorner + corner; point < points.Length; point++, place += pointStride)
            {
                field += functions[place] * points[point].Field;
            }

            work[next] = Vector256.Sum(field);
        }

        for (int strain = 0; strain < imposed.Length; strain++, next += stride)
        {
            work[next] = 0;
            for (int point = 0; point < points.Length; point++)
            {
                work[next] += shape.ImposedAt(point, imposed[strain]) * points[point].Expansion;
            }
        }
    }

    /// <summary>Writes how a point's conjugates change with the gradient and the value of each nodal quantity, and last with an imposed expansion.</summary>
    public void Differentiate(int point, in PointTangent tangent, Span<Conjugates> changes)
    {
        ref readonly var stiffness = ref tangent.StressByStrain;
        ref readonly var source = ref tangent.SourceByStrain;
        changes[Place(0, 0)] = Conjugate(point, stiffness[0], source.Xx, default);
        changes[Place(1, 1)] = Conjugate(point, stiffness[1], source.Yy, default);
        changes[Place(0, 1)] = changes[Place(1, 0)] = Conjugate(point, stiffness[3], 2 * source.Xy, default, 0.5);
        changes[Place(0, Value)] = Conjugate(point, stiffness[2], source.Zz, default, HoopAt(point));
        if (shape.Dimension > 2)
        {
            changes[Place(2, 2)] = Conjugate(point, stiffness[2], source.Zz, default);
            changes[Place(1, 2)] = changes[Place(2, 1)] = Conjugate(point, stiffness[4], 2 * source.Yz, default, 0.5);
            changes[Place(0, 2)] = changes[Place(2, 0)] = Conjugate(point, stiffness[5], 2 * source.Xz, default, 0.5);
        }

        if (fieldNodes > 0)
        {
            for (int axis = 0; axis < 3; axis++)
            {
                changes[Place(FieldRow, axis)] = new(default, default, default, VolumeAt(point) * tangent.FluxByGradient * Lanes.Zero.WithElement(axis, 1), 0);
            }

            changes[Place(FieldRow, Value)] = Conjugate(point, tangent.StressByField, tangent.SourceByField, tangent.FluxByField);
        }

        if (!imposed.IsEmpty)
        {
            changes[Expansion] = Conjugate(point, stiffness.Times(Tensor.Identity), source.Trace, default, -1);
        }
    }

    /// <summary>The Jacobian by rows, from what <see cref="Differentiate"/> wrote for each point.</summary>
    [SkipLocalsInit]
    public void Jacobian(ReadOnlySpan<Conjugates> changes, Span<double> matrix)
    {
        int count = FirstField + fieldNodes + imposed.Length, dimension = shape.Dimension;
        Span<Conjugates> responses = stackalloc Conjugates[shape.Points];
        for (int column = 0; column < count; column++)
        {
            var (node, quantity) = column < FirstField ? Math.DivRem(column, dimension) : (shape.FirstCorner + column - FirstField, FieldRow);
            for (int point = 0; point < responses.Length; point++)
            {
                if (column >= FirstField + fieldNodes)
                {
                    responses[point] = shape.ImposedAt(point, imposed[column - FirstField - fieldNodes]) * changes[(point * TangentSize) + Expansion];
                    continue;
                }

                var own = changes.Slice((point * TangentSize) + Place(quantity, 0), 4);
                var function = functions[(point * shape.Stride) + 1 + node];
                var response = (function[0] * own[0]) + (function[1] * own[1]);
                if (dimension > 2)
                {
                    response += function[2] * own[2];
                }

                if (quantity is 0 or FieldRow)
                {
                    response += function[Value] * own[Value];
                }

                responses[point] = response;
            }

            Integrate(responses, matrix[column..], count);
        }
    }

    private static int Place(int quantity, int lane) => (4 * quantity) + lane;

    private double ExpansionAt(int point, ReadOnlySpan<double> amplitudes)
    {
        double expansion = 0;
        for (int strain = 0; strain < imposed.Length; strain++)
        {
            expansion += amplitudes[strain] * shape.ImposedAt(point, imposed[strain]);
        }

        return expansion;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double HoopAt(int point) => functions[point * shape.Stride][1];
}
