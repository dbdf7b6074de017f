using Ual.Engine.Elements;
using Ual.Engine.Materials;
using Ual.Engine.Meshes;
using Ual.Engine.Model;

namespace Ual.Engine.Assembly;

/// <summary>Finds the numbers of each element's <see cref="StrainOperator{TShape}"/>.</summary>
internal sealed class ElementGeometry<TShape>
    where TShape : struct, IShape
{
    private const int Width = TensorLanes.Count;

    private readonly ReferenceElement reference;
    private readonly QuadraturePoint[] rule;
    private readonly Domain domain;

    // At each point, of the modes and then of the nodes.
    private readonly double[][] values = new double[TShape.Points][],
        naturalGradients = new double[TShape.Points][];
    private readonly double[] atCentre = new double[StrainOperator<TShape>.Displacements];

    public ElementGeometry(ReferenceElement reference, QuadraturePoint[] rule, Domain domain)
    {
        (this.reference, this.rule, this.domain) = (reference, rule, domain);
        reference.Evaluate(reference.Centre(), new double[TShape.Nodes], atCentre);
        for (int point = 0; point < TShape.Points; point++)
        {
            double[] natural = rule[point].Position,
                own = values[point] = new double[TShape.Modes + TShape.Nodes];
            double[] gradients = naturalGradients[point] = new double[StrainOperator<TShape>.EndOfGradients - 1];
            reference.Evaluate(natural, own.AsSpan(TShape.Modes), gradients.AsSpan(ModeValues));
            reference.Linear.Evaluate(
                natural,
                new double[TShape.Corners],
                gradients.AsSpan(StrainOperator<TShape>.FirstCornerGradient - 1)
            );
            for (int i = 0; i < ModeValues; i++)
            {
                int mode = i / TShape.Dimension;
                double[] ahead = [.. natural],
                    behind = [.. natural];
                ahead[i % TShape.Dimension]++;
                behind[i % TShape.Dimension]--;
                gradients[i] = (reference.Mode(mode, ahead) - reference.Mode(mode, behind)) / 2;
                own[mode] = HasBubbles ? reference.Mode(mode, natural) : 0;
            }
        }
    }

    private static int Size => StrainOperator<TShape>.Size;

    private static int ModeValues => SolidElement<TShape>.ModeValues;

    private bool HasBubbles => reference.BubbleSides.Length > 0;

    /// <summary>Writes an element's geometry and, if it is sprung, ∫ |∇b − mean|² dV of each bubble b.</summary>
    public void Measure(int element, Enrichment enrichment, Span<double> geometry, Span<double> unevenness)
    {
        bool isProjected = (enrichment & Enrichment.Projected) != 0;
        var nodes = domain.Mesh.NodesOf(element);
        var coordinates = domain.Mesh.Gather(nodes, stackalloc double[atCentre.Length]);
        Span<double> all = stackalloc double[TShape.Points * Size];
        Span<Vector> positions = stackalloc Vector[TShape.Points];
        for (int point = 0; point < TShape.Points; point++)
        {
            var numbers = all.Slice(point * Size, Size);
            var gradients = numbers[1..StrainOperator<TShape>.EndOfGradients];
            var position = positions[point] =
                TShape.IsRing || isProjected ? domain.PositionAt(nodes, values[point].AsSpan(TShape.Modes)) : default;
            naturalGradients[point].CopyTo(gradients);
            var jacobian = new Jacobian(TShape.Dimension, coordinates, gradients[ModeValues..]);
            jacobian.ToSpatial(HasBubbles ? gradients : gradients[ModeValues..]);
            numbers[0] = domain.SectionAt(element, position) * rule[point].Weight * jacobian.Determinant;
            for (int i = 0; TShape.IsRing && i < values[point].Length; i++)
            {
                numbers[StrainOperator<TShape>.EndOfGradients + i] = values[point][i] / position.X;
            }
        }

        if (TShape.Modes > 0 && !HasBubbles)
        {
            MapFromCentre(new(TShape.Dimension, coordinates, atCentre), all);
        }
        else if (TShape.Modes > 0 && TShape.Dimension == 3)
        {
            MatchFaces(element, all);
        }

        unevenness.Clear();
        for (int i = 0; (enrichment & Enrichment.Sprung) != 0 && i < ModeValues; i++)
        {
            unevenness[i / TShape.Dimension] += Even(all, 1 + i);
        }

        Interleave(all, geometry);
        if (isProjected)
        {
            Span<double> dilatation = stackalloc double[TShape.Points * (ModeValues + atCentre.Length)];
            Project(all, positions, dilatation);
            Interleave(dilatation, geometry[SolidElement<TShape>.GeometrySize(Enrichment.None, 0)..]);
        }
    }

    /// <summary>
    /// Writes what each unknown of a free mode gives the modes. A bubble moves along its facet's normal.
    /// </summary>
    public void Free(int element, ReadOnlySpan<int> unknowns, Span<double> shares)
    {
        for (int i = 0; i < unknowns.Length; i++)
        {
            if (unknowns[i] < 0)
            {
                continue;
            }

            var own = shares[..SolidElement<TShape>.Lead][^ModeValues..];
            shares = shares[SolidElement<TShape>.Lead..];
            if (!HasBubbles)
            {
                own[i] = 1;
                continue;
            }

            // Two neighbours go round their facet in opposite senses, and so agree on this direction.
            var facet = MeshFacet.Of(domain.Mesh, element, reference.BubbleSides[i]);
            int[] nodes = facet.Nodes;
            int least = Array.IndexOf(nodes, nodes.Min()),
                count = nodes.Length;
            bool isOutward = count == 2 ? least == 0 : nodes[(least + 1) % count] < nodes[(least + count - 1) % count];
            ((isOutward ? 1 : -1) * facet.Area(domain.Mesh).Unit).CopyTo(
                own.Slice(i * TShape.Dimension, TShape.Dimension)
            );
        }
    }

    /// <summary>Puts each point's numbers into its lane.</summary>
    private static void Interleave(ReadOnlySpan<double> numbers, Span<double> lanes)
    {
        int size = numbers.Length / TShape.Points;
        for (int point = 0; point < TShape.Points; point++)
        {
            var lane = lanes[((point / Width * size * Width) + (point % Width))..];
            for (int i = 0; i < size; i++)
            {
                lane[i * Width] = numbers[(point * size) + i];
            }
        }
    }

    /// <summary>
    /// Taylor's modes, on which an even stress does no work, so that any element passes the patch test.
    /// </summary>
    private static void MapFromCentre(Jacobian centre, Span<double> all)
    {
        for (int point = 0; point < TShape.Points; point++)
        {
            var gradients = all.Slice((point * Size) + 1, ModeValues);
            centre.ToSpatial(gradients);
            double scale = VolumeOf(all) / TShape.Points / all[point * Size];
            foreach (ref double entry in gradients)
            {
                entry *= scale;
            }
        }
    }

    /// <summary>
    /// Gives all points the mean of one of their numbers, and returns the integral of the square of the change.
    /// </summary>
    private static double Even(Span<double> all, int place)
    {
        double mean = 0,
            squares = 0;
        for (int first = 0; first < all.Length; first += Size)
        {
            mean += all[first] * all[first + place] / VolumeOf(all);
        }

        for (int first = 0; first < all.Length; first += Size)
        {
            squares += all[first] * (all[first + place] - mean) * (all[first + place] - mean);
            all[first + place] = mean;
        }

        return squares;
    }

    private static double VolumeOf(ReadOnlySpan<double> all)
    {
        double volume = 0;
        for (int point = 0; point < TShape.Points; point++)
        {
            volume += all[point * Size];
        }

        return volume;
    }

    /// <summary>The same for bubbles, whose mean gradient the rule misses in a warped wedge.</summary>
    private void MatchFaces(int element, Span<double> all)
    {
        for (int mode = 0; mode < TShape.Modes; mode++)
        {
            var missing = MeshFacet.Of(domain.Mesh, element, reference.BubbleSides[mode]).Area(domain.Mesh);
            for (int point = 0; point < TShape.Points; point++)
            {
                missing -= all[point * Size] * Vector.From(all.Slice((point * Size) + 1 + (3 * mode), 3));
            }

            for (int point = 0; point < TShape.Points; point++)
            {
                var gradient = all.Slice((point * Size) + 1 + (3 * mode), 3);
                (Vector.From(gradient) + (1 / VolumeOf(all) * missing)).CopyTo(gradient);
            }
        }
    }

    /// <summary>Writes, point by point, what turns each displacement's change of volume into its projection.</summary>
    private void Project(ReadOnlySpan<double> all, ReadOnlySpan<Vector> positions, Span<double> dilatation)
    {
        int count = dilatation.Length / TShape.Points;
        double[] volumes = new double[TShape.Points],
            changes = new double[TShape.Points];
        double[][] functions = new double[HasBubbles ? 1 : 1 + TShape.Dimension][];
        for (int index = 0; index < functions.Length; index++)
        {
            functions[index] = new double[TShape.Points];
            for (int point = 0; point < TShape.Points; point++)
            {
                volumes[point] = all[point * Size];
                functions[index][point] = index == 0 ? 1 : (positions[point] - positions[0])[index - 1];
            }

            Projection.RemoveFrom(functions[index], functions.AsSpan(0, index), volumes);
        }

        for (int i = 0; i < count; i++)
        {
            for (int point = 0; point < TShape.Points; point++)
            {
                var numbers = all.Slice(point * Size, Size);
                changes[point] =
                    numbers[1 + i]
                    + (TShape.IsRing && i % 2 == 0 ? numbers[StrainOperator<TShape>.EndOfGradients + (i / 2)] : 0);
            }

            Projection.RemoveFrom(changes, functions, volumes);
            for (int point = 0; point < TShape.Points; point++)
            {
                dilatation[(point * count) + i] = -changes[point] / StrainOperator<TShape>.Normals;
            }
        }
    }
}
