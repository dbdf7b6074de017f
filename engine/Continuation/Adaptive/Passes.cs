using Ual.Engine.Assembly;
using Ual.Engine.Model;
using Ual.Engine.Sparse;
using static System.FormattableString;

namespace Ual.Engine.Continuation;

/// <summary>
/// An adaptive run follows the whole path several times, each time with smaller elements in the crack. A pass starts
/// from the mesh that the one before it left, so its own refinements are slight. The last is the result; the others
/// give its error.
/// </summary>
internal sealed class Passes
{
    // A size is reached in one step of so many halvings. A pass that coarse costs little, and shows where the crack
    // goes.
    private const int HalvingsToSize = 2;

    // That pass needs no more accuracy than this. A tolerance needs a solver that is so many times finer, or passes
    // would differ by their steps alone.
    private const double AccuracyOfSurvey = 0.006,
        AccuracyToTolerance = 10;

    // The fewest passes that show how fast the result converges.
    private const int PassesToOrder = 3;

    // The elastic part is cheap to refine, and gets only this share of the tolerance.
    private const double ElasticShare = 0.25;

    // The first passes may be too coarse to show whether the result converges.
    private const int PassesToGiveUp = 5,
        MostPasses = 14;

    // Passes cannot show the error of a crack of which more than this share lies in elements that were never halved.
    private const double MostUnhalved = 0.25;

    private readonly Adaptivity adaptivity;
    private readonly int[] halvings;
    private readonly Workers workers;

    // The halvings from one pass to the next.
    private readonly int stride;
    private List<PassResult> results = [];
    private List<CurvePoint> curve = [];

    // Of each stage, the state that stores the most energy.
    private List<(PathState State, double Stored)> fullest = [];
    private int failures;

    // The halvings by which the last pass falls short of a size, for want of room.
    private int forgone;
    private double lastError = double.NaN,
        elasticError,
        dent;
    private Ending ending;

    public Passes(Problem given, Adaptivity adaptivity, Workers workers)
    {
        (this.adaptivity, this.workers, Refiner, halvings) = (
            adaptivity,
            workers,
            new(given, adaptivity),
            CrackSizes.Halvings(given, adaptivity.Size)
        );
        Count =
            adaptivity.Size is null ? MostPasses
            : halvings.Max() > 0 ? 2
            : 1;
        stride = adaptivity.Size is null ? 1 : Math.Clamp(halvings.Max(), 1, HalvingsToSize);
        Aim();
    }

    private enum Ending
    {
        None,
        Done,
        NoRoom,
        NotConverging,
    }

    public Refiner Refiner { get; }

    /// <summary>The pass under way, from 0.</summary>
    public int Index { get; private set; }

    /// <summary>The estimated error of the last pass, once it has ended, if that can be told.</summary>
    public double? Error =>
        ending != Ending.None && !double.IsNaN(lastError) ? Math.Min(lastError + Refiner.Unseen, 1) : null;

    public bool HasMetTolerance => Error <= adaptivity.Aim;

    /// <summary>The default solver's accuracy in this pass, for the one that was given.</summary>
    public double AccuracyFor(double given) =>
        adaptivity.Aim is { } aim ? Math.Min(given, aim / AccuracyToTolerance)
        : IsSurvey ? Math.Max(given, AccuracyOfSurvey)
        : given;

    /// <summary>The most passes.</summary>
    private int Count { get; }

    private bool IsLast => Index + 1 == Count;

    /// <summary>Whether this pass only finds out where a size is needed.</summary>
    private bool IsSurvey => adaptivity.Size is not null && !IsLast;

    /// <summary>
    /// A guess at how many times its first size a case's mesh will get, with a crack through a tenth of the body.
    /// </summary>
    public static double ExpectedGrowth(CaseDefinition definition)
    {
        if (definition is not { Adaptivity: { } adaptivity, Problem: var problem })
        {
            return 1;
        }

        int more = adaptivity.Size is null ? PassesToOrder - 1 : 0;
        double times =
            1
            + (
                0.1
                * CrackSizes
                    .Halvings(problem, adaptivity.Size)
                    .Average(count => Math.Pow(2, problem.Mesh.Dimension * Math.Max(count + more, 0)))
            );
        return Math.Min(times, Math.Max(1, (double?)adaptivity.MaxUnknowns / problem.Mesh.Coordinates.Length ?? times));
    }

    public void Observe(PathState state, double stored)
    {
        var point = state.Point;
        curve.Add(new(point.Stage, new(point.Displacement, point.Force)));
        int known = fullest.FindIndex(one => one.State.Point.Stage == point.Stage);
        if (point.LoadFactor != 0 && stored > (known < 0 ? 0 : fullest[known].Stored))
        {
            fullest = [.. fullest.Where((_, i) => i != known), (state, stored)];
        }
    }

    /// <summary>
    /// Decides, when a pass has ended or cannot go on, whether the path is to be followed again, and prepares the mesh
    /// for that.
    /// </summary>
    public bool GoesOn(PathFollower follower)
    {
        if (ending == Ending.None && !follower.NeedsRestart)
        {
            Conclude(follower);
        }

        (curve, fullest) = ending == Ending.None ? ([], []) : (curve, fullest);
        return ending == Ending.None;
    }

    public IEnumerable<Warning> Warnings()
    {
        string error = Error is { } known
            ? Invariant($"Its error is still about {100 * known:0.#} %.")
            : "Its error is not known.";
        if (ending == Ending.NoRoom)
        {
            yield return new(
                "mesh_limit",
                $"The mesh could not be refined as far as was asked, for want of memory or of unknowns. {error} "
                    + "Allow more of either, or ask `adaptive` for less."
            );
        }

        if (ending == Ending.Done && Refiner.Unseen > adaptivity.Aim)
        {
            yield return new(
                "mesh_limit",
                "A load or material varies too finely to be sampled on the given mesh. "
                    + $"{error} Start from a finer mesh."
            );
        }

        if (ending == Ending.NotConverging)
        {
            yield return new(
                "mesh_not_converging",
                $"The result does not converge as the mesh is refined, so refining has stopped. {error} "
                    + "Give local damage a gradient length or a phase field, and spread any point load that crushes "
                    + "the material under it."
            );
        }

        if (dent > adaptivity.Aim)
        {
            yield return new(
                "point_load",
                Invariant(
                    $"A point load or support dents the specimen, by about {100 * dent:0} % more of the displacement "
                )
                    + "at each halving of its elements. They are left as they are, and mesh_error leaves the dent out. "
                    + "Spread the load, or read the displacement off a monitor."
            );
        }
    }

    /// <summary>All but the states, which need the mesh first.</summary>
    public void Keep(SnapshotStream snapshot)
    {
        Refiner.Keep(snapshot);
        (Index, failures, ending, lastError) = (
            snapshot.Keep(Index),
            snapshot.Keep(failures),
            snapshot.Keep(ending),
            snapshot.Keep(lastError)
        );
        forgone = snapshot.Keep(forgone);
        (elasticError, dent, curve) = (
            snapshot.Keep(elasticError),
            snapshot.Keep(dent),
            [.. snapshot.Keep(curve.ToArray())]
        );
        results = snapshot.Keep(results, new(0, 0, 0, []), result => result.Keep(snapshot));
        Aim();
    }

    public void KeepStates(SnapshotStream snapshot, PathState like) =>
        fullest = snapshot.Keep(fullest, (like, 0), one =>
            (one.State.Keep(snapshot, Refiner), snapshot.Keep(one.Stored))
        );

    private void Aim()
    {
        int more = adaptivity.Size is null ? Index : (stride * (Index + 1 - Count)) - forgone;
        Refiner.Targets = Array.ConvertAll(halvings, count =>
            count == CrackSizes.Never ? count : Math.Max(count + more, 0)
        );
    }

    private void Conclude(PathFollower follower)
    {
        bool hasFailed = follower.End is not StopReason.Overloaded && !RunSummary.IsComplete(follower.End!.Value);
        int fitting = Refiner.IsFull
            ? 0
            : Enumerable.Range(1, stride).Count(more => Refiner.HasRoomFor(Refiner.Problem, Refiner.GrowthBy(more)));
        var (model, materials) = (follower.Current.Model, follower.Current.State.Materials);
        int[] cracked =
        [
            .. Enumerable
                .Range(0, model.Mesh.ElementCount)
                .Where(element => model.LargestDamage(element, materials) > 0),
        ];
        List<PassResult> sofar = hasFailed
            ? []
            : [.. results, new(follower.PeakForce, follower.Audit.Dissipation, follower.Audit.Work, [.. curve])];

        // The factors are done with, and make way for those of the estimate. With a size, the rest of the mesh stays as
        // the first pass left it.
        follower.Dispose();
        ElasticError?[] elastic =
            !hasFailed && (adaptivity.Size is null || results.Count == 0) ? ElasticErrors(follower) : [];
        double away = elastic.Select(one => one?.Share ?? elasticError).DefaultIfEmpty(elasticError).Max();
        bool isShown =
            cracked.Count(element => Refiner.Targets[model.Mesh.Lineage!.Origins[element]] == 0)
            <= MostUnhalved * cracked.Length;
        double inCrack =
            follower.Audit.Dissipation == 0 && !hasFailed
                ? 0
                : (isShown && forgone < stride ? PassResult.Error(sofar, stride - forgone) : null) ?? double.NaN;

        // A pass that was refined only in part is known to be no better than the one before.
        double error = Refiner.IsFull && Index > 0 ? Math.Max(away + inCrack, lastError) : away + inCrack;
        bool isLocal = cracked.Any(element => model.Problem.MaterialOf(element).IsLocal);
        var next =
            IsSurvey ? Ending.None
            : Refiner.IsFull || forgone > 0 ? Ending.NoRoom
            : adaptivity.Size is not null || error <= adaptivity.Aim || (hasFailed && failures > 0) ? Ending.Done
            : IsHopeless(sofar, isLocal) ? Ending.NotConverging
            : fitting > 0 ? Ending.None
            : Ending.NoRoom;

        // The same pass again meets the mesh that it needs from the start.
        if (next != Ending.None && follower.LargestStep > 1)
        {
            return;
        }

        (ending, results, lastError, elasticError, failures) = (next, sofar, error, away, hasFailed ? failures + 1 : 0);
        dent = fullest.Select(one => ElasticError.Dents(one.State, one.Stored, Refiner).Sum()).DefaultIfEmpty().Max();
        if (ending == Ending.None)
        {
            (forgone, Index) = (stride - fitting, Index + 1);
            Aim();
            Refiner.Refine(tree =>
            {
                Array.ForEach(elastic, one =>
                    one?.Reduce(tree, ElasticShare * adaptivity.Aim ?? double.PositiveInfinity)
                );
                Refiner.SplitReached(tree);
            });

            // A survey is too rough to be the result, so the last pass is made on any mesh.
            ending = Refiner.IsFull && adaptivity.Size is null ? Ending.NoRoom : ending;
        }
    }

    private bool IsHopeless(List<PassResult> sofar, bool isLocal) =>
        IsLast
        || (isLocal && sofar.Count >= PassesToOrder)
        || (sofar.Count >= PassesToGiveUp && !PassResult.Converge(sofar));

    private ElasticError?[] ElasticErrors(PathFollower follower) =>
        [.. fullest.Select(one => ElasticError.Of(one.State, one.Stored, Refiner, workers, follower.Effort))];
}
