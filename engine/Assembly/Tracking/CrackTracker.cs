using Ual.Engine.Elements;
using Ual.Engine.Materials;

namespace Ual.Engine.Assembly;

/// <summary>
/// Keeps crack bands from following the mesh. It lays each crack ahead of its tip, tells the points on it how the
/// opening strains them, and strengthens those beside it. Only sound points change, so equilibrium is not disturbed.
/// </summary>
internal sealed class CrackTracker
{
    // Beside a crack, the strength is so many times higher. With less the band follows the mesh again, and with more a
    // crack that twists or branches would lock.
    private const double LeastShield = 1.5,
        MostShield = 3,
        MostShieldInSolids = 2;

    // Between those, an element stays under this share of the width at which it would snap back.
    private const double OfWidest = 0.25;

    // A step is taken again if it brought an element so far past its strength, whose shield should have fallen.
    private const double Overstressed = 1.03;

    // An elastic step ends this close to an onset.
    private const double AtOnset = 0.999;

    private readonly Discretization model;
    private readonly MaterialPoints points;
    private readonly Terrain terrain;
    private readonly Compass compass;
    private readonly double[] opening;

    // What was laid to check the trial state serves its commit too.
    private (TrackLayout, Dictionary<int, Strained>)? ofTrial;

    public CrackTracker(Discretization model, MaterialPoints points)
    {
        (this.model, this.points, terrain) = (model, points, new(model));
        (compass, opening) = (new(model, terrain), new double[model.Dofs.Count]);
    }

    /// <summary>
    /// Lays a state's cracks anew for the trial state. No point is then past its strength in the one carried.
    /// </summary>
    public void Advance(double[] unknowns, double[] carried, double[] next) =>
        Write(ofTrial ?? Lay(unknowns, next, keepsLoading: false), unknowns, carried, next);

    /// <summary>Hears that the trial state, or the one that it goes on from, has changed.</summary>
    public void Forget() => ofTrial = null;

    /// <summary>
    /// How near an element would be to cracking in the trial state, were it neither cut nor shielded.
    /// </summary>
    public double NearnessOf(int element, double[] unknowns) => Math.Abs(StrainOf(element, unknowns).Nearness);

    /// <summary>
    /// A state with the cracks of the trial state, if the step cracks an element that should have had another law.
    /// </summary>
    public double[]? Relaid(double[] unknowns, double[] start, double[] old)
    {
        var (layout, candidates) = (ofTrial = Lay(unknowns, old, keepsLoading: true)).Value;
        foreach (var (element, (nearness, _)) in candidates)
        {
            if (nearness <= AtOnset)
            {
                continue;
            }

            int was = TrackOf(element, old).Crack;
            bool isCut = layout.Cuts.ContainsKey(element),
                isShielded = !isCut && layout.IsShielded(element);
            if (
                !IsCracked(element, old)
                && (
                    was == Track.Shielded
                        ? !isShielded && nearness > Overstressed
                        : was <= Track.None && (isCut || isShielded)
                )
            )
            {
                double[] revised = [.. old];
                Write((layout, candidates), unknowns, start, revised);
                return revised;
            }
        }

        return null;
    }

    private ContinuumBlock BlockOf(int element) => (ContinuumBlock)model.BlockOf(element);

    private Span<double> StateOf(int element, double[] values) =>
        values.AsSpan(model.FirstState[element]..model.FirstState[element + 1]);

    private Track TrackOf(int element, double[] values) => BlockOf(element).TrackIn(StateOf(element, values));

    private bool IsCracked(int element, double[] values) =>
        BlockOf(element).LargestDamage(model.MaterialOf(element), StateOf(element, values)) > 0;

    private (TrackLayout, Dictionary<int, Strained>) Lay(double[] unknowns, double[] values, bool keepsLoading)
    {
        Dictionary<int, Strained> candidates = [];
        var layout = new TrackLayout(model, terrain, compass, candidates);
        compass.Begin(unknowns, points.Old);
        for (int element = 0; element < model.Mesh.ElementCount; element++)
        {
            if (!model.MaterialOf(element).IsTracked)
            {
                continue;
            }

            var track = TrackOf(element, values);
            if (track.Crack > 0 && (IsCracked(element, values) || (keepsLoading && points.Exceeds(element, 1))))
            {
                layout.Keep(element, track);
            }
            else if (track.Crack != Track.None || points.Exceeds(element, TrackLayout.ExtendsFrom))
            {
                candidates[element] = StrainOf(element, unknowns);
            }
        }

        layout.Lay();
        return (layout, candidates);
    }

    /// <summary>
    /// That of the point that is nearest to cracking.
    /// </summary>
    private Strained StrainOf(int element, double[] unknowns)
    {
        var band = (DamageModel)model.MaterialOf(element);
        var strains = BlockOf(element)
            .StrainsOf(element, unknowns, points.Old, stackalloc Tensor[MeshWarnings.MostPoints]);
        (double most, int worst) = (0, 0);
        for (int point = 0; point < strains.Length; point++)
        {
            if (band.NearnessAt(strains[point]) is var nearness && nearness > most)
            {
                (most, worst) = (nearness, point);
            }
        }

        var normal = CrackBand.CrackNormal(strains[worst], model.Mesh.Dimension);
        return new(band.Opens(strains[worst], normal) ? most : -most, normal);
    }

    /// <param name="laid">The cracks, and the elements that were looked at.</param>
    /// <param name="unknowns">The state that they were laid for.</param>
    /// <param name="carried">A state in which no point may then be past its strength.</param>
    /// <param name="values">The materials' state to change.</param>
    private void Write(
        (TrackLayout Layout, Dictionary<int, Strained> Candidates) laid,
        double[] unknowns,
        double[] carried,
        double[] values
    )
    {
        var (layout, candidates) = laid;
        foreach (int element in candidates.Keys.Union(layout.Around))
        {
            bool isKnown = candidates.TryGetValue(element, out var strained);
            if (!model.MaterialOf(element).IsTracked || (!isKnown && TrackOf(element, values).Crack > 0))
            {
                continue;
            }

            var track = TrackOf(element, values);
            bool isSound = !IsCracked(element, values);
            if (layout.Cuts.TryGetValue(element, out var cut))
            {
                (track.Crack, track.Normal) = (cut.Crack.Number, cut.Normal);
                var corners = model.Mesh.CornersOf(element);
                for (int corner = 0; corner < corners.Length; corner++)
                {
                    track.Distances[corner] = cut.Crack.DistanceOf(corners[corner]);
                }
            }
            else if (isSound && strained.Nearness >= 0 && layout.IsShielded(element))
            {
                if (track.Crack == Track.Shielded && strained.Nearness < LeastShield)
                {
                    continue;
                }

                track.Clear();
                track.Crack = Track.Shielded;
            }
            else if (track.Crack == Track.None)
            {
                continue;
            }
            else if (isSound)
            {
                track.Clear();
            }

            if (isSound)
            {
                Steer(element, cut.Crack, unknowns, carried, StateOf(element, values));
            }
        }
    }

    /// <summary>Gives an element's points the law of its track.</summary>
    private void Steer(int element, CrackSurface? crack, double[] unknowns, double[] carried, Span<double> state)
    {
        var (block, band, most) = (BlockOf(element), (DamageModel)model.MaterialOf(element), MeshWarnings.MostPoints);
        var track = block.TrackIn(state);
        var strains = block.StrainsOf(element, unknowns, points.Old, stackalloc Tensor[most]);
        var borne = block.StrainsOf(element, carried, points.Old, stackalloc Tensor[most]);
        Span<Tensor> opened = stackalloc Tensor[most];
        var normal = track.Normal;
        double cracked = track.Crack > 0 ? terrain.AheadOfTip(element, normal) : 1;
        if (crack is not null)
        {
            Open(element, crack, normal);
            block.StrainsOf(element, opening, points.Old, opened);
            foreach (int unknown in model.UnknownsOf(element))
            {
                opening[unknown] = 0;
            }
        }

        for (int point = 0; point < strains.Length; point++)
        {
            var own = block.PointIn(band, state, point);
            var along = opened[point].Times(normal);
            var g = track.Crack > 0 ? (2 * along) - (along.Dot(normal) * normal) : default;
            band.Steer(own, normal, g, cracked, strains[point]);
            double strength = track.Crack == Track.Shielded ? ShieldOf(element, band) : 1;
            if (band.Strengthen(own, state[0], strength, borne[point]) && track.Crack == Track.None)
            {
                track.Crack = Track.Eased;
            }
        }
    }

    private double ShieldOf(int element, DamageModel band)
    {
        double widest = ((CrackBandLaw)band.Law!).WidestBand(band.Elasticity.Young);
        return Math.Clamp(
            Math.Sqrt(OfWidest * widest / terrain.SizeOf(element)),
            LeastShield,
            model.Mesh.Dimension == 3 ? MostShieldInSolids : MostShield
        );
    }

    /// <summary>Moves the corners ahead of an element's crack by its normal.</summary>
    private void Open(int element, CrackSurface crack, Vector normal)
    {
        var (nodes, reference) = (model.Mesh.NodesOf(element).ToArray(), BlockOf(element).Reference);
        Span<double> moves = stackalloc double[nodes.Length];
        for (int corner = 0; corner < reference.Linear.NodeCount; corner++)
        {
            moves[corner] = crack.MotionOf(nodes[corner]);
        }

        foreach (int[] edge in reference.Edges)
        {
            moves[edge[2]] = (moves[edge[0]] + moves[edge[1]]) / 2;
        }

        for (int node = 0; node < nodes.Length; node++)
        {
            for (int axis = 0; axis < model.Mesh.Dimension; axis++)
            {
                opening[model.Dofs[new(nodes[node], axis)]] = moves[node] * normal[axis];
            }
        }
    }
}
