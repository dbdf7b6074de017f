using System.Reflection;
using Ual.Engine.Materials;

namespace Ual.Engine.Formats;

/// <summary>A material's behaviour in case.json: the name of its type, and a number for each parameter of its constructor.</summary>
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
            json.Number(Spelling.Word(parameter.Name!), (double)type.GetProperty(parameter.Name!)!.GetValue(behaviour)!);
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

    private static object? ValueOf(JsonItem json, ParameterInfo parameter) =>
        Spelling.Word(parameter.Name!) is var key && parameter.HasDefaultValue && json.Optional(key) is null ? parameter.DefaultValue : json[key].Number();
}
