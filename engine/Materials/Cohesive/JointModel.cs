using System.Runtime.InteropServices;

namespace Ual.Engine.Materials;

/// <summary>
/// A joint as a layer of unit thickness across x: ε_xx is its opening, and 2 ε_xy and 2 ε_xz are its sliding. The sound
/// share 1 − d of its area is elastic, and the rest has friction. Its surfaces are those of damage and of slip.
/// </summary>
/// <param name="law">The law.</param>
/// <param name="stiffness">K.</param>
/// <param name="depth">That of the elements beside it.</param>
internal sealed class JointModel(JointLaw law, double stiffness, double depth) : PointModel
{
    private const double LeastIntact = 1e-11,
        OnSurface = 1e-10;

    // A slip that would strain the elements beside it by this much is a large one.
    private const double LargeStrain = 1e-4;

    // The growth of a jump counts for this share of itself, beside the strength that it costs.
    private const double ShareOfJump = 0.05;

    private readonly CrackBandLaw? opening = law.Opening,
        sliding = law.Sliding;

    public override int StateSize => State.Size;

    public override int SurfaceCount => 2;

    public override bool UnloadsLinearly => law.Bond == Bond.Perfect;

    public override bool Flows => law.Friction > 0;

    public override void Start(Span<double> state) =>
        MemoryMarshal.Cast<double, State>(state)[0] = new()
        {
            Intact = law.Bond == Bond.Contact ? 0 : 1,
            Weight = opening is null ? 0 : ShareOfJump,
        };

    public override double DamageOf(ReadOnlySpan<double> state) => opening is null ? 0 : 1 - State.Read(state).Intact;

    public override Surface SurfaceAt(ReadOnlySpan<double> state, double bandWidth, int surface)
    {
        var own = State.Read(state);
        return surface == 0 ? new(1, own.Weight) : new(SlipThreshold(own), own.Gripping / SlipThreshold(own));
    }

    public override PointOutput Update(
        in PointInput input,
        ReadOnlySpan<double> old,
        Span<double> next,
        Span<Driver> drivers
    )
    {
        var (traction, state) = Respond(input, State.Read(old), 1, drivers);
        MemoryMarshal.Cast<double, State>(next)[0] = state;
        var (parted, pressed, stuck) = Energies(input, state);
        return new(
            new(traction.First.Value, 0, 0, traction.Second.Value, 0, traction.Third.Value),
            (state.Intact * parted) + pressed + ((1 - state.Intact) * stuck)
        )
        {
            IsLinear = state.Intact == 1,
        };
    }

    public override void Tangent(
        in PointInput input,
        ReadOnlySpan<double> old,
        double softening,
        out PointTangent tangent
    )
    {
        // Faces that are apart bear nothing, but may be all that holds a part in place.
        var state = State.Read(old) with { Intact = Math.Max(State.Read(old).Intact, LeastIntact) };
        var (traction, _) = Respond(input, state, softening, stackalloc Driver[SurfaceCount]);
        tangent = default;
        tangent.StressByStrain.Add(new(1, 0, 0, 0, 0, 0), ByStrain(traction.First));
        tangent.StressByStrain.Add(new(0, 0, 0, 1, 0, 0), ByStrain(traction.Second));
        tangent.StressByStrain.Add(new(0, 0, 0, 0, 0, 1), ByStrain(traction.Third));
    }

    // The damage of a stiff joint leaps in its first step, so its energy is taken along the curve.
    public override double Dissipated(
        in PointInput before,
        ReadOnlySpan<double> old,
        in PointInput after,
        ReadOnlySpan<double> next
    )
    {
        var (from, to) = (State.Read(old), State.Read(next));
        double Pressure(in PointInput at, in State state) =>
            (1 - state.Intact) * stiffness * Math.Max(-at.Strain.Xx, 0);
        double lost = law.Friction * (Pressure(before, from) + Pressure(after, to)) / 2 * (to.Slid - from.Slid);
        if (to.Intact < from.Intact)
        {
            double last = Released(after, to.Intact) - Released(after, from.Intact);
            lost += from.Intact < 1 ? (last + Released(before, to.Intact) - Released(before, from.Intact)) / 2 : last;
            lost -= (Energies(before, from).Stuck + Energies(after, to).Stuck) / 2 * (from.Intact - to.Intact);
        }

        return Math.Max(lost, 0);
    }

    private static Tensor ByStrain(Dual value) => new(value.Rates[0], 0, 0, value.Rates[1], 0, value.Rates[2]);

    private static Triple JumpOf(in PointInput input) =>
        new(
            Dual.Variable(input.Strain.Xx, 0),
            Dual.Variable(2 * input.Strain.Xy, 1),
            Dual.Variable(2 * input.Strain.Xz, 2)
        );

    private double SlipThreshold(in State state) => (LargeStrain * depth) + state.Slid;

    private (Triple Traction, State Next) Respond(
        in PointInput input,
        State state,
        double softening,
        Span<Driver> drivers
    )
    {
        var jump = JumpOf(input);
        bool isFrozen = input.LoadingMargin == PointInput.Frozen;
        Dual intact = state.Intact,
            driver = 0;
        if (opening is not null && state.Intact > LeastIntact)
        {
            var (level, scale, _) = Mix(jump);
            driver = level / LevelAt(state.Intact, scale);
            if (driver.Value > 1 + OnSurface && !isFrozen)
            {
                intact = Dual.Max(opening.Intact(level, 0, scale), LeastIntact);
                var (stress, slope) = opening.Cohesion(scale.Value * (1 - intact.Value) * level.Value);
                state = state with
                {
                    Intact = intact.Value,
                    Weight =
                        intact.Value > LeastIntact ? (ShareOfJump * stress) - (slope * scale.Value * level.Value) : 0,
                };
                intact = intact.Through(intact.Value, softening);
            }
        }

        drivers[0] = new(Math.Abs(driver.Value - 1) > OnSurface ? driver.Value : 1, ByStrain(driver));
        var (first, second) = Grip(jump, ref state, isFrozen, softening, out drivers[1]);
        var normal = jump.First.Value > 0 ? intact * jump.First : jump.First;
        return (
            new Triple(
                normal,
                (intact * jump.Second) + ((1 - intact) * first),
                (intact * jump.Third) + ((1 - intact) * second)
            ).Scaled(stiffness, 0),
            state
        );
    }

    /// <summary>
    /// The elastic part of the sliding of the damaged share. Faces that were apart follow each other freely, even in an
    /// elastic step.
    /// </summary>
    private (Dual First, Dual Second) Grip(
        in Triple jump,
        ref State state,
        bool isFrozen,
        double softening,
        out Driver driver
    )
    {
        double threshold = SlipThreshold(state);
        if (law.Friction == 0 || state.Intact == 1)
        {
            driver = default;
            return default;
        }

        Dual first = jump.Second - state.FirstSlip,
            second = jump.Third - state.SecondSlip,
            size = Dual.Sqrt(first.Squared() + second.Squared());
        var excess = size + (law.Friction * jump.First);
        bool slips = excess.Value > OnSurface * size.Value;
        driver = new(
            threshold + (slips || excess.Value < -OnSurface * size.Value ? excess.Value : 0),
            ByStrain(excess)
        );
        if (slips && (!isFrozen || state.Gripping == 0))
        {
            var kept = jump.First.Value < 0 ? -law.Friction * jump.First / size : 0;
            kept = kept.Through(kept.Value, state.Gripping == 0 ? 1 : softening);
            (first, second) = (kept * first, kept * second);
            double slid = jump.First.Value < 0 ? excess.Value : 0;
            state = state with
            {
                FirstSlip = jump.Second.Value - first.Value,
                SecondSlip = jump.Third.Value - second.Value,
                Slid = state.Slid + slid,
            };
        }

        state = state with { Gripping = jump.First.Value < 0 ? 1 - state.Intact : 0 };
        return (first, second);
    }

    /// <summary>
    /// For a jump's mix of the two modes: the jump over that at the strength T, the brittleness T²/(K G), and G.
    /// </summary>
    private (Dual Level, Dual Scale, double Energy) Mix(in Triple jump)
    {
        Dual slid = jump.Second.Squared() + jump.Third.Squared(),
            squares = slid + Dual.Ramp(jump.First).Squared();
        var share = squares.Value > 0 ? Dual.Pow(slid / squares, law.Exponent) : 0;
        var strength =
            (opening!.Strength * opening.Strength * (1 - share)) + (sliding!.Strength * sliding.Strength * share);
        var energy = (opening.FractureEnergy * (1 - share)) + (sliding.FractureEnergy * share);
        return (stiffness * Dual.Sqrt(squares / strength), strength / (stiffness * energy), energy.Value);
    }

    /// <summary>
    /// The level x at which (1 − d) x = σ(scale d x). That is concave in x, and Newton's method rises to it.
    /// </summary>
    private Dual LevelAt(double intact, Dual scale)
    {
        double level = 1,
            rate = 0,
            perLevel = scale.Value * (1 - intact),
            change = intact < 1 ? 1 : 0;
        for (int iteration = 0; iteration < 100 && change > 1e-14 * level; iteration++)
        {
            var (stress, slope) = opening!.Cohesion(perLevel * level);
            double stiffer = intact - (perLevel * slope);
            level += change = Math.Max(stress - (intact * level), 0) / stiffer;
            rate = slope * (1 - intact) * level / stiffer;
        }

        return scale.Through(level, rate);
    }

    /// <summary>What it takes to bring a sound joint to this intact share, in the mix of a jump.</summary>
    private double Released(in PointInput at, double intact)
    {
        var (_, scale, energy) = Mix(JumpOf(at));
        double level = LevelAt(intact, scale).Value,
            parted = scale.Value * (1 - intact) * level;
        return energy * (opening!.EnergyBeyond(0) - opening.EnergyBeyond(parted) - (intact * level * parted / 2));
    }

    /// <summary>What the sound share, the contact and the friction would each store over the whole area.</summary>
    private (double Parted, double Pressed, double Stuck) Energies(in PointInput at, in State state)
    {
        double open = Math.Max(at.Strain.Xx, 0),
            shut = Math.Min(at.Strain.Xx, 0),
            first = 2 * at.Strain.Xy,
            second = 2 * at.Strain.Xz;
        double stuck =
            law.Friction == 0 || state.Intact == 1
                ? 0
                : Math.Pow(first - state.FirstSlip, 2) + Math.Pow(second - state.SecondSlip, 2);
        return (
            stiffness / 2 * ((open * open) + (first * first) + (second * second)),
            stiffness / 2 * shut * shut,
            stiffness / 2 * stuck
        );
    }

    /// <summary>
    /// Slid sums the slips under pressure, and Gripping is the share of the area on which friction acts.
    /// </summary>
    private readonly record struct State(
        double Intact,
        double Weight,
        double FirstSlip,
        double SecondSlip,
        double Slid,
        double Gripping
    )
    {
        public const int Size = 6;

        public static State Read(ReadOnlySpan<double> state) => MemoryMarshal.Cast<double, State>(state)[0];
    }
}
