using System.Collections.Concurrent;
using System.Linq.Expressions;

namespace Ual.Engine.Materials;

/// <summary>Checks formulas of some variables, and compiles them with their derivatives.</summary>
/// <typeparam name="TKernel">
/// A delegate that takes the formula's constants and then the variables. The constructor of its result
/// takes the value and then the derivatives by the leading variables.
/// </typeparam>
internal sealed class FormulaCompiler<TKernel>(params string[] variables)
    where TKernel : Delegate
{
    private const int MaxTerms = 2000,
        MaxDepth = 100;

    // Constants are passed as data, so that a sweep over one of them, or a field of them, compiles once.
    private readonly ConcurrentDictionary<Formula, TKernel> kernels = new();

    public IReadOnlyList<string> Mistakes(string subject, Formula formula)
    {
        var mistakes = new List<string>();
        var pending = new Stack<(Formula Term, int Depth)>([(formula, 0)]);
        for (int terms = 0; pending.TryPop(out var next); terms++)
        {
            if (terms >= MaxTerms || next.Depth > MaxDepth)
            {
                return [$"{subject} has more than {MaxTerms} terms or {MaxDepth} levels; simplify it."];
            }

            mistakes.AddRange(MistakesOfTerm(subject, next.Term));
            foreach (var argument in (next.Term as CallFormula)?.Arguments ?? [])
            {
                pending.Push((argument, next.Depth + 1));
            }
        }

        return [.. mistakes.Distinct()];
    }

    public CompiledFormula<TKernel> Compile(Formula formula)
    {
        InputException.ThrowIfAny(Mistakes("The formula", formula));
        var constants = new List<double>();
        var template = NumberConstants(formula, constants);
        return new(kernels.GetOrAdd(template, Emit), [.. constants]);
    }

    private static Formula NumberConstants(Formula formula, List<double> constants)
    {
        switch (formula)
        {
            case ConstantFormula constant:
                if (!constants.Contains(constant.Value))
                {
                    constants.Add(constant.Value);
                }

                return new Slot(constants.IndexOf(constant.Value));
            case CallFormula call:
                return call with
                {
                    Arguments = [.. call.Arguments.Select(argument => NumberConstants(argument, constants))],
                };
            default:
                return formula;
        }
    }

    private string[] MistakesOfTerm(string subject, Formula term) =>
        term switch
        {
            ConstantFormula constant => Rule.Finite($"{subject}: a constant", constant.Value),
            VariableFormula input when !variables.Contains(input.Name) =>
            [
                $"{subject} uses the unknown variable '{input.Name}'; it may use {string.Join(", ", variables)}.",
            ],
            CallFormula call when !FormulaFunction.ByName.ContainsKey(call.Function) =>
            [
                $"{subject} calls the unknown function '{call.Function}'; "
                    + $"it may call {string.Join(' ', FormulaFunction.ByName.Keys)}.",
            ],
            CallFormula call
                when FormulaFunction.ByName[call.Function].Arity is int arity && arity != call.Arguments.Count =>
            [
                $"{subject} calls '{call.Function}' with {call.Arguments.Count} arguments, but it takes {arity}.",
            ],
            _ => [],
        };

    /// <summary>Straight-line code in which each distinct term is computed once.</summary>
    private TKernel Emit(Formula template)
    {
        var constants = Expression.Parameter(typeof(double[]));
        var inputs = Array.ConvertAll(variables, name => Expression.Parameter(typeof(double), name));
        var locals = new Dictionary<CallFormula, ParameterExpression>();
        var statements = new List<Expression>();

        Expression Visit(Formula term) =>
            term switch
            {
                Slot slot => Expression.ArrayIndex(constants, Expression.Constant(slot.Index)),
                ConstantFormula constant => Expression.Constant(constant.Value),
                VariableFormula input => inputs[Array.IndexOf(variables, input.Name)],
                _ => locals.GetValueOrDefault((CallFormula)term) ?? Compute((CallFormula)term),
            };

        ParameterExpression Compute(CallFormula call)
        {
            var value = Expression.Invoke(
                FormulaFunction.ByName[call.Function].Code,
                call.Arguments.Select(Visit).ToArray()
            );
            statements.Add(Expression.Assign(locals[call] = Expression.Variable(typeof(double)), value));
            return locals[call];
        }

        var result = typeof(TKernel).GetMethod(nameof(Action.Invoke))!.ReturnType.GetConstructors().Single();
        var slopes = variables
            .Take(result.GetParameters().Length - 1)
            .Select(name => FormulaFunction.Differentiate(template, name));
        Expression[] outputs = [Visit(template), .. slopes.Select(Visit)];
        statements.Add(Expression.New(result, outputs));
        return Expression
            .Lambda<TKernel>(Expression.Block(locals.Values, statements), [constants, .. inputs])
            .Compile();
    }

    private sealed record Slot(int Index) : Formula;
}

/// <summary>Compiled code, with the constants to call it with.</summary>
internal sealed record CompiledFormula<TKernel>(TKernel Kernel, double[] Constants);
