using Ual.Engine.Elements;

namespace Ual.Engine.Assembly;

/// <summary>Turns a state into the fields that users look at. It changes nothing, and so may run beside a solve.</summary>
internal static class FieldRecovery
{
    public static Fields At(Discretization model, double[] unknowns, MaterialState state)
    {
        int elements = model.Mesh.ElementCount;
        var fields = new Fields
        {
            Mesh = model.Mesh.Lineage is null ? null : model.Mesh,
            Displacement = Displacements(model, unknowns),
            NonlocalStrain = model.Bounds is null && model.Dofs.IsField.AsSpan().Contains(true) ? NodalField(model, unknowns) : null,
            PhaseField = model.Bounds is null ? null : NodalField(model, unknowns),
            Damage = new double[elements],
            EquivalentStrain = new double[elements],
            Stress = new double[6 * elements],
        };
        for (int element = 0; element < elements; element++)
        {
            var values = model.ValuesOf(element, unknowns, state);
            var (xx, yy, zz, xy, yz, xz) = values.Stress;
            (fields.Damage[element], fields.EquivalentStrain[element]) = (values.Damage, values.EquivalentStrain);
            ((ReadOnlySpan<double>)[xx, yy, zz, xy, yz, xz]).CopyTo(fields.Stress.AsSpan(6 * element));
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

    private static double[] NodalField(Discretization model, double[] unknowns)
    {
        double[] field = new double[model.Mesh.NodeCount];
        for (int node = 0; node < field.Length; node++)
        {
            field[node] = model.Dofs.FieldAt(node) is >= 0 and int unknown ? unknowns[unknown] : 0;
        }

        for (int element = 0; element < model.Mesh.ElementCount; element++)
        {
            var reference = ReferenceElement.Of(model.Mesh.Shapes[element]);
            if (reference.IsQuadratic && model.MaterialOf(element).HasField)
            {
                var nodes = model.Mesh.NodesOf(element);
                foreach (int[] edge in reference.Facets)
                {
                    field[nodes[edge[2]]] = (field[nodes[edge[0]]] + field[nodes[edge[1]]]) / 2;
                }
            }
        }

        return field;
    }
}
