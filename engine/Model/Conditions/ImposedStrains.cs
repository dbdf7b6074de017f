using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Ual.Engine.Model;

/// <summary>An imposed strain in one element.</summary>
/// <param name="Amplitude">The unknown that scales it.</param>
/// <param name="Corners">The strain at each corner, per unit of that unknown.</param>
internal readonly record struct ImposedStrain(int Amplitude, ArraySegment<double> Corners)
{
    public bool IsEven => !Corners.AsSpan().ContainsAnyExcept(Corners[0]);
}

/// <summary>
/// The imposed strains of each element. The amplitude of each is an unknown, prescribed like a displacement,
/// so that path following, the audit and gauges treat it as they treat any other load.
/// </summary>
internal sealed class ImposedStrains
{
    private readonly List<ImposedStrain>?[] byElement;

    public ImposedStrains(Problem problem, DofMap map)
    {
        byElement = new List<ImposedStrain>?[map.Amplitudes.Length > 0 ? problem.Mesh.ElementCount : 0];
        foreach (var (load, amplitude) in map.Amplitudes)
        {
            double[] shape = Array.ConvertAll(load.Values, value => load.Magnitude > 0 ? value / load.Magnitude : 0);
            int first = 0;
            foreach (int element in load.Elements)
            {
                int corners = problem.Mesh.CornersOf(element).Length;
                (byElement[element] ??= []).Add(new(amplitude, new(shape, first, corners)));
                first += corners;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<ImposedStrain> Of(int element) =>
        byElement.Length == 0 ? [] : CollectionsMarshal.AsSpan(byElement[element]);
}
