using Ual.Engine.Assembly;
using Ual.Engine.Materials;
using static System.FormattableString;

namespace Ual.Engine.Continuation;

/// <summary>Puts into plain words how a run ended and how far to trust it.</summary>
internal static class Diagnosis
{
    private const double TrustedEnergyError = 0.03;

    public static string Message(StopReason reason, PathPoint last, Solver solver)
    {
        string place = Invariant($"load factor {last.LoadFactor:G6}");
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

    public static List<string> Warnings(PathFollower follower, Discretization model)
    {
        var warnings = new List<string>();
        if (follower.Audit.Error > TrustedEnergyError)
        {
            warnings.Add(Invariant($"The energy does not balance: {100 * follower.Audit.Error:0.#} % of the work is unaccounted for. ")
                + "The steps were too long or jumped over a snap-back; use the auto solver with a tighter accuracy.");
        }

        if (follower.Rescues > 0)
        {
            warnings.Add(Invariant($"{follower.Rescues} of the steps jumped to a nearby equilibrium state instead of converging on the path. ")
                + $"The path marks them as '{HistoryStep.RescueName}'.");
        }

        if (follower.IsPreloading && follower.End is not (null or StopReason.Overloaded))
        {
            warnings.Add("The run ended before the fixed loads were applied in full; the specimen may be unable to carry them.");
        }

        AddMeshWarnings(model, follower.Current, warnings);
        return warnings;
    }

    private static void AddMeshWarnings(Discretization model, PathState last, List<string> warnings)
    {
        var (mesh, history) = (model.Mesh, last.State.History);
        bool local = false;
        (int Element, double Size, double Length) coarsest = (-1, 1, 1);
        for (int element = 0; element < mesh.ElementCount; element++)
        {
            var material = model.MaterialOf(element);
            double largest = 0;
            for (int point = model.FirstPoint[element]; point < model.FirstPoint[element + 1]; point++)
            {
                largest = Math.Max(largest, history.Largest[point]);
            }

            double damage = largest > material.Onset ? material.Damage(largest, history.BandWidthOf(element)).Damage : 0;
            local |= damage > 0 && material is { Gradient: null, Law: not CrackBandLaw };
            if (material.Gradient is { } gradient && damage > 0.9 * last.Point.MaxDamage)
            {
                double size = CrackBand.Diameter(mesh, element) / Math.Sqrt(mesh.Dimension);
                coarsest = size / gradient.Length > coarsest.Size / coarsest.Length ? (element, size, gradient.Length) : coarsest;
            }
        }

        if (local)
        {
            warnings.Add("Local damage: after the peak the result depends on the mesh. Use a gradient length or a crack-band law for one that does not.");
        }

        if (coarsest.Element >= 0)
        {
            warnings.Add(Invariant($"The elements in the crack are too large for lc = {coarsest.Length:G4}: element {mesh.IdOf(coarsest.Element)} ")
                + Invariant($"measures {coarsest.Size:G3}. Refine them to half of lc or less."));
        }
    }
}
