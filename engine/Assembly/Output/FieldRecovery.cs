using System.Runtime.InteropServices;
using Ual.Engine.Elements;
using Ual.Engine.Materials;
using Ual.Engine.Model;

namespace Ual.Engine.Assembly;

/// <summary>
/// Turns a state into the fields that users look at. It changes nothing, and so may run beside a solve.
/// </summary>
internal static class FieldRecovery
{
    public static Fields At(Discretization model, double[] unknowns, MaterialState state)
    {
        int elements = model.Mesh.ElementCount;
        double[] displacements = Displacements(model, unknowns);
        object[] links =
        [
            .. model
                .LinkBlock.Links.TakeWhile(link => link is not JointPoint { Joint.IsSlit: true })
                .Select((link, index) => OfLink(link, model.LinkBlock.ValuesOf(index, unknowns, state), displacements)),
        ];
        var fields = new Fields
        {
            Mesh = model.Mesh.Lineage is null ? null : model.Mesh,
            Displacement = displacements,
            Bars = [.. links.OfType<BarValues>()],
            Joints = [.. links.OfType<JointValues>()],
            NonlocalStrain =
                model.Bounds is null && model.Dofs.IsField.AsSpan().Contains(true) ? NodalField(model, unknowns) : null,
            PhaseField = model.Bounds is null ? null : NodalField(model, unknowns),
            Damage = new double[elements],
            EquivalentStrain = new double[elements],
            Stress = new double[6 * elements],
        };
        var patches = new PatchRecovery(model);
        Span<PointValues> buffer = stackalloc PointValues[MeshWarnings.MostPoints];
        for (int element = 0; element < elements; element++)
        {
            var points = model.PointsOf(element, unknowns, state, withStress: true, buffer);
            var mean = PointValues.Mean(points);
            (fields.Damage[element], fields.EquivalentStrain[element]) = (mean.Damage, mean.EquivalentStrain);
            MemoryMarshal.Cast<double, Tensor>(fields.Stress.AsSpan())[element] = mean.Stress;
            patches.Add(element, points, unknowns);
        }

        return fields with
        {
            Recovered = patches.Finish(),
        };
    }

    private static object OfLink(
        Link link,
        (Tensor Strain, PointOutput Output, double Damage) values,
        double[] displacements
    )
    {
        static double[] Listed(params Vector[] vectors) =>
            [.. vectors.SelectMany(vector => (double[])[vector.X, vector.Y, vector.Z])];
        Vector Moved(IEnumerable<NodeShare> shares) =>
            shares.Aggregate(default(Vector), (sum, own) =>
                sum + (own.Share * Vector.From(displacements.AsSpan(3 * own.Node, 3)))
            );
        var (strain, stress) = (values.Strain, values.Output.Stress);
        if (link is BarPiece piece)
        {
            double[] ends = Listed(piece.Start.Position, piece.End.Position),
                moved = Listed(Moved(piece.Start.Shares), Moved(piece.End.Shares));
            return new BarValues(
                piece.Rebar,
                ends,
                moved,
                piece.Area * stress.Xx,
                stress.Xx,
                link.Model.SurfaceCount > 0 ? values.Output.EquivalentStrain : 0
            );
        }

        var point = (JointPoint)link;
        var mean =
            1
            / point.Jump.Sum(own => Math.Abs(own.Share))
            * Moved(point.Jump.Select(own => own with { Share = Math.Abs(own.Share) }));
        return new JointValues(
            Listed(point.Position),
            Listed(mean),
            values.Damage,
            strain.Xx,
            2 * double.Hypot(strain.Xy, strain.Xz),
            stress.Xx,
            double.Hypot(stress.Xy, stress.Xz)
        );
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
                foreach (int[] edge in reference.Edges)
                {
                    field[nodes[edge[2]]] = (field[nodes[edge[0]]] + field[nodes[edge[1]]]) / 2;
                }
            }
        }

        return field;
    }
}
