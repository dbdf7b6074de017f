using Ual.Engine.Materials;
using Ual.Engine.Meshes;

namespace Ual.Engine.Assembly;

internal readonly record struct StressAndStrain(Tensor Stress, Tensor Strain)
{
    public static StressAndStrain operator +(in StressAndStrain a, in StressAndStrain b) =>
        new(a.Stress + b.Stress, a.Strain + b.Strain);

    public static StressAndStrain operator *(double factor, in StressAndStrain a) =>
        new(factor * a.Stress, factor * a.Strain);
}

/// <summary>
/// The stress and strain at the nodes. One on a border or a crack has other values for some of its elements.
/// </summary>
/// <param name="AtNodes">Those of each node, on the side of its first element.</param>
/// <param name="Places">The places in the mesh's connectivity that lie on another side, in ascending order.</param>
/// <param name="AtPlaces">Their values.</param>
internal sealed record Recovered(StressAndStrain[] AtNodes, int[] Places, StressAndStrain[] AtPlaces)
{
    public StressAndStrain At(Mesh mesh, int place) =>
        Array.BinarySearch(Places, place) is >= 0 and int found ? AtPlaces[found] : AtNodes[mesh.Connectivity[place]];
}
