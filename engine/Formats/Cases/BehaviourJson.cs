using System.Reflection;
using Ual.Engine.Materials;

namespace Ual.Engine.Formats;

/// <summary>A material's behaviour in case.json: the name of its type, and each parameter of its constructor as a number, a flag or a word.</summary>
internal static class BehaviourJson
{
    /// <summary>Every behaviour of the engine.</summary>
    public static Type[] Types { get; } =
        [.. typeof(Behaviour).Assembly.GetExportedTypes().Where(type => type.IsSealed && type.IsSubclassOf(typeof(Behaviour)))];

    public static void Write(JsonOutput json, Behaviour behaviour)
    {
        var type = behaviour.GetType();
        json.Text("type", Spelling.Word(type.Name));
        foreach (var parameter in ParametersOf(type))
        {
            string key = Spelling.Word(parameter.Name!);
            switch (type.GetProperty(parameter.Name!)!.GetValue(behaviour))
            {
                case double number:
                    json.Number(key, number);
                    break;
                case true:
                    json.Flag(key, true);
                    break;
                case Enum choice:
                    json.Text(key, Spelling.Word(choice));
                    break;
            }
        }
    }

    public static Behaviour? Read(JsonItem json)
    {
        string[] words = Array.ConvertAll(Types, type => Spelling.Word(type.Name));
        if (json.Type(words) is not { } word)
        {
            return null;
        }

        var type = Types[Array.IndexOf(words, word)];
        return (Behaviour?)Activator.CreateInstance(type, [.. ParametersOf(type).Select(parameter => ValueOf(json, parameter))]);
    }

    private static ParameterInfo[] ParametersOf(Type type) => type.GetConstructors().Single().GetParameters();

    private static object? ValueOf(JsonItem json, ParameterInfo parameter)
    {
        var (key, type) = (Spelling.Word(parameter.Name!), Nullable.GetUnderlyingType(parameter.ParameterType) ?? parameter.ParameterType);
        if (parameter.HasDefaultValue && json.Optional(key) is null)
        {
            return parameter.DefaultValue;
        }

        if (!type.IsEnum)
        {
            return type == typeof(bool) ? json[key].Flag() : json[key].Number();
        }

        string[] words = Array.ConvertAll(Enum.GetNames(type), Spelling.Word);
        return Enum.GetValues(type).GetValue(Math.Max(Array.IndexOf(words, json[key].Choice(words)), 0));
    }
}
