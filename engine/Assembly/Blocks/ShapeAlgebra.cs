using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Ual.Engine.Elements;
using Ual.Engine.Materials;
using Lanes = System.Runtime.Intrinsics.Vector256<double>;

namespace Ual.Engine.Assembly;

/// <summary>
/// Small-strain kinematics and statics of one shape, at four integration points at once. Tensors hold only the
/// components within the mesh's dimensions. <c>gradients</c> are the shape functions', node by node.
/// </summary>
[SkipLocalsInit]
internal static unsafe class ShapeAlgebra<TShape>
    where TShape : struct, IShape
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Strain(Lanes* gradients, double* displacements, out TensorLanes strain)
    {
        Lanes xx = default, yy = default, zz = default, xy = default, yz = default, xz = default;
        for (int node = 0; node < TShape.Nodes; node++)
        {
            Lanes* g = gradients + (node * TShape.Dimension);
            double* u = displacements + (node * TShape.Dimension);
            xx += g[0] * u[0];
            if (TShape.Dimension > 1)
            {
                yy += g[1] * u[1];
                xy += (g[0] * u[1]) + (g[1] * u[0]);
            }

            if (TShape.Dimension > 2)
            {
                zz += g[2] * u[2];
                yz += (g[1] * u[2]) + (g[2] * u[1]);
                xz += (g[0] * u[2]) + (g[2] * u[0]);
            }
        }

        (strain.Xx, strain.Yy, strain.Zz, strain.Xy, strain.Yz, strain.Xz) = (xx, yy, zz, 0.5 * xy, 0.5 * yz, 0.5 * xz);
    }

    /// <summary>The strain of a unit displacement of one node, whose gradient is given, along one axis.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void UnitStrain(Lanes* gradient, int axis, out TensorLanes strain)
    {
        Lanes x = gradient[0], y = TShape.Dimension > 1 ? gradient[1] : default, z = TShape.Dimension > 2 ? gradient[2] : default;
        strain = default;
        if (axis == 0)
        {
            (strain.Xx, strain.Xy, strain.Xz) = (x, 0.5 * y, 0.5 * z);
        }
        else if (axis == 1)
        {
            (strain.Xy, strain.Yy, strain.Yz) = (0.5 * x, y, 0.5 * z);
        }
        else
        {
            (strain.Xz, strain.Yz, strain.Zz) = (0.5 * x, 0.5 * y, z);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Hooke(in TensorLanes strain, double lame, double twiceShear, out TensorLanes stress)
    {
        Unsafe.SkipInit(out stress);
        var pressure = lame * Trace(strain);
        stress.Xx = pressure + (twiceShear * strain.Xx);
        if (TShape.Dimension > 1)
        {
            (stress.Yy, stress.Xy) = (pressure + (twiceShear * strain.Yy), twiceShear * strain.Xy);
        }

        if (TShape.Dimension > 2)
        {
            (stress.Zz, stress.Yz, stress.Xz) = (pressure + (twiceShear * strain.Zz), twiceShear * strain.Yz, twiceShear * strain.Xz);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Scale(ref TensorLanes tensor, Lanes factor)
    {
        tensor.Xx *= factor;
        if (TShape.Dimension > 1)
        {
            (tensor.Yy, tensor.Xy) = (factor * tensor.Yy, factor * tensor.Xy);
        }

        if (TShape.Dimension > 2)
        {
            (tensor.Zz, tensor.Yz, tensor.Xz) = (factor * tensor.Zz, factor * tensor.Yz, factor * tensor.Xz);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddScaled(ref TensorLanes tensor, Lanes factor, in TensorLanes other)
    {
        tensor.Xx += factor * other.Xx;
        if (TShape.Dimension > 1)
        {
            (tensor.Yy, tensor.Xy) = (tensor.Yy + (factor * other.Yy), tensor.Xy + (factor * other.Xy));
        }

        if (TShape.Dimension > 2)
        {
            tensor.Zz += factor * other.Zz;
            (tensor.Yz, tensor.Xz) = (tensor.Yz + (factor * other.Yz), tensor.Xz + (factor * other.Xz));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Dot(in TensorLanes a, in TensorLanes b)
    {
        var sum = a.Xx * b.Xx;
        if (TShape.Dimension > 1)
        {
            sum += (a.Yy * b.Yy) + (2 * a.Xy * b.Xy);
        }

        if (TShape.Dimension > 2)
        {
            sum += (a.Zz * b.Zz) + (2 * ((a.Yz * b.Yz) + (a.Xz * b.Xz)));
        }

        return sum;
    }

    /// <summary>Clears forces in the pairs that they are added to, since a load waits long for two narrower stores.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Clear(double* forces, int count)
    {
        for (int node = 0; TShape.Dimension > 1 && node < TShape.Nodes; node++)
        {
            Vector128<double>.Zero.Store(forces + (node * TShape.Dimension));
            if (TShape.Dimension > 2)
            {
                forces[(3 * node) + 2] = 0;
            }
        }

        for (int i = TShape.Dimension > 1 ? TShape.Nodes * TShape.Dimension : 0; i < count; i++)
        {
            forces[i] = 0;
        }
    }

    /// <summary>Adds Bᵀ times a stress that already holds the points' volumes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddForces(Lanes* gradients, in TensorLanes stress, double* forces)
    {
        for (int node = 0; node < TShape.Nodes; node++)
        {
            Lanes* g = gradients + (node * TShape.Dimension);
            double* force = forces + (node * TShape.Dimension);
            if (TShape.Dimension == 1)
            {
                force[0] += Vector256.Sum(stress.Xx * g[0]);
            }
            else if (TShape.Dimension == 2)
            {
                AddSums((stress.Xx * g[0]) + (stress.Xy * g[1]), (stress.Xy * g[0]) + (stress.Yy * g[1]), force);
            }
            else
            {
                AddSums((stress.Xx * g[0]) + (stress.Xy * g[1]) + (stress.Xz * g[2]), (stress.Xy * g[0]) + (stress.Yy * g[1]) + (stress.Yz * g[2]), force);
                force[2] += Vector256.Sum((stress.Xz * g[0]) + (stress.Yz * g[1]) + (stress.Zz * g[2]));
            }
        }
    }

    /// <summary>Adds the strain along the axes that the mesh leaves out.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Complete(in TensorLanes strain, DamageModel material, out TensorLanes complete)
    {
        // Field by field, since without AVX-512 a copy of the whole is a call, which costs more than all the element's arithmetic.
        var lateral = material.Elasticity.LateralStrain * Trace(strain);
        (complete.Xx, complete.Yy, complete.Zz) = (strain.Xx, TShape.Dimension < 2 ? lateral : strain.Yy, TShape.Dimension < 3 ? lateral : strain.Zz);
        (complete.Xy, complete.Yz, complete.Xz) = (strain.Xy, strain.Yz, strain.Xz);
    }

    /// <summary>The material's own measure of strain, without its derivative.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Measure(in TensorLanes strain, DamageModel material)
    {
        Complete(strain, material, out var complete);
        return material.Measure.Evaluate(complete, material.Elasticity.Poisson);
    }

    /// <summary>The equivalent strain, and its derivative by the strain within the mesh, on which the lateral strain depends.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Equivalent(in TensorLanes strain, DamageModel material, Lanes tensionShare, out TensorLanes derivative)
    {
        Complete(strain, material, out var complete);
        var value = material.Measure.Evaluate(complete, material.Elasticity.Poisson, out derivative);
        if (tensionShare != Lanes.Zero)
        {
            RaiseToTension(complete, material, tensionShare, ref value, ref derivative);
        }

        if (TShape.Dimension < 3)
        {
            var throughLateral = material.Elasticity.LateralStrain * (TShape.Dimension < 2 ? derivative.Yy + derivative.Zz : derivative.Zz);
            (derivative.Xx, derivative.Yy) = (derivative.Xx + throughLateral, derivative.Yy + throughLateral);
        }

        return value;
    }

    /// <summary>Sums the corners' nonlocal strains times their shape functions, or one derivative of these, found at a stride.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Interpolate(Lanes* functions, int stride, double* nonlocal)
    {
        Lanes sum = default;
        for (int corner = 0; corner < TShape.Corners; corner++)
        {
            sum += functions[corner * stride] * nonlocal[corner];
        }

        return sum;
    }

    /// <summary>Adds the weak form of excess − ∇·flux, both already holding the points' volumes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddSmoothing(Lanes* values, Lanes* gradients, Lanes excess, Lanes* flux, double* forces)
    {
        for (int corner = 0; corner < TShape.Corners; corner++)
        {
            var sum = excess * values[corner];
            for (int axis = 0; axis < TShape.Dimension; axis++)
            {
                sum += flux[axis] * gradients[(corner * TShape.Dimension) + axis];
            }

            forces[corner] += Vector256.Sum(sum);
        }
    }

    /// <summary>Adds the sums of two vectors' lanes to two neighbouring values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddSums(Lanes first, Lanes second, double* pair)
    {
        if (Avx.IsSupported)
        {
            var halves = Avx.HorizontalAdd(first, second);
            (Vector128.Load(pair) + (halves.GetLower() + halves.GetUpper())).Store(pair);
        }
        else
        {
            (pair[0], pair[1]) = (pair[0] + Vector256.Sum(first), pair[1] + Vector256.Sum(second));
        }
    }

    /// <summary>Raises an equivalent strain to a share of Rankine's. A vector passed by value would keep the callers from being precompiled.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void RaiseToTension(in TensorLanes complete, DamageModel material, in Lanes share, ref Lanes value, ref TensorLanes derivative)
    {
        var tension = share * DamageModel.Tension.Evaluate(complete, material.Elasticity.Poisson, out var tensionByStrain);
        for (int lane = 0; lane < TensorLanes.Count; lane++)
        {
            if (tension[lane] > value[lane])
            {
                derivative[lane] = share[lane] * tensionByStrain[lane];
            }
        }

        value = Vector256.Max(value, tension);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Trace(in TensorLanes tensor) =>
        TShape.Dimension == 1 ? tensor.Xx : TShape.Dimension == 2 ? tensor.Xx + tensor.Yy : tensor.Xx + tensor.Yy + tensor.Zz;
}
