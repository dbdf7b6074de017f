using Ual.Engine.Elements;
using Ual.Engine.Materials;
using Ual.Engine.Model;
using static System.FormattableString;

namespace Ual.Engine.Assembly;

/// <summary>Says where the damage of a run shows that its result owes too much to the mesh.</summary>
internal static class MeshWarnings
{
    // A band along a straight crack strays by less than this many degrees, on unstructured meshes too.
    private const double HarmlessSkew = 12;

    // The crack is where the damage is within this share of the largest.
    private const double InCrack = 0.9;

    // An element as wide as a localizing gradient's shrunken length still dissipates some 15 % too much.
    private const double Resolved = 0.75;

    // A phase field's crack must break a whole element, which at this share of its length adds a quarter to its energy,
    // or more.
    private const double CoarsePhaseField = 0.75;

    // A joint needs so many elements over the length in which it softens.
    private const double ElementsInZone = 3;

    /// <summary>The most integration points of one element.</summary>
    public static int MostPoints { get; } = ShapeRow.Table.Max(row => row.Element.Quadrature.Length);

    /// <summary>
    /// The warnings of a last state, with what <see cref="BandDirection"/> needs of the path
    /// to it.
    /// </summary>
    public static List<Warning> For(Discretization model, double[] unknowns, MaterialState state, Tensor[] openings)
    {
        var mesh = model.Mesh;
        double[] damage = new double[mesh.ElementCount];
        double least = 1,
            most = 0;
        bool local = false,
            crushed = false,
            quadraticBand = false;
        for (int element = 0; element < damage.Length; element++)
        {
            var material = model.Problem.MaterialOf(element);
            damage[element] = model.LargestDamage(element, state);
            (least, most) = (Math.Min(least, damage[element]), Math.Max(most, damage[element]));
            if (damage[element] > 0)
            {
                local |= material.IsLocal;
                crushed |=
                    material.Behaviour is Cdpm2 && ((ContinuumBlock)model.BlockOf(element)).IsCrushed(element, state);
                quadraticBand |=
                    material.HasBand
                    && ReferenceElement.Of(mesh.Shapes[element]).IsQuadratic
                    && (model.Dofs.Enrichments[element] & Enrichment.Banded) == 0;
            }
        }

        var warnings = new List<Warning>();
        if (local)
        {
            warnings.Add(
                new(
                    "local_damage",
                    "Local damage: after the peak the result depends on the mesh. "
                        + "Use a gradient length or a crack-band law for one that does not."
                )
            );
        }

        if (crushed)
        {
            warnings.Add(
                new(
                    "local_crushing",
                    "The concrete crushed, and its softening in compression depends on the mesh: "
                        + "smaller elements make it more brittle. "
                        + "Compare two meshes, or scale `crushingStrain` inversely with the elements' size."
                )
            );
        }

        if (quadraticBand)
        {
            warnings.Add(
                new(
                    "quadratic_band",
                    "A crack band can narrow to part of a quadratic element, and then dissipates as little as half "
                        + "of G_f. Drop `withPlainElements` and `conventionalBand`, or use linear elements."
                )
            );
        }

        if (damage.Length > 1 && most > 0 && most - least < 1e-6 * most)
        {
            warnings.Add(
                new(
                    "uniform_damage",
                    "Every element damaged alike, whereas a real specimen cracks in one place. "
                        + "Add a notch or a weaker region."
                )
            );
        }

        int[] crack = [.. Enumerable.Range(0, damage.Length).Where(element => damage[element] > InCrack * most)];
        warnings.AddRange([
            .. TooCoarse(model, crack),
            .. TooCoarseToLocalize(model, unknowns, state, crack),
            .. TooCoarseJoint(model, unknowns, state),
        ]);
        if (openings.Length > 0 && BandDirection.Skew(mesh, openings) is > HarmlessSkew and double skew)
        {
            warnings.Add(
                new(
                    "band_follows_mesh",
                    Invariant(
                        $"The crack band follows the mesh: it runs {skew:0}° off the direction that its strain calls "
                    )
                        + "for, and slides where a crack would turn. "
                        + "Unless a grip or a weak layer leads it, drop any `conventionalBand`, refine the mesh, or "
                        + "add "
                        + "`phaseField l`."
                )
            );
        }

        return warnings;
    }

    public static bool IsOfSize(Warning warning) => warning.Code is "coarse_mesh" or "coarse_localizing_band";

    private static Warning[] TooCoarse(Discretization model, int[] crack)
    {
        (int Element, double Excess, double Size, string Name, double Length) coarsest = (-1, 1, 0, "", 0);
        foreach (int element in crack)
        {
            var (name, length, limit) = model.Problem.MaterialOf(element) switch
            {
                { Behaviour: PhaseField field } => ("l", field.Length, CoarsePhaseField * field.Length),
                { Gradient: { } gradient } => ("lc", gradient.Length, gradient.Length),
                _ => ("", 0, double.PositiveInfinity),
            };
            double size = CrackBand.Diameter(model.Mesh, element) / Math.Sqrt(model.Mesh.Dimension);
            coarsest = size / limit > coarsest.Excess ? (element, size / limit, size, name, length) : coarsest;
        }

        return coarsest.Element < 0
            ? []
            :
            [
                new(
                    "coarse_mesh",
                    Invariant($"The elements in the crack are too large for {coarsest.Name} = {coarsest.Length:G4}: ")
                        + Invariant($"element {model.Mesh.IdOf(coarsest.Element)} measures {coarsest.Size:G3}. ")
                        + "Add `adaptive ()`, which refines the crack until the result settles, or mesh it to "
                        + Invariant($"half of {coarsest.Name} or less.")
                ),
            ];
    }

    private static IEnumerable<Warning> TooCoarseJoint(Discretization model, double[] unknowns, MaterialState state) =>
        model.Problem.Joints.Count == 0
            ? []
            : model
                .LinkBlock.Links.Index()
                .Where(link =>
                    link.Item is JointPoint point
                    && ElementsInZone * point.Size > point.ProcessZone
                    && model.LinkBlock.ValuesOf(link.Index, unknowns, state).Damage > 0
                )
                .Select(link => (JointPoint)link.Item)
                .Take(1)
                .Select(point => new Warning(
                    "coarse_joint",
                    Invariant(
                        $"The elements along '{point.Joint.Name}' are too large for its process zone, E G_f/f_t² = "
                    )
                        + Invariant($"{point.ProcessZone:G3}: ")
                        + Invariant(
                            $"one measures {point.Size:G3}, so the crack advances in jerks and bears too much. "
                        )
                        + "Mesh it to a third of that length or less, or lower the strength."
                ));

    /// <summary>
    /// A localizing gradient's length shrinks to lc √g(d). The most damaged element must resolve that across the crack.
    /// </summary>
    private static Warning[] TooCoarseToLocalize(
        Discretization model,
        double[] unknowns,
        MaterialState state,
        int[] crack
    )
    {
        Span<PointValues> buffer = stackalloc PointValues[MostPoints];
        (int Element, PointValues Point) core = (-1, default);
        foreach (
            int element in crack.Where(element =>
                model.Problem.MaterialOf(element).Gradient is { Localizing.Residual: < 1 }
            )
        )
        {
            foreach (var point in model.PointsOf(element, unknowns, state, withStress: false, buffer))
            {
                core = point.Damage > core.Point.Damage ? (element, point) : core;
            }
        }

        if (core.Element < 0 || model.Problem.MaterialOf(core.Element).Gradient is not { } gradient)
        {
            return [];
        }

        double length = Math.Sqrt(2 * gradient.Diffusion(core.Point.Damage).Value),
            width = CrackBand.Width(model.Mesh, core.Element, core.Point.Strain);
        return width <= Resolved * length
            ? []
            :
            [
                new(
                    "coarse_localizing_band",
                    "The localizing band is too coarsely meshed, and dissipates too much: "
                        + Invariant(
                            $"its length has shrunk from lc = {gradient.Length:G4} to {length:G3}, but element "
                        )
                        + Invariant($"{model.Mesh.IdOf(core.Element)} is {width:G3} wide. ")
                        + "Add `adaptive ()`, which refines the crack until the result settles, or raise the "
                        + "gradient's `residual`."
                ),
            ];
    }
}
