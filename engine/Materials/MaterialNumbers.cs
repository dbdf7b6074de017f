namespace Ual.Engine.Materials;

/// <summary>
/// The numbers of a material, its law and its other parts, each under a path such as "softening.strength".
/// They are found by reflection, so that a new model needs nothing for its numbers to vary.
/// </summary>
internal static class MaterialNumbers
{
    /// <summary>
    /// The material with each number replaced, given its path and its value. They come in a fixed order.
    /// </summary>
    public static Material Map(Material material, Func<string, double, double> replace) =>
        (Material)Map(material, "", replace)!;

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
            IReadOnlyList<Formula> arguments => arguments
                .Select((argument, index) => (Formula)Map(argument, Below($"{index}"), replace)!)
                .ToArray(),
            not (null or Enum)
                when part.GetType().Assembly == typeof(Material).Assembly
                    && RecordLayout.Of(part.GetType()) is var layout => layout.Build(index =>
                Map(layout.Members[index].GetValue(part), Below(layout.Keys[index]), replace)
            ),
            _ => part,
        };
    }
}
