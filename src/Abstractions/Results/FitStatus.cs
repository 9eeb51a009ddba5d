namespace CrWorkbench;

/// <summary>How far a fit can be trusted. The last three withhold abundance and never get weight in a comparison.</summary>
public enum FitStatus
{
    /// <summary>An interior maximum, with the gradient checked and information of full rank.</summary>
    Ok,

    /// <summary>
    /// N equals the number seen, or a variance, weight or probability is at its edge. The interval is valid there.
    /// </summary>
    Boundary,

    /// <summary>The standard error exceeds the estimate, or one animal carries over half of it.</summary>
    Unstable,

    /// <summary>Different values of N fit equally well.</summary>
    NotIdentified,

    /// <summary>The likelihood rises without end, as when nothing was recaptured.</summary>
    NoEstimate,

    /// <summary>The search failed from every start.</summary>
    NotConverged,
}
