using Ual.Engine.Elements;
using Ual.Engine.Materials;

namespace Ual.Engine.Assembly;

/// <summary>
/// How near an element is to cracking, as a share of its strength, and across what; negative if it would crush.
/// </summary>
internal readonly record struct Strained(double Nearness, Vector Normal);

/// <summary>
/// Lays cracks through the mesh for one state. From the elements that have cracked, each goes on through those that are
/// near to it, the nearest first. A new one starts where no other shields the element.
/// </summary>
internal sealed class TrackLayout(
    Discretization model,
    Terrain terrain,
    Compass compass,
    IReadOnlyDictionary<int, Strained> candidates
)
{
    /// <summary>
    /// A crack is laid through elements from this share of their strength, so that no step outruns it.
    /// </summary>
    public const double ExtendsFrom = 0.5;

    private const double StartsFrom = 0.8;

    // An element counts as at least this share as near as the one before it, so a crack is laid two beyond its tip.
    private const double Fading = 0.75;

    // Its neighbours count this much for where a crack starts, so that it takes the middle of a weak region.
    private const double OfNeighbours = 0.02;

    // A crack goes on before another starts, unless that is so many times nearer.
    private const double Precedence = 1.1;

    // A crack shields so many rings of elements, and frees so many around an obstacle.
    private const int ShieldedRings = 4,
        FreedRings = 2;

    // An element this many times stronger than another is of another material, which a crack may go round.
    private const double Stronger = 1.04;

    // Cracks cross if the cosine between their normals is under this.
    private const double Crossing = 0.5;

    private readonly Dictionary<int, CrackSurface> cracks = [];
    private readonly Dictionary<int, Shield> shields = [];
    private readonly HashSet<int> freed = [];
    private readonly PriorityQueue<Front, (double, int)> fronts = new();
    private int lastCrack;

    /// <summary>The crack through each element that has one, and its normal there.</summary>
    public Dictionary<int, (CrackSurface Crack, Vector Normal)> Cuts { get; } = [];

    /// <summary>Those elements and the ones around them.</summary>
    public IEnumerable<int> Around => shields.Keys;

    /// <summary>
    /// Whether an element beside a crack is to leave the opening to it. One with a bar must let that slip.
    /// </summary>
    public bool IsShielded(int element) =>
        shields.TryGetValue(element, out var shield)
        && !freed.Contains(element)
        && !terrain.HoldsBar(element)
        && Stronger * StrengthOf(element) > shield.Strength;

    /// <summary>Takes over the track of an element that has cracked.</summary>
    public void Keep(int element, Track track)
    {
        var crack = cracks[track.Crack] = cracks.GetValueOrDefault(track.Crack)
            ?? new(track.Crack, model.Mesh, terrain);
        crack.Keep(element, track.Distances);
        Cuts[element] = (crack, track.Normal);
        lastCrack = Math.Max(lastCrack, track.Crack);
    }

    public void Lay()
    {
        Shelter([.. Cuts.Keys]);
        foreach (var (element, (crack, normal)) in Cuts)
        {
            GoOn(new(element, crack, normal, Nearness: 1));
        }

        foreach (var (element, (nearness, normal)) in candidates)
        {
            if (nearness >= StartsFrom && MayStart(element, normal))
            {
                double around = terrain.ElementsBeside(element).Average(NearnessOf);
                fronts.Enqueue(
                    new(element, null, normal, nearness),
                    (-nearness - (OfNeighbours * (around - nearness)), element)
                );
            }
        }

        while (fronts.TryDequeue(out var front, out _))
        {
            if (front.Crack is null)
            {
                Start(front);
            }
            else
            {
                Extend(front);
            }
        }

        foreach (var crack in cracks.Values)
        {
            foreach (int spared in crack.Anchor(element => Cuts.GetValueOrDefault(element).Crack == crack))
            {
                Cuts.Remove(spared);
            }
        }
    }

    private static bool Crosses(Vector normal, Vector other) => Math.Abs(normal.Dot(other)) < Crossing;

    private double NearnessOf(int element) => candidates.GetValueOrDefault(element).Nearness;

    private double StrengthOf(int element) =>
        model.MaterialOf(element) is DamageModel { IsTracked: true } band
            ? band.Onset * band.Elasticity.Young * model.Problem.Sections[element]
            : double.PositiveInfinity;

    private bool MayStart(int element, Vector normal) =>
        !shields.TryGetValue(element, out var shield) || (shield.Ring > 0 && Crosses(normal, shield.Normal));

    private void Start(Front front)
    {
        int element = front.Element;
        if (!MayStart(element, front.Normal))
        {
            return;
        }

        // The tension along a crack is high near its tip. Only a wide field of it starts another across that.
        var (tension, normal) = compass.Start(element, terrain.StartIn(element));
        bool isWide = tension * model.Problem.Sections[element] > StartsFrom * StrengthOf(element);
        if (shields.ContainsKey(element) && !(isWide && MayStart(element, normal)))
        {
            return;
        }

        foreach (var place in (Vector[])[terrain.StartIn(element), terrain.CentreOf(element)])
        {
            var crack = new CrackSurface(lastCrack + 1, model.Mesh, terrain);
            var laid = crack.Lay(element, place, normal);
            if (crack.Meets(element))
            {
                cracks[++lastCrack] = crack;
                Cut(front with { Crack = crack, Normal = laid });
                return;
            }
        }
    }

    /// <summary>A crack ends in another, unless it crosses that. It then goes straight on.</summary>
    private void Extend(Front front)
    {
        var (element, crack, normal, _) = front;
        bool isTaken = Cuts.TryGetValue(element, out var other);
        if (isTaken && !Crosses(normal, other.Normal))
        {
            return;
        }

        if (!crack!.IsLaidIn(element))
        {
            var place = crack.PlaceIn(element)!.Value;
            normal = crack.Lay(element, place, isTaken ? normal : compass.After(normal, element, place));
        }

        Cut(front with { Normal = normal });
    }

    private void Cut(Front front)
    {
        if (Cuts.TryAdd(front.Element, (front.Crack!, front.Normal)))
        {
            Shelter([front.Element]);
        }

        GoOn(front);
    }

    /// <summary>Lists the elements into which a crack passes from one.</summary>
    private void GoOn(Front last)
    {
        foreach (int element in terrain.ElementsBeside(last.Element))
        {
            if (!last.Crack!.Meets(element))
            {
                continue;
            }

            if (StrengthOf(element) > Stronger * StrengthOf(last.Element))
            {
                Free(element);
            }

            double nearness = Math.Max(
                NearnessOf(element),
                Cuts.ContainsKey(element) ? last.Nearness : Fading * Math.Min(last.Nearness, 1)
            );
            if (nearness >= ExtendsFrom && model.MaterialOf(element).IsTracked)
            {
                fronts.Enqueue(last with { Element = element, Nearness = nearness }, (-Precedence * nearness, element));
            }
        }
    }

    private void Shelter(List<int> reached)
    {
        foreach (int element in reached)
        {
            shields[element] = new(0, StrengthOf(element), Cuts[element].Normal);
        }

        for (int i = 0; i < reached.Count; i++)
        {
            var shield = shields[reached[i]];
            foreach (int element in shield.Ring < ShieldedRings ? terrain.ElementsBeside(reached[i]) : [])
            {
                if (!shields.TryGetValue(element, out var own) || own.Ring > shield.Ring + 1)
                {
                    shields[element] = shield with { Ring = shield.Ring + 1 };
                    reached.Add(element);
                }
            }
        }
    }

    private void Free(int obstacle)
    {
        HashSet<int> around = [obstacle];
        for (int ring = 0; ring < FreedRings; ring++)
        {
            around.UnionWith([.. around.SelectMany(terrain.ElementsBeside)]);
        }

        freed.UnionWith(around);
    }

    /// <summary>An element that a crack has reached, or without one an element in which it may start.</summary>
    private readonly record struct Front(int Element, CrackSurface? Crack, Vector Normal, double Nearness);

    /// <summary>How many rings away the nearest crack is, with the strength of its element and its normal.</summary>
    private readonly record struct Shield(int Ring, double Strength, Vector Normal);
}
