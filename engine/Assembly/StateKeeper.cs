using System.Runtime.InteropServices;
using Ual.Engine.Sparse;

namespace Ual.Engine.Assembly;

/// <summary>Commits the elements' states, and measures how the trial state differs from the committed one.</summary>
internal sealed class StateKeeper
{
    /// <summary>Under this damage no point is soft enough to need stiffening.</summary>
    public const double NearlyBroken = 0.99;

    private const int ElementsTogether = 256,
        SurfacesTogether = 8192;

    private readonly Discretization model;
    private readonly Workers workers;
    private readonly SharedVectors vectors;
    private readonly Sweep surfaces;
    private readonly (double Squares, double Most)[] growths;
    private readonly MaterialPoints points;
    private readonly double[] damages;
    private readonly bool hasBands;
    private Growth? measured;

    public StateKeeper(Discretization model, MaterialPoints points, Workers workers)
    {
        (this.workers, vectors, surfaces) = (workers, new(workers), new(workers, SurfacesTogether, MeasureGrowth));
        growths = new (double, double)[(model.SurfaceCount / SurfacesTogether) + 1];
        (this.model, this.points, damages) = (model, points, new double[model.ElementCount]);
        hasBands = model.HasBands;
        Tracker = hasBands && model.Models.Any(one => one.IsTracked) ? new(model, points) : null;
        points.Old = new(new double[model.StateSize]);
        for (int element = 0; element < model.ElementCount; element++)
        {
            model.BlockOf(element).Start(element, SliceOf(element, points.Old.Values));
            damages[element] = model.BlockOf(element).Adopt(element, points);
        }
    }

    private delegate void Revision(
        ContinuumBlock block,
        int element,
        double[] unknowns,
        MaterialPoints points,
        ref double[]? revised
    );

    public CrackTracker? Tracker { get; }

    public double MaxDamage { get; private set; }

    public void Adopt(MaterialState state)
    {
        var old = points.Old;
        if (ReferenceEquals(old, state))
        {
            return;
        }

        points.Old = state;
        NoteNewDrivers();
        AdoptChanges(old, state);
        double largest = 0;
        foreach (double damage in damages)
        {
            largest = damage > largest ? damage : largest;
        }

        MaxDamage = largest;
    }

    /// <summary>The state that a commit would leave.</summary>
    public MaterialState Next(double[] unknowns)
    {
        double[] values = vectors.Clone(points.Old.Values);
        double changesFrom = hasBands ? ContinuumBlock.AimsFrom : 1;
        OverElements(
            (from, to) =>
            {
                for (int element = from; element < to; element++)
                {
                    if (points.FieldMoves[element] || points.Exceeds(element, changesFrom) || IsLink(element))
                    {
                        model.BlockOf(element).Advance(element, unknowns, points, SliceOf(element, values));
                    }
                }
            }
        );

        Tracker?.Advance(unknowns, unknowns, values);
        return new(values);
    }

    public MaterialState? Reaimed(double[] unknowns, double[] start)
    {
        var aimed = hasBands
            ? Revised(
                unknowns,
                static (block, element, at, points, ref revised) => block.Reaim(element, at, points.Old, ref revised),
                onlySound: true
            )
            : null;
        return Tracker?.Relaid(unknowns, start, (aimed ?? points.Old).Values) is { } values ? new(values) : aimed;
    }

    public MaterialState? Exhausted(double[] unknowns) =>
        Revised(
            unknowns,
            static (block, element, at, points, ref revised) => block.Exhaust(element, at, points, ref revised),
            onlySound: false
        );

    public MaterialState? Stiffened()
    {
        double[] values = [.. points.Old.Values];
        bool hasChanged = false;
        for (int element = 0; MaxDamage > NearlyBroken && element < model.Mesh.ElementCount; element++)
        {
            hasChanged |= ((ContinuumBlock)model.BlockOf(element)).Stiffen(element, SliceOf(element, values));
        }

        return hasChanged ? new(values) : null;
    }

    public void NoteNewDrivers()
    {
        measured = null;
        Tracker?.Forget();
    }

    public Growth Growth() => measured ??= SumGrowth();

    public LostWork LostSince(double[] earlierUnknowns, MaterialState earlier, double[] unknowns)
    {
        var parts = new LostWork[(model.ElementCount / ElementsTogether) + 1];
        OverElements(
            (from, to) =>
            {
                LostWork part = default;
                for (
                    int element = from, differing = NextDiffering(from, to, earlier, points.Old);
                    element < to;
                    element++
                )
                {
                    if (
                        element == differing
                        || points.Changes(element)
                        || IsLink(element)
                        || (damages[element] > 0 && !model.MaterialOf(element).HasPotential)
                    )
                    {
                        model.BlockOf(element).Dissipate(element, unknowns, points, earlierUnknowns, earlier, ref part);
                        differing =
                            element == differing ? NextDiffering(element + 1, to, earlier, points.Old) : differing;
                    }
                }

                parts[from / ElementsTogether] = part;
            }
        );

        LostWork sum = default;
        foreach (var part in parts)
        {
            sum += part;
        }

        return sum;
    }

    public double Surplus()
    {
        double sum = 0;
        for (int element = 0; element < model.ElementCount; element++)
        {
            sum += model.BlockOf(element).Surplus(element, points);
        }

        return sum;
    }

    private void OverElements(Action<int, int> body) =>
        new Sweep(workers, ElementsTogether, body).Over(model.ElementCount);

    private void AdoptChanges(MaterialState old, MaterialState state) =>
        OverElements(
            (from, to) =>
            {
                for (
                    int element = NextDiffering(from, to, old, state);
                    element < to;
                    element = NextDiffering(element + 1, to, old, state)
                )
                {
                    damages[element] = model.BlockOf(element).Adopt(element, points);
                    points.IsRevised[element] = true;
                }
            }
        );

    private Growth SumGrowth()
    {
        surfaces.Over(model.SurfaceCount);
        double squares = 0,
            most = 0;
        foreach (var part in growths)
        {
            (squares, most) = (squares + part.Squares, Math.Max(most, part.Most));
        }

        return new(Math.Sqrt(squares), most);
    }

    private void MeasureGrowth(int from, int to)
    {
        double squares = 0,
            most = 0;
        for (int surface = points.NextNear(from, to, 1); surface < to; surface = points.NextNear(surface + 1, to, 1))
        {
            double weighted = points.Weight[surface] * (points.Driver[surface] - points.Threshold[surface]);
            squares += weighted * weighted;
            most = weighted > most ? weighted : most;
        }

        growths[from / SurfacesTogether] = (squares, most);
    }

    /// <summary>The committed state as the elements that load would have it; none if they leave it alone.</summary>
    private MaterialState? Revised(double[] unknowns, Revision revise, bool onlySound)
    {
        double[]? values = null;
        for (int element = 0; element < model.Mesh.ElementCount; element++)
        {
            if ((!onlySound || damages[element] == 0) && points.Exceeds(element, 1))
            {
                revise((ContinuumBlock)model.BlockOf(element), element, unknowns, points, ref values);
            }
        }

        return values is null ? null : new(values);
    }

    // The faces of a joint that are apart slide with no surface that loads, so every link is looked at.
    private bool IsLink(int element) => element >= model.Mesh.ElementCount && element < model.FirstSpring;

    private Span<double> SliceOf(int element, double[] values) =>
        values.AsSpan(model.FirstState[element]..model.FirstState[element + 1]);

    /// <summary>The first element, from this one on, whose bits differ between two states; or else the end.</summary>
    private int NextDiffering(int element, int end, MaterialState one, MaterialState other)
    {
        if (ReferenceEquals(one, other))
        {
            return end;
        }

        int[] firstState = model.FirstState;
        var rest = firstState[element]..firstState[end];
        int place =
            firstState[element]
            + MemoryMarshal
                .Cast<double, long>(one.Values.AsSpan(rest))
                .CommonPrefixLength(MemoryMarshal.Cast<double, long>(other.Values.AsSpan(rest)));
        while (element < end && firstState[element + 1] <= place)
        {
            element++;
        }

        return element;
    }
}
