using Ual.Engine.Assembly;
using Ual.Engine.Elements;
using Ual.Engine.Meshes;

namespace Ual.Engine.Continuation;

/// <summary>
/// Finds the coarse elements that the evaluated trial state is about to crack, while they can still be split without
/// any loss.
/// </summary>
internal sealed class CrackFront(Refiner refiner, Equations equations)
{
    // A coarse element hides a peak, as at a notch: by so many times its excess over its neighbours for each halving
    // that it lacks.
    private const double HiddenPerHalving = 0.4;
    private const int MostHalvingsCounted = 4;

    // An element that ends an elastic step is a hair under its threshold.
    private const double Due = 0.99;

    // Each refinement costs a new analysis of the matrix, so it takes in all that is this near to cracking,
    // and all within so many of their own sizes, or of the material's lengths, of the elements that are due.
    private const double Soon = 0.9,
        ReachInSizes = 3,
        ReachInLengths = 2;

    // The next pass starts with all split that has come this near.
    private const double Reached = 0.95;

    // The strain of a phase field gathers in a width of (1 − d) l. Elements may take so many times the share of it that
    // they take of l elsewhere. That core moves a little from pass to pass, so it is refined well ahead.
    private const double CoreLeniency = 1.5,
        CoreSoon = 0.6;

    private readonly RefinedMesh refined = refiner.Mesh;

    public List<int> CellsToSplit()
    {
        var mesh = refined.Mesh;
        int[] coarse = [.. Enumerable.Range(0, mesh.ElementCount).Where(element => Shortfall(element) > 0)];
        double[] nearness = Array.ConvertAll(coarse, NearnessOf),
            least = new double[mesh.NodeCount];
        Array.Fill(least, double.PositiveInfinity);
        for (int i = 0; i < coarse.Length; i++)
        {
            foreach (int corner in IsSmoothEnough(coarse[i]) ? [] : mesh.CornersOf(coarse[i]))
            {
                least[corner] = Math.Min(least[corner], nearness[i]);
            }
        }

        for (int i = 0; i < coarse.Length; i++)
        {
            double excess = 0;
            foreach (int corner in CanHidePeak(coarse[i]) ? mesh.CornersOf(coarse[i]) : [])
            {
                excess = Math.Max(excess, nearness[i] - least[corner]);
            }

            nearness[i] += HiddenPerHalving * Math.Min(Shortfall(coarse[i]), MostHalvingsCounted) * excess;
        }

        var due = coarse.Where((_, i) => nearness[i] > Due).Select(Surroundings).ToArray();
        return due.Length == 0
            ? []
            :
            [
                .. coarse
                    .Where((element, i) => IsSoon(element, nearness[i]) || IsNear(due, element))
                    .Select(element => refined.Cells[element]),
            ];
    }

    /// <summary>
    /// Adds the cells that are fine enough for this pass, and so near to cracking that the next will split them.
    /// </summary>
    public void AddReached(HashSet<int> reached)
    {
        for (int element = 0; element < refined.Cells.Length; element++)
        {
            bool isFine = Shortfall(element) is <= 0 and > CrackSizes.Never / 2;
            if (
                isFine
                && !reached.Contains(refined.Cells[element])
                && NearnessOf(element) > (IsSmoothEnough(element) ? CoreSoon : Reached)
            )
            {
                reached.Add(refined.Cells[element]);
            }
        }
    }

    private int Shortfall(int element) => refiner.Shortfall(refined, element);

    private double LengthOf(int element) => refiner.Problem.MaterialOf(element).Length ?? 0;

    /// <summary>Whether only the core of a phase field's crack would need it finer.</summary>
    private bool IsSmoothEnough(int element) =>
        equations.Model.MaterialOf(element).Bounds is not null
        && refiner.SizeOf(element) <= refiner.SmoothShare * LengthOf(element);

    /// <summary>A nonlocal strain has no peak narrower than its length.</summary>
    private bool CanHidePeak(int element) =>
        !IsSmoothEnough(element) && !(refiner.SizeOf(element) <= refiner.Problem.MaterialOf(element).Gradient?.Length);

    /// <summary>It is 1 where an element begins to need its split.</summary>
    private double NearnessOf(int element) =>
        IsSmoothEnough(element)
            ? refiner.SizeOf(element)
                / (
                    CoreLeniency
                    * refiner.SmoothShare
                    * LengthOf(element)
                    * Math.Max(1 - equations.Surfaces.LargestFieldOf(element), 1e-9)
                )
            : equations.Surfaces.NearnessOf(element);

    private bool IsSoon(int element, double nearness) => nearness > (IsSmoothEnough(element) ? CoreSoon : Soon);

    private bool IsNear((Vector Centre, double Reach, int Shortfall)[] due, int element)
    {
        var (centre, shortfall) = (Centre(element), Shortfall(element));
        return Array.Exists(due, one =>
            shortfall >= one.Shortfall && (one.Centre - centre).Dot(one.Centre - centre) < one.Reach * one.Reach
        );
    }

    private (Vector Centre, double Reach, int Shortfall) Surroundings(int element) =>
        (
            Centre(element),
            Math.Max(
                ReachInSizes * refiner.SizeOf(element),
                IsSmoothEnough(element) ? 0 : ReachInLengths * LengthOf(element)
            ),
            Shortfall(element)
        );

    private Vector Centre(int element)
    {
        Vector sum = default;
        foreach (int corner in refined.Mesh.CornersOf(element))
        {
            sum += Vector.From(refined.Mesh.PositionOf(corner));
        }

        return 1.0 / refined.Mesh.CornersOf(element).Length * sum;
    }
}
