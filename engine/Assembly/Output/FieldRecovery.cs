using Ual.Engine.Elements;
using Ual.Engine.Materials;

namespace Ual.Engine.Assembly;

/// <summary>Turns a state into the fields that users look at. It changes nothing, and so may run beside a solve.</summary>
internal static class FieldRecovery
{
    public static Fields At(Discretization model, double[] unknowns, History history)
    {
        int elements = model.ElementCount;
        var fields = new Fields
        {
            Displacement = Displacements(model, unknowns),
            NonlocalStrain = model.Dofs.IsNonlocal.AsSpan().Contains(true) ? NonlocalStrains(model, unknowns) : null,
            Damage = new double[elements],
            EquivalentStrain = new double[elements],
            Stress = new double[6 * elements],
        };
        for (int element = 0; element < elements; element++)
        {
            Average(model, element, unknowns, history, fields);
        }

        return fields;
    }

    private static double[] Displacements(Discretization model, double[] unknowns)
    {
        double[] displacements = new double[3 * model.Mesh.NodeCount];
        for (int node = 0; node < model.Mesh.NodeCount; node++)
        {
            for (int axis = 0; axis < model.Mesh.Dimension; axis++)
            {
                displacements[(3 * node) + axis] = unknowns[model.Dofs[new Dof(node, axis)]];
            }
        }

        return displacements;
    }

    private static double[] NonlocalStrains(Discretization model, double[] unknowns)
    {
        double[] strains = new double[model.Mesh.NodeCount];
        for (int node = 0; node < strains.Length; node++)
        {
            strains[node] = model.Dofs.NonlocalAt(node) is >= 0 and int unknown ? unknowns[unknown] : 0;
        }

        for (int element = 0; element < model.ElementCount; element++)
        {
            var reference = ReferenceElement.Of(model.Mesh.Shapes[element]);
            if (reference.Linear != reference && model.MaterialOf(element).Gradient is not null)
            {
                var nodes = model.Mesh.NodesOf(element);
                foreach (int[] edge in reference.Facets)
                {
                    strains[nodes[edge[2]]] = (strains[nodes[edge[0]]] + strains[nodes[edge[1]]]) / 2;
                }
            }
        }

        return strains;
    }

    private static void Average(Discretization model, int element, double[] unknowns, History history, Fields fields)
    {
        int first = model.FirstPoint[element], count = model.FirstPoint[element + 1] - first, dimension = model.Mesh.Dimension;
        Span<Tensor> strains = stackalloc Tensor[count];
        Span<double> volumes = stackalloc double[count];
        var (kernel, material) = (model.KernelOf(element), model.MaterialOf(element));
        kernel.Strains(element, unknowns, strains, volumes);
        var normals = new Tensor(
            material.Lame, dimension < 2 ? material.LateralStress : material.Lame, dimension < 3 ? material.LateralStress : material.Lame, 0, 0, 0);
        double volume = 0, damage = 0, equivalent = 0;
        Tensor stress = default;
        for (int point = 0; point < count; point++)
        {
            var strain = strains[point];
            double own = material.Damage(history.Largest[first + point], history.BandWidthOf(element)).Damage;
            volume += volumes[point];
            damage += volumes[point] * own;
            equivalent += volumes[point] * material.Equivalent(strain, dimension);
            stress += volumes[point] * (1 - own) * ((strain.Trace * normals) + (2 * material.Shear * strain));
        }

        (fields.Damage[element], fields.EquivalentStrain[element]) = (damage / volume, equivalent / volume);
        var (xx, yy, zz, xy, yz, xz) = 1 / volume * stress;
        ((ReadOnlySpan<double>)[xx, yy, zz, xy, yz, xz]).CopyTo(fields.Stress.AsSpan(6 * element));
    }
}
