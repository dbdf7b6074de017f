namespace Ual.Engine.Assembly;

/// <summary>A reason not to trust a result.</summary>
/// <param name="Code">Its name in files. Scripts filter by it, so it never changes.</param>
/// <param name="Text">Its cause and its cure.</param>
internal readonly record struct Warning(string Code, string Text);
