namespace Ual.Engine.Continuation;

/// <summary>A converged state of a run, from which <see cref="Simulation.FieldsAt"/> gives the fields. It never changes.</summary>
public sealed class PathState
{
    internal PathState(PathPoint point, State state) => (Point, State) = (point, state);

    /// <summary>Its row of the path.</summary>
    public PathPoint Point { get; }

    /// <summary>The events that this step confirmed. A peak is known only once the force has fallen, so most lie at earlier states.</summary>
    public IReadOnlyList<(PathEventKind Kind, PathState State)> Events { get; internal init; } = [];

    internal State State { get; }
}
