using Ual.Engine.Continuation;
using Ual.Engine.Materials;
using Ual.Engine.Meshes;
using Ual.Engine.Model;

namespace Ual.Engine.Formats;

/// <summary>A case in the two-file format of the MATLAB codes of the method's authors.</summary>
/// <param name="Definition">The case.</param>
/// <param name="Notes">What was assumed where the files are silent, and what was mended in the mesh.</param>
public sealed record AuthorsCase(CaseDefinition Definition, IReadOnlyList<string> Notes)
{
    /// <summary>Reads a <c>*_parameters.txt</c> and the mesh file that it names.</summary>
    /// <param name="path">The parameter file.</param>
    /// <param name="solver">Replaces the file's solver, and takes the settings that the file has for it.</param>
    /// <exception cref="InputException">Every mistake found in the two files.</exception>
    public static AuthorsCase Read(string path, SolverKind? solver = null)
    {
        var parameters = new AuthorsParameters(path);
        List<string> notes = [];
        var material = ReadMaterial(parameters, Path.GetFileName(path), notes);
        var method = ReadSolver(parameters, solver, notes);
        bool planeStrain = parameters.Whole("Plane_strain/stress", "1 (plane strain) or 0 (plane stress)", 0, 1) == 1;
        parameters.Whole("No._coords_per_node", "2, since this format is for plates", 2, 2, 2);
        parameters.Whole("Number_of_domains", "1; describe several materials in a script", 1, 1, 1);
        var file = ReadMesh(parameters, path, out var meshMistakes);
        List<string> mistakes = [.. MeshChecks.Abridged(parameters.Mistakes), .. meshMistakes];
        if (file is null || mistakes.Count > 0)
        {
            throw new InputException(mistakes);
        }

        double[] thickness = new double[file.Mesh.ElementCount];
        Array.Fill(thickness, 1);
        var problem = new Problem
        {
            Mesh = file.Mesh,
            Kinematics = planeStrain ? Kinematics.PlaneStrain : Kinematics.PlaneStress,
            Materials = [material],
            ElementMaterials = new int[thickness.Length],
            Sections = thickness,
            Supports = file.Supports,
            Stages = [new(file.Loads)],
            IgnoreOutOfPlaneStrain = true,
            PlainElements = true,
        };
        return new(new(problem) { Solver = method }, [.. notes, .. file.Warnings]);
    }

    private static AuthorsMesh? ReadMesh(AuthorsParameters parameters, string path, out IReadOnlyList<string> mistakes)
    {
        mistakes = [];
        try
        {
            if (parameters.Text("Mesh_filename") is not { } name)
            {
                return null;
            }

            string file = TextFile.Beside(path, name)
                ?? throw parameters
                    .Where("Mesh_filename")
                    .Error($"the mesh file {Spelling.Quote(name)} was not found. Put it beside the parameter file.");
            return new(file, TextFile.Read(file));
        }
        catch (InputException error)
        {
            mistakes = error.Mistakes;
            return null;
        }
    }

    private static Material ReadMaterial(AuthorsParameters parameters, string fileName, List<string> notes)
    {
        int model = parameters.Whole("SolverID", "1 (local damage) or 2 (gradient damage)", 1, 2);
        double shear = parameters.Positive("Shear_modulus");
        double poisson = parameters.Number("Poissons_ratio", "above -1 and below 0.5", value =>
            value is > -1 and < 0.5
        );
        double length = model == 2 ? parameters.Positive("lc") : 0;
        if (
            model > 0
            && parameters.Whole("No._DOF_per_node", "2 (local damage) or 3 (gradient damage)", 2, 3, model + 1)
                != model + 1
        )
        {
            notes.Add(
                $"No._DOF_per_node does not suit SolverID {model}: "
                    + $"followed SolverID, {(model == 2 ? "gradient" : "local")} damage."
            );
        }

        return new(2 * shear * (1 + poisson), poisson)
        {
            NeverCloses = true,
            Softening = ReadLaw(parameters, notes),
            EquivalentStrain = ReadEquivalentStrain(parameters, fileName, notes),
            Gradient = model == 2 ? new(length * length / 2) : null,
            MaxDamage = parameters.Number("dmax", "above 0 and at most 1", value => value is > 0 and <= 1),
            DamageLimit = DamageLimit.Multiply,
        };
    }

    private static SofteningLaw ReadLaw(AuthorsParameters parameters, List<string> notes)
    {
        NoteIfAbsent(parameters, "Damage_type", "1, Mazars' law", notes);
        double threshold = parameters.Positive("e_delta");
        double alpha = parameters.Number("alpha_val", "between 0 and 1", value => value is >= 0 and <= 1);
        return parameters.Whole("Damage_type", "1 (Mazars) or 2 (exponential)", 1, 2, 1) == 2
            ? new ExponentialLaw(threshold, alpha, parameters.NotNegative("beta_val"))
            : new MazarsLaw(threshold, alpha, parameters.Positive("beta_val"));
    }

    private static EquivalentStrain ReadEquivalentStrain(
        AuthorsParameters parameters,
        string fileName,
        List<string> notes
    )
    {
        // The older code has no key for it, and chooses by the model's name.
        bool shear = fileName.StartsWith("SNS", StringComparison.OrdinalIgnoreCase);
        string assumption = shear
            ? "2, the shear formula, as the name begins with SNS"
            : "1, Mazars' equivalent strain";
        NoteIfAbsent(parameters, "eq_strain_type", assumption, notes);
        int type = parameters.Whole(
            "eq_strain_type",
            "1 (Mazars), 2 (shear) or 3 (modified von Mises)",
            1,
            3,
            shear ? 2 : 1
        );
        if (type < 2)
        {
            return new MazarsStrain();
        }

        NoteIfAbsent(parameters, "k_damage_parameter", "10", notes);
        return new ModifiedVonMisesStrain(
            parameters.Number("k_damage_parameter", "at least 1", k => k >= 1, 10),
            type == 3 ? 6 : 1
        );
    }

    private static Solver ReadSolver(AuthorsParameters parameters, SolverKind? asked, List<string> notes)
    {
        // Both solvers' keys are read whichever is used, so that a file is valid or not under any of them.
        bool newton = parameters.Whole("RoutineID", "1 (UAL) or 2 (Newton-Raphson)", 1, 2) == 2;
        bool consistent = parameters.Whole("Scheme_ID", "1 (PC) or 2 (PNC)", 1, 2, 1) == 1;
        var common = ReadIterations(parameters);
        var stepping = ReadNewton(parameters, common);
        var arcLength = ReadArcLength(parameters, (ArcLengthSolver)SolverSwitch.To(SolverKind.UalPc, common));
        var kind = asked
            ?? (
                newton ? SolverKind.Nr
                : consistent ? SolverKind.UalPc
                : SolverKind.UalPnc
            );
        if (kind is not (SolverKind.Auto or SolverKind.Nr))
        {
            NoteIfAbsent(parameters, "ArcLength_upper_limit", NumberText.Format(arcLength.MaxArcLength), notes);
        }

        if (asked is null && !newton)
        {
            NoteIfAbsent(parameters, "Scheme_ID", "1, the PC scheme", notes);
        }

        return SolverSwitch.To(kind, kind == SolverKind.Nr ? stepping : arcLength);
    }

    private static NewtonSolver ReadIterations(AuthorsParameters parameters)
    {
        var usual = new NewtonSolver();
        return usual with
        {
            Tolerance = parameters.Number(
                "tolerance",
                "above 0 and below 1",
                value => value is > 0 and < 1,
                usual.Tolerance
            ),
            FewIterations = parameters.Count("min_iter", usual.FewIterations),
            ManyIterations = parameters.Count("max_iter", usual.ManyIterations),
            MaxIterations = parameters.Count("max_accept_iter", usual.MaxIterations),
        };
    }

    private static NewtonSolver ReadNewton(AuthorsParameters parameters, NewtonSolver usual) =>
        usual with
        {
            FirstLoadFactor = parameters.Positive("loadfactor", usual.FirstLoadFactor),
            MaxStep = parameters.Positive("dlfactor_incr_threshold", usual.MaxStep),
        };

    private static ArcLengthSolver ReadArcLength(AuthorsParameters parameters, ArcLengthSolver usual)
    {
        double longest = parameters.Positive("ArcLength_upper_limit", usual.MaxArcLength);
        return usual with
        {
            MaxArcLength = longest,
            MinArcLength = parameters.Number(
                "ArcLength_lower_limit",
                "between 0 and ArcLength_upper_limit",
                value => !(value < 0 || value > longest),
                usual.MinArcLength
            ),
            FirstArcLength = Math.Min(parameters.Positive("ArcLength_0", longest), longest),
            Spherical = parameters.Whole("Constraint_type", "1 (cylindrical) or 2 (spherical)", 1, 2, 1) == 2,
            FirstLoadFactor = parameters.Positive("delta_m_bar_0", usual.FirstLoadFactor),
            StrainTolerance = parameters.NotNegative("ST", usual.StrainTolerance),
            MaxFailures = parameters.Count("max_failed_attempts", usual.MaxFailures),
        };
    }

    private static void NoteIfAbsent(AuthorsParameters parameters, string key, string assumption, List<string> notes)
    {
        if (!parameters.Has(key))
        {
            notes.Add($"{key} is not given: assumed {assumption}.");
        }
    }
}
