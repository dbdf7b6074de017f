namespace Ual.Engine.Assembly;

/// <summary>
/// What an element takes of the flat arrays that all elements share. Its block alone knows what they hold.
/// </summary>
/// <param name="Surfaces">Loading surfaces, over all its points.</param>
/// <param name="State">Numbers of the committed <see cref="MaterialState"/>.</param>
/// <param name="Scratch">Numbers of <see cref="MaterialPoints.Scratch"/>.</param>
/// <param name="Geometry">Numbers of <see cref="Discretization.Geometry"/>.</param>
internal readonly record struct ElementSizes(int Surfaces, int State, int Scratch, int Geometry);

/// <summary>The work of a step that the points do not store.</summary>
/// <param name="Dissipated">See <see cref="Materials.PointModel.Dissipated"/>.</param>
/// <param name="Circulated">See <see cref="Materials.PointModel.Circulated"/>.</param>
/// <param name="Turned">The dissipation times the square of <see cref="Materials.PointModel.Turned"/>.</param>
internal record struct LostWork(double Dissipated, double Circulated, double Turned)
{
    public static LostWork operator +(LostWork a, LostWork b) =>
        new(a.Dissipated + b.Dissipated, a.Circulated + b.Circulated, a.Turned + b.Turned);
}

/// <summary>
/// The arithmetic of the elements of one kind. Vectors passed in hold all unknowns; results are local to the element.
/// A block changes nothing but the element's own part of <see cref="MaterialPoints"/>, so that threads can share it.
/// </summary>
internal abstract class ElementBlock
{
    public abstract ElementSizes SizesOf(int element);

    public abstract void ListUnknowns(int element, List<int> unknowns);

    /// <summary>Fills in the element's part of <see cref="Discretization.Geometry"/>.</summary>
    public virtual void Measure(int element, Span<double> geometry) { }

    /// <summary>
    /// Sets the trial state of some elements' points, with their drivers, and writes their internal forces into their
    /// places.
    /// </summary>
    public abstract void Residual(int from, int to, double[] unknowns, MaterialPoints points, double[] elementForces);

    /// <summary>
    /// The Jacobian by rows, at the trial state; <paramref name="softening"/> is 1 for the consistent one, 0 for the
    /// secant.
    /// </summary>
    public abstract void Tangent(
        int element,
        double[] unknowns,
        MaterialPoints points,
        double softening,
        Span<double> matrix
    );

    /// <summary>
    /// Whether its matrix follows from the old state alone, but for the source of a nodal field, and so can be kept.
    /// </summary>
    public abstract bool IsLinear(int element, MaterialPoints points);

    /// <summary>The rates of the element's drivers along two directions.</summary>
    public virtual void DriverRates(
        int element,
        double[] unknowns,
        MaterialPoints points,
        (double[] First, double[] Second) directions,
        Span<double> firstRates,
        Span<double> secondRates
    ) { }

    /// <summary>Writes the state of the sound element over zeros.</summary>
    public virtual void Start(int element, Span<double> state) { }

    /// <summary>
    /// Takes up a newly committed state: sets the thresholds and weights, and gives the largest damage.
    /// </summary>
    public virtual double Adopt(int element, MaterialPoints points) => 0;

    /// <summary>Turns a copy of the element's committed state into the one that the trial state would leave.</summary>
    public virtual void Advance(int element, double[] unknowns, MaterialPoints points, Span<double> state) { }

    /// <summary>Adds the work that the element loses from an earlier state to the trial state.</summary>
    public virtual void Dissipate(
        int element,
        double[] unknowns,
        MaterialPoints points,
        double[] earlierUnknowns,
        MaterialState earlier,
        ref LostWork sum
    ) { }

    /// <summary>What the element stores in the trial state beyond ½ f·u.</summary>
    public virtual double Surplus(int element, MaterialPoints points) => 0;
}
