using Ual.Engine.Assembly;
using Ual.Engine.Materials;
using Ual.Engine.Meshes;

namespace Ual.Engine.Formats;

/// <summary>Bars and joints in case.json.</summary>
internal static class LinksJson
{
    public static void Write(JsonOutput json, Problem problem)
    {
        if (problem.Rebars.Count > 0)
        {
            json.Objects("rebars", problem.Rebars, bar =>
            {
                json.Text("name", bar.Name);
                json.Object("material", () => MaterialJson.Write(json, bar.Material));
                json.Number("area", bar.Area);
                json.Numbers("ends", bar.Ends);
            });
        }

        if (problem.Joints.Count > 0)
        {
            json.Objects("joints", problem.Joints, joint =>
            {
                json.Text("name", joint.Name);
                json.Object("law", () => WriteLaw(json, joint.Law));
                json.Numbers("elements", joint.Elements);
                json.Numbers("sides", joint.Sides);
            });
        }
    }

    public static void WriteGauge(JsonOutput json, BarGauge gauge)
    {
        json.Number("rebar", gauge.Rebar);
        json.Numbers("position", gauge.Position);
        json.Number("weight", gauge.Weight);
    }

    public static BarGauge ReadGauge(JsonItem json) => new(json["rebar"].Whole(), json["position"].Numbers(), json["weight"].Number());

    public static Rebar ReadRebar(JsonItem json) => new(json["name"].Text(), MaterialJson.Read(json["material"]), json["area"].Positive(), json["ends"].Numbers());

    public static Joint ReadJoint(JsonItem json, Mesh mesh) =>
        new(json["name"].Text(), ReadLaw(json["law"]), json["elements"].Wholes(0, mesh.ElementCount - 1), json["sides"].Wholes(0, 5));

    private static void WriteLaw(JsonOutput json, JointLaw law)
    {
        json.Text("bond", Spelling.Word(law.Bond));
        if (law.Opening is { } opening)
        {
            json.Object("opening", () => MaterialJson.WriteLaw(json, opening));
        }

        json.Number("shear_strength", law.ShearStrength);
        json.Number("shear_energy", law.ShearEnergy);
        json.Number("exponent", law.Exponent);
        json.Number("friction", law.Friction);
        json.Number("stiffness", law.Stiffness);
    }

    private static JointLaw ReadLaw(JsonItem json)
    {
        var usual = new JointLaw(json["bond"].Word<Bond>());
        var law = usual with
        {
            Opening = json.Optional("opening") is { } opening
                ? MaterialJson.ReadLaw(opening) as CrackBandLaw ?? opening.Refuse<CrackBandLaw?>("a joint opens by a law of the type \"crack_band\".", null)
                : null,
            ShearStrength = json.Optional("shear_strength")?.Positive(),
            ShearEnergy = json.Optional("shear_energy")?.Positive(),
            Exponent = json.Optional("exponent")?.Positive() ?? usual.Exponent,
            Friction = json.Optional("friction")?.NotNegative() ?? usual.Friction,
            Stiffness = json.Optional("stiffness")?.Positive(),
        };
        json.Blame(law.Mistakes());
        return law;
    }
}
