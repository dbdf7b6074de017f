namespace Ual.Engine.Model;

/// <summary>A function to sample, with some numbers at each point of a unit interval, square or cube.</summary>
/// <param name="Dimension">That of the cube.</param>
/// <param name="Size">The length, area or volume that it stands for.</param>
/// <param name="At">The function.</param>
internal sealed record Sampling(int Dimension, double Size, Func<double[], double[]> At);

/// <summary>
/// Functions as data. Each one's cube is halved, along one axis at a time, until it is multilinear in each box.
/// </summary>
/// <param name="Splits">For each box, before its halves: 0 if it is whole, and otherwise 1 more than the axis that
/// halves it.</param>
/// <param name="Values">The numbers at each corner of each whole box.</param>
internal sealed record Sampled(int[] Splits, double[] Values)
{
    private const int MostSplits = 8192;

    // Samples keep this far inside their cube, since a function may jump on its sides.
    private const double Inset = 1e-7;

    /// <summary>The mean error that is left, as a share of the functions' mean size.</summary>
    public double Unseen { get; init; }

    /// <param name="parts">The functions.</param>
    /// <param name="tolerance">The mean error to leave.</param>
    /// <param name="isLocal">Whether an error counts against the value where it is, as that of a stiffness
    /// must.</param>
    public static Sampled Of(IReadOnlyList<Sampling> parts, double tolerance, bool isLocal)
    {
        Box[] roots =
        [
            .. parts.Select(part => new Box(
                part,
                new double[part.Dimension],
                [.. Enumerable.Repeat(1.0, part.Dimension)]
            )),
        ];
        double whole = parts.Sum(part => part.Size),
            left = 0;
        double[] scales =
        [
            .. Enumerable
                .Range(0, roots[0].Lattice[0].Length)
                .Select(number => roots.Sum(box => box.Size * box.Means()[number]) / whole),
        ];
        var queue = new PriorityQueue<(Box Box, int Axis), double>();
        void Judge(Box box)
        {
            var (error, axis) = Enumerable
                .Range(0, box.Part.Dimension)
                .Max(along => (box.BendAlong(along, isLocal ? box.Means() : scales), along));
            queue.Enqueue((box, axis), -error * box.Size / whole);
            left += error * box.Size / whole;
        }

        Array.ForEach(roots, Judge);
        for (
            int splits = 0;
            splits < MostSplits && left > tolerance && queue.TryDequeue(out var worst, out double negated);
            splits++
        )
        {
            left += negated;
            Array.ForEach(worst.Box.Split(worst.Axis), Judge);
        }

        Box[] all = [.. roots.SelectMany(root => root.WithHalves())];
        return new(
            Array.ConvertAll(all, box => box.Axis + 1),
            [.. all.Where(box => box.Axis < 0).SelectMany(box => box.Corners())]
        )
        {
            Unseen = Math.Max(left, 0),
        };
    }

    /// <summary>The points of a cube at which it is sampled first.</summary>
    public static double[][] LatticeOf(int dimension)
    {
        int count = PointsAlong(dimension);
        double Along(int index, int axis) => index / (int)Math.Pow(count, axis) % count / (count - 1.0);
        return
        [
            .. Enumerable
                .Range(0, (int)Math.Pow(count, dimension))
                .Select(index => Enumerable.Range(0, dimension).Select(axis => Along(index, axis)).ToArray()),
        ];
    }

    public static double[] Inside(double[] point) => Array.ConvertAll(point, at => Math.Clamp(at, Inset, 1 - Inset));

    /// <summary>
    /// The functions, given the dimension of each and how many numbers they have; none if that does not fit.
    /// </summary>
    public Func<double[], double[]>[]? Functions(IEnumerable<int> dimensions, int numbers)
    {
        int next = 0,
            used = 0;
        bool fits = true;
        Func<double[], double[]> Read(int dimension, int depth)
        {
            fits &= next < Splits.Length && Splits[next] <= dimension && depth < 1000;
            if ((fits ? Splits[next++] - 1 : -1) is >= 0 and int axis)
            {
                var (low, high) = (Read(dimension, depth + 1), Read(dimension, depth + 1));
                return at =>
                    (at[axis] < 0.5 ? low : high)([
                        .. at.Select((own, i) => i == axis ? (2 * own) - (own < 0.5 ? 0 : 1) : own),
                    ]);
            }

            int first = used;
            used += numbers << dimension;
            return at => [.. Enumerable.Range(first, numbers).Select(place => Blend(at, at.Length, place, numbers))];
        }

        Func<double[], double[]>[] functions = [.. dimensions.Select(dimension => Read(dimension, 0))];
        return fits && next == Splits.Length && used == Values.Length ? functions : null;
    }

    private static int PointsAlong(int dimension) => dimension < 3 ? 5 : 3;

    // Written as a difference, it gives a constant exactly.
    private double Blend(double[] at, int axes, int place, int numbers)
    {
        double low = axes == 0 ? Values[place] : Blend(at, axes - 1, place, numbers);
        return axes == 0
            ? low
            : low + (at[axes - 1] * (Blend(at, axes - 1, place + (numbers << (axes - 1)), numbers) - low));
    }

    private sealed class Box(Sampling part, double[] low, double[] high)
    {
        private Box[] halves = [];

        public Sampling Part => part;

        public int Axis { get; private set; } = -1;

        public double Size => low.Zip(high, (from, to) => to - from).Aggregate(part.Size, (size, side) => size * side);

        public double[][] Lattice { get; } =
            Array.ConvertAll(LatticeOf(part.Dimension), point =>
                Array.ConvertAll(
                    part.At(Inside([.. point.Select((at, axis) => double.Lerp(low[axis], high[axis], at))])),
                    value => double.IsFinite(value) ? value : 0
                )
            );

        public double[] Means() => [.. Lattice[0].Select((_, number) => Lattice.Average(at => Math.Abs(at[number])))];

        /// <summary>How far its samples lie from straight lines along an axis, in the mean.</summary>
        public double BendAlong(int axis, double[] scales)
        {
            int count = PointsAlong(part.Dimension),
                stride = (int)Math.Pow(count, axis);
            return Lattice
                .Select(
                    (values, index) =>
                    {
                        int step = index / stride % count;
                        double[] first = Lattice[index - (step * stride)],
                            last = Lattice[index + ((count - 1 - step) * stride)];
                        return values
                            .Select(
                                (value, i) =>
                                    scales[i] > 0
                                        ? Math.Abs(value - double.Lerp(first[i], last[i], step / (count - 1.0)))
                                            / scales[i]
                                        : 0
                            )
                            .Max();
                    }
                )
                .Average();
        }

        public Box[] Split(int axis)
        {
            double[] below = [.. high],
                above = [.. low];
            below[axis] = above[axis] = (low[axis] + high[axis]) / 2;
            Axis = axis;
            return halves = [new(part, low, below), new(part, above, high)];
        }

        public IEnumerable<Box> WithHalves() => halves.SelectMany(half => half.WithHalves()).Prepend(this);

        public IEnumerable<double> Corners() =>
            LatticeOf(part.Dimension)
                .Zip(Lattice)
                .Where(sample => Array.TrueForAll(sample.First, at => at is 0 or 1))
                .SelectMany(sample => sample.Second);
    }
}
