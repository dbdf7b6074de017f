namespace Ual.Engine.Sparse;

/// <summary>Redoes the jobs whose fronts or descendants have changed, stage by stage.</summary>
internal sealed class Factorization : IParallelWork
{
    // Less work than this is over before another thread could join in.
    private const double SmallestSharedFlops = 200_000;

    private readonly Front[] fronts;
    private readonly Schedule schedule;
    private readonly Workers workers;
    private readonly ScaledMatrix matrix;
    private readonly IElimination[] eliminations;
    private readonly Pivoting[] outcomes;
    private readonly int[] pending;

    public Factorization(
        Front[] fronts,
        Schedule schedule,
        Workers workers,
        ScaledMatrix matrix,
        IElimination[] eliminations
    )
    {
        (this.fronts, this.schedule, this.workers) = (fronts, schedule, workers);
        (this.matrix, this.eliminations) = (matrix, eliminations);
        outcomes = new Pivoting[schedule.Jobs.Length];
        pending = new int[schedule.Jobs.Length];
        Changed = new bool[fronts.Length];
        Changed.AsSpan().Fill(true);
    }

    /// <summary>The fronts whose matrix entries have changed since they were last eliminated.</summary>
    public bool[] Changed { get; }

    /// <summary>Brings the factors up to date. Returns the outcome for the whole matrix, and the work done.</summary>
    public (Pivoting Outcome, double Flops) Refresh()
    {
        double flops = 0;
        for (int stage = 0; stage < schedule.Stages; stage++)
        {
            flops += RunStage(schedule.StageStarts[stage], schedule.StageStarts[stage + 1]);
        }

        Array.Clear(Changed);
        var outcome = Pivoting.Harmless;
        foreach (var part in outcomes)
        {
            outcome = outcome.And(part);
        }

        return (outcome, flops);
    }

    void IParallelWork.Run(int index, int worker) => RunJob(pending[index], worker, null);

    private double RunStage(int start, int end)
    {
        double flops = FindPending(start, end, out int count),
            left = flops;
        int independent = 0;
        for (int index = 0; index < count; index++)
        {
            var job = schedule.Jobs[pending[index]];
            if (flops < SmallestSharedFlops || NeedsTeam(job, left))
            {
                RunJob(pending[index], 0, workers.Count > 1 ? workers : null);
                left -= job.Flops;
            }
            else
            {
                pending[independent++] = pending[index];
            }
        }

        workers.For(independent, this);
        return flops;
    }

    // Sharing a front moves it between caches, so it pays only where one worker would keep the others waiting.
    private bool NeedsTeam(Schedule.Job job, double flopsOfStage) =>
        job.Flops * workers.Count > 1.4 * flopsOfStage
        || (!job.IsSubtree && fronts[job.Last].Size > Schedule.LargestPrivateFront);

    private double FindPending(int start, int end, out int count)
    {
        double flops = 0;
        count = 0;
        for (int index = start; index < end; index++)
        {
            var job = schedule.Jobs[index];
            if (Changed.AsSpan(job.First, job.Last + 1 - job.First).Contains(true))
            {
                pending[count++] = index;
                flops += job.Flops;
                if (fronts[job.Last].Parent is var parent and not FrontTree.None)
                {
                    Changed[parent] = true;
                }
            }
        }

        return flops;
    }

    private void RunJob(int index, int worker, Workers? team)
    {
        var outcome = Pivoting.Harmless;
        for (int front = schedule.Jobs[index].First; front <= schedule.Jobs[index].Last; front++)
        {
            outcome = outcome.And(eliminations[worker].Eliminate(front, matrix, team));
        }

        outcomes[index] = outcome;
    }
}
