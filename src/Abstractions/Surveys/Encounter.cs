namespace CrWorkbench;

/// <summary>What happened to one animal on one occasion.</summary>
public enum Encounter : byte
{
    /// <summary>Not caught: <c>0</c>.</summary>
    Missed = 0,

    /// <summary>Caught: <c>1</c>.</summary>
    Caught = 1,

    /// <summary>Nobody looked for this animal: <c>.</c> in a MARK file.</summary>
    NotSampled = 2,
}
