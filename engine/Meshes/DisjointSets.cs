namespace Ual.Engine.Meshes;

/// <summary>Groups of indices, each led by its smallest.</summary>
internal sealed class DisjointSets
{
    private readonly int[] parents;

    public DisjointSets(int count)
    {
        parents = new int[count];
        for (int index = 0; index < count; index++)
        {
            parents[index] = index;
        }
    }

    public int Leader(int index)
    {
        while (parents[index] != index)
        {
            index = parents[index] = parents[parents[index]];
        }

        return index;
    }

    public void Join(int first, int second)
    {
        (first, second) = (Leader(first), Leader(second));
        parents[Math.Max(first, second)] = Math.Min(first, second);
    }

    /// <summary>The leader of every index.</summary>
    public int[] Leaders()
    {
        for (int index = 0; index < parents.Length; index++)
        {
            parents[index] = parents[parents[index]];
        }

        return parents;
    }
}
