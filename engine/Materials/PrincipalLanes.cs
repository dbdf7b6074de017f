using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Lanes = System.Runtime.Intrinsics.Vector256<double>;

namespace Ual.Engine.Materials;

/// <summary>
/// The eigenvalues and eigenvectors of four tensors, in no order. As <see cref="Principal"/>, by Jacobi's method.
/// </summary>
internal readonly struct PrincipalLanes
{
    private readonly Axis first,
        second,
        third;

    public PrincipalLanes(in TensorLanes tensor)
    {
        Axis x = new() { Value = tensor.Xx, X = Lanes.One },
            y = new() { Value = tensor.Yy, Y = Lanes.One },
            z = new() { Value = tensor.Zz, Z = Lanes.One };
        Lanes xy = tensor.Xy,
            yz = tensor.Yz,
            xz = tensor.Xz,
            skew = Squares(xy, yz, xz);
        var negligible = 1e-28 * (Squares(x.Value, y.Value, z.Value) + skew + skew);
        for (int sweep = 0; sweep < 12 && Vector256.GreaterThanAny(skew, negligible); sweep++)
        {
            // Lanes that are done would go on into subnormal numbers, which are slow.
            var unfinished = Vector256.GreaterThan(skew, negligible);
            (xy, yz, xz) = (xy & unfinished, yz & unfinished, xz & unfinished);
            Rotate(ref x, ref y, ref xy, ref xz, ref yz);
            Rotate(ref x, ref z, ref xz, ref xy, ref yz);
            Rotate(ref y, ref z, ref yz, ref xy, ref xz);
            skew = Squares(xy, yz, xz);
        }

        (first, second, third) = (x, y, z);
    }

    /// <summary>
    /// The largest eigenvalue alone, as a root of the characteristic cubic, which takes a fraction of the time.
    /// </summary>
    public static Lanes LargestOf(in TensorLanes tensor)
    {
        Lanes mean = 1.0 / 3 * (tensor.Xx + tensor.Yy + tensor.Zz),
            xx = tensor.Xx - mean,
            yy = tensor.Yy - mean,
            zz = tensor.Zz - mean;
        Lanes xy = tensor.Xy,
            yz = tensor.Yz,
            xz = tensor.Xz,
            radius = Vector256.Sqrt((1.0 / 6 * Squares(xx, yy, zz)) + (1.0 / 3 * Squares(xy, yz, xz)));
        Lanes determinant = (xx * ((yy * zz) - (yz * yz))) + (xy * ((2 * yz * xz) - (zz * xy))) - (yy * xz * xz);

        // The eigenvalue is mean + (1 + y) radius, where y² (y + 3) is this, between 0 and 4. Near 0 two roots meet and
        // lose their digits.
        Lanes target = Vector256.Create(2.0) + (determinant * TensorLanes.Reciprocal(radius * radius * radius));
        if (!Vector256.GreaterThanAll(target, Vector256.Create(1e-5)))
        {
            return new PrincipalLanes(tensor).Largest(out _);
        }

        // A fit to three digits, which Newton's method doubles three times.
        Lanes root = Vector256.Sqrt(target),
            three = Vector256.Create(3.0);
        Lanes y = root * (Vector256.Create(0.57735) + (root * ((0.00704 * root) - Vector256.Create(0.05275))));
        for (int iteration = 0; iteration < 3; iteration++)
        {
            y -= ((y * y * (y + three)) - target) / (y * (three + three + (three * y)));
        }

        return mean + radius + (y * radius);
    }

    /// <summary>The largest eigenvalue, and its derivative n ⊗ n.</summary>
    public Lanes Largest(out TensorLanes derivative)
    {
        var largest = Axis.Larger(Axis.Larger(first, second), third);
        derivative = default;
        largest.AddOuter(ref derivative, Lanes.One);
        return largest.Value;
    }

    /// <summary>The norm of the positive eigenvalues, and its derivative.</summary>
    public Lanes PositiveNorm(out TensorLanes derivative)
    {
        Lanes one = TensorLanes.Ramp(first.Value),
            two = TensorLanes.Ramp(second.Value),
            three = TensorLanes.Ramp(third.Value);
        Lanes norm = Vector256.Sqrt(Squares(one, two, three)),
            inverse = TensorLanes.Reciprocal(norm);
        derivative = default;
        first.AddOuter(ref derivative, one * inverse);
        second.AddOuter(ref derivative, two * inverse);
        third.AddOuter(ref derivative, three * inverse);
        return norm;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Squares(Lanes a, Lanes b, Lanes c) => (a * a) + (b * b) + (c * c);

    /// <summary>Clears the entry pq; r is the third index.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Rotate(ref Axis p, ref Axis q, ref Lanes pq, ref Lanes pr, ref Lanes qr)
    {
        // The small term leaves equal eigenvalues unturned, where there would be 0/0.
        Lanes half = 0.5 * (q.Value - p.Value),
            sign = half & Vector256.Create(-0.0),
            size = half ^ sign;
        Lanes radius = Vector256.Sqrt((half * half) + (pq * pq)),
            adjacent = size + radius + Vector256.Create(1e-150);
        Lanes inverse = Lanes.One / Vector256.Sqrt((adjacent * adjacent) + (pq * pq));
        Lanes cosine = adjacent * inverse,
            sine = (pq * inverse) ^ sign,
            shift = (radius - size) ^ sign;
        (p.Value, q.Value, pq) = (p.Value - shift, q.Value + shift, Lanes.Zero);
        (pr, qr) = ((cosine * pr) - (sine * qr), (sine * pr) + (cosine * qr));
        (p.X, q.X) = ((cosine * p.X) - (sine * q.X), (sine * p.X) + (cosine * q.X));
        (p.Y, q.Y) = ((cosine * p.Y) - (sine * q.Y), (sine * p.Y) + (cosine * q.Y));
        (p.Z, q.Z) = ((cosine * p.Z) - (sine * q.Z), (sine * p.Z) + (cosine * q.Z));
    }

    private struct Axis
    {
        public Lanes Value,
            X,
            Y,
            Z;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Axis Larger(in Axis one, in Axis other)
        {
            var isOther = Vector256.GreaterThan(other.Value, one.Value);
            return new()
            {
                Value = Vector256.ConditionalSelect(isOther, other.Value, one.Value),
                X = Vector256.ConditionalSelect(isOther, other.X, one.X),
                Y = Vector256.ConditionalSelect(isOther, other.Y, one.Y),
                Z = Vector256.ConditionalSelect(isOther, other.Z, one.Z),
            };
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly void AddOuter(ref TensorLanes sum, Lanes weight)
        {
            Lanes x = weight * X,
                y = weight * Y,
                z = weight * Z;
            (sum.Xx, sum.Yy, sum.Zz) = (sum.Xx + (x * X), sum.Yy + (y * Y), sum.Zz + (z * Z));
            (sum.Xy, sum.Yz, sum.Xz) = (sum.Xy + (x * Y), sum.Yz + (y * Z), sum.Xz + (x * Z));
        }
    }
}
