using Ual.Engine.Sparse;

namespace Ual.Engine.Assembly;

/// <summary>Which entries of the solved unknowns' Jacobian can be nonzero.</summary>
internal static class TangentPattern
{
    public static SparsePattern Of(Coupling coupling, int size)
    {
        var incidence = coupling.Incidence;
        int length = 0;
        int[] starts = new int[size + 1],
            seenIn = new int[size],
            columns = HugePages.Uninitialized<int>((32 * size) + 64);
        for (int row = 0; row < size; row++)
        {
            foreach (int element in incidence.ElementsOf(row))
            {
                var unknowns = coupling.UnknownsOf(element);
                if (length + unknowns.Length > columns.Length)
                {
                    Array.Resize(ref columns, checked(2 * columns.Length));
                }

                foreach (int column in unknowns)
                {
                    if (column < size && seenIn[column] != row + 1)
                    {
                        seenIn[column] = row + 1;
                        columns[length++] = column;
                    }
                }
            }

            columns.AsSpan(starts[row]..length).Sort();
            starts[row + 1] = length;

            // The other unknowns of a node lie in the same elements, and so have the same row.
            while (row + 1 < size && incidence.ElementsOf(row + 1).SequenceEqual(incidence.ElementsOf(row)))
            {
                int count = length - starts[row];
                if (length + count > columns.Length)
                {
                    Array.Resize(ref columns, checked(2 * columns.Length));
                }

                Array.Copy(columns, starts[row], columns, length, count);
                starts[++row + 1] = length += count;
            }
        }

        int[] used = HugePages.Uninitialized<int>(length);
        columns.AsSpan(0, length).CopyTo(used);
        return new SparsePattern(starts, used);
    }
}
