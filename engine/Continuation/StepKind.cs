using Ual.Engine.Model;

namespace Ual.Engine.Continuation;

/// <summary>How a step was made.</summary>
internal enum StepKind
{
    /// <summary>It is none, but the first row of a stage.</summary>
    Start,
    Elastic,
    Growth,
    Snap,
    Jump,
    Arc,
    Load,
    Displacement,
    Force,
    Monitor,
}

internal static class StepKinds
{
    /// <summary>Its word in the path's <c>constraint</c> column.</summary>
    public static string Word(this StepKind kind) =>
        kind switch
        {
            StepKind.Growth => "history",
            StepKind.Jump => "rescue",
            _ => kind.ToString().ToLowerInvariant(),
        };
}
