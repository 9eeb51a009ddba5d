namespace CrWorkbench;

/// <summary>One row of a catch table.</summary>
/// <param name="Caught">Animals caught on the occasion.</param>
/// <param name="Recaptured">Those among them that already carried a mark.</param>
/// <param name="Released">Those among them that went back alive, all marked.</param>
public readonly record struct OccasionCatch(long Caught, long Recaptured, long Released)
{
    /// <summary>Animals caught for the first time.</summary>
    public long Unmarked => Caught - Recaptured;
}
