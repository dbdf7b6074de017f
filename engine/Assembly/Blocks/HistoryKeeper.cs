using Ual.Engine.Materials;

namespace Ual.Engine.Assembly;

/// <summary>Commits the integration points' history, and measures how the trial state differs from it.</summary>
internal sealed class HistoryKeeper
{
    private readonly Discretization model;
    private readonly MaterialPoints points;

    public HistoryKeeper(Discretization model, MaterialPoints points)
    {
        (this.model, this.points) = (model, points);
        double[] onsets = new double[model.PointCount], widths = [];
        for (int element = 0; element < model.ElementCount; element++)
        {
            var material = model.MaterialOf(element);
            onsets.AsSpan(model.FirstPoint[element]..model.FirstPoint[element + 1]).Fill(material.Onset);
            if (material.Law is CrackBandLaw)
            {
                widths = widths.Length > 0 ? widths : new double[model.ElementCount];
                widths[element] = CrackBand.Width(model.Mesh, element, default);
            }
        }

        Adopt(new History(onsets, widths));
    }

    public double MaxDamage { get; private set; }

    public void Adopt(History history)
    {
        var old = points.History;
        if (ReferenceEquals(old, history))
        {
            return;
        }

        points.History = history;
        (MaterialModel? Material, double Largest, double Width, double Damage, double Sensitivity) last = default;
        double maxDamage = 0;
        for (int element = 0; element < model.ElementCount; element++)
        {
            double width = history.BandWidthOf(element);
            bool known = old.Largest.Length > 0 && width == old.BandWidthOf(element);
            for (int point = model.FirstPoint[element]; point < model.FirstPoint[element + 1]; point++)
            {
                double largest = history.Largest[point];
                if (!known || largest != old.Largest[point])
                {
                    var material = model.MaterialOf(element);
                    if (last.Material != material || last.Largest != largest || last.Width != width)
                    {
                        last = (material, largest, width, material.Damage(largest, width).Damage, material.Sensitivity(largest, width));
                    }

                    (points.CommittedDamage[point], points.Sensitivity[point]) = (last.Damage, last.Sensitivity);
                }

                maxDamage = points.CommittedDamage[point] > maxDamage ? points.CommittedDamage[point] : maxDamage;
            }
        }

        MaxDamage = maxDamage;
    }

    public History Trial(double[] unknowns)
    {
        double[] largest = [.. points.History.Largest], widths = [.. points.History.BandWidths];
        for (int point = 0; point < largest.Length; point++)
        {
            largest[point] = points.Driver[point] > largest[point] ? points.Driver[point] : largest[point];
        }

        for (int element = 0; element < widths.Length; element++)
        {
            if (model.MaterialOf(element).Law is CrackBandLaw && IsAboutToCrack(element))
            {
                widths[element] = CrackBand.Width(model.Mesh, element, MeanStrain(element, unknowns));
            }
        }

        return new History(largest, widths);
    }

    public HistoryChange Change()
    {
        double[] largest = points.History.Largest, drivers = points.Driver;
        double squares = 0, most = 0, damage = 0;
        for (int point = 0; point < largest.Length; point++)
        {
            if (drivers[point] > largest[point])
            {
                double weighted = points.Sensitivity[point] * (drivers[point] - largest[point]);
                squares += weighted * weighted;
                most = weighted > most ? weighted : most;
                damage = Math.Max(damage, points.Damage[point] - points.CommittedDamage[point]);
            }
        }

        return new(Math.Sqrt(squares), most, damage);
    }

    public double Dissipated(double[] unknowns, double[] earlierUnknowns, History earlier)
    {
        Span<Tensor> now = stackalloc Tensor[ElementKernel.MostPoints], before = stackalloc Tensor[ElementKernel.MostPoints];
        Span<double> volumes = stackalloc double[ElementKernel.MostPoints];
        double sum = 0;
        for (int element = 0; element < model.ElementCount; element++)
        {
            bool strained = false;
            for (int start = model.FirstPoint[element], point = start; point < model.FirstPoint[element + 1]; point++)
            {
                bool committed = earlier.Largest[point] == points.History.Largest[point];
                if (committed && points.Damage[point] == points.CommittedDamage[point])
                {
                    continue;
                }

                if (!strained)
                {
                    model.KernelOf(element).Strains(element, unknowns, now, volumes);
                    model.KernelOf(element).Strains(element, earlierUnknowns, before, volumes);
                    strained = true;
                }

                var material = model.MaterialOf(element);
                double old = committed ? points.CommittedDamage[point] : material.Damage(earlier.Largest[point], earlier.BandWidthOf(element)).Damage;
                double energy = (material.Energy(now[point - start]) + material.Energy(before[point - start])) / 2;
                sum += energy * (points.Damage[point] - old) * volumes[point - start];
            }
        }

        return sum;
    }

    /// <summary>An element's band follows the strain until its damage starts, and is fixed from then on.</summary>
    private bool IsAboutToCrack(int element)
    {
        bool near = false;
        for (int point = model.FirstPoint[element]; point < model.FirstPoint[element + 1]; point++)
        {
            if (points.Damage[point] > 0)
            {
                return false;
            }

            near |= points.Driver[point] > 0.25 * points.History.Largest[point];
        }

        return near;
    }

    private Tensor MeanStrain(int element, double[] unknowns)
    {
        Span<Tensor> strains = stackalloc Tensor[ElementKernel.MostPoints];
        Span<double> volumes = stackalloc double[ElementKernel.MostPoints];
        model.KernelOf(element).Strains(element, unknowns, strains, volumes);
        Tensor sum = default;
        foreach (var strain in strains[..(model.FirstPoint[element + 1] - model.FirstPoint[element])])
        {
            sum += strain;
        }

        return sum;
    }
}
