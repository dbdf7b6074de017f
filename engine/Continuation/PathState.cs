using Ual.Engine.Assembly;

namespace Ual.Engine.Continuation;

/// <summary>A converged state of a run, from which <see cref="Simulation.FieldsAt"/> gives the fields. It never changes.</summary>
public sealed class PathState
{
    internal PathState(PathPoint point, State state, Discretization model, IReadOnlyList<(PathEventKind Kind, PathState State)> events) =>
        (Point, State, Model, Events) = (point, state, model, events);

    /// <summary>Its row of the path.</summary>
    public PathPoint Point { get; }

    /// <summary>The events that this step confirmed. A peak is known only once the force has fallen, so most lie at earlier states.</summary>
    public IReadOnlyList<(PathEventKind Kind, PathState State)> Events { get; }

    internal State State { get; }

    /// <summary>What the state's arrays refer to.</summary>
    internal Discretization Model { get; }

    internal PathState With(IReadOnlyList<(PathEventKind Kind, PathState State)> events) => new(Point, State, Model, events);

    internal PathState Keep(SnapshotStream snapshot) => new(Point.Keep(snapshot), State.Keep(snapshot), Model, snapshot.IsReading ? [] : Events);
}
