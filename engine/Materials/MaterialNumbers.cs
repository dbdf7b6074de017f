using System.Collections.Concurrent;
using System.Reflection;
using System.Text.Json;

namespace Ual.Engine.Materials;

/// <summary>
/// The numbers of a material, its law and its other parts, each under a path such as "softening.strength".
/// They are found by reflection, so that a new model needs nothing for its numbers to vary.
/// </summary>
internal static class MaterialNumbers
{
    private static readonly ConcurrentDictionary<Type, Layout?> Layouts = new();

    /// <summary>The material with each number replaced, given its path and its value. They come in a fixed order.</summary>
    public static Material Map(Material material, Func<string, double, double> replace) => (Material)Map(material, "", replace)!;

    public static List<(string Path, double Value)> Of(Material material)
    {
        List<(string, double)> numbers = [];
        Map(material, (path, value) =>
        {
            numbers.Add((path, value));
            return value;
        });
        return numbers;
    }

    private static object? Map(object? part, string path, Func<string, double, double> replace)
    {
        string Below(string key) => path.Length == 0 ? key : $"{path}.{key}";
        return part switch
        {
            double number => replace(path, number),
            double[] numbers => numbers.Select((number, index) => replace(Below($"{index}"), number)).ToArray(),
            IReadOnlyList<Formula> arguments => arguments.Select((argument, index) => (Formula)Map(argument, Below($"{index}"), replace)!).ToArray(),
            not null when Layouts.GetOrAdd(part.GetType(), Layout.Of) is { } layout =>
                layout.Build(Array.ConvertAll(layout.Members, member => Map(member.Property.GetValue(part), Below(member.Key), replace))),
            _ => part,
        };
    }

    /// <summary>A record's members: first those that its constructor takes, and then those that can be set.</summary>
    private sealed record Layout(ConstructorInfo Constructor, int Arguments, (string Key, PropertyInfo Property)[] Members)
    {
        public static Layout? Of(Type type)
        {
            if (!type.IsClass || type.Assembly != typeof(Material).Assembly)
            {
                return null;
            }

            var constructor = type.GetConstructors().Single();
            PropertyInfo[] taken = Array.ConvertAll(constructor.GetParameters(), parameter => type.GetProperty(parameter.Name!)!);
            var all = taken.Union(type.GetProperties().Where(property => property.CanWrite));
            return new(constructor, taken.Length, [.. all.Select(property => (JsonNamingPolicy.SnakeCaseLower.ConvertName(property.Name), property))]);
        }

        public object Build(object?[] values)
        {
            object built = Constructor.Invoke(values[..Arguments]);
            for (int index = Arguments; index < values.Length; index++)
            {
                Members[index].Property.SetValue(built, values[index]);
            }

            return built;
        }
    }
}
