using static System.FormattableString;
using Lanes = System.Runtime.Intrinsics.Vector256<double>;

namespace Ual.Engine.Materials;

/// <summary>
/// A user's equivalent strain, given as a formula. It should be convex in the strain; a negative value counts as zero.
/// </summary>
/// <param name="Value">
/// In terms of the principal strains <c>e1 ≥ e2 ≥ e3</c>, the tensor components <c>xx yy zz xy yz xz</c>, and
/// <c>poisson</c>. </param>
internal sealed record FormulaStrain(Formula Value) : EquivalentStrain
{
    private const string Subject = "The equivalent strain's formula";
    private const double SamplePoisson = 0.2,
        RoundOff = 1e-9;
    private static readonly FormulaCompiler<Kernel> Compiler = new(
        "e1",
        "e2",
        "e3",
        "xx",
        "yy",
        "zz",
        "xy",
        "yz",
        "xz",
        "poisson"
    );

    private static readonly (string Name, Tensor Strain)[] SampleLoadings =
    [
        ("uniaxial tension", new(1, -SamplePoisson, -SamplePoisson, 0, 0, 0)),
        ("uniaxial compression", new(-1, SamplePoisson, SamplePoisson, 0, 0, 0)),
        ("shear", new(0, 0, 0, 1, 0, 0)),
        ("biaxial tension", new(1, 1, 0, 0, 0, 0)),
        ("triaxial compression", new(-1, -0.9, -0.8, 0, 0, 0)),
        ("a general strain", new(0.3, 0.7, -0.5, -0.4, 0.2, 0.6)),
    ];

    private CompiledFormula<Kernel>? compiled;

    private delegate Result Kernel(
        double[] constants,
        double e1,
        double e2,
        double e3,
        double xx,
        double yy,
        double zz,
        double xy,
        double yz,
        double xz,
        double poisson
    );

    /// <summary>The measure, in terms of the strain and Poisson's ratio.</summary>
    public Formula Value { get; } = Value;

    /// <inheritdoc/>
    public bool Equals(FormulaStrain? other) => other is not null && Value == other.Value;

    /// <inheritdoc/>
    public override int GetHashCode() => Value.GetHashCode();

    internal override Lanes Evaluate(
        in TensorLanes strain,
        double poisson,
        bool differentiates,
        ref TensorLanes derivative
    )
    {
        Lanes values = default;
        for (int lane = 0; lane < TensorLanes.Count; lane++)
        {
            Lane.Put(At(strain[lane], poisson, out var one), ref values, lane);
            Lane.Put(one, ref derivative, lane);
        }

        return values;
    }

    private double At(in Tensor strain, double poisson, out Tensor derivative)
    {
        var (kernel, constants) = compiled ??= Compiler.Compile(Value);
        var principal = new Principal(strain);
        var (xx, yy, zz, xy, yz, xz) = strain;
        var by = kernel(constants, principal.First, principal.Second, principal.Third, xx, yy, zz, xy, yz, xz, poisson);

        // Ratios of invariants are 0/0 in the unstrained state.
        if (by.Value <= 0 || strain == default)
        {
            derivative = default;
            return 0;
        }

        // Halved, since the double contraction counts each shear component twice.
        derivative =
            new Tensor(by.Xx, by.Yy, by.Zz, by.Xy / 2, by.Yz / 2, by.Xz / 2)
            + (by.First * principal.FirstAxis)
            + (by.Second * principal.SecondAxis)
            + (by.Third * principal.ThirdAxis);
        return by.Value;
    }

    internal override IEnumerable<string> Mistakes()
    {
        var malformed = Compiler.Mistakes(Subject, Value);
        if (malformed.Count > 0)
        {
            return malformed;
        }

        return SampleLoadings.All(loading => Evaluate(0.01 * loading.Strain, SamplePoisson, out _) == 0)
            ? [$"{Subject} is never positive, so nothing would damage."]
            : SampleLoadings.SelectMany(loading => MistakesAlong(loading.Name, loading.Strain)).Take(1);
    }

    private IEnumerable<string> MistakesAlong(string loading, Tensor direction)
    {
        double previousSecant = 0;
        for (double size = 1e-7; size < 0.5; size *= 10)
        {
            double value = Evaluate(size * direction, SamplePoisson, out var derivative),
                secant = value / size;
            if (!double.IsFinite(value + derivative.Dot(direction)))
            {
                yield return Invariant($"{Subject} or its slope is not finite under {loading} of size {size:G3}.");
            }
            else if (secant < previousSecant * (1 - RoundOff))
            {
                yield return Invariant(
                    $"{Subject} must start from zero and grow at least in proportion to the strain, but under "
                )
                    + Invariant($"{loading} ")
                    + Invariant($"it goes from {previousSecant * size / 10:G6} to {value:G6} as the strain goes from ")
                    + Invariant($"{size / 10:G3} to {size:G3}.");
            }

            previousSecant = secant;
        }
    }

    /// <summary>The value, and its partial derivatives by the principal strains and the components.</summary>
    private readonly record struct Result(
        double Value,
        double First,
        double Second,
        double Third,
        double Xx,
        double Yy,
        double Zz,
        double Xy,
        double Yz,
        double Xz
    );
}
