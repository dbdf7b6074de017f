using Ual.Engine.Assembly;
using Ual.Engine.Model;

namespace Ual.Engine.Formats;

/// <summary>
/// Bars and joints in a .vtu file: lines and then vertices after the mesh's cells, each with points of its own.
/// </summary>
internal static class VtuLinks
{
    /// <summary>VTK's types of their cells.</summary>
    public const byte Line = 3,
        Vertex = 1;

    private const string Rebar = "rebar",
        Joint = "joint";

    public static IEnumerable<double> Points(Fields fields) =>
        fields.Bars.SelectMany(bar => bar.Ends).Concat(fields.Joints.SelectMany(joint => joint.Position));

    public static IEnumerable<double> Displacements(Fields fields) =>
        fields.Bars.SelectMany(bar => bar.Displacement).Concat(fields.Joints.SelectMany(joint => joint.Displacement));

    /// <summary>
    /// The arrays over all cells, which are zero on those of another kind. A bar's cells have its number from 1, and a
    /// joint's a 1.
    /// </summary>
    public static IEnumerable<(string Name, double[] Values)> Arrays(Fields fields)
    {
        (string, double[]) OfBars(string name, Func<BarValues, double> value) =>
            (
                name,
                [.. new double[fields.Damage.Length], .. fields.Bars.Select(value), .. new double[fields.Joints.Count]]
            );
        (string, double[]) OfJoints(string name, Func<JointValues, double> value) =>
            (name, [.. new double[fields.Damage.Length + fields.Bars.Count], .. fields.Joints.Select(value)]);
        (string, double[])[] bars =
            fields.Bars.Count == 0
                ? []
                :
                [
                    OfBars(Rebar, bar => bar.Rebar + 1),
                    OfBars("bar_force", bar => bar.Force),
                    OfBars("bar_stress", bar => bar.Stress),
                    OfBars("bar_plastic_strain", bar => bar.PlasticStrain),
                ];
        (string, double[])[] joints =
            fields.Joints.Count == 0
                ? []
                :
                [
                    OfJoints(Joint, _ => 1),
                    OfJoints("joint_opening", joint => joint.Opening),
                    OfJoints("joint_sliding", joint => joint.Sliding),
                    OfJoints("joint_normal_traction", joint => joint.NormalTraction),
                    OfJoints("joint_shear_traction", joint => joint.ShearTraction),
                ];
        return [.. bars, .. joints];
    }

    /// <summary>Takes the links out of fields that were read over all of a file's points and cells.</summary>
    /// <exception cref="InvalidDataException">Its counts do not agree.</exception>
    public static Fields Separate(Fields all, VtuGrid grid)
    {
        double[] Values(string kind, string name) => grid.Has(kind) ? grid.Values<double>(name, grid.Cells) : [];
        double[] rebars = Values(Rebar, Rebar),
            force = Values(Rebar, "bar_force"),
            stress = Values(Rebar, "bar_stress"),
            plastic = Values(Rebar, "bar_plastic_strain");
        double[] opening = Values(Joint, "joint_opening"),
            sliding = Values(Joint, "joint_sliding");
        double[] normal = Values(Joint, "joint_normal_traction"),
            shear = Values(Joint, "joint_shear_traction");
        int bars = rebars.Count(number => number > 0),
            joints = Values(Joint, Joint).Count(flag => flag > 0);
        int elements = (int)grid.Cells - bars - joints,
            nodes = (int)grid.Points - (2 * bars) - joints;
        double[] points =
            bars + joints == 0 ? []
            : elements > 0 && nodes > 0 ? grid.Values<double>("points", 3 * grid.Points)
            : throw new InvalidDataException("It has no mesh.");
        return bars + joints == 0
            ? all
            : all with
            {
                Displacement = all.Displacement[..(3 * nodes)],
                NonlocalStrain = all.NonlocalStrain?[..nodes],
                PhaseField = all.PhaseField?[..nodes],
                Damage = all.Damage[..elements],
                EquivalentStrain = all.EquivalentStrain[..elements],
                Stress = all.Stress[..(6 * elements)],
                Bars =
                [
                    .. from bar in Enumerable.Range(0, bars)
                    let cell = elements + bar
                    let ends = (3 * (nodes + (2 * bar)))..(3 * (nodes + (2 * bar) + 2))
                    select new BarValues(
                        (int)rebars[cell] - 1,
                        points[ends],
                        all.Displacement[ends],
                        force[cell],
                        stress[cell],
                        plastic[cell]
                    ),
                ],
                Joints =
                [
                    .. from joint in Enumerable.Range(0, joints)
                    let cell = elements + bars + joint
                    let point = (3 * (nodes + (2 * bars) + joint))..(3 * (nodes + (2 * bars) + joint + 1))
                    select new JointValues(
                        points[point],
                        all.Displacement[point],
                        all.Damage[cell],
                        opening[cell],
                        sliding[cell],
                        normal[cell],
                        shear[cell]
                    ),
                ],
            };
    }
}
