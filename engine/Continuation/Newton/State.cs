using Ual.Engine.Assembly;

namespace Ual.Engine.Continuation;

/// <summary>A converged state. Its arrays never change.</summary>
/// <param name="Unknowns">Displacements and nodal fields.</param>
/// <param name="Forces">Internal forces.</param>
/// <param name="LoadFactor">The factor on the current leg's scaled loads.</param>
/// <param name="Materials">The state of the materials.</param>
/// <param name="Surplus">The stored energy beyond ½ f·u.</param>
internal sealed record State(
    double[] Unknowns,
    double[] Forces,
    double LoadFactor,
    MaterialState Materials,
    double Surplus
)
{
    public State Keep(SnapshotStream snapshot, int unknowns, int materials)
    {
        var kept = new State(
            snapshot.Keep(Unknowns),
            snapshot.Keep(Forces),
            snapshot.Keep(LoadFactor),
            new(snapshot.Keep(Materials.Values)),
            snapshot.Keep(Surplus)
        );
        return kept.Unknowns.Length == unknowns && kept.Materials.Values.Length == materials
            ? kept
            : throw new InvalidDataException();
    }
}
