namespace Ual.Engine.Continuation;

internal static class Lab
{
    public static readonly double Verbose = Get("V", 0);

    public static double Get(string name, double fallback) =>
        Environment.GetEnvironmentVariable("LAB_" + name) is { } text ? double.Parse(text, System.Globalization.CultureInfo.InvariantCulture) : fallback;
}
