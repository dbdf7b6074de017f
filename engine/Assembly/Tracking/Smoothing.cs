using Ual.Engine.Elements;
using Ual.Engine.Materials;

namespace Ual.Engine.Assembly;

/// <summary>
/// A bell-shaped mean of the strain or the stress of one state, which evens out the zigzag of a band.
/// </summary>
internal sealed class Smoothing(Discretization model, Terrain terrain, bool ofStress)
{
    // In sizes of an element. With less, cracks veer as they near a compressed face.
    private const double Reach = 6;

    private readonly Share[] ofNodes = new Share[model.Mesh.NodeCount],
        ofElements = new Share[model.Mesh.ElementCount];

    // The search that last reached each node.
    private readonly int[] reached = new int[model.Mesh.NodeCount];
    private readonly List<int> near = [];
    private double[] unknowns = [];
    private MaterialState state = new([]);
    private int states,
        searches;

    public void Begin(double[] at, MaterialState materials)
    {
        (unknowns, state) = (at, materials);
        states++;
    }

    /// <summary>At a place in an element. The search goes through the mesh, and so never across a notch.</summary>
    public Tensor At(int element, Vector place)
    {
        double perSquare = 1 / Math.Pow(Reach * terrain.SizeOf(element), 2),
            volume = 0;
        Tensor sum = default;
        searches++;
        near.Clear();
        near.Add(model.Mesh.CornersOf(element)[0]);
        reached[near[0]] = searches;
        for (int i = 0; i < near.Count; i++)
        {
            var offset = terrain.PositionOf(near[i]) - place;
            double inside = 1 - (offset.Dot(offset) * perSquare);
            if (inside <= 0 && i > 0)
            {
                continue;
            }

            double weight = inside * inside;
            ref readonly var share = ref OfNode(near[i]);
            sum += weight * share.Integral;
            volume += weight * share.Volume;
            foreach (int node in terrain.NodesBeside(near[i]))
            {
                if (reached[node] != searches)
                {
                    reached[node] = searches;
                    near.Add(node);
                }
            }
        }

        return 1 / volume * sum;
    }

    private ref readonly Share OfNode(int node)
    {
        if (ofNodes[node].State != states)
        {
            Share sum = new(states, 0, default);
            foreach (int element in terrain.ElementsAt(node))
            {
                var share = OfElement(element);
                sum = new(states, sum.Volume + share.Volume, sum.Integral + share.Integral);
            }

            ofNodes[node] = sum;
        }

        return ref ofNodes[node];
    }

    private Share OfElement(int element)
    {
        if (ofElements[element].State != states)
        {
            var mean = PointValues.Mean(
                model.PointsOf(element, unknowns, state, ofStress, stackalloc PointValues[MeshWarnings.MostPoints])
            );
            double volume = mean.Volume / model.Mesh.CornersOf(element).Length;
            ofElements[element] = new(states, volume, volume * (ofStress ? mean.Stress : mean.Strain));
        }

        return ofElements[element];
    }

    /// <summary>
    /// A corner's share of a volume and of the integral over it, and the state for which that was found.
    /// </summary>
    private readonly record struct Share(int State, double Volume, Tensor Integral);
}
