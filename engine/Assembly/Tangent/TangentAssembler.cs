using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
using Ual.Engine.Meshes;
using Ual.Engine.Sparse;

namespace Ual.Engine.Assembly;

/// <summary>
/// The Jacobian of the solved unknowns. Element matrices are kept, and only those that changed are computed again.
/// Each row sums its elements in a fixed order, so neither that nor threads change the result.
/// </summary>
internal sealed class TangentAssembler
{
    private const int FewestRowsToShare = 4096,
        PrefetchedRows = 12;

    private readonly Discretization model;
    private readonly Coupling coupling;
    private readonly Incidence incidence;
    private readonly MaterialPoints points;
    private readonly int[] firstEntry,
        slots,
        boundary;
    private readonly double[] matrices;
    private readonly bool[] wasLinear,
        staleRows,
        summedRows;
    private readonly Sweep elements,
        rows;
    private double[] unknowns = [];
    private double softening;
    private ActiveZone? assembledIn;

    public TangentAssembler(
        Discretization model,
        Coupling coupling,
        SparsePattern pattern,
        MaterialPoints points,
        bool[] summedRows,
        Workers workers
    )
    {
        this.summedRows = summedRows;
        (this.model, this.coupling, incidence, this.points, Pattern) = (
            model,
            coupling,
            coupling.Incidence,
            points,
            pattern
        );
        firstEntry = new int[model.ElementCount + 1];
        var atBoundary = new List<int>();
        for (int element = 0; element < model.ElementCount; element++)
        {
            var own = coupling.UnknownsOf(element);
            firstEntry[element + 1] = checked(firstEntry[element] + (own.Length * own.Length));
            if (own.ContainsAnyInRange(pattern.Size, int.MaxValue))
            {
                atBoundary.Add(element);
            }
        }

        boundary = [.. atBoundary];
        matrices = HugePages.Uninitialized<double>(firstEntry[^1]);
        slots = HugePages.Uninitialized<int>(firstEntry[^1]);
        wasLinear = new bool[model.ElementCount];
        staleRows = new bool[model.Dofs.Count];
        Values = HugePages.Zeros<double>(pattern.Columns.Length);
        Sweep.InShares(workers, pattern.Size, FewestRowsToShare, FindSlots);
        elements = new Sweep(workers, 64, UpdateElements);
        rows = new Sweep(workers, 512, SumRows);
    }

    public SparsePattern Pattern { get; }

    public double[] Values { get; }

    /// <summary>Where elements with a nonlocal strain are linearised anew; everywhere without one.</summary>
    public ActiveZone? Zone { get; set; }

    /// <summary>
    /// What is added to the diagonal of each unknown of a phase field, unless it is held. Set it before the first
    /// assembly.
    /// </summary>
    public double[] Damping { get; set; } = [];

    /// <summary>Assembles at the points' trial state, which must belong to <paramref name="state"/>.</summary>
    public void Assemble(double[] state, double softeningShare)
    {
        (unknowns, softening) = (state, softeningShare);
        elements.Over(model.ElementCount);
        rows.Over(Pattern.Size);
        assembledIn = Zone;
    }

    /// <summary>
    /// The Jacobian of all unknowns times a vector, over the elements that hold a prescribed one. That is the whole
    /// product in the prescribed rows, and in every row if the vector moves only prescribed unknowns.
    /// </summary>
    public void MultiplyAtBoundary(double[] vector, Span<double> product)
    {
        product.Clear();
        foreach (int element in boundary)
        {
            AddProduct(coupling.UnknownsOf(element), matrices.AsSpan(firstEntry[element]), vector, product);
        }
    }

    /// <summary>Adds the product of one element's matrix.</summary>
    public static void AddProduct(
        ReadOnlySpan<int> unknowns,
        ReadOnlySpan<double> matrix,
        double[] vector,
        Span<double> product
    )
    {
        int entry = 0;
        foreach (int row in unknowns)
        {
            double sum = 0;
            foreach (int column in unknowns)
            {
                sum += matrix[entry++] * vector[column];
            }

            product[row] += sum;
        }
    }

    private int RowEntry(int element, int place, int count) =>
        firstEntry[element] + ((place - coupling.FirstUnknown[element]) * count);

    private void FindSlots(int from, int to)
    {
        int[] slotOf = new int[model.Dofs.Count];
        Array.Fill(slotOf, -1);
        for (int row = from; row < to; row++)
        {
            for (int slot = Pattern.RowStarts[row]; slot < Pattern.RowStarts[row + 1]; slot++)
            {
                slotOf[Pattern.Columns[slot]] = slot;
            }

            for (int i = incidence.Starts[row]; i < incidence.Starts[row + 1]; i++)
            {
                var own = coupling.UnknownsOf(incidence.Elements[i]);
                int entry = RowEntry(incidence.Elements[i], incidence.Places[i], own.Length);
                foreach (int column in own)
                {
                    slots[entry++] = slotOf[column];
                }
            }
        }
    }

    private void UpdateElements(int from, int to)
    {
        for (int element = from; element < to; element++)
        {
            var block = model.BlockOf(element);
            bool hasField =
                model.Bounds is null && element < model.Mesh.ElementCount && model.MaterialOf(element).HasField;
            bool isLinear = !(hasField && (Zone is null || Zone.Elements[element])) && block.IsLinear(element, points);
            bool isKept =
                isLinear
                && wasLinear[element]
                && !points.IsRevised[element]
                && (!hasField || ReferenceEquals(Zone, assembledIn));
            if (!isKept)
            {
                (wasLinear[element], points.IsRevised[element]) = (isLinear, false);
                double[] at = hasField && isLinear ? Zone!.FrozenAt : unknowns;
                coupling.Tangent(
                    element,
                    at,
                    points,
                    softening,
                    matrices.AsSpan(firstEntry[element]..firstEntry[element + 1])
                );
                foreach (int row in coupling.UnknownsOf(element))
                {
                    staleRows[row] = true;
                }
            }
        }
    }

    private void SumRows(int from, int to)
    {
        double[] values = Values;
        int[] firstUnknown = coupling.FirstUnknown;
        for (int row = from; row < to; row++)
        {
            if (!staleRows[row])
            {
                continue;
            }

            (staleRows[row], summedRows[row]) = (false, true);
            values.AsSpan(Pattern.RowStarts[row]..Pattern.RowStarts[row + 1]).Clear();
            if (points.HeldBy[row] > 0)
            {
                values[Pattern.RowStarts[row] + Pattern.Row(row).BinarySearch(row)] = points.HeldBy[row];
                continue;
            }

            for (int i = incidence.Starts[row]; i < incidence.Starts[row + 1]; i++)
            {
                Prefetch(Math.Min(i + PrefetchedRows, incidence.Elements.Length - 1));
                int element = incidence.Elements[i],
                    count = firstUnknown[element + 1] - firstUnknown[element];
                int entry = RowEntry(element, incidence.Places[i], count);
                var targets = slots.AsSpan(entry, count);
                var entries = matrices.AsSpan(entry, count);
                for (int column = 0; column < targets.Length; column++)
                {
                    if (targets[column] >= 0)
                    {
                        values[targets[column]] += entries[column];
                    }
                }
            }

            if (model.Bounds is not null)
            {
                Bound(row, values.AsSpan(Pattern.RowStarts[row]..Pattern.RowStarts[row + 1]));
            }
        }
    }

    // In an unstructured mesh the elements of one row lie far apart in memory.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private unsafe void Prefetch(int incident)
    {
        if (Sse.IsSupported)
        {
            int element = incidence.Elements[incident],
                count = coupling.FirstUnknown[element + 1] - coupling.FirstUnknown[element];
            int first = RowEntry(element, incidence.Places[incident], count),
                last = first + count - 1;
            Sse.Prefetch0(Unsafe.AsPointer(ref matrices[first]));
            Sse.Prefetch0(Unsafe.AsPointer(ref matrices[first + (count / 2)]));
            Sse.Prefetch0(Unsafe.AsPointer(ref matrices[last]));
            Sse.Prefetch0(Unsafe.AsPointer(ref slots[last]));
        }
    }

    // The columns of held nodes would draw the pivots off the diagonal.
    private void Bound(int row, Span<double> values)
    {
        var columns = Pattern.Row(row);
        double[] heldBy = points.HeldBy;
        for (int slot = 0; slot < columns.Length; slot++)
        {
            if (heldBy[columns[slot]] > 0)
            {
                values[slot] = 0;
            }
        }

        if (Damping.Length > 0 && Damping[row] != 0)
        {
            values[columns.BinarySearch(row)] += Damping[row];
        }
    }
}
