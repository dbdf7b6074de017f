using Ual.Engine.Elements;
using Ual.Engine.Materials;

namespace Ual.Engine.Assembly;

/// <summary>The way in which a crack starts or goes on, in one state.</summary>
internal sealed class Compass(Discretization model, Terrain terrain)
{
    // The most that a crack turns from one element to the next.
    private const double SharpestTurn = 0.3;

    private readonly Smoothing strain = new(model, terrain, ofStress: false),
        stress = new(model, terrain, ofStress: true);

    public void Begin(double[] unknowns, MaterialState state)
    {
        strain.Begin(unknowns, state);
        stress.Begin(unknowns, state);
    }

    /// <summary>The largest principal stress around a place, and its direction.</summary>
    public (double Tension, Vector Normal) Start(int element, Vector place)
    {
        var mean = stress.At(element, place);
        var normal = CrackBand.CrackNormal(mean, model.Mesh.Dimension);
        return (mean.Times(normal).Dot(normal), normal);
    }

    /// <summary>
    /// The normal that follows another: that of the largest strain around the tip. This takes in the opening of the
    /// crack behind, and so turns a crack that slides until it no longer does.
    /// </summary>
    public Vector After(Vector before, int element, Vector place)
    {
        var mean = strain.At(element, place);
        var across = mean.Times(before);
        double opening = across.Dot(before);
        var along = mean - Tensor.Outer((2 * across) - (opening * before), before);

        // Near a compressed face the tension along a crack exceeds that across it, and would turn it either way at the
        // least shear. So it is left out, and the strain across counts as no less.
        mean -= TensionSplit.Weighted(new(along), tension: 1, compression: 0);
        mean += Math.Max(Math.Sqrt(along.Dot(along)) - opening, 0) * Tensor.Outer(before, before);
        var normal = CrackBand.CrackNormal(mean, model.Mesh.Dimension);
        normal = normal.Dot(before) < 0 ? -1 * normal : normal;
        var aside = normal - (normal.Dot(before) * before);
        return aside.Length > Math.Sin(SharpestTurn)
            ? (Math.Cos(SharpestTurn) * before) + (Math.Sin(SharpestTurn) * aside.Unit)
            : normal;
    }
}
