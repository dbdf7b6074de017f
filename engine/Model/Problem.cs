using Ual.Engine.Materials;
using Ual.Engine.Meshes;

namespace Ual.Engine.Model;

/// <summary>A specimen with its supports and loads, resolved to plain arrays. Treat them as read-only.</summary>
public sealed record Problem
{
    /// <summary>The mesh.</summary>
    public required Mesh Mesh { get; init; }

    /// <summary>What is assumed across the dimensions that the mesh leaves out.</summary>
    public required Kinematics Kinematics { get; init; }

    /// <summary>
    /// The distinct materials. A property that varies with position gives one for each value, unless it is among the
    /// <see cref="Variations"/>.
    /// </summary>
    public required IReadOnlyList<Material> Materials { get; init; }

    /// <summary>For each element, its index in <see cref="Materials"/>.</summary>
    public required int[] ElementMaterials { get; init; }

    /// <summary>For each element, its area (bars), its thickness (plates) or 1 (solids and axisymmetry).</summary>
    public required double[] Sections { get; init; }

    /// <summary>Displacements held at zero.</summary>
    public required IReadOnlyList<Support> Supports { get; init; }

    /// <summary>The stages of the loading; at least one.</summary>
    public required IReadOnlyList<LoadStage> Stages { get; init; }

    /// <summary>Groups of displacements that move as one.</summary>
    public IReadOnlyList<Tie> Ties { get; init; } = [];

    /// <summary>Extra columns of the path.</summary>
    public IReadOnlyList<Gauge> Monitors { get; init; } = [];

    /// <summary>In plane stress, leaves ε_zz out of the equivalent strain, as the paper's authors do.</summary>
    public bool IgnoreOutOfPlaneStrain { get; init; }

    /// <summary>
    /// Takes the textbook's isoparametric elements, which lock, as the paper and most other codes do.
    /// </summary>
    public bool PlainElements { get; init; }

    /// <summary>Springs to the ground.</summary>
    public IReadOnlyList<Springs> Springs { get; init; } = [];

    /// <summary>The nodes at which a phase field is 1 from the start.</summary>
    public IReadOnlyList<int> BrokenNodes { get; init; } = [];

    /// <summary>Reinforcement.</summary>
    public IReadOnlyList<Rebar> Rebars { get; init; } = [];

    /// <summary>Interfaces, contacts and bonds between faces of the mesh.</summary>
    public IReadOnlyList<Joint> Joints { get; init; } = [];

    /// <summary>The numbers of materials that each element has for itself.</summary>
    public IReadOnlyList<MaterialVariation> Variations { get; init; } = [];

    /// <summary>
    /// Whether a phase field's cores are refined until their width no longer counts, far beyond the elements beside
    /// them.
    /// </summary>
    internal bool HasFineCores { get; init; }

    /// <summary>The numbers of the materials as functions of position, for a refined mesh.</summary>
    internal Source? MaterialSource { get; init; }

    /// <summary>An element's material, with its own values of any <see cref="Variations"/>.</summary>
    public Material MaterialOf(int element)
    {
        int index = ElementMaterials[element];
        return Varies(index) ? Varied(index, element) : Materials[index];
    }

    // The DSL's changes, as F# has no `with` for this record.
    internal Problem WithLinks(Rebar[] rebars, Joint[] joints) => this with { Rebars = rebars, Joints = joints };

    internal Problem WithMaterials(
        Material[] ofElements,
        bool[] mayVary,
        double[] sections,
        int[] brokenNodes,
        bool ignoreOutOfPlaneStrain
    )
    {
        var (materials, indices, variations) = MaterialVariation.Gather(ofElements, mayVary);
        return this with
        {
            Materials = materials,
            ElementMaterials = indices,
            Variations = variations,
            Sections = sections,
            BrokenNodes = brokenNodes,
            IgnoreOutOfPlaneStrain = ignoreOutOfPlaneStrain,
        };
    }

    internal Problem WithConditions(
        Support[] supports,
        Tie[] ties,
        Springs[] springs,
        Gauge[] monitors,
        LoadStage[] stages
    ) => this with { Supports = supports, Ties = ties, Springs = springs, Monitors = monitors, Stages = stages };

    internal Problem With(Source? materials) => this with { MaterialSource = materials };

    internal Problem WithPlainElements() => this with { PlainElements = true };

    internal double PoissonOf(int element)
    {
        foreach (var variation in Variations)
        {
            if (variation.Material == ElementMaterials[element] && variation.Parameter == "poisson")
            {
                return variation.Values[element];
            }
        }

        return Materials[ElementMaterials[element]].Poisson;
    }

    internal Confinement Confinement =>
        new(Mesh.Dimension, Kinematics is Kinematics.Bar or Kinematics.PlaneStress, IgnoreOutOfPlaneStrain);

    internal bool HasStages => Stages.Count > 1;

    internal Problem With(LoadStage[] stages) => this with { Stages = stages };

    internal Domain Domain() => new(Mesh, Sections, Kinematics == Kinematics.Axisymmetric);

    internal bool Varies(int material) =>
        Variations.Count > 0 && Variations.Any(variation => variation.Material == material);

    /// <summary>The model of each element. Those of a material that does not vary share one.</summary>
    internal PointModel[] PointModels()
    {
        // Diffuse damage that is crushed to dust converges badly with faces, and needs none under a load that only
        // rises.
        bool onlyRises =
            Stages is [{ LoadHistory: var history }]
            && history
                .Prepend(0)
                .Zip(history, (from, to) => Math.Sign(to - from))
                .Where(sense => sense != 0)
                .Distinct()
                .Count() < 2;
        var confinement = Confinement;
        PointModel ModelOf(Material material) =>
            (
                onlyRises && material is { Behaviour: null, HasBand: false, Kind: MaterialKind.Damage }
                    ? material.WithClosure(false)
                    : material
            ).ModelFor(confinement);
        PointModel?[] shared = [.. Materials.Select((material, index) => Varies(index) ? null : ModelOf(material))];
        return [.. ElementMaterials.Select((index, element) => shared[index] ?? ModelOf(Varied(index, element)))];
    }

    private Material Varied(int index, int element) =>
        MaterialNumbers.Map(Materials[index], (path, value) =>
            Variations
                .FirstOrDefault(variation => variation.Material == index && variation.Parameter == path)
                ?.Values[element]
            ?? value
        );
}

/// <summary>The state of stress or strain that a mesh stands for.</summary>
public enum Kinematics
{
    /// <summary>Uniaxial stress, on a 1D mesh.</summary>
    Bar,

    /// <summary>No strain across a 2D mesh.</summary>
    PlaneStrain,

    /// <summary>No stress across a 2D mesh.</summary>
    PlaneStress,

    /// <summary>A 3D mesh.</summary>
    Solid,

    /// <summary>A 2D mesh swept round the y axis. Forces are totals over the ring.</summary>
    Axisymmetric,
}
