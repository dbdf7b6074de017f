using Ual.Engine.Assembly;

namespace Ual.Engine.Continuation;

/// <summary>A converged state. Its arrays never change.</summary>
/// <param name="Unknowns">Displacements and nonlocal strains.</param>
/// <param name="Forces">Internal forces.</param>
/// <param name="LoadFactor">The factor on the current stage's scaled loads.</param>
/// <param name="History">The history committed in this state.</param>
internal sealed record State(double[] Unknowns, double[] Forces, double LoadFactor, History History)
{
    public static State Read(BinaryReader reader) =>
        new(reader.ReadDoubles(), reader.ReadDoubles(), reader.ReadDouble(), new History(reader.ReadDoubles(), reader.ReadDoubles()));

    public void Write(BinaryWriter writer)
    {
        writer.WriteDoubles(Unknowns);
        writer.WriteDoubles(Forces);
        writer.Write(LoadFactor);
        writer.WriteDoubles(History.Largest);
        writer.WriteDoubles(History.BandWidths);
    }
}
