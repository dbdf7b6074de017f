using Ual.Engine.Materials;

namespace Ual.Engine.Formats;

/// <summary>A material in case.json.</summary>
internal static class MaterialJson
{
    private static readonly string[] Measures = ["mazars", "rankine", "energy_norm", "modified_von_mises", "formula"];

    public static void Write(JsonOutput json, Material material)
    {
        json.Number("young", material.Young);
        json.Number("poisson", material.Poisson);
        if (material.Softening is { } law)
        {
            json.Object("softening", () => WriteLaw(json, law));
        }

        json.Object("equivalent_strain", () => WriteStrain(json, material.EquivalentStrain));
        if (material.Gradient is { } gradient)
        {
            json.Object("gradient", () => WriteGradient(json, gradient));
        }

        json.Number("max_damage", material.MaxDamage);
        json.Text("damage_limit", Spelling.Word(material.DamageLimit));
        if (material.ConventionalBand)
        {
            json.Flag("conventional_band", true);
        }

        if (material.Behaviour is { } behaviour)
        {
            json.Object("behaviour", () => BehaviourJson.Write(json, behaviour));
        }
    }

    public static Material Read(JsonItem json)
    {
        var elastic = new Material(json["young"].Number(), json["poisson"].Number());
        var material = elastic with
        {
            Softening = Checked(json.Optional("softening"), ReadLaw, law => law.Mistakes()),
            EquivalentStrain = Checked(json.Optional("equivalent_strain"), ReadStrain, strain => strain.Mistakes()) ?? elastic.EquivalentStrain,
            Gradient = Checked(json.Optional("gradient"), ReadGradient, gradient => gradient.Mistakes()),
            MaxDamage = json.Optional("max_damage")?.Number() ?? elastic.MaxDamage,
            DamageLimit = json.Optional("damage_limit")?.Word<DamageLimit>() ?? elastic.DamageLimit,
            ConventionalBand = json.Optional("conventional_band")?.Flag() ?? false,
            Behaviour = json.Optional("behaviour") is { } behaviour ? BehaviourJson.Read(behaviour) : null,
        };
        json.Blame(material.Mistakes());
        return material;
    }

    /// <summary>A part of a material, or null once its mistakes are recorded at its own lines.</summary>
    private static T? Checked<T>(JsonItem? json, Func<JsonItem, T?> read, Func<T, IEnumerable<string>> mistakes)
        where T : class
    {
        if (json is null || read(json) is not { } part)
        {
            return null;
        }

        string[] found = [.. mistakes(part)];
        json.Blame(found);
        return found.Length == 0 ? part : null;
    }

    public static void WriteLaw(JsonOutput json, SofteningLaw softening)
    {
        switch (softening)
        {
            case MazarsLaw law:
                json.Text("type", "mazars");
                json.Number("threshold", law.Threshold);
                json.Number("a", law.A);
                json.Number("b", law.B);
                break;
            case MazarsConcreteLaw law:
                json.Text("type", "mazars_concrete");
                json.Number("threshold", law.Threshold);
                json.Number("tension_a", law.TensionA);
                json.Number("tension_b", law.TensionB);
                json.Number("compression_a", law.CompressionA);
                json.Number("compression_b", law.CompressionB);
                json.Number("beta", law.Beta);
                break;
            case ExponentialLaw law:
                json.Text("type", "exponential");
                json.Number("threshold", law.Threshold);
                json.Number("alpha", law.Alpha);
                json.Number("beta", law.Beta);
                break;
            case CrackBandLaw law:
                json.Text("type", "crack_band");
                json.Text("curve", Spelling.Word(law.Curve));
                json.Number("strength", law.Strength);
                json.Number("fracture_energy", law.FractureEnergy);
                break;
            case BrittleLaw law:
                json.Text("type", law.Model == BrittleModel.At1 ? "at1" : "at2");
                json.Number("fracture_energy", law.FractureEnergy);
                break;
            case TableLaw law:
                json.Text("type", "table");
                json.Numbers("histories", law.Histories);
                json.Numbers("damages", law.Damages);
                break;
            case FormulaLaw law:
                json.Text("type", "formula");
                json.Number("threshold", law.Threshold);
                json.Raw("damage", Literal(law.Damage));
                break;
            default:
                throw new NotSupportedException($"{softening.GetType().Name} has no form in case.json.");
        }
    }

    public static SofteningLaw? ReadLaw(JsonItem json) => json.Type("mazars", "mazars_concrete", "exponential", "crack_band", "at1", "at2", "table", "formula") switch
    {
        "mazars" => new MazarsLaw(json["threshold"].Number(), json["a"].Number(), json["b"].Number()),
        "mazars_concrete" => new MazarsConcreteLaw(
            json["threshold"].Number(), json["tension_a"].Number(), json["tension_b"].Number(), json["compression_a"].Number(), json["compression_b"].Number(), json["beta"].Number()),
        "exponential" => new ExponentialLaw(json["threshold"].Number(), json["alpha"].Number(), json["beta"].Number()),
        "crack_band" => new CrackBandLaw(json["curve"].Word<CohesiveCurve>(), json["strength"].Number(), json["fracture_energy"].Number()),
        "at1" => new BrittleLaw(BrittleModel.At1, json["fracture_energy"].Number()),
        "at2" => new BrittleLaw(BrittleModel.At2, json["fracture_energy"].Number()),
        "table" => new TableLaw(json["histories"].Numbers(), json["damages"].Numbers()),
        "formula" => new FormulaLaw(json["threshold"].Number(), ReadFormula(json["damage"])),
        _ => null,
    };

    private static void WriteStrain(JsonOutput json, EquivalentStrain measure)
    {
        json.Text("type", measure switch
        {
            MazarsStrain => "mazars",
            RankineStrain => "rankine",
            EnergyNormStrain => "energy_norm",
            ModifiedVonMisesStrain => "modified_von_mises",
            FormulaStrain => "formula",
            _ => throw new NotSupportedException($"{measure.GetType().Name} has no form in case.json."),
        });
        if (measure is ModifiedVonMisesStrain mises)
        {
            json.Number("k", mises.K);
            json.Number("deviatoric_weight", mises.DeviatoricWeight);
        }
        else if (measure is FormulaStrain formula)
        {
            json.Raw("value", Literal(formula.Value));
        }
    }

    private static EquivalentStrain? ReadStrain(JsonItem json) => json.Type(Measures) switch
    {
        "mazars" => new MazarsStrain(),
        "rankine" => new RankineStrain(),
        "energy_norm" => new EnergyNormStrain(),
        "modified_von_mises" => new ModifiedVonMisesStrain(json["k"].Number(), json.Optional("deviatoric_weight")?.Number() ?? 1),
        "formula" => new FormulaStrain(ReadFormula(json["value"])),
        _ => null,
    };

    private static void WriteGradient(JsonOutput json, Gradient gradient)
    {
        json.Number("c", gradient.C);
        if (gradient.Localizing is { } localizing)
        {
            json.Object("localizing", () =>
            {
                json.Number("residual", localizing.Residual);
                json.Number("rate", localizing.Rate);
            });
        }
    }

    private static Gradient ReadGradient(JsonItem json) => new(
        json.Optional("lc")?.Positive() is not { } length ? json["c"].Number()
            : json.Optional("c") is { } both ? both.Refuse("give \"c\" or \"lc\", not both: c = lc²/2.", double.NaN)
            : length * length / 2,
        json.Optional("localizing") is { } localizing ? new(localizing["residual"].Number(), localizing["rate"].Number()) : null);

    /// <summary>A number, a variable's name, or a list of a function's name and its arguments.</summary>
    private static string Literal(Formula formula) => formula switch
    {
        ConstantFormula constant => JsonOutput.Literal(constant.Value),
        VariableFormula variable => JsonOutput.Literal(variable.Name),
        CallFormula call => $"[{string.Join(", ", [JsonOutput.Literal(call.Function), .. call.Arguments.Select(Literal)])}]",
        _ => throw new NotSupportedException($"{formula.GetType().Name} has no form in case.json."),
    };

    private static Formula ReadFormula(JsonItem json) =>
        NumberText.TryParse(json.Scalar, out double number) ? new ConstantFormula(number)
        : json.Scalar is { } name ? new VariableFormula(name.ToLowerInvariant())
        : json.List(item => item) is [var function, .. var arguments]
            ? new CallFormula(function.Text().ToLowerInvariant(), Array.ConvertAll(arguments, ReadFormula))
        : json.Refuse("a formula is a number, a name, or a list such as [\"exp\", \"kappa\"].", new ConstantFormula(0));
}
