using Ual.Engine.Elements;
using Ual.Engine.Materials;

namespace Ual.Engine.Assembly;

/// <summary>A crack's middle line, and the largest jumps of the displacement across and along it.</summary>
internal sealed record MeasuredCrack(Vector[] Path, double Opening, double Sliding)
{
    public double Length => Path.Zip(Path.Skip(1), (from, to) => (to - from).Length).Sum();
}

/// <summary>Measures the cracks of one state from its damage and its displacements, whatever the model.</summary>
internal sealed class CrackMeter
{
    // By then damage has localized. A phase field stands for a loss of stiffness that is much larger than itself.
    private const double CrackedDamage = 0.9,
        CrackedPhase = 0.5;

    // Damage under this adds nothing to an opening.
    private const double Sound = 0.02;

    // Walks through the body take steps of this share of an element.
    private const double Stride = 0.125;

    private readonly FieldProbe probe;
    private readonly double level;
    private readonly CrackZone zone;

    private CrackMeter(FieldProbe probe, double level) =>
        (this.probe, this.level, zone) = (
            probe,
            level,
            CrackZone.OfElements(probe.Mesh, element => probe.Fields.Damage[element] >= level)
        );

    private int Dimension => probe.Mesh.Dimension;

    /// <summary>
    /// Those of the elements and of the joints, where the damage has reached a level; the longest first.
    /// </summary>
    public static MeasuredCrack[] Measure(FieldProbe probe, double? level)
    {
        var meter = new CrackMeter(probe, level ?? (probe.Fields.PhaseField is null ? CrackedDamage : CrackedPhase));
        var points = probe.Fields.Joints;
        var joints = CrackZone.OfJoints(probe.Mesh, points, point => points[point].Damage >= (level ?? CrackedDamage));
        MeasuredCrack OfJoint(Ridge ridge) =>
            new(
                Array.ConvertAll(ridge.Line, station => station.Position),
                Math.Max(0, ridge.Sites.Max(site => points[joints.Sites[site].Source].Opening)),
                ridge.Sites.Max(site => points[joints.Sites[site].Source].Sliding)
            );
        return
        [
            .. meter
                .RidgesOf(meter.zone)
                .Select(meter.Measure)
                .Concat(meter.RidgesOf(joints).Select(OfJoint))
                .OrderByDescending(crack => crack.Length),
        ];
    }

    private IEnumerable<Ridge> RidgesOf(CrackZone cracked) =>
        Dimension == 2 ? Ridges.InPlane(cracked) : Ridges.OfPieces(cracked);

    private MeasuredCrack Measure(Ridge ridge)
    {
        var line = Dimension == 2 && IsStubby(ridge.Line) ? AcrossStrain(ridge) : ridge.Line;
        RidgePoint[] Reversed(RidgePoint[] some) =>
            [.. some.Reverse().Select(station => station with { Direction = -1 * station.Direction })];
        line =
            Dimension == 1
                ? [line[0] with { Position = zone.CentreOf(ridge.Sites) }]
                : Completed(Reversed(Completed(Reversed(line), ridge)), ridge);
        var jumps =
            Dimension == 2
                ? line.Select(station =>
                        Jump(station.Site, station.Position, new(-station.Direction.Y, station.Direction.X, 0))
                    )
                    .ToArray()
                :
                [
                    .. ridge
                        .Sites.Where(zone.IsOnRidge)
                        .Select(site => Jump(site, zone.Sites[site].Position, NormalAt(site))),
                ];
        Vector[] path = [.. line.Select(station => station.Position).Distinct()];

        // It starts at the end that is open the more, which is its mouth if it has one.
        bool isBackwards =
            Dimension == 2
            && jumps[..((jumps.Length + 1) / 2)].Average(jump => jump.Opening)
                < jumps[(jumps.Length / 2)..].Average(jump => jump.Opening);
        return new(
            isBackwards ? [.. path.Reverse()] : path,
            Math.Max(0, jumps.Max(jump => jump.Opening)),
            jumps.Max(jump => jump.Sliding)
        );
    }

    /// <summary>A zone that is no longer than it is wide has no direction of its own.</summary>
    private bool IsStubby(RidgePoint[] line) =>
        line.Zip(line.Skip(1), (from, to) => (to.Position - from.Position).Length).Sum()
        < line.Max(station => Math.Max(zone.Sites[station.Site].Depth, 1.5 * zone.Sites[station.Site].Size));

    private RidgePoint[] AcrossStrain(Ridge ridge)
    {
        int[] sites = [.. ridge.Sites.Where(zone.IsOnRidge)];
        var (centre, normal) = (zone.CentreOf(sites), StrainNormal(sites));
        var direction = new Vector(normal.Y, -normal.X, 0);
        double Along(int site) => direction.Dot(zone.Sites[site].Position - centre);
        return Array.ConvertAll([sites.MinBy(Along), sites.MaxBy(Along)], site => new RidgePoint(
            site,
            centre + (Along(site) * direction),
            direction
        ));
    }

    private Vector StrainNormal(IEnumerable<int> sites) =>
        CrackBand.CrackNormal(
            sites.Aggregate(default(Tensor), (sum, site) => sum + probe.StrainOf(zone.Sites[site].Source)),
            Dimension
        );

    /// <summary>
    /// That of the plane in which the ridge lies near by, or where there is none, of the largest strain.
    /// </summary>
    private Vector NormalAt(int site)
    {
        var near = zone.Near(site, (3 * zone.Sites[site].Size) + zone.Sites[site].Depth).FindAll(zone.IsOnRidge);
        var spread = zone.SpreadOf(near);
        return Dimension == 3 && spread.Third < (0.2 * spread.Second) - (1e-9 * spread.First)
            ? spread.ThirdAxis.Direction()
            : StrainNormal(near);
    }

    /// <summary>
    /// A line with its last end. Where a wide band meets the boundary its ridge bends into the sharper corner, so it is
    /// run straight there.
    /// </summary>
    private RidgePoint[] Completed(RidgePoint[] line, Ridge ridge)
    {
        var (end, isMouth) = EndBeyond(line[^1], ridge, 0);
        double depth = zone.Sites[line[^1].Site].Depth;
        int Within(double depths) =>
            Array.FindLastIndex(line, station => (station.Position - end.Position).Length > depths * depth);
        if (
            isMouth
            && depth > zone.Sites[end.Site].Size
            && Within(5) is >= 0 and int from
            && Within(2) is var last
            && last > from
        )
        {
            var chord = line[last].Position - line[from].Position;
            if (
                EndBeyond(line[last] with { Direction = 1 / chord.Length * chord }, ridge, 2 * depth) is
                (var straight, true)
            )
            {
                int steps = (int)
                    Math.Ceiling((straight.Position - line[last].Position).Length / zone.Sites[end.Site].Size);
                var between = Enumerable
                    .Range(1, Math.Max(steps - 1, 0))
                    .Select(step =>
                        straight with
                        {
                            Position =
                                line[last].Position
                                + ((double)step / steps * (straight.Position - line[last].Position)),
                        }
                    );
                return [.. line[..(last + 1)], .. between, straight];
            }
        }

        return [.. line, end];
    }

    /// <summary>
    /// A line goes on to the body's boundary or to another crack, if either is near. Otherwise it has a tip.
    /// </summary>
    private (RidgePoint End, bool IsMouth) EndBeyond(RidgePoint end, Ridge ridge, double further)
    {
        var (size, depth, sound) = (zone.Sites[end.Site].Size, zone.Sites[end.Site].Depth, 0.0);
        Vector At(double distance) => end.Position + (distance * end.Direction);
        bool meetsAnother = zone.Sites[end.Site].Neighbours.Except(ridge.Sites).Any(zone.IsOnRidge);
        double distance = Stride * size;
        for (; distance < (2 * depth) + (2 * size) + further && sound < 0.75 * size; distance += Stride * size)
        {
            if (probe.ElementAt(At(distance)) is not { } element)
            {
                double inside = distance - (Stride * size);
                for (double step = Stride * size / 2; step > 1e-4 * size; step /= 2)
                {
                    inside += probe.ElementAt(At(inside + step)) is null ? 0 : step;
                }

                return (end with { Position = At(inside) }, true);
            }

            sound += probe.Fields.Damage[element] < level ? Stride * size : 0;
        }

        return (
            end with
            {
                Position = At(meetsAnother ? Math.Max(distance - sound - depth, size / 2) : size / 2),
            },
            false
        );
    }

    private (double Opening, double Sliding) Jump(int site, Vector position, Vector normal)
    {
        if (Face(site, position, normal) is not { } ahead || Face(site, position, -1 * normal) is not { } behind)
        {
            return default;
        }

        double opening = (ahead - behind).Dot(normal);
        return (opening, (ahead - behind - (opening * normal)).Length);
    }

    /// <summary>The displacement of one face: that of the material beyond the band, continued to its middle.</summary>
    private Vector? Face(int site, Vector position, Vector outwards)
    {
        var (size, depth, damage) = (zone.Sites[site].Size, zone.Sites[site].Depth, probe.Fields.Damage);
        var (last, reached) = (-1, 0.0);
        for (double distance = 0; distance < (5 * depth) + (3 * size); distance += Stride * size)
        {
            // A smoothed line can pass a staircase of elements by, so the first element's length is always walked.
            bool mayStop = distance > size && damage[last] < level;
            if (
                probe.ElementAt(position + (distance * outwards)) is not { } element
                || (mayStop && (damage[last] < Sound || damage[element] > damage[last]))
            )
            {
                break;
            }

            (last, reached) = (element, distance);
        }

        return last < 0
            ? null
            : probe.DisplacementAt(last, position + (reached * outwards))
                - (damage[last] < level ? probe.ChangeOver(last, reached * outwards) : default);
    }
}
