using Ual.Engine.Elements;
using Ual.Engine.Materials;
using Ual.Engine.Model;

namespace Ual.Engine.Assembly;

/// <summary>
/// Finds linear elements that lock because their material keeps its volume, by the pressure, which then swings from
/// point to point.
/// </summary>
internal static class Locking
{
    /// <summary>The <see cref="Swing"/> from which a mesh locks. One that is merely coarse stays under it.</summary>
    public const double Locked = 0.35;

    // From here the bulk modulus is ten times the shear modulus.
    private const double NearlyIncompressible = 0.45;

    // Strains that move an element's nodes apart by less than this share of the displacement are rounding.
    private const double Rounding = 1e-9;

    /// <summary>
    /// How far the pressure at the points strays from its mean over their element and its neighbours, as a share of the
    /// smooth stress. Both are root mean squares over the linear elements that keep their volume, which metals do only
    /// if the specimen <paramref name="flows"/>.
    /// </summary>
    public static double Swing(Discretization model, double[] unknowns, MaterialState state, bool flows)
    {
        bool KeepsVolume(Material material) =>
            material.Poisson >= NearlyIncompressible || (flows && material.Behaviour is VonMisesPlasticity);

        // With free sides, an element changes its thickness instead.
        if (
            model.Problem.Kinematics is Kinematics.Bar or Kinematics.PlaneStress
            || !model.Problem.Materials.Any(KeepsVolume)
        )
        {
            return 0;
        }

        var mesh = model.Mesh;
        var nodes = new (double Volume, double Pressure)[mesh.NodeCount];
        var elements = new (double Volume, double Pressure, double Squares)[mesh.ElementCount];
        Span<PointValues> buffer = stackalloc PointValues[MeshWarnings.MostPoints];
        double stress = 0,
            swing = 0,
            stretch = 0;
        for (int element = 0; element < mesh.ElementCount; element++)
        {
            if (
                KeepsVolume(model.Problem.MaterialOf(element)) && !ReferenceElement.Of(mesh.Shapes[element]).IsQuadratic
            )
            {
                ref var sum = ref elements[element];
                double size = CrackBand.Diameter(mesh, element);
                foreach (var point in model.PointsOf(element, unknowns, state, withStress: true, buffer))
                {
                    double pressure = -point.Stress.Trace / 3;
                    sum = (
                        sum.Volume + point.Volume,
                        sum.Pressure + (point.Volume * pressure),
                        sum.Squares + (point.Volume * pressure * pressure)
                    );
                    stress += point.Volume * 1.5 * (point.Stress.Dot(point.Stress) - (3 * pressure * pressure));
                    stretch = Math.Max(stretch, size * Math.Sqrt(point.Strain.Dot(point.Strain)));
                }

                foreach (int node in mesh.NodesOf(element))
                {
                    nodes[node] = (nodes[node].Volume + sum.Volume, nodes[node].Pressure + sum.Pressure);
                }
            }
        }

        for (int element = 0; element < mesh.ElementCount; element++)
        {
            if (elements[element] is { Volume: > 0 } sum)
            {
                double smooth = 0;
                foreach (int node in mesh.NodesOf(element))
                {
                    smooth += nodes[node].Pressure / nodes[node].Volume / mesh.NodesOf(element).Length;
                }

                swing += sum.Squares - (2 * smooth * sum.Pressure) + (sum.Volume * smooth * smooth);
                stress += sum.Volume * smooth * smooth;
            }
        }

        return stress > 0 && stretch > Rounding * unknowns.Max(Math.Abs) ? Math.Sqrt(Math.Max(swing, 0) / stress) : 0;
    }
}
