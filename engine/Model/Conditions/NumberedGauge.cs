namespace Ual.Engine.Model;

/// <summary>
/// A <see cref="Gauge"/> over the numbered unknowns: weighted displacements or forces, plus a multiple of the load
/// factor.
/// </summary>
internal sealed record NumberedGauge(Quantity Quantity, int[] Unknowns, double[] Weights, double PerLoadFactor = 0)
{
    /// <summary>Another gauge whose reading is added to this one's.</summary>
    public NumberedGauge? Plus { get; init; }

    /// <summary>
    /// A monitor. One of forces takes springs for supports: at their nodes it reads their force, and not the loads.
    /// </summary>
    public static NumberedGauge Of(Gauge monitor, Problem problem, DofMap map)
    {
        var gauge = Of(monitor.Quantity, monitor.Dofs, monitor.Weights, 1, map);
        gauge = gauge with
        {
            Unknowns =
            [
                .. gauge.Unknowns,
                .. monitor.Bars.Select(bar => Array.Find(map.Cuts, cut => cut.Gauge == bar).Unknown),
            ],
            Weights = [.. gauge.Weights, .. monitor.Bars.Select(bar => bar.Weight)],
        };
        if (monitor.Quantity != Quantity.Force || problem.Springs.Count == 0)
        {
            return gauge;
        }

        double[] weightOf = new double[map.Count];
        for (int i = 0; i < gauge.Unknowns.Length; i++)
        {
            weightOf[gauge.Unknowns[i]] += gauge.Weights[i];
        }

        Spring[] springs = [.. problem.Springs.SelectMany(bed => bed.Each())];
        HashSet<int> sprung =
        [
            .. springs
                .SelectMany(spring => spring.Dofs)
                .Select(dof => map[dof])
                .Where(unknown => unknown < map.FreeCount),
        ];
        var terms =
            from spring in springs
            let pull = -spring.Stiffness
                * spring.Dofs.Zip(spring.Weights, (dof, weight) => weightOf[map[dof]] * weight).Sum()
            where pull != 0
            from term in spring.Dofs.Zip(spring.Weights)
            select (Unknown: map[term.First], Weight: pull * term.Second);
        return gauge with
        {
            Weights =
            [
                .. gauge.Unknowns.Zip(gauge.Weights, (unknown, weight) => sprung.Contains(unknown) ? 0 : weight),
            ],
            Plus = new(
                Quantity.Displacement,
                [.. terms.Select(term => term.Unknown)],
                [.. terms.Select(term => term.Weight)]
            ),
        };
    }

    public static NumberedGauge LoadFactor(double times = 1) => new(Quantity.Displacement, [], [], times);

    public static NumberedGauge Of(Quantity quantity, Dof[] dofs, double[] weights, double scale, DofMap map)
    {
        // Tied displacements are one unknown with one force, which must count once.
        var seen = new HashSet<int>();
        int[] unknowns = new int[dofs.Length];
        double[] scaled = new double[dofs.Length];
        for (int i = 0; i < dofs.Length; i++)
        {
            unknowns[i] = map[dofs[i]];
            scaled[i] = quantity == Quantity.Displacement || seen.Add(unknowns[i]) ? scale * weights[i] : 0;
        }

        return new(quantity, unknowns, scaled);
    }
}

/// <summary>A load's displacement and its work-conjugate force.</summary>
internal sealed record Axes(NumberedGauge Displacement, NumberedGauge Force)
{
    /// <summary>Whether the load is a force, so that the specimen may be unable to reach it.</summary>
    public bool IsForceDriven => Force.Unknowns.Length == 0;

    public static Axes Of(Load load, DofMap map) =>
        load.Quantity switch
        {
            Quantity.Displacement => new(
                NumberedGauge.LoadFactor(load.Magnitude),
                NumberedGauge.Of(Quantity.Force, load.Dofs, load.Values, 1 / load.Magnitude, map)
            ),
            Quantity.Strain => new(
                NumberedGauge.LoadFactor(load.Magnitude),
                new(Quantity.Force, [map.AmplitudeOf(load)], [1])
            ),
            _ => new(
                NumberedGauge.Of(Quantity.Displacement, load.Dofs, load.Values, 1 / load.Magnitude, map),
                NumberedGauge.LoadFactor(load.Magnitude)
            ),
        };
}
