namespace Ual.Engine.Assembly;

/// <summary>What the materials of a problem are like, taken together.</summary>
/// <param name="HasPhaseField">The damage is a nodal field, which makes the equations smooth but for its
/// bounds.</param>
/// <param name="HasNonlocalStrain">There is a nodal field that changes in an elastic step too.</param>
/// <param name="Flows">Some material keeps a strain when it is unloaded.</param>
/// <param name="UnloadsLinearly">The forces are linear in the displacements while no point loads.</param>
/// <param name="DriversOutlastCommit">A commit leaves the drivers and their rates as they were, bit for bit.</param>
internal sealed record MaterialTraits(
    bool HasPhaseField,
    bool HasNonlocalStrain,
    bool Flows,
    bool UnloadsLinearly,
    bool DriversOutlastCommit
)
{
    public static MaterialTraits Of(Discretization model) =>
        new(
            HasPhaseField: model.Bounds is not null,
            HasNonlocalStrain: model.Bounds is null && model.Dofs.IsField.AsSpan().Contains(true),
            Flows: model.Models.Any(one => one.Flows),
            UnloadsLinearly: model.Models.All(one => one.UnloadsLinearly),
            DriversOutlastCommit: model.Models.All(one => one.DriversOutlastCommit)
        );
}
