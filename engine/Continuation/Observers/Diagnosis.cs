using Ual.Engine.Assembly;
using Ual.Engine.Materials;
using static System.FormattableString;

namespace Ual.Engine.Continuation;

/// <summary>Puts into plain words how a run ended and how far to trust it.</summary>
internal static class Diagnosis
{
    private const double TrustedEnergyError = 0.03;

    // Under the load that opened them, cracks are nipped only at a hinge or a corner, which hardly shows in the force.
    // Under another load, the share of the energy that they fail to store is about the error of the stiffness.
    private const double HarmlessShutShare = 1,
        HarmlessShutShareReversed = 0.05;

    // A dent under a load takes less of the dissipation than this, and leaves the peak to the crack.
    private const double HarmlessCrushedShare = 0.3;

    // A force that comes back to its largest does so only to the solver's tolerance.
    private const double AtLargest = 1 - 1e-6;

    public static string Message(StopReason reason, PathPoint last, Solver solver)
    {
        string place =
            Invariant($"load factor {last.LoadFactor:G6}") + (last.Stage > 0 ? $" of stage {last.Stage}" : "");
        string advice = solver is AutoSolver ? "" : " The default solver, auto, may get further.";
        return reason switch
        {
            StopReason.LoadFactor => $"Reached {place}.",
            StopReason.Displacement => Invariant($"Reached displacement {last.Displacement:G6}."),
            StopReason.ForceShare => $"The force fell to the given share of its peak, at {place}.",
            StopReason.Monitor => $"A monitor reached its value, at {place}.",
            StopReason.Dissipation => Invariant($"Dissipated {last.Dissipation:G6}, at {place}."),
            StopReason.Broken when last.MaxDamage == 0 => $"The specimen flows at its limit load, at {place}.",
            StopReason.Broken => $"The specimen has broken right through, at {place}.",
            StopReason.StepLimit => Invariant($"Stopped at the limit of {last.Increment} increments, at {place}."),
            StopReason.TimeLimit => $"Ran out of time at {place}.",
            StopReason.NoConvergence => $"No step converged from {place}, however short.{advice}",
            StopReason.ElasticUnloading =>
                $"From {place}, steps only unloaded elastically instead of following the path.{advice}",
            StopReason.Stalled => $"The steps became too short to get anywhere, at {place}.{advice}",
            StopReason.Overloaded => $"The specimen can no longer carry its held loads, at {place}.",
            _ => $"Interrupted at {place}.",
        };
    }

    public static List<Warning> Findings(PathFollower follower) =>
        [
            .. OfSolver(follower),
            .. OfEnd(follower),
            .. OfMaterials(follower.Symptoms.Damage),
            .. MeshWarnings.For(
                follower.Current.Model,
                follower.Current.State.Unknowns,
                follower.Current.State.Materials,
                follower.Symptoms.Damage.Openings
            ),
        ];

    private static IEnumerable<Warning> OfSolver(PathFollower follower)
    {
        if (follower.Audit.Error > TrustedEnergyError)
        {
            string cure = follower.Stage.Stepper switch
            {
                AutoStepper => "The steps were too long; give the solver a smaller `accuracy`.",
                ArcLengthStepper =>
                    "The steps were too long; give the solver a smaller `maxArcLength`, or use the default solver, "
                        + "auto.",
                _ => "The steps were too long or jumped over a snap-back; give the solver a smaller `maxStep`, or use "
                    + "the default solver, auto, which follows snap-backs.",
            };
            yield return new(
                "energy_imbalance",
                Invariant(
                    $"The energy does not balance: {100 * follower.Audit.Error:0.#} % of the work is unaccounted "
                ) + Invariant($"for. {cure}")
            );
        }

        if (follower.Jumps > 0)
        {
            yield return new(
                "jumped",
                Invariant(
                    $"{follower.Jumps} of the steps jumped to a nearby equilibrium state instead of converging on "
                )
                    + "the path. "
                    + $"The path marks them as '{StepKind.Jump.Word()}'. Check the result with a smaller `accuracy`."
                    + (
                        HasBearingCracks(follower)
                            ? " Where a jump needed it, broken material has kept 0.01 % of its stiffness since."
                            : ""
                    )
            );
        }

        if (follower.UnstableSteps > 0)
        {
            yield return new(
                "unstable_branch",
                Invariant(
                    $"{follower.UnstableSteps} of the steps stayed on an unstable branch, as no stable one was found. "
                )
                    + "A real specimen would crack in fewer places and may dissipate less. "
                    + "Weaken the place that should crack, or try a smaller `accuracy`."
            );
        }

        if (follower.Stage.ForceControl is { ChangesProblem: true })
        {
            yield return new(
                "fal_changes_problem",
                "FAL replaced the prescribed displacements by forces in a fixed ratio, which after the onset of "
                    + "damage is a different problem. "
                    + "Any other solver keeps them."
            );
        }
    }

    private static IEnumerable<Warning> OfEnd(PathFollower follower)
    {
        if (follower.End == StopReason.Overloaded)
        {
            yield break;
        }

        var (last, problem) = (follower.Current.Point, follower.Current.Model.Problem);
        if (follower.IsPreloading && follower.End is not null)
        {
            yield return new(
                "held_load_not_reached",
                "The run ended before the held loads were applied in full; the specimen may be unable to carry them. "
                    + "Scale them instead, to find how much it carries."
            );
        }

        bool isAtLargest = Math.Abs(last.Force) > AtLargest * Math.Abs(follower.PeakForce);
        if (
            isAtLargest
            && HasBearingCracks(follower)
            && follower.Events.Events.Any(found => found.Kind == PathEventKind.Peak && found.Point.Stage == last.Stage)
        )
        {
            yield return new(
                "broken_material_bears",
                "The force rose again past its peak, because a split of the energy lets broken material bear "
                    + "compression without limit. "
                    + "So peak_force is not the specimen's strength: "
                    + "take the first peak, end the run sooner, or add `hybrid`."
            );
            yield break;
        }

        // Nobody expects a peak of a specimen that cannot soften.
        bool canPeak =
            problem.ElementMaterials.Any(material => problem.Materials[material].Softening is not null)
            || problem.Joints.Any(joint => joint.Law.Opening is not null);
        bool isLoaded = follower.Audit.HasWorked && !follower.IsPreloading;
        if (canPeak && isLoaded && follower.Symptoms.IsSloping && isAtLargest)
        {
            yield return new(
                "no_peak",
                "The force was still rising at the end, so peak_force is only the last force, not the specimen's "
                    + "strength. "
                    + "Take the run further, by a larger load or a later stop."
            );
        }
    }

    private static bool HasBearingCracks(PathFollower follower) =>
        follower.Stage.Equations is { MaxDamage: > StateKeeper.NearlyBroken, Model.Problem: var problem }
        && problem.Materials.Any(material => material.Behaviour is PhaseField field && !field.DegradesAll(material));

    private static IEnumerable<Warning> OfMaterials(DamageRecord damage)
    {
        if (damage.ShutShare > HarmlessShutShare || damage.ShutShareReversed > HarmlessShutShareReversed)
        {
            yield return new(
                "crack_pressed_shut",
                "A crack was pressed shut in a material that cannot close, so its faces passed through each other "
                    + "instead of bearing. "
                    + "Drop `neverClosing` from the material, or else add `closingInCompression`."
            );
        }

        if (damage.CrushedShare > HarmlessCrushedShare)
        {
            yield return new(
                "crushing",
                "Much of the damage grew in compression, by an equivalent strain that makes the material crush at a "
                    + "few times its tensile strength or less. "
                    + "Use `drivenBy rankine`, or `drivenBy (modifiedVonMises k)` with the ratio k of the two "
                    + "strengths."
            );
        }
    }
}
