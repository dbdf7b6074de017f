using System.Collections;
using Ual.Engine.Continuation;
using Ual.Engine.Materials;

namespace Ual.Engine.Formats;

/// <summary>
/// The one mapping of records to case.json. Each member is stored under its name in snake case, and one that is left
/// out takes its default. A record that is one of several kinds also has a "type".
/// </summary>
internal static class RecordJson
{
    private static readonly Kind[] Kinds =
    [
        new("mazars", typeof(MazarsLaw)),
        new("mazars_concrete", typeof(MazarsConcreteLaw)),
        new("exponential", typeof(ExponentialLaw)),
        new("crack_band", typeof(CrackBandLaw)),
        new("at1", typeof(BrittleLaw), BrittleModel.At1),
        new("at2", typeof(BrittleLaw), BrittleModel.At2),
        new("table", typeof(TableLaw)),
        new("formula", typeof(FormulaLaw)),
        new("mazars", typeof(MazarsStrain)),
        new("rankine", typeof(RankineStrain)),
        new("energy_norm", typeof(EnergyNormStrain)),
        new("modified_von_mises", typeof(ModifiedVonMisesStrain)),
        new("formula", typeof(FormulaStrain)),
        new("crack_closure", typeof(CrackClosure)),
        new("phase_field", typeof(PhaseField)),
        new("von_mises_plasticity", typeof(VonMisesPlasticity)),
        new("cdpm2", typeof(Cdpm2)),
        new("auto", typeof(AutoSolver)),
        new("ual-pc", typeof(UalSolver), UalScheme.Consistent),
        new("ual-pnc", typeof(UalSolver), UalScheme.NonConsistent),
        new("fal", typeof(FalSolver)),
        new("nr", typeof(NewtonSolver)),
        new("monitor", typeof(MonitorSolver)),
    ];

    /// <summary>Writes a record's members into the open object.</summary>
    public static void Members(this JsonOutput json, object record)
    {
        var layout = RecordLayout.Of(record.GetType());
        var kind = Array.Find(Kinds, kind =>
            kind.Type == record.GetType() && (kind.First?.Equals(layout.Members[0].GetValue(record)) ?? true)
        );
        json.Value("type", kind?.Word);
        for (int index = kind?.First is null ? 0 : 1; index < layout.Keys.Length; index++)
        {
            // Only a solver's flags are stored when they are off.
            object? value = layout.Members[index].GetValue(record);
            json.Value(layout.Keys[index], value is false && record is not Solver ? null : value);
        }
    }

    /// <summary>Leaves the key out if there is no value.</summary>
    public static void Value(this JsonOutput json, string key, object? value)
    {
        Action write = value switch
        {
            null => () => { },
            double or int => () => json.Number(key, Convert.ToDouble(value, null)),
            bool flag => () => json.Flag(key, flag),
            string text => () => json.Text(key, text),
            Enum choice => () => json.Text(key, Spelling.Word(choice)),
            IReadOnlyList<double> numbers => () => json.Numbers(key, numbers),
            IReadOnlyList<int> numbers => () => json.Numbers(key, numbers.ToArray()),
            Formula formula => () => json.Raw(key, Literal(formula)),
            IEnumerable records => () => json.Objects(key, records.Cast<object>(), json.Members),
            _ => () => json.Object(key, () => json.Members(value)),
        };
        write();
    }

    /// <summary>A record, or null once its mistakes are recorded.</summary>
    public static T Record<T>(this JsonItem json) => (T)Read(json, typeof(T))!;

    private static object? Read(JsonItem json, Type type) =>
        (type = Nullable.GetUnderlyingType(type) ?? type) switch
        {
            _ when type == typeof(double) => json.Number(),
            _ when type == typeof(int) => json.Whole(),
            _ when type == typeof(bool) => json.Flag(),
            _ when type == typeof(string) => json.Text(),
            _ when type == typeof(double[]) => json.Numbers(),
            _ when type == typeof(int[]) => json.Wholes(0, int.MaxValue),
            _ when type == typeof(Formula) => ReadFormula(json),
            { IsEnum: true } => json.Word(type),
            { IsGenericType: true } => ReadList(json, type.GenericTypeArguments[0]),
            _ => Checked(json, ReadRecord(json, type)),
        };

    private static Array ReadList(JsonItem json, Type type)
    {
        object?[] items = json.List(item => Read(item, type));
        var list = Array.CreateInstance(type, items.Length);
        items.CopyTo(list, 0);
        return list;
    }

    private static object? ReadRecord(JsonItem json, Type type)
    {
        var kinds = Array.FindAll(Kinds, kind => type.IsAssignableFrom(kind.Type));
        string? word = kinds.Length > 0 ? json.Type(Array.ConvertAll(kinds, kind => kind.Word)) : null;
        var kind = kinds.Length > 0 ? Array.Find(kinds, kind => kind.Word == word) : new("", type);
        if (kind is null)
        {
            return null;
        }

        if (type == typeof(Gradient) && json.Optional("lc")?.Positive() is { } length)
        {
            double c = json.Optional("c")?.Refuse("give \"c\" or \"lc\", not both: c = lc²/2.", double.NaN)
                ?? length * length / 2;
            kind = kind with { First = c };
        }

        var layout = RecordLayout.Of(kind.Type);
        return layout.Build(index =>
        {
            bool isRequired = index < layout.Parameters.Length && !layout.Parameters[index].HasDefaultValue;
            return index == 0 && kind.First is not null ? kind.First
                : (isRequired ? json[layout.Keys[index]] : json.Optional(layout.Keys[index])) is { } member
                    ? Read(member, layout.Members[index].PropertyType)
                : null;
        });
    }

    /// <summary>
    /// Records mistakes at their own lines. A part of a material that has any is left out, so that they are told once.
    /// </summary>
    private static object? Checked(JsonItem json, object? record)
    {
        string[] mistakes =
        [
            .. record switch
            {
                Material material => material.Mistakes(),
                SofteningLaw law => law.Mistakes(),
                EquivalentStrain strain => strain.Mistakes(),
                Gradient gradient => gradient.Mistakes(),
                JointLaw law => law.Mistakes(),
                _ => [],
            },
        ];
        json.Blame(mistakes);
        return mistakes.Length == 0 || record is Material or JointLaw ? record : null;
    }

    /// <summary>A number, a variable's name, or a list of a function's name and its arguments.</summary>
    private static string Literal(Formula formula) =>
        formula switch
        {
            CallFormula call =>
                $"[{string.Join(", ", [JsonOutput.Literal(call.Function), .. call.Arguments.Select(Literal)])}]",
            VariableFormula variable => JsonOutput.Literal(variable.Name),
            _ => JsonOutput.Literal(((ConstantFormula)formula).Value),
        };

    private static Formula ReadFormula(JsonItem json) =>
        NumberText.TryParse(json.Scalar, out double number) ? new ConstantFormula(number)
        : json.Scalar is { } name ? new VariableFormula(name.ToLowerInvariant())
        : json.List(item => item) is [var function, .. var arguments]
            ? new CallFormula(function.Text().ToLowerInvariant(), Array.ConvertAll(arguments, ReadFormula))
        : json.Refuse("a formula is a number, a name, or a list such as [\"exp\", \"kappa\"].", new ConstantFormula(0));

    /// <summary>A kind's word, its record, and that record's first member where the word stands for it.</summary>
    private sealed record Kind(string Word, Type Type, object? First = null);
}
