namespace Ual.Engine.Formats;

/// <summary>
/// The keys and values of a parameter file of the authors' MATLAB codes. Collects mistakes instead of throwing.
/// </summary>
internal sealed class AuthorsParameters
{
    private const int MaxBytes = 1 << 20,
        MostMistakes = 100;

    private static readonly string[] Keys =
    [
        "SolverID",
        "RoutineID",
        "No._coords_per_node",
        "No._DOF_per_node",
        "lc",
        "min_iter",
        "max_iter",
        "max_accept_iter",
        "loadfactor",
        "dlfactor_incr_threshold",
        "ArcLength_0",
        "Constraint_type",
        "delta_m_bar_0",
        "tolerance",
        "ArcLength_upper_limit",
        "ArcLength_lower_limit",
        "Scheme_ID",
        "ST",
        "max_failed_attempts",
        "eq_strain_type",
        "Damage_type",
        "k_damage_parameter",
        "Number_of_domains",
        "Shear_modulus",
        "Poissons_ratio",
        "Plane_strain/stress",
        "alpha_val",
        "beta_val",
        "e_delta",
        "dmax",
        "Mesh_filename",
        // These steer the MATLAB codes' counters, plots and output, and have no bearing on the path.
        "TangentID",
        "increment",
        "inc_success_counter",
        "dlfactor",
        "increment_plot_threshold",
        "loadfactor_plot_threshold",
        "flaglf",
        "countflaglf",
        "incrflag",
        "flagplot",
        "Applied_Force_Load",
        "direction_load",
        "reaction_calc",
        "No._material_props",
    ];

    private static readonly string[] FoldedKeys = Array.ConvertAll(Keys, key => Spelling.Fold(key));

    private readonly Dictionary<string, Entry> entries = [];
    private readonly string path;

    public AuthorsParameters(string path)
    {
        this.path = path;
        var lines = new LineReader(path, TextFile.Decode(TextFile.ReadBytes(path, MaxBytes), path), "%#");
        while (Mistakes.Count < MostMistakes && lines.NextLine())
        {
            Add(lines.Rest, lines.Here);
        }

        if (entries.Count == 0)
        {
            throw new Location(path).Error(
                "this is no file that Ual reads. A case is a *_parameters.txt, with lines such as 'SolverID: "
                    + "1', or a case.json; "
                    + "a mesh is Gmsh's .msh or Abaqus' .inp."
            );
        }
    }

    public List<string> Mistakes { get; } = [];

    public bool Has(string key) => entries.ContainsKey(key);

    public Location Where(string key) => entries.TryGetValue(key, out var entry) ? entry.Source : new(path);

    public string? Text(string key)
    {
        if (entries.TryGetValue(key, out var entry))
        {
            return entry.Value;
        }

        Mistakes.Add(Where(key).Say($"'{key}' is missing. Add a line '{key}: VALUE'; is the file cut short?"));
        return null;
    }

    /// <summary>A number that obeys a rule. Without a fallback the key must be there. A mistake gives NaN.</summary>
    public double Number(string key, string rule, Func<double, bool> obeys, double? fallback = null)
    {
        if (fallback is { } assumed && !Has(key))
        {
            return assumed;
        }

        if (Text(key) is { } text)
        {
            if (NumberText.TryParse(text, out double value) && obeys(value))
            {
                return value;
            }

            Mistakes.Add(Where(key).Say(NumberText.Complaint(key, text, rule)));
        }

        return double.NaN;
    }

    public double Positive(string key, double? fallback = null) =>
        Number(key, "a positive number", value => value > 0, fallback);

    public double NotNegative(string key, double? fallback = null) =>
        Number(key, "zero or positive", value => value >= 0, fallback);

    public int Count(string key, int fallback) =>
        Whole(key, "a whole number from 1 to 1000000", 1, 1_000_000, fallback);

    public int Whole(string key, string rule, int least, int most, int? fallback = null) =>
        (int)Number(key, rule, value => value >= least && value <= most && double.IsInteger(value), fallback);

    private static int IndexOf(ReadOnlySpan<char> key) => Array.IndexOf(FoldedKeys, Spelling.Fold(key));

    /// <summary>
    /// Where the key ends: at the first blank if what precedes it is a key, since some have no colon.
    /// </summary>
    private static int KeyLength(ReadOnlySpan<char> line)
    {
        int blank = line.IndexOfAny(" \t\u00A0:=") is >= 0 and int found ? found : line.Length,
            mark = line.IndexOfAny(':', '=');
        return mark > blank && (IndexOf(line[..mark]) >= 0 || IndexOf(line[..blank]) < 0) ? mark : blank;
    }

    private void Add(ReadOnlySpan<char> line, Location source)
    {
        int length = KeyLength(line),
            index = IndexOf(line[..length]);
        string value = line[length..].TrimStart().TrimStart(":=").TrimEnd(';').Trim().Trim("\"'").ToString();
        if (index < 0)
        {
            Mistakes.Add(
                source.Say(
                    $"unknown key {Spelling.Quote(line[..length])}. {Spelling.Suggest(line[..length].ToString(), Keys)}"
                )
            );
        }
        else if (
            !entries.TryAdd(Keys[index], new(value, source))
            && entries[Keys[index]] is var first
            && first.Value != value
        )
        {
            Mistakes.Add(
                source.Say(
                    $"{Keys[index]} is {Spelling.Quote(value)} here but {Spelling.Quote(first.Value)} on line "
                        + $"{first.Source.Line}. Keep one of them."
                )
            );
        }
    }

    private sealed record Entry(string Value, Location Source);
}
