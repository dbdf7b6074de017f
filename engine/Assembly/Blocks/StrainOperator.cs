using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Ual.Engine.Elements;
using Ual.Engine.Materials;
using Ual.Engine.Model;
using Lanes = System.Runtime.Intrinsics.Vector256<double>;

namespace Ual.Engine.Assembly;

/// <summary>
/// Goes between an element's nodes and a group of four of its points: B for the displacements, and N and ∇N for the
/// nodal field, which lives on the corners. Lanes without a point have no volume and no functions. The element's modes
/// count as nodes before the first, so their displacements and forces lie at negative places.
/// </summary>
/// <param name="geometry">The volumes; ∇N node by node; that of the corners' linear functions, if it differs; and on a
/// ring N/r.</param>
/// <param name="cornerValues">The corners' linear functions.</param>
/// <param name="dilatation">If the change of volume is projected, what each displacement adds to each normal
/// strain.</param>
[SkipLocalsInit]
internal readonly unsafe struct StrainOperator<TShape>(Lanes* geometry, Lanes* cornerValues, Lanes* dilatation)
    where TShape : struct, IShape
{
    public static int Displacements
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => TShape.Nodes * TShape.Dimension;
    }

    /// <summary>Where the first node's gradient lies in the geometry.</summary>
    public static int FirstGradient
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => 1 + (TShape.Modes * TShape.Dimension);
    }

    public static int FirstCornerGradient
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => FirstGradient + (TShape.Corners == TShape.Nodes ? 0 : Displacements);
    }

    public static int EndOfGradients
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => FirstCornerGradient + (TShape.Corners * TShape.Dimension);
    }

    public static int FirstHoop
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => EndOfGradients + TShape.Modes;
    }

    /// <summary>How many vectors the geometry of a group takes.</summary>
    public static int Size
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => TShape.IsRing ? FirstHoop + TShape.Nodes : EndOfGradients;
    }

    /// <summary>How many normal strains share a change of volume.</summary>
    public static int Normals
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => TShape.IsRing ? 3 : TShape.Dimension;
    }

    public ref readonly Lanes Volume
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref geometry[0];
    }

    // The first test is a constant, and spares the shapes that are never projected.
    private bool IsProjected
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => (TShape.Modes > 0 || TShape.Points > TShape.Corners) && dilatation is not null;
    }

    /// <summary>ε = B u.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Strain(double* displacements, out TensorLanes strain)
    {
        Lanes xx = default,
            yy = default,
            zz = default,
            xy = default,
            yz = default,
            xz = default;
        for (int node = -TShape.Modes; node < TShape.Nodes; node++)
        {
            Lanes* g = GradientOf(node);
            double* u = displacements + (node * TShape.Dimension);
            xx += g[0] * u[0];
            if (TShape.Dimension > 1)
            {
                yy += g[1] * u[1];
                xy += (g[0] * u[1]) + (g[1] * u[0]);
            }

            if (TShape.IsRing)
            {
                zz += geometry[FirstHoop + node] * u[0];
            }

            if (TShape.Dimension > 2)
            {
                zz += g[2] * u[2];
                yz += (g[1] * u[2]) + (g[2] * u[1]);
                xz += (g[0] * u[2]) + (g[2] * u[0]);
            }
        }

        if (IsProjected)
        {
            Lanes more = default;
            for (int i = -TShape.Modes * TShape.Dimension; i < Displacements; i++)
            {
                more += dilatation[i] * displacements[i];
            }

            xx += more;
            yy += more;
            zz = Normals == 3 ? zz + more : zz;
        }

        (strain.Xx, strain.Yy, strain.Zz, strain.Xy, strain.Yz, strain.Xz) = (xx, yy, zz, 0.5 * xy, 0.5 * yz, 0.5 * xz);
    }

    /// <summary>
    /// The contraction of a tensor with the strain of a unit displacement of one node along one axis.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes Along(in TensorLanes tensor, int node, int axis)
    {
        Lanes* g = GradientOf(node);
        Lanes sum =
            g[0]
            * (
                axis == 0 ? tensor.Xx
                : axis == 1 ? tensor.Xy
                : tensor.Xz
            );
        if (TShape.Dimension > 1)
        {
            sum +=
                g[1]
                * (
                    axis == 0 ? tensor.Xy
                    : axis == 1 ? tensor.Yy
                    : tensor.Yz
                );
        }

        if (TShape.Dimension > 2)
        {
            sum +=
                g[2]
                * (
                    axis == 0 ? tensor.Xz
                    : axis == 1 ? tensor.Yz
                    : tensor.Zz
                );
        }

        if (IsProjected)
        {
            sum += dilatation[(node * TShape.Dimension) + axis] * (Normals == 3 ? tensor.Trace : tensor.Xx + tensor.Yy);
        }

        return TShape.IsRing && axis == 0 ? sum + (geometry[FirstHoop + node] * tensor.Zz) : sum;
    }

    /// <summary>The stress of that strain, in the components that the nodes' forces need.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void StressOf(in StiffnessLanes stiffness, int node, int axis, out TensorLanes stress)
    {
        // A stiffness has its columns in the order xx, yy, zz, xy, yz, xz.
        ref readonly var alongX = ref stiffness[
            axis == 0 ? 0
            : axis == 1 ? 3
            : 5
        ];
        ref readonly var alongY = ref stiffness[
            axis == 0 ? 3
            : axis == 1 ? 1
            : 4
        ];
        ref readonly var third = ref stiffness[
            TShape.IsRing || axis == 2 ? 2
            : axis == 0 ? 5
            : 4
        ];
        Lanes* g = GradientOf(node);
        Lanes x = (axis == 0 ? 1 : 0.5) * g[0];
        Lanes y = TShape.Dimension > 1 ? (axis == 1 ? 1 : 0.5) * g[1] : default;
        Lanes z =
            TShape.Dimension > 2 ? (axis == 2 ? 1 : 0.5) * g[2]
            : TShape.IsRing && axis == 0 ? geometry[FirstHoop + node]
            : default;
        Unsafe.SkipInit(out stress);
        stress.Xx = Combined(x, alongX.Xx, y, alongY.Xx, z, third.Xx);
        if (TShape.Dimension > 1)
        {
            stress.Yy = Combined(x, alongX.Yy, y, alongY.Yy, z, third.Yy);
            stress.Xy = Combined(x, alongX.Xy, y, alongY.Xy, z, third.Xy);
        }

        if (TShape.Dimension > 2 || TShape.IsRing)
        {
            stress.Zz = Combined(x, alongX.Zz, y, alongY.Zz, z, third.Zz);
        }

        if (TShape.Dimension > 2)
        {
            stress.Yz = Combined(x, alongX.Yz, y, alongY.Yz, z, third.Yz);
            stress.Xz = Combined(x, alongX.Xz, y, alongY.Xz, z, third.Xz);
        }

        if (IsProjected)
        {
            AddDilated(stiffness, (node * TShape.Dimension) + axis, ref stress);
        }
    }

    /// <summary>Adds ∫ Bᵀ σ dV.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddForces(in TensorLanes stress, double* forces) => AddForces(Lanes.One, stress, forces);

    /// <summary>Adds ∫ Bᵀ (factor σ) dV.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddForces(Lanes factor, in TensorLanes stress, double* forces)
    {
        Lanes weight = factor * Volume,
            xx = weight * stress.Xx;
        Lanes yy = default,
            xy = default,
            zz = default,
            yz = default,
            xz = default;
        if (TShape.Dimension > 1)
        {
            (yy, xy) = (weight * stress.Yy, weight * stress.Xy);
        }

        if (TShape.Dimension > 2 || TShape.IsRing)
        {
            zz = weight * stress.Zz;
        }

        if (TShape.Dimension > 2)
        {
            (yz, xz) = (weight * stress.Yz, weight * stress.Xz);
        }

        for (int node = -TShape.Modes; node < TShape.Nodes; node++)
        {
            Lanes* g = GradientOf(node);
            double* force = forces + (node * TShape.Dimension);
            if (TShape.Dimension == 1)
            {
                force[0] += Vector256.Sum(xx * g[0]);
            }
            else if (TShape.Dimension == 2)
            {
                Lanes radial = (xx * g[0]) + (xy * g[1]);
                AddSums(
                    TShape.IsRing ? radial + (zz * geometry[FirstHoop + node]) : radial,
                    (xy * g[0]) + (yy * g[1]),
                    force
                );
            }
            else
            {
                AddSums((xx * g[0]) + (xy * g[1]) + (xz * g[2]), (xy * g[0]) + (yy * g[1]) + (yz * g[2]), force);
                force[2] += Vector256.Sum((xz * g[0]) + (yz * g[1]) + (zz * g[2]));
            }
        }

        for (int i = -TShape.Modes * TShape.Dimension; IsProjected && i < Displacements; i++)
        {
            forces[i] += Vector256.Sum(dilatation[i] * (xx + yy + zz));
        }
    }

    /// <summary>N of a corner.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes Corner(int corner) => cornerValues[corner];

    /// <summary>∇N of a corner.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void CornerGradient(int corner, out VectorLanes gradient)
    {
        Lanes* g = geometry + FirstCornerGradient + (corner * TShape.Dimension);
        gradient.X = g[0];
        gradient.Y = TShape.Dimension > 1 ? g[1] : default;
        gradient.Z = TShape.Dimension > 2 ? g[2] : default;
    }

    /// <summary>φ = N values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes Field(double* values) => Interpolated(cornerValues, 1, values);

    /// <summary>∇φ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void FieldGradient(double* values, out VectorLanes gradient)
    {
        Lanes* g = geometry + FirstCornerGradient;
        gradient.X = Interpolated(g, TShape.Dimension, values);
        gradient.Y = TShape.Dimension > 1 ? Interpolated(g + 1, TShape.Dimension, values) : default;
        gradient.Z = TShape.Dimension > 2 ? Interpolated(g + 2, TShape.Dimension, values) : default;
    }

    /// <summary>Adds ∫ N source dV.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddSource(Lanes source, double* forces)
    {
        for (int corner = 0; corner < TShape.Corners; corner++)
        {
            forces[corner] += Vector256.Sum(Volume * source * cornerValues[corner]);
        }
    }

    /// <summary>Adds ∫ N source + ∇N · flux dV.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddSourceAndFlux(Lanes source, in VectorLanes flux, double* forces)
    {
        for (int corner = 0; corner < TShape.Corners; corner++)
        {
            CornerGradient(corner, out var g);
            Lanes sum = (source * cornerValues[corner]) + (flux.X * g.X);
            sum = TShape.Dimension > 1 ? sum + (flux.Y * g.Y) : sum;
            sum = TShape.Dimension > 2 ? sum + (flux.Z * g.Z) : sum;
            forces[corner] += Vector256.Sum(Volume * sum);
        }
    }

    /// <summary>
    /// An imposed strain varies only as much as the element's own can, or it would cause stresses where there are none.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes Imposed(in ImposedStrain strain)
    {
        Lanes whole = default,
            varying = default;
        double mean = 0;
        for (int corner = 0; corner < TShape.Corners; corner++)
        {
            whole += cornerValues[corner];
            varying += strain.Corners[corner] * cornerValues[corner];
            mean += strain.Corners[corner] / TShape.Corners;
        }

        bool bends = TShape.Modes > 0 && TShape.Corners == 1 << TShape.Dimension;
        return bends || TShape.Corners < TShape.Nodes
            ? varying
            : Vector256.Create(mean) & Vector256.GreaterThan(whole, Lanes.Zero);
    }

    /// <summary>
    /// Clears forces in the pairs that they are added to, since a load waits long for two narrower stores.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Clear(double* forces, int count)
    {
        for (int node = -TShape.Modes; TShape.Dimension > 1 && node < TShape.Nodes; node++)
        {
            Vector128<double>.Zero.Store(forces + (node * TShape.Dimension));
            if (TShape.Dimension > 2)
            {
                forces[(3 * node) + 2] = 0;
            }
        }

        for (int i = TShape.Dimension > 1 ? Displacements : 0; i < count; i++)
        {
            forces[i] = 0;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Combined(Lanes x, Lanes first, Lanes y, Lanes second, Lanes z, Lanes third) =>
        TShape.Dimension == 1 ? x * first
        : TShape.Dimension == 2 && !TShape.IsRing ? (x * first) + (y * second)
        : (x * first) + (y * second) + (z * third);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Interpolated(Lanes* functions, int stride, double* values)
    {
        Lanes sum = default;
        for (int corner = 0; corner < TShape.Corners; corner++)
        {
            sum += functions[corner * stride] * values[corner];
        }

        return sum;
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
            pair[0] += Vector256.Sum(first);
            pair[1] += Vector256.Sum(second);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Lanes* GradientOf(int node) => geometry + FirstGradient + (node * TShape.Dimension);

    private void AddDilated(in StiffnessLanes stiffness, int displacement, ref TensorLanes stress)
    {
        for (int normal = 0; normal < Normals; normal++)
        {
            stress.Add(dilatation[displacement], stiffness[normal]);
        }
    }
}
