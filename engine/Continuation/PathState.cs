using Ual.Engine.Assembly;
using Ual.Engine.Model;

namespace Ual.Engine.Continuation;

/// <summary>A converged state of a run. It never changes.</summary>
internal sealed class PathState
{
    internal PathState(
        PathPoint point,
        State state,
        Discretization model,
        IReadOnlyList<(PathEventKind Kind, PathState State)> events
    ) => (Point, State, Model, Events) = (point, state, model, events);

    /// <summary>Its row of the path.</summary>
    public PathPoint Point { get; }

    /// <summary>
    /// The events that this step confirmed. A peak is known only once the force has fallen, so most lie at earlier
    /// states.
    /// </summary>
    public IReadOnlyList<(PathEventKind Kind, PathState State)> Events { get; }

    /// <summary>The mesh of an adaptive run in this state.</summary>
    public MeshLevel? Level { get; private init; }

    internal State State { get; }

    /// <summary>What the state's arrays refer to.</summary>
    internal Discretization Model { get; }

    /// <summary>Its fields. They may be asked for on another thread while the run goes on.</summary>
    public Fields Fields() => FieldRecovery.At(Model, State.Unknowns, State.Materials);

    internal PathState With(IReadOnlyList<(PathEventKind Kind, PathState State)> events) =>
        new(Point, State, Model, events);

    internal PathState With(MeshLevel level) => new(Point, State, Model, Events) { Level = level };

    /// <summary>In an adaptive run, the state that is read may lie on an earlier mesh than this one.</summary>
    internal PathState Keep(SnapshotStream snapshot, Refiner? refiner)
    {
        int own = Model.Mesh.Lineage?.Splits ?? 0,
            splits = snapshot.Keep(own);
        double[] loadFactors = snapshot.Keep(Model.Earlier.LoadFactors);
        var grips = snapshot.Keep(Model.Earlier.Grips);
        var problem = splits == own || refiner is null ? Model.Problem : refiner.ProblemAfter(splits);
        var model =
            splits == own && loadFactors.Length == Model.Stage
                ? Model
                : new(problem, EarlierStages.Of(problem, loadFactors, grips));
        return new(
            Point.Keep(snapshot),
            State.Keep(snapshot, model.Dofs.Count, model.StateSize),
            model,
            snapshot.IsReading ? [] : Events
        );
    }
}
