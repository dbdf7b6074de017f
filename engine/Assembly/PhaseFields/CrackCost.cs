using System.Runtime.CompilerServices;
using Ual.Engine.Elements;
using Ual.Engine.Materials;
using Lanes = System.Runtime.Intrinsics.Vector256<double>;

namespace Ual.Engine.Assembly;

/// <summary>
/// The numbers of an element that make a phase field's crack cost G. The crack breaks a whole element of width h
/// between its two flanks, so these get the length l − h/c₀. A flank that an edge cuts off is charged to the edge's
/// corners.
/// </summary>
/// <param name="numbers">The tensor that turns the flux of l into that of the shorter length; then for each corner its
/// area of edge times that length.</param>
internal readonly unsafe struct CrackCost(double* numbers)
{
    private const int FirstCorner = 6;

    // The flanks keep this share of l, in elements that are too large to hold a crack.
    private const double Shortest = 0.4;

    // An element's width per deviation of its corners. A box has 2, and a triangle 2.1. A crack across the mesh is
    // jagged and wider; these lie between, and were chosen on strips with elements of l/2.
    private const double OfBox = 2.1,
        OfSimplex = 2.25;

    // A flank on a plane of symmetry lies within so many l of it.
    private const double Flank = 1.9;

    // A field of under so many l has no room for a band. Missing flanks would only raise its strength.
    private const double LeastDepth = 2;

    public bool Exists
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => numbers is not null;
    }

    /// <summary>How many numbers it takes: whole vectors.</summary>
    public static int Size(PointModel material, int corners) =>
        material.Bounds?.Crack is null ? 0 : (FirstCorner + corners + 3) & ~3;

    public void Measure(Discretization model, int element)
    {
        var (mesh, crack) = (model.Mesh, model.MaterialOf(element).Bounds!.Crack!);
        int[] corners = [.. mesh.CornersOf(element)];
        var at = Array.ConvertAll(corners, node => Vector.From(mesh.PositionOf(node)));
        var centre = 1.0 / at.Length * at.Aggregate((sum, position) => sum + position);
        var widths = model.Problem.HasFineCores ? default : Widths(at, centre, mesh.Dimension);

        // Beside its image, the element on a plane of symmetry makes a core of twice its width.
        foreach (int axis in model.FieldEdges.MirrorsNear(centre, Flank * crack.Length))
        {
            var across = Tensor.Outer(Vector.Along(axis), Vector.Along(axis));
            widths += widths.Dot(across) * across;
        }

        var narrowing = Map(widths, width =>
            Math.Pow(Math.Max(1 - (width / (crack.Normalisation * crack.Length)), Shortest), 2)
        );
        *(Tensor*)numbers = narrowing;
        foreach (var facet in model.FieldEdges.Grips[element])
        {
            var area = facet.Area(mesh);
            int[] own = facet.Corners(mesh);
            double room = Math.Clamp((model.FieldEdges.DepthAlong(area.Unit) / crack.Length) - LeastDepth, 0, 1);
            double volume = room * crack.Length * Math.Sqrt(narrowing.Dot(Tensor.Outer(area, area))) / own.Length;
            foreach (int corner in own.Select(node => Array.IndexOf(corners, node)))
            {
                numbers[FirstCorner + corner] += volume * model.Domain.SectionAt(element, at[corner]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Narrow(ref VectorLanes flux)
    {
        ref var m = ref *(Tensor*)numbers;
        Lanes x = flux.X,
            y = flux.Y,
            z = flux.Z;
        flux.X = (m.Xx * x) + (m.Xy * y) + (m.Xz * z);
        flux.Y = (m.Xy * x) + (m.Yy * y) + (m.Yz * z);
        flux.Z = (m.Xz * x) + (m.Yz * y) + (m.Zz * z);
    }

    /// <summary>The volume of the missing flank that a corner stands for.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Missing(int corner) => numbers[FirstCorner + corner];

    /// <summary>The element's width along each direction, from the spread of its corners.</summary>
    private static Tensor Widths(Vector[] corners, Vector centre, int dimension)
    {
        var spread = corners.Aggregate(default(Tensor), (sum, at) => sum + Tensor.Outer(at - centre, at - centre));
        double perDeviation = corners.Length == dimension + 1 && dimension > 1 ? OfSimplex : OfBox;
        return Map(spread, squares => perDeviation * Math.Sqrt(Math.Max(squares, 0) / corners.Length));
    }

    private static Tensor Map(in Tensor tensor, Func<double, double> function)
    {
        var axes = new Principal(tensor);
        return (function(axes.First) * axes.FirstAxis)
            + (function(axes.Second) * axes.SecondAxis)
            + (function(axes.Third) * axes.ThirdAxis);
    }
}
