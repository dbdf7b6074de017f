using Ual.Engine.Meshes;

namespace Ual.Engine.Continuation;

/// <summary>Asks a run to refine its mesh ahead of the damage, to a size or else to a tolerance.</summary>
public sealed record Adaptivity
{
    /// <summary>The tolerance, unless it or a size is given.</summary>
    public const double UsualTolerance = 0.02;

    /// <summary>The largest size of an element that damages.</summary>
    public double? Size { get; init; }

    /// <summary>
    /// The largest relative error that the mesh may cause in the peak, the dissipation and the curve.
    /// </summary>
    public double? Tolerance { get; init; }

    /// <summary>The mesh is refined no further than to this many unknowns, nor beyond the memory at hand.</summary>
    public int? MaxUnknowns { get; init; }

    /// <summary>Circles that bound the mesh, on which new nodes are put.</summary>
    public IReadOnlyList<Circle> Circles { get; init; } = [];

    /// <summary>The tolerance; none with a size.</summary>
    internal double? Aim => Size is null ? Tolerance ?? UsualTolerance : null;

    internal Adaptivity With(Circle[] circles) => this with { Circles = circles };

    internal IEnumerable<string> Mistakes() =>
        [
            .. Size is not null && Tolerance is not null
                ? ["`adaptive` takes a size or a tolerance, not both: a tolerance chooses the size itself."]
                : (string[])[],
            .. Rule.Positive("The size of `adaptive`", Size ?? 1),
            .. Rule.Between(
                "The tolerance of `adaptive`, a share such as 0.02,",
                Tolerance ?? UsualTolerance,
                1e-4,
                0.5
            ),
            .. Rule.Positive("The most unknowns of `adaptive`", MaxUnknowns ?? 1),
            .. Circles.SelectMany(circle => Rule.Positive("The radius of a circle of `adaptive`", circle.Radius)),
        ];
}

/// <summary>The mesh that an adaptive run has come to.</summary>
/// <param name="Pass">How often the path has been begun on a finer mesh, from 1.</param>
/// <param name="Level">The most times that an element has been halved.</param>
/// <param name="Unknowns">The free unknowns.</param>
public sealed record MeshLevel(int Pass, int Level, int Unknowns)
{
    /// <summary>As in "pass 2, level 3, 5210 unknowns".</summary>
    public override string ToString() =>
        FormattableString.Invariant($"pass {Pass}, level {Level}, {Unknowns} unknowns");
}
