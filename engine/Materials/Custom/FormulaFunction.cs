using System.Linq.Expressions;

namespace Ual.Engine.Materials;

/// <summary>A function that formulas may call: how it is computed, and how it is differentiated.</summary>
/// <param name="Arity">The number of its arguments.</param>
/// <param name="Code">Its value as a lambda of that many numbers.</param>
/// <param name="Slope">Its derivative, given the call itself, the arguments and their derivatives.</param>
internal sealed record FormulaFunction(int Arity, LambdaExpression Code, FormulaFunction.ChainRule Slope)
{
    private static readonly ConstantFormula Zero = new(0),
        One = new(1);

    public delegate Formula ChainRule(Formula call, IReadOnlyList<Formula> arguments, Formula[] slopes);

    public static IReadOnlyDictionary<string, FormulaFunction> ByName { get; } =
        new Dictionary<string, FormulaFunction>
        {
            ["+"] = Binary((a, b) => a + b, (_, _, d) => Sum(d[0], d[1])),
            ["-"] = Binary((a, b) => a - b, (_, _, d) => Call("-", d[0], d[1])),
            ["*"] = Binary((a, b) => a * b, (_, x, d) => Sum(Chain(x[1], d[0]), Chain(x[0], d[1]))),
            ["/"] = Binary((a, b) => a / b, (f, x, d) => Call("/", Call("-", d[0], Chain(f, d[1])), x[1])),
            ["pow"] = Binary(
                (a, b) =>
                    b == 2 ? a * a
                    : b == 1 ? a
                    : Math.Pow(a, b),
                PowerSlope
            ),
            ["min"] = Binary((a, b) => Math.Min(a, b), (_, x, d) => Call("if", Call("<", x[0], x[1]), d[0], d[1])),
            ["max"] = Binary((a, b) => Math.Max(a, b), (_, x, d) => Call("if", Call(">", x[0], x[1]), d[0], d[1])),
            ["<"] = Binary((a, b) => a < b ? 1 : 0, Flat),
            ["<="] = Binary((a, b) => a <= b ? 1 : 0, Flat),
            [">"] = Binary((a, b) => a > b ? 1 : 0, Flat),
            [">="] = Binary((a, b) => a >= b ? 1 : 0, Flat),
            ["=="] = Binary((a, b) => a == b ? 1 : 0, Flat),
            ["and"] = Binary((a, b) => a != 0 && b != 0 ? 1 : 0, Flat),
            ["or"] = Binary((a, b) => a != 0 || b != 0 ? 1 : 0, Flat),
            ["if"] = new(
                3,
                (double test, double a, double b) => test != 0 ? a : b,
                (_, x, d) => Call("if", x[0], d[1], d[2])
            ),
            ["not"] = Unary(a => a == 0 ? 1 : 0, (_, _) => Zero),
            ["neg"] = Unary(a => -a, (_, _) => Call("neg", One)),
            ["exp"] = Unary(a => Math.Exp(a), (f, _) => f),
            ["log"] = Unary(a => Math.Log(a), (_, x) => Call("/", One, x)),
            ["sqrt"] = Unary(a => Math.Sqrt(a), (f, _) => Call("/", One, Sum(f, f))),
            ["abs"] = Unary(a => Math.Abs(a), (_, x) => Call("-", Call(">", x, Zero), Call("<", x, Zero))),
            ["sin"] = Unary(a => Math.Sin(a), (_, x) => Call("cos", x)),
            ["cos"] = Unary(a => Math.Cos(a), (_, x) => Call("neg", Call("sin", x))),
            ["tan"] = Unary(a => Math.Tan(a), (f, _) => Sum(One, Call("*", f, f))),
            ["atan"] = Unary(a => Math.Atan(a), (_, x) => Call("/", One, Sum(One, Call("*", x, x)))),
            ["tanh"] = Unary(a => Math.Tanh(a), (f, _) => Call("-", One, Call("*", f, f))),
        };

    /// <summary>The derivative of a formula by one of its variables.</summary>
    public static Formula Differentiate(Formula formula, string variable)
    {
        if (formula is not CallFormula call)
        {
            return formula is VariableFormula input && input.Name == variable ? One : Zero;
        }

        Formula[] slopes = [.. call.Arguments.Select(argument => Differentiate(argument, variable))];
        return slopes.All(slope => slope == Zero) ? Zero : ByName[call.Function].Slope(call, call.Arguments, slopes);
    }

    private static FormulaFunction Unary(
        Expression<Func<double, double>> code,
        Func<Formula, Formula, Formula> outer
    ) => new(1, code, (call, x, d) => Chain(outer(call, x[0]), d[0]));

    private static FormulaFunction Binary(Expression<Func<double, double, double>> code, ChainRule slope) =>
        new(2, code, slope);

    private static ConstantFormula Flat(Formula call, IReadOnlyList<Formula> arguments, Formula[] slopes) => Zero;

    private static Formula PowerSlope(Formula power, IReadOnlyList<Formula> x, Formula[] slopes) =>
        Sum(
            Chain(Call("*", x[1], Call("pow", x[0], Call("-", x[1], One))), slopes[0]),
            Chain(Call("*", power, Call("log", x[0])), slopes[1])
        );

    private static CallFormula Call(string function, params Formula[] arguments) => new(function, arguments);

    private static Formula Sum(Formula a, Formula b) =>
        a == Zero ? b
        : b == Zero ? a
        : Call("+", a, b);

    // An argument that stands still contributes nothing, even where the outer slope is infinite, as in √max(e, 0).
    private static Formula Chain(Formula outer, Formula inner) =>
        inner == Zero ? Zero
        : inner == One ? outer
        : Call("if", inner, Call("*", outer, inner), Zero);
}
