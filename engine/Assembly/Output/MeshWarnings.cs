using Ual.Engine.Elements;
using Ual.Engine.Materials;
using static System.FormattableString;

namespace Ual.Engine.Assembly;

/// <summary>Says where the damage of a run shows that its result owes too much to the mesh.</summary>
internal static class MeshWarnings
{
    public static List<string> For(Discretization model, MaterialState state)
    {
        var mesh = model.Mesh;
        double[] damage = new double[mesh.ElementCount];
        double least = 1, most = 0;
        bool local = false, quadraticBand = false;
        for (int element = 0; element < damage.Length; element++)
        {
            var material = model.Problem.MaterialOf(element);
            damage[element] = model.LargestDamage(element, state);
            (least, most) = (Math.Min(least, damage[element]), Math.Max(most, damage[element]));
            if (damage[element] > 0)
            {
                local |= material is { Gradient: null, Softening: not CrackBandLaw };
                quadraticBand |= material.Softening is CrackBandLaw && ReferenceElement.Of(mesh.Shapes[element]).IsQuadratic;
            }
        }

        var warnings = new List<string>();
        if (local)
        {
            warnings.Add("Local damage: after the peak the result depends on the mesh. Use a gradient length or a crack-band law for one that does not.");
        }

        if (quadraticBand)
        {
            warnings.Add("A crack band can narrow to part of a quadratic element, and then dissipates as little as half of G_f. Use linear elements.");
        }

        if (damage.Length > 1 && most > 0 && most - least < 1e-6 * most)
        {
            warnings.Add("Every element damaged alike, whereas a real specimen cracks in one place. Add a notch or a weaker region.");
        }

        warnings.AddRange(TooCoarse(model, damage, most));
        return warnings;
    }

    private static string[] TooCoarse(Discretization model, double[] damage, double most)
    {
        (int Element, double Size, double Length) coarsest = (-1, 1, 1);
        for (int element = 0; element < damage.Length; element++)
        {
            if (model.Problem.MaterialOf(element).Gradient is { } gradient && damage[element] > 0.9 * most)
            {
                double size = CrackBand.Diameter(model.Mesh, element) / Math.Sqrt(model.Mesh.Dimension);
                coarsest = size / gradient.Length > coarsest.Size / coarsest.Length ? (element, size, gradient.Length) : coarsest;
            }
        }

        return coarsest.Element < 0 ? [] :
        [
            Invariant($"The elements in the crack are too large for lc = {coarsest.Length:G4}: element {model.Mesh.IdOf(coarsest.Element)} ")
                + Invariant($"measures {coarsest.Size:G3}. Refine them to half of lc or less."),
        ];
    }
}
