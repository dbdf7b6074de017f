using Ual.Engine.Elements;
using Ual.Engine.Materials;
using Ual.Engine.Meshes;

namespace Ual.Engine.Model;

/// <summary>
/// Cuts bars where they pass from one element to the next. Pieces share their ends, so an even force acts only at a
/// bar's own ends whatever the mesh, and a piece that spans a notch, a slit or a joint is stretched by its opening.
/// </summary>
internal sealed class Embedding(Mesh mesh)
{
    // The next element is the one this share of the last further on, so no piece is a mere sliver.
    private const double Onward = 1e-3;

    // The far side of a gap is looked for in steps of this share of an element.
    private const double AcrossGap = 0.1;

    private const int Bisections = 40;

    private readonly Locator locator = new(mesh);

    /// <exception cref="InputException">An end of the bar lies outside the body.</exception>
    public List<BarPiece> PiecesOf(Rebar bar, int index)
    {
        var model = bar.Material.ModelFor(new Confinement(1, FreeSides: true));
        var ends = new Dictionary<Vector, Station>();
        List<BarPiece> pieces = [];
        foreach (double[] stretch in bar.Ends.Chunk(2 * mesh.Dimension))
        {
            Station start = EndAt(Vector.From(stretch.AsSpan(..mesh.Dimension))),
                end = EndAt(Vector.From(stretch.AsSpan(mesh.Dimension..)));
            Station[] stations =
            [
                start,
                .. ReferenceEquals(start, end) ? [] : Between(start.Position, end.Position),
                end,
            ];
            pieces.AddRange(
                stations.Zip(stations[1..], (from, to) =>
                    new BarPiece(
                        index,
                        from,
                        to,
                        ReferenceEquals(from, to)
                            ? 2 * Math.PI * from.Position.X
                            : (to.Position - from.Position).Length,
                        bar.Area,
                        model
                    )
                )
            );
        }

        return pieces;

        Station EndAt(Vector position) =>
            ends.GetValueOrDefault(position)
            ?? (
                ends[position] = StationIn(
                    locator.ElementAt(position)
                        ?? throw new InputException(
                            $"'{bar.Name}' ends outside the body, at "
                                + $"{ConditionChecks.Place(position, mesh.Dimension)}. Shorten or move it."
                        ),
                    position
                )
            );
    }

    /// <summary>The last point from one inside an element towards one outside it.</summary>
    private Vector Exit(int element, Vector inside, Vector outside)
    {
        for (int bisection = 0; bisection < Bisections; bisection++)
        {
            var middle = 0.5 * (inside + outside);
            (inside, outside) = locator.Holds(element, middle) ? (middle, outside) : (inside, middle);
        }

        return inside;
    }

    private IEnumerable<Station> Between(Vector start, Vector end)
    {
        var direction = 1 / (end - start).Length * (end - start);
        var (at, size) = (start, SizeOf(locator.ElementAt(start).GetValueOrDefault()));
        bool IsShortOfEnd(Vector position) => (end - position).Dot(direction) > Onward * size;
        while (IsShortOfEnd(at))
        {
            var probe = at + (Onward * size * direction);
            int? next = locator.ElementAt(probe);
            bool spansGap = next is null;
            while (next is null)
            {
                probe = (end - probe).Dot(direction) > AcrossGap * size ? probe + (AcrossGap * size * direction) : end;
                next = locator.ElementAt(probe);
            }

            int element = next.Value;
            if (spansGap && IsShortOfEnd(at = Exit(element, probe, at)))
            {
                yield return StationIn(element, at);
            }

            size = SizeOf(element);
            var exit = locator.Holds(element, end) ? end : Exit(element, probe, end);

            // The strain of a quadratic element varies along the bar.
            if (ReferenceElement.Of(mesh.Shapes[element]).IsQuadratic && (exit - at).Length > AcrossGap * size)
            {
                yield return StationIn(element, 0.5 * (at + exit));
            }

            if (IsShortOfEnd(at = exit))
            {
                yield return StationIn(element, at);
            }
        }
    }

    private double SizeOf(int element) => Box.Around(mesh, mesh.NodesOf(element)).Size;

    private Station StationIn(int element, Vector position) =>
        new(
            position,
            [
                .. mesh.NodesOf(element)
                    .ToArray()
                    .Zip(locator.SharesAt(element, position), (node, share) => new NodeShare(node, share)),
            ]
        );
}
