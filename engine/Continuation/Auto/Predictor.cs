using Ual.Engine.Sparse;

namespace Ual.Engine.Continuation;

/// <summary>The tangent of the path at the last converged state, per unit change of the load factor.</summary>
internal sealed class Predictor(Trial trial)
{
    /// <summary>Whether the load factor rises (+1) or falls (−1) along it.</summary>
    public double LoadSense { get; private set; }

    /// <summary>It points the way in which damage grows.</summary>
    public double[] Tangent { get; private set; } = new double[trial.Equations.Size];

    /// <summary>The same on the force-displacement curve, unscaled.</summary>
    public CurveVector Heading { get; private set; }

    /// <summary>Takes the trial state's response to the load factor, for a load that rises (+1) or falls (−1).</summary>
    public void Aim(double[] response, int sense, CurveFrame frame)
    {
        Array.Clear(Tangent);
        VectorMath.AddScaled(Tangent, sense, response);
        (LoadSense, Heading) = (sense, frame.Heading(Tangent, sense));
    }

    /// <summary>Moves the trial along the tangent.</summary>
    public void Advance(double length) => trial.Move(length, Tangent, LoadSense);

    public void Keep(SnapshotStream snapshot) => (Tangent, LoadSense, Heading) = (snapshot.Keep(Tangent), snapshot.Keep(LoadSense), snapshot.Keep(Heading));
}
