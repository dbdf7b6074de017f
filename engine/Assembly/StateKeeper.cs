using System.Runtime.InteropServices;

namespace Ual.Engine.Assembly;

/// <summary>Commits the elements' states, and measures how the trial state differs from the committed one.</summary>
internal sealed class StateKeeper
{
    /// <summary>Under this damage no point is soft enough to need stiffening.</summary>
    public const double NearlyBroken = 0.99;

    private readonly Discretization model;
    private readonly MaterialPoints points;
    private readonly double[] damages;
    private readonly bool hasBands;

    public StateKeeper(Discretization model, MaterialPoints points)
    {
        (this.model, this.points, damages) = (model, points, new double[model.ElementCount]);
        hasBands = model.HasBands;
        points.Committed = new(new double[model.StateSize]);
        for (int element = 0; element < model.ElementCount; element++)
        {
            model.BlockOf(element).Start(element, SliceOf(element, points.Committed.Values));
            damages[element] = model.BlockOf(element).Adopt(element, points);
        }
    }

    private delegate void Revision(ContinuumBlock block, int element, double[] unknowns, MaterialPoints points, ref double[]? revised);

    public double MaxDamage { get; private set; }

    public void Adopt(MaterialState state)
    {
        var old = points.Committed;
        if (ReferenceEquals(old, state))
        {
            return;
        }

        points.Committed = state;
        for (int element = NextDiffering(0, old, state); element < model.ElementCount; element = NextDiffering(element + 1, old, state))
        {
            damages[element] = model.BlockOf(element).Adopt(element, points);
            points.IsRevised[element] = true;
        }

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
        double[] values = [.. points.Committed.Values];
        double changesFrom = hasBands ? ContinuumBlock.AimsFrom : 1;
        for (int element = 0; element < model.ElementCount; element++)
        {
            if (points.FieldMoves[element] || points.Exceeds(element, changesFrom) || IsLink(element))
            {
                model.BlockOf(element).Advance(element, unknowns, points, SliceOf(element, values));
            }
        }

        return new(values);
    }

    public MaterialState? Reaimed(double[] unknowns) =>
        hasBands ? Revised(unknowns, static (block, element, at, points, ref revised) => block.Reaim(element, at, points.Committed, ref revised), onlySound: true) : null;

    public MaterialState? Exhausted(double[] unknowns) =>
        Revised(unknowns, static (block, element, at, points, ref revised) => block.Exhaust(element, at, points, ref revised), onlySound: false);

    public MaterialState? Stiffened()
    {
        double[] values = [.. points.Committed.Values];
        bool hasChanged = false;
        for (int element = 0; MaxDamage > NearlyBroken && element < model.Mesh.ElementCount; element++)
        {
            hasChanged |= ((ContinuumBlock)model.BlockOf(element)).Stiffen(element, SliceOf(element, values));
        }

        return hasChanged ? new(values) : null;
    }

    public Growth Growth()
    {
        double[] thresholds = points.Threshold, drivers = points.Driver;
        double squares = 0, most = 0;
        for (int surface = 0; surface < thresholds.Length; surface++)
        {
            if (drivers[surface] > thresholds[surface])
            {
                double weighted = points.Weight[surface] * (drivers[surface] - thresholds[surface]);
                squares += weighted * weighted;
                most = weighted > most ? weighted : most;
            }
        }

        return new(Math.Sqrt(squares), most);
    }

    public LostWork LostSince(double[] earlierUnknowns, MaterialState earlier, double[] unknowns)
    {
        LostWork sum = default;
        for (int element = 0, differing = NextDiffering(0, earlier, points.Committed); element < model.ElementCount; element++)
        {
            if (element == differing || points.Changes(element) || IsLink(element) || (damages[element] > 0 && !model.MaterialOf(element).HasPotential))
            {
                model.BlockOf(element).Dissipate(element, unknowns, points, earlierUnknowns, earlier, ref sum);
                differing = element == differing ? NextDiffering(element + 1, earlier, points.Committed) : differing;
            }
        }

        return sum;
    }

    public double Surplus()
    {
        double sum = 0;
        for (int element = model.HasGeneralBlocks ? 0 : model.ElementCount; element < model.ElementCount; element++)
        {
            sum += model.BlockOf(element).Surplus(element, points);
        }

        return sum;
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

    private Span<double> SliceOf(int element, double[] values) => values.AsSpan(model.FirstState[element]..model.FirstState[element + 1]);

    /// <summary>The first element, from this one on, whose bits differ between two states; or else the count of elements.</summary>
    private int NextDiffering(int element, MaterialState one, MaterialState other)
    {
        if (ReferenceEquals(one, other))
        {
            return model.ElementCount;
        }

        int[] firstState = model.FirstState;
        int start = firstState[element];
        int place = start + MemoryMarshal.Cast<double, long>(one.Values.AsSpan(start)).CommonPrefixLength(MemoryMarshal.Cast<double, long>(other.Values.AsSpan(start)));
        while (element < model.ElementCount && firstState[element + 1] <= place)
        {
            element++;
        }

        return element;
    }
}
