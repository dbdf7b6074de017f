namespace Ual.Engine.Formats;

/// <summary>A place in a user's file. Line 0 stands for the file as a whole, or for a binary one.</summary>
internal readonly record struct Location(string Path, int Line = 0)
{
    public string Say(string message) => Line > 0 ? $"{Path}, line {Line}: {message}" : $"{Path}: {message}";

    public InputException Error(string message) => new(Say(message));
}
