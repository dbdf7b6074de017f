using System.Collections.Concurrent;
using System.Reflection;
using System.Text.Json;

namespace Ual.Engine;

/// <summary>
/// A record's members, each under its key in files: first those that its constructor takes, then those that can be set.
/// </summary>
internal sealed class RecordLayout
{
    private static readonly ConcurrentDictionary<Type, RecordLayout> Known = new();

    private readonly ConstructorInfo constructor;

    private RecordLayout(Type type)
    {
        constructor = type.GetConstructors()[0];
        Parameters = constructor.GetParameters();
        var taken = Array.ConvertAll(Parameters, parameter => type.GetProperty(parameter.Name!)!);
        Members = [.. taken.Union(type.GetProperties().Where(property => property.CanWrite))];
        Keys = Array.ConvertAll(Members, member => JsonNamingPolicy.SnakeCaseLower.ConvertName(member.Name));
    }

    public ParameterInfo[] Parameters { get; }

    public PropertyInfo[] Members { get; }

    public string[] Keys { get; }

    public static RecordLayout Of(Type type) => Known.GetOrAdd(type, type => new(type));

    /// <summary>A copy of a record that takes from another the settable members that both inherit.</summary>
    public static T Overlay<T>(T record, object other)
        where T : notnull
    {
        var layout = Of(record.GetType());
        bool IsShared(int index) =>
            index >= layout.Parameters.Length && layout.Members[index].DeclaringType!.IsInstanceOfType(other);
        return (T)layout.Build(index => layout.Members[index].GetValue(IsShared(index) ? other : record));
    }

    /// <summary>A record from the value of each member. Where that is null, the member keeps its default.</summary>
    public object Build(Func<int, object?> valueOf)
    {
        object built = constructor.Invoke(
            Array.ConvertAll(Parameters, one =>
                valueOf(one.Position) ?? (one.HasDefaultValue ? one.DefaultValue : null)
            )
        );
        for (int index = Parameters.Length; index < Members.Length; index++)
        {
            Members[index].SetValue(built, valueOf(index) ?? Members[index].GetValue(built));
        }

        return built;
    }
}
