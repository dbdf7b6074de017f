using Ual.Engine.Meshes;
using Ual.Engine.Model;

namespace Ual.Engine.Assembly;

/// <summary>The strain that each link takes without stress, per unit of a load's amplitude.</summary>
internal static class LinkStrains
{
    public static double[] Of(Load load, Link[] links, Discretization model)
    {
        if (load.TakenBy == Taker.Elements || links.Length == 0 || load.Magnitude == 0)
        {
            return [];
        }

        if (load.TakenBy == Taker.Overlaps)
        {
            double largest = Gaps.LargestOverlap(links);
            return Array.ConvertAll(links, link =>
                link is JointPoint { Gap: < 0 } point ? -point.Gap / largest * load.Values[0] / load.Magnitude : 0
            );
        }

        // A bar on the border of a region takes the mean of both sides.
        var (locator, amplitude) = (new Locator(model.Mesh), model.Dofs.AmplitudeOf(load));
        double StrainAt(Elements.Vector at) =>
            locator
                .ElementsAt(at)
                .Select(element =>
                    model
                        .ImposedStrains.Of(element)
                        .ToArray()
                        .Where(strain => strain.Amplitude == amplitude)
                        .Sum(strain =>
                            strain
                                .Corners.Zip(locator.CornerSharesAt(element, at), (value, share) => value * share)
                                .Sum()
                        )
                )
                .DefaultIfEmpty(double.NaN)
                .Average();
        double OfPiece(BarPiece piece) =>
            StrainAt(0.5 * (piece.Start.Position + piece.End.Position)) is var inside and not double.NaN
                ? inside
                : (StrainAt(piece.Start.Position) + StrainAt(piece.End.Position)) / 2;
        return Array.ConvertAll(links, link => link is BarPiece piece ? OfPiece(piece) : 0);
    }
}
