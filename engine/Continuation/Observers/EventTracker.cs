namespace Ual.Engine.Continuation;

/// <summary>Finds the onset of damage, the peaks and the turning points among the converged states.</summary>
internal sealed class EventTracker
{
    // A reversal smaller than this share of the curve's extent is a ripple of the mesh, not an event.
    private const double Prominence = 0.002;

    private readonly List<PathEvent> events = [];
    private Extremum force = new(), displacement = new();

    public IReadOnlyList<PathEvent> Events => [.. events.OrderBy(found => found.Point.Increment)];

    /// <summary>Starts a stage: turning the load round is no event of the specimen's.</summary>
    public void Begin(int sense) =>
        (force, displacement) = (new() { Sense = sense, Extent = force.Extent }, new() { Sense = sense, Extent = displacement.Extent });

    public List<(PathEventKind Kind, PathState State)> Observe(PathState previous, PathState next, int sense)
    {
        var found = new List<(PathEventKind Kind, PathState State)>();
        if (previous.Point.MaxDamage == 0 && next.Point.MaxDamage > 0)
        {
            found.Add((PathEventKind.Onset, previous));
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

    public void Write(BinaryWriter writer)
    {
        force.Write(writer);
        displacement.Write(writer);
        writer.Write(events.Count);
        foreach (var found in events)
        {
            writer.Write((int)found.Kind);
            writer.WritePoint(found.Point);
        }
    }

    public void Read(BinaryReader reader)
    {
        (force, displacement) = (Extremum.Read(reader), Extremum.Read(reader));
        events.Clear();
        for (int left = reader.ReadInt32(); left > 0; left--)
        {
            events.Add(new PathEvent((PathEventKind)reader.ReadInt32(), reader.ReadPoint()));
        }
    }

    /// <summary>The furthest that a quantity has gone in its present sense.</summary>
    private sealed class Extremum
    {
        public int Sense { get; set; }

        public double Extent { get; set; }

        private PathState? Furthest { get; set; }

        public static Extremum Read(BinaryReader reader) =>
            new() { Sense = reader.ReadInt32(), Extent = reader.ReadDouble(), Furthest = reader.ReadState() };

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

        public void Write(BinaryWriter writer)
        {
            writer.Write(Sense);
            writer.Write(Extent);
            writer.WriteState(Furthest);
        }
    }
}
