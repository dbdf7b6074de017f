using Ual.Engine.Assembly;
using Ual.Engine.Materials;

namespace Ual.Engine.Continuation;

/// <summary>
/// How the elements came by their damage, pieced together from some of the states: by opening or by crushing, and
/// across which direction.
/// </summary>
internal sealed class DamageRecord
{
    // An element is crushed, not cracked, if tension explains under this share of its equivalent strain.
    // At the centre of a split disc it explains 0.6 of Mazars' strain.
    private const double ByTension = 0.5;

    // Concrete is some ten times stronger in compression. A measure that gives nearly that was chosen with crushing in
    // mind.
    private const double SoundStrengthRatio = 8;

    // A crack is shut once no strain opens it by more than this share of what presses it. One that slides does both
    // alike.
    private const double Ajar = 0.5;

    // Of each element: its mean damage, and the share of its stiffness that it lost while it opened.
    private double[] damages = [],
        cracks = [];
    private Tensor[] openings = [];
    private double crushed,
        crushedAtPeak,
        dissipationAtPeak,
        mostStored,
        mostShut,
        mostShutReversed;
    private (int Stage, int Sign)? firstLoad;

    /// <summary>The dissipation at the last state that it saw.</summary>
    public double Dissipation { get; private set; }

    /// <summary>
    /// The share of the dissipation that went into crushing: of all, or of that up to the peak if that is more.
    /// </summary>
    public double CrushedShare => Math.Max(Share(crushed, Dissipation), Share(crushedAtPeak, dissipationAtPeak));

    /// <summary>
    /// The most that shut cracks would have stored had they closed, as a share of the most that the specimen stored.
    /// </summary>
    public double ShutShare => Share(mostShut, mostStored);

    /// <summary>
    /// The same, of the states in which the load that began the damage has been reversed or replaced.
    /// </summary>
    public double ShutShareReversed => Share(mostShutReversed, mostStored);

    /// <summary>See <see cref="BandDirection.Skew"/>. Empty without crack bands.</summary>
    public Tensor[] Openings => openings;

    /// <summary>
    /// Shares the dissipation since the last state among the elements. <paramref name="hasPeaked"/> says that the force
    /// rose to a new height meanwhile.
    /// </summary>
    public void Add(PathState state, double stored, bool hasPeaked)
    {
        var (model, mesh) = (state.Model, state.Model.Mesh);
        if (damages.Length == 0)
        {
            (damages, cracks) = (new double[mesh.ElementCount], new double[mesh.ElementCount]);
            openings = new Tensor[model.HasBands && mesh.Dimension > 1 ? mesh.ElementCount : 0];
        }

        Span<PointValues> buffer = stackalloc PointValues[MeshWarnings.MostPoints];
        double released = 0,
            crushing = 0,
            shut = 0;
        for (int element = 0; element < mesh.ElementCount; element++)
        {
            if (
                model.MaterialOf(element) is not DamageModel material
                || model.LargestDamage(element, state.State.Materials) == 0
            )
            {
                continue;
            }

            var (volume, damage, strain) = Mean(
                model.PointsOf(element, state.State.Unknowns, state.State.Materials, withStress: false, buffer)
            );
            var complete = material.Elasticity.Complete(strain);
            var strains = new Principal(complete);
            double energy = volume * material.Elasticity.Energy(strain),
                growth = damage - damages[element];
            bool isPressed = strains.First < -Ajar * strains.Third;
            if (growth > 0)
            {
                // Y Δd, for a stress that stayed as it is now.
                double release = energy * growth * (1 - damage) / (1 - damages[element]);
                bool crushes = Crushes(material, strain, complete),
                    opens = !crushes && !isPressed;
                (released, crushing) = (released + release, crushing + (crushes ? release : 0));
                cracks[element] += opens ? growth : 0;
                damages[element] = damage;
                if (openings.Length > 0 && material.NeedsBandWidth && opens)
                {
                    var normal = CrackBand.CrackNormal(strain, mesh.Dimension);
                    openings[element] += release * Tensor.Outer(normal, normal);
                }
            }

            shut += isPressed && material.UnloadsLinearly ? cracks[element] * energy : 0;
        }

        crushed += Share(crushing, released) * (state.Point.Dissipation - Dissipation);
        (Dissipation, mostStored, mostShut) = (
            state.Point.Dissipation,
            Math.Max(mostStored, stored),
            Math.Max(mostShut, shut)
        );
        var load = (state.Point.Stage, Math.Sign(state.Point.LoadFactor));
        firstLoad ??= load;
        mostShutReversed = Math.Max(mostShutReversed, load == firstLoad ? 0 : shut);
        (crushedAtPeak, dissipationAtPeak) = hasPeaked ? (crushed, Dissipation) : (crushedAtPeak, dissipationAtPeak);
    }

    /// <summary>Goes on with a finer mesh, given the old element of each new one.</summary>
    public void Follow(int[] sources)
    {
        T[] Moved<T>(T[] values) => values.Length == 0 ? values : Array.ConvertAll(sources, source => values[source]);
        (damages, cracks, openings) = (Moved(damages), Moved(cracks), Moved(openings));
    }

    public void Keep(SnapshotStream snapshot)
    {
        (damages, cracks, openings) = (snapshot.Keep(damages), snapshot.Keep(cracks), snapshot.Keep(openings));
        (crushed, crushedAtPeak, dissipationAtPeak) = (
            snapshot.Keep(crushed),
            snapshot.Keep(crushedAtPeak),
            snapshot.Keep(dissipationAtPeak)
        );
        (Dissipation, mostStored, mostShut) = (
            snapshot.Keep(Dissipation),
            snapshot.Keep(mostStored),
            snapshot.Keep(mostShut)
        );
        (mostShutReversed, firstLoad) = (snapshot.Keep(mostShutReversed), snapshot.Keep(firstLoad));
    }

    private static double Share(double part, double whole) => whole > 0 ? part / whole : 0;

    private static (double Volume, double Damage, Tensor Strain) Mean(ReadOnlySpan<PointValues> points)
    {
        (double volume, double damage, Tensor strain) = (0, 0, default);
        foreach (var point in points)
        {
            (volume, damage, strain) = (
                volume + point.Volume,
                damage + (point.Volume * point.Damage),
                strain + (point.Volume * point.Strain)
            );
        }

        return (volume, damage / volume, 1 / volume * strain);
    }

    /// <summary>
    /// Whether compression drives a measure that was not given a compressive strength. Cracks that close go on bearing
    /// it.
    /// </summary>
    private static bool Crushes(DamageModel material, in Tensor strain, in Tensor complete)
    {
        if (material is ClosingDamageModel || material.Measure is ModifiedVonMisesStrain or RankineStrain)
        {
            return false;
        }

        var (stresses, poisson) = (new Principal(material.Elasticity.Stress(strain)), material.Elasticity.Poisson);
        double equivalent = material.Measure.Evaluate(complete, poisson, out _);

        // A gradient also damages the quiet neighbours of a crack, whatever their stress.
        return (!material.HasField || equivalent > material.Onset)
            && -stresses.Third > stresses.First
            && stresses.First < ByTension * material.Elasticity.Young * equivalent
            && SoundStrengthRatio * material.Measure.Evaluate(new Tensor(-1, poisson, poisson, 0, 0, 0), poisson, out _)
                > 1;
    }
}
