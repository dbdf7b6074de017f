namespace Ual.Engine.Continuation;

/// <summary>Finds the onset of damage, the peaks and the turning points among the converged states.</summary>
internal sealed class EventTracker
{
    // A reversal smaller than this share of the curve's extent is a ripple of the mesh, not an event.
    private const double Prominence = 0.002;

    private List<PathEvent> events = [];
    private Extremum force = new(),
        displacement = new();

    public IReadOnlyList<PathEvent> Events => [.. events.OrderBy(found => found.Point.Increment)];

    /// <summary>Forgets the extent of the curve so far.</summary>
    public void BeginCurve() => (force, displacement) = (new(), new());

    /// <summary>Starts a leg: turning the load round is no event of the specimen's.</summary>
    public void Begin(int sense) =>
        (force, displacement) = (
            new() { Sense = sense, Extent = force.Extent },
            new() { Sense = sense, Extent = displacement.Extent }
        );

    public List<(PathEventKind Kind, PathState State)> Observe(
        PathState previous,
        PathState next,
        int sense,
        bool bifurcates
    )
    {
        var found = new List<(PathEventKind Kind, PathState State)>();

        // A specimen may start with cracks.
        bool isFirstLoss =
            previous.Point.Dissipation == 0
            && next.Point.Dissipation > 0
            && !events.Exists(earlier => earlier.Kind == PathEventKind.Onset);
        if (next.Point.MaxDamage > 0 && (previous.Point.MaxDamage == 0 || isFirstLoss))
        {
            found.Add((PathEventKind.Onset, previous));
        }

        if (bifurcates)
        {
            found.Add((PathEventKind.Bifurcation, previous));
        }

        if (force.Observe(previous, next, point => point.Force) is { } peak && force.Sense != sense)
        {
            found.Add((PathEventKind.Peak, peak));
        }

        if (displacement.Observe(previous, next, point => point.Displacement) is { } turn)
        {
            found.Add((PathEventKind.TurningPoint, turn));
        }

        foreach (var (kind, state) in found)
        {
            events.Add(new PathEvent(kind, state.Point));
        }

        return found;
    }

    /// <summary>When reading, the states that it holds are made after the pattern of <paramref name="like"/>.</summary>
    public void Keep(SnapshotStream snapshot, PathState like, Refiner? refiner)
    {
        force.Keep(snapshot, like, refiner);
        displacement.Keep(snapshot, like, refiner);
        events = snapshot.Keep(events, new(default, like.Point), found =>
            new(snapshot.Keep(found.Kind), found.Point.Keep(snapshot))
        );
    }

    /// <summary>The furthest that a quantity has gone in its present sense.</summary>
    private sealed class Extremum
    {
        public int Sense { get; set; }

        public double Extent { get; set; }

        private PathState? Furthest { get; set; }

        /// <summary>Gives the extremum once the quantity has clearly come back from it.</summary>
        public PathState? Observe(PathState previous, PathState next, Func<PathPoint, double> value)
        {
            var candidate = Furthest ??= previous;
            double gain = Sense * (value(next.Point) - value(candidate.Point));
            Extent = Math.Max(Extent, Math.Abs(value(next.Point)));
            bool turned = -gain > Prominence * Extent;
            (Furthest, Sense) = (gain > 0 || turned ? next : candidate, turned ? -Sense : Sense);
            return turned ? candidate : null;
        }

        public void Keep(SnapshotStream snapshot, PathState like, Refiner? refiner)
        {
            (Sense, Extent) = (snapshot.Keep(Sense), snapshot.Keep(Extent));
            Furthest = snapshot.Keep(Furthest is not null) ? (Furthest ?? like).Keep(snapshot, refiner) : null;
        }
    }
}
