using Ual.Engine.Assembly;
using Ual.Engine.Materials;
using Ual.Engine.Meshes;
using Ual.Engine.Model;
using Ual.Engine.Sparse;

namespace Ual.Engine.Continuation;

/// <summary>
/// The error of the mesh away from the crack, in one state. Its coarse elements are halved once, and the energy that
/// this releases at the same loads and damage, as a share of that stored, is most of the error of the stiffness.
/// </summary>
/// <param name="Cells">The cells that were halved, each with its share of the error.</param>
/// <param name="Share">The whole error.</param>
internal sealed record ElasticError((int Cell, double Share)[] Cells, double Share)
{
    // Halving leaves a quarter of the error in the energy; less with quadratic elements, and more at a singularity.
    private const double Left = 0.25;

    // Halving the elements at a point load P adds about 0.44 P/(E t) to its displacement, each time (Flamant's
    // half-plane).
    private const double DentPerHalving = 0.44;

    // A point that dents by less than this share, as a pin that only stops a rigid motion does, is refined like any
    // other.
    private const double LeastDent = 1e-3;

    private static readonly Iteration Balancing = new Iteration(Tolerance: 1e-5, MaxIterations: 0)
    {
        LoadingMargin = PointInput.Frozen,
        Softening = 0,
    }.Descending();

    /// <summary>None if the halved mesh does not fit in memory.</summary>
    /// <param name="state">The state.</param>
    /// <param name="energy">What it stores.</param>
    /// <param name="refiner">The run's meshes.</param>
    /// <param name="workers">The run's threads.</param>
    /// <param name="effort">The run's costs.</param>
    public static ElasticError? Of(PathState state, double energy, Refiner refiner, Workers workers, Effort effort)
    {
        var coarse = refiner.MeshAfter(state.Model.Mesh.Lineage!.Splits);
        var tree = coarse.Tree;

        // What cracks gets finer from pass to pass anyway. What lies under a point load never converges.
        double[] dents = Dents(state, energy, refiner);
        HashSet<int> dented =
        [
            .. refiner.Inheritance.Concentrated.Where((_, i) => dents[i] > LeastDent).Select(dof => dof.Node),
        ];
        int[] halved =
        [
            .. coarse.Cells.Where(cell =>
                !refiner.HasReached(cell) && !tree.Cells[tree.Cells[cell].Origin].Nodes.Any(dented.Contains)
            ),
        ];
        Array.ForEach(halved, cell => tree.Split(cell));
        var fine = new RefinedMesh(tree);
        var problem = refiner.Inheritance.On(fine);
        if (!Refiner.FitsInMemory(problem))
        {
            return null;
        }

        var (model, transfer) = (
            new Discretization(problem, state.Model.Earlier.On(problem)),
            new Transfer(state.Model, coarse, fine)
        );
        using var equations = new Equations(model, workers, effort);
        double[] before = transfer.Unknowns(state.State.Unknowns, model.Dofs);
        equations.Old = transfer.Materials(state.State.Materials, equations, before);

        // New nodes go where the user's function has them.
        foreach (
            var (rough, load) in state
                .Model.Problem.Stages[model.Stage]
                .Loads.Zip(problem.Stages[model.Stage].Loads)
                .Where(pair => pair.Second is { Quantity: Quantity.Displacement, Source: not null })
        )
        {
            double[] between = transfer.Unknowns(LoadPattern.Of([rough], state.Model.Dofs).Prescribed, model.Dofs);
            foreach (var (unknown, value) in load.Dofs.Select(dof => model.Dofs[dof]).Zip(load.Values).Distinct())
            {
                before[unknown] += (load.IsHeld ? 1 : state.State.LoadFactor) * (value - between[unknown]);
            }
        }

        var leg = model.Legs(before)[^1];
        var trial = new Trial(
            equations,
            leg with
            {
                Held = leg.Held with { Prescribed = before },
                Scaled = leg.Scaled with { Prescribed = new double[before.Length] },
            }
        );
        trial.MoveTo(before, state.State.LoadFactor);
        new Corrector(trial, effort).Converge(GaugeConstraint.AtLoad(trial.LoadFactor), Balancing);

        double[] released = new double[coarse.Cells.Length],
            stiffened = new double[released.Length];
        double stored = 0;
        Span<PointValues> now = stackalloc PointValues[MeshWarnings.MostPoints];
        var earlier = new StressAndStrain[MeshWarnings.MostPoints];
        for (int element = 0; element < fine.Cells.Length; element++)
        {
            transfer.Points(
                element,
                (ContinuumBlock)model.BlockOf(element),
                state.State.Unknowns,
                state.State.Materials,
                earlier
            );
            for (
                int point = model.PointsOf(element, trial.Unknowns, equations.Old, withStress: true, now).Length - 1;
                point >= 0;
                point--
            )
            {
                double change = (now[point].Stress - earlier[point].Stress).Dot(
                    now[point].Strain - earlier[point].Strain
                );
                released[transfer.Sources[element]] += now[point].Volume * Math.Abs(change) / 2;

                // This vanishes by reciprocity, unless the halves have other moduli than the whole.
                double crossed =
                    now[point].Stress.Dot(earlier[point].Strain) - earlier[point].Stress.Dot(now[point].Strain);
                stiffened[transfer.Sources[element]] +=
                    problem.MaterialSource is null || model.MaterialOf(element).Flows
                        ? 0
                        : now[point].Volume * crossed / 2;
                stored += now[point].Volume * now[point].Stress.Dot(now[point].Strain) / 2;
            }
        }

        released = [.. released.Zip(stiffened, (one, other) => one + Math.Abs(other))];
        double scale = stored > 0 ? 1 / ((1 - Left) * stored) : 0;
        return new(
            Array.ConvertAll(halved, cell => (cell, scale * released[coarse.ElementAround(tree, cell)])),
            scale * released.Sum()
        );
    }

    /// <summary>The share of the stored energy that each halving would add under each point load and support.</summary>
    public static double[] Dents(PathState state, double stored, Refiner refiner)
    {
        var (mesh, problem) = (state.Model.Mesh, state.Model.Problem);
        var incidence = new Incidence(mesh.Offsets, mesh.Connectivity, mesh.NodeCount);
        return Array.ConvertAll(refiner.Inheritance.Concentrated, dof =>
        {
            int element = incidence.ElementsOf(dof.Node)[0];
            double force = state.State.Forces[state.Model.Dofs[dof]],
                size = CrackSizes.Of(mesh, element);
            double section = problem.Domain().SectionAt(element, Elements.Vector.From(mesh.PositionOf(dof.Node)));
            double width = problem.Kinematics switch
            {
                Kinematics.Solid => size,
                Kinematics.Axisymmetric => Math.Max(section, size),
                _ => section,
            };
            return DentPerHalving * force * force / (2 * problem.MaterialOf(element).Young * width * stored);
        });
    }

    /// <summary>
    /// Splits the cells with the largest errors, and their children in turn, until what is left should be under a
    /// share.
    /// </summary>
    public void Reduce(CellTree tree, double aim)
    {
        var queue = new PriorityQueue<int, double>(Cells.Select(one => (one.Cell, -one.Share)));
        for (
            double left = Cells.Sum(one => one.Share);
            left > aim && queue.TryDequeue(out int cell, out double negated);
            left += (1 - Left) * negated
        )
        {
            int[] children = tree.Split(cell);
            queue.EnqueueRange(children, Left * negated / children.Length);
        }
    }
}
