namespace Ual.Engine.Sparse;

/// <summary>Independent pieces of work for <see cref="Workers"/>.</summary>
internal interface IParallelWork
{
    /// <summary>Does one piece. The worker's number selects scratch memory and must not affect the result.</summary>
    void Run(int index, int worker);
}
