using Ual.Engine.Assembly;

namespace Ual.Engine.Continuation;

/// <summary>
/// All that the default solver does differently from one problem to another. <see cref="For"/> is its only look at
/// what the materials are like. docs/solvers.md has the same as a table.
/// </summary>
/// <param name="Limits">The limits on a step.</param>
/// <param name="Newton">How a step is iterated.</param>
/// <param name="Ladder">The methods that a step tries in turn, until one of them gives it.</param>
internal sealed record StepPolicy(StepLimits Limits, Iteration Newton, IStepMethod[] Ladder)
{
    // A cohesive band can slide sideways almost freely, and Newton's method would throw it about.
    private const double Damping = 0.003;

    // Few specimens crack before some node has moved by this share of their phase field's opening.
    private const double ShareOfOpening = 0.2;

    /// <summary>Whether one solve gives any elastic step, so that it may be of any length.</summary>
    public bool SecantIsLinear { get; init; }

    /// <summary>
    /// Whether a nonlocal strain smooths the path, which then has a <see cref="Bend"/> and a <see cref="Detour"/>.
    /// </summary>
    public bool IsNonlocal { get; init; }

    /// <summary>Whether the specimen can dissipate as it is unloaded, and has countless small snap-backs.</summary>
    public bool SnapsFreely { get; init; }

    /// <summary>
    /// Where growth starts at next to no load, its onset says nothing of the curve's extent. Some node then moves this
    /// far before the peak; otherwise it is zero.
    /// </summary>
    public double LeastMotion { get; init; }

    /// <summary>Whether growth may be so faint that the iterations' tolerance hides it.</summary>
    public bool GrowsFaintly => LeastMotion > 0;

    /// <summary>An iterate is lost if its growth passes so much, plus so many times the step's.</summary>
    public (double Growth, double Times) LostAbove { get; init; } = (0, 100);

    /// <summary>The last resort where held loads drive the damage, if any.</summary>
    public IStepMethod? Settling { get; init; } = new Settling();

    /// <summary>The first rung that is no <see cref="Role.Shortcut"/>.</summary>
    public int MainRung => FirstRung(Role.Growth);

    /// <summary>The rounding of singles is not symmetric.</summary>
    public static Shortcuts ShortcutsFor(bool keepsSymmetry) => new(UsesZone: true, !keepsSymmetry, Damping);

    public static StepPolicy For(Equations equations, double accuracy)
    {
        var traits = equations.Model.Traits;
        var limits = new StepLimits(accuracy);
        var newton = new Iteration(limits.Tolerance, MaxIterations: 25)
        {
            // A hair less than all of the softening keeps the Jacobian regular on a perfectly flat plateau.
            Softening = 1 - 1e-8,
            KeepFactorsBelow = equations.Tangent.Solver.FactorsAreDear ? 0.9 : 0.6,
            Patience = 1,
            DivergesAbove = 2,
            ShareOfLargestNorm = 1e-2,
            NeedsTangent = true,
            Harmless = 0.01,
        };
        var policy = new StepPolicy(limits, newton, [])
        {
            SecantIsLinear = traits.UnloadsLinearly,
            IsNonlocal = traits.HasNonlocalStrain,
        };

        if (equations.Model.Bounds is { } field)
        {
            return policy with
            {
                // The part that grows spreads by one layer of nodes an iteration, while the residual hardly falls, and
                // its last flickers at the rim change nothing that the curve shows.
                Newton = newton with
                {
                    Tolerance = 10 * limits.Tolerance,
                    MaxIterations = 80,
                    ProgressBelow = 1,
                    Patience = 2,
                },
                Ladder =
                [
                    .. Rungs(5, _ => new NewtonStep()),
                    new DriftStep(0),
                    new PiecewiseJump(MayStiffen: false),
                    .. Rungs(5, _ => new PiecewiseJump(MayStiffen: true)),
                ],
                LeastMotion = ShareOfOpening * field.Opening,
                LostAbove = (1, 3),

                // Its jumps have already tried a constant load.
                Settling = null,
            };
        }

        if (traits.Flows)
        {
            return policy with
            {
                // Flow has so many kinks that updated factors would misplace the tangent of the path. With fewer rungs
                // or a closer tolerance, twice as many reinforced beams stop.
                Newton = newton with
                {
                    KeepFactorsBelow = 0,
                    Tolerance = 10 * limits.Tolerance,
                    MayDescend = true,
                },
                Ladder =
                [
                    new NewtonOrSnap(),
                    .. Rungs(3, effort => new DriftStep(effort)),
                    .. Rungs(6, cuts => new SnapJump(cuts)),
                ],
                SnapsFreely = true,
            };
        }

        // Cracks that close can defeat the frozen iterations of a secant jump too.
        return policy with
        {
            Ladder =
            [
                .. Rungs(5, effort => new DriftStep(effort)),
                new ShortestSnap(),
                new SecantJump(),
                .. Rungs(traits.UnloadsLinearly ? 0 : 4, cuts => new SnapJump(cuts)),
            ],
        };
    }

    /// <summary>The first rung with this role or a later one.</summary>
    public int FirstRung(Role role)
    {
        int rung = 0;
        while (rung < Ladder.Length && Ladder[rung].Role < role)
        {
            rung++;
        }

        return rung;
    }

    private static IStepMethod[] Rungs(int count, Func<int, IStepMethod> method)
    {
        var rungs = new IStepMethod[count];
        for (int rung = 0; rung < count; rung++)
        {
            rungs[rung] = method(rung);
        }

        return rungs;
    }
}
