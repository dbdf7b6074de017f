using Ual.Engine.Assembly;
using static System.FormattableString;

namespace Ual.Engine.Continuation;

/// <summary>Puts into plain words how a run ended and how far to trust it.</summary>
internal static class Diagnosis
{
    private const double TrustedEnergyError = 0.03;

    public static string Message(StopReason reason, PathPoint last, Solver solver)
    {
        string place = Invariant($"load factor {last.LoadFactor:G6}") + (last.Stage > 0 ? $" of stage {last.Stage}" : "");
        string advice = solver is AutoSolver ? "" : " The default solver, auto, may get further.";
        return reason switch
        {
            StopReason.LoadFactor => $"Reached {place}.",
            StopReason.Displacement => Invariant($"Reached displacement {last.Displacement:G6}."),
            StopReason.ForceShare => $"The force fell below the given share of its peak, at {place}.",
            StopReason.Monitor => $"A monitor reached its value, at {place}.",
            StopReason.Broken => $"The specimen has broken right through, at {place}.",
            StopReason.StepLimit => Invariant($"Stopped at the limit of {last.Increment} increments, at {place}."),
            StopReason.TimeLimit => $"Ran out of time at {place}.",
            StopReason.NoConvergence => $"No step converged from {place}, however short.{advice}",
            StopReason.ElasticUnloading => $"From {place}, steps only unloaded elastically instead of following the path.{advice}",
            StopReason.Stalled => $"The steps became too short to get anywhere, at {place}.{advice}",
            StopReason.Overloaded => "The specimen broke under its fixed loads, before the scaled ones began.",
            _ => $"Interrupted at {place}.",
        };
    }

    public static List<string> Warnings(PathFollower follower)
    {
        var warnings = new List<string>();
        if (follower.Audit.Error > TrustedEnergyError)
        {
            warnings.Add(Invariant($"The energy does not balance: {100 * follower.Audit.Error:0.#} % of the work is unaccounted for. ")
                + "The steps were too long or jumped over a snap-back; use the auto solver with a tighter accuracy.");
        }

        if (follower.Jumps > 0)
        {
            warnings.Add(Invariant($"{follower.Jumps} of the steps jumped to a nearby equilibrium state instead of converging on the path. ")
                + $"The path marks them as '{GrowthStep.JumpName}'.");
        }

        if (follower.UnstableSteps > 0)
        {
            warnings.Add($"unstable {follower.UnstableSteps}");
        }

        if (follower.IsPreloading && follower.End is not (null or StopReason.Overloaded))
        {
            warnings.Add("The run ended before the fixed loads were applied in full; the specimen may be unable to carry them.");
        }

        warnings.AddRange(MeshWarnings.For(follower.Current.Model, follower.Current.State.Materials));
        if (follower.Stage.ForceControl is { ChangesProblem: true })
        {
            warnings.Add("FAL replaced the prescribed displacements by forces in a fixed ratio, which after the onset of damage is a different problem.");
        }

        return warnings;
    }
}
