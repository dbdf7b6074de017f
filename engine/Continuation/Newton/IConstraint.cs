namespace Ual.Engine.Continuation;

/// <summary>The extra equation that fixes the load factor of a step.</summary>
internal interface IConstraint
{
    /// <summary>Whether the evaluated trial state satisfies it.</summary>
    bool IsMet(Trial trial, double tolerance);

    /// <summary>The δλ of the trial's next correction; not finite if there is none.</summary>
    double LoadChange(Trial trial);

    /// <summary>Whether the evaluated trial state is so far from it that iterating on is a waste.</summary>
    bool IsLost(Trial trial) => false;

    /// <summary>Hears that an iteration brought no progress.</summary>
    void NoteSetback() { }
}
