using System.Runtime.CompilerServices;

namespace Ual.Engine.Materials;

/// <summary>The eigenvalues of a tensor, largest first, each with its derivative n ⊗ n.</summary>
internal struct Principal
{
    public double First,
        Second,
        Third;
    public Tensor FirstAxis,
        SecondAxis,
        ThirdAxis;

    public Principal(in Tensor tensor)
    {
        if (tensor.Yz == 0 && tensor.Xz == 0)
        {
            // Mohr's circle, with the cosine and sine of twice the principal angle.
            double mean = (tensor.Xx + tensor.Yy) / 2,
                half = (tensor.Xx - tensor.Yy) / 2;
            double radius = Math.Sqrt((half * half) + (tensor.Xy * tensor.Xy));
            var (cosine, sine) = radius > 0 ? (half / radius, tensor.Xy / radius) : (1, 0);
            (First, FirstAxis) = (mean + radius, new((1 + cosine) / 2, (1 - cosine) / 2, 0, sine / 2, 0, 0));
            (Second, SecondAxis) = (mean - radius, new((1 - cosine) / 2, (1 + cosine) / 2, 0, -sine / 2, 0, 0));
            (Third, ThirdAxis) = (tensor.Zz, new(0, 0, 1, 0, 0, 0));
        }
        else
        {
            Diagonalise(tensor);
        }

        Order(ref First, ref FirstAxis, ref Second, ref SecondAxis);
        Order(ref Second, ref SecondAxis, ref Third, ref ThirdAxis);
        Order(ref First, ref FirstAxis, ref Second, ref SecondAxis);
    }

    private static void Order(ref double larger, ref Tensor largerAxis, ref double smaller, ref Tensor smallerAxis)
    {
        if (larger < smaller)
        {
            (larger, largerAxis, smaller, smallerAxis) = (smaller, smallerAxis, larger, largerAxis);
        }
    }

    /// <summary>One Jacobi rotation, which clears the entry pq; r is the third index.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Rotate(
        ref double pp,
        ref double qq,
        ref double pq,
        ref double pr,
        ref double qr,
        ref Elements.Vector p,
        ref Elements.Vector q
    )
    {
        if (pq == 0)
        {
            return;
        }

        double half = (qq - pp) / 2;
        double tangent = pq / (half + Math.CopySign(Math.Sqrt((half * half) + (pq * pq)) + double.Epsilon, half));
        tangent = Math.Clamp(tangent, -1, 1);
        double cosine = 1 / Math.Sqrt(1 + (tangent * tangent)),
            sine = tangent * cosine;
        (pp, qq, pq) = (pp - (tangent * pq), qq + (tangent * pq), 0);
        (pr, qr) = ((cosine * pr) - (sine * qr), (sine * pr) + (cosine * qr));
        (p, q) = ((cosine * p) - (sine * q), (sine * p) + (cosine * q));
    }

    // Jacobi's method keeps its accuracy where eigenvalues coincide, as they do in uniaxial stress.
    private void Diagonalise(in Tensor tensor)
    {
        var (xx, yy, zz, xy, yz, xz) = tensor;
        Elements.Vector x = new(1, 0, 0),
            y = new(0, 1, 0),
            z = new(0, 0, 1);
        double negligible = 1e-28 * tensor.Dot(tensor);
        for (int sweep = 0; sweep < 12 && (xy * xy) + (yz * yz) + (xz * xz) > negligible; sweep++)
        {
            Rotate(ref xx, ref yy, ref xy, ref xz, ref yz, ref x, ref y);
            Rotate(ref xx, ref zz, ref xz, ref xy, ref yz, ref x, ref z);
            Rotate(ref yy, ref zz, ref yz, ref xy, ref xz, ref y, ref z);
        }

        (First, Second, Third) = (xx, yy, zz);
        (FirstAxis, SecondAxis, ThirdAxis) = (Tensor.Outer(x, x), Tensor.Outer(y, y), Tensor.Outer(z, z));
    }
}
