namespace Ual.Engine.Materials;

/// <summary>
/// A user's expression as data, with every captured value resolved, so that it can be stored and hashed.
/// </summary>
internal abstract record Formula
{
    private protected Formula() { }
}

/// <summary>A number.</summary>
/// <param name="Value">Its value.</param>
internal sealed record ConstantFormula(double Value) : Formula;

/// <summary>
/// An input: <c>kappa</c> in a law; <c>e1 e2 e3 xx yy zz xy yz xz poisson</c> in an equivalent strain.
/// </summary>
/// <param name="Name">Its name.</param>
internal sealed record VariableFormula(string Name) : Formula;

/// <summary>An operator or function, such as <c>+</c>, <c>exp</c> or <c>if</c>, applied to arguments.</summary>
/// <param name="Function">
/// Its name: <c>+ - * / pow min max &lt; &lt;= &gt; &gt;= == and or</c> take two arguments, <c>if</c> takes three, and
/// <c>neg not exp log sqrt abs sin cos tan atan tanh</c> take one. Truth is 1 and falsehood 0.
/// </param>
/// <param name="Arguments">Its arguments.</param>
internal sealed record CallFormula(string Function, IReadOnlyList<Formula> Arguments) : Formula
{
    /// <inheritdoc/>
    public bool Equals(CallFormula? other) =>
        ReferenceEquals(this, other)
        || (other is not null && Function == other.Function && Arguments.SequenceEqual(other.Arguments));

    /// <inheritdoc/>
    public override int GetHashCode() =>
        Arguments.Aggregate(Function.GetHashCode(StringComparison.Ordinal), HashCode.Combine);
}
