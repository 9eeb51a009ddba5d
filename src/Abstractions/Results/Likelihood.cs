namespace CrWorkbench;

/// <summary>The maximised likelihood of a fit, from which every information criterion is derived.</summary>
/// <param name="Basis">
/// What the likelihood is of. Fits rank together only within one basis; see <see cref="LikelihoodBasis"/>.
/// </param>
/// <param name="LogLik">The log-likelihood.</param>
/// <param name="Parameters">
/// The number of parameters, those at a boundary included; for a penalised fit, the effective number.
/// </param>
/// <param name="SampleSize">
/// The sample size for AICc and BIC: animals times occasions, or animals when there are no occasions.
/// </param>
public sealed record Likelihood(string Basis, double LogLik, double Parameters, double SampleSize)
{
    /// <summary>
    /// Anything else that shifts the likelihood, such as <c>by sex</c>. Fits rank together only when this is equal too.
    /// </summary>
    public string? Variant { get; init; }

    /// <summary>
    /// How many of the parameters cannot go below zero, as a variance cannot. Likelihood-ratio tests allow for them.
    /// </summary>
    public int BoundedParameters { get; init; }

    /// <summary>
    /// False when no chi-square law holds for a test against this fit: mixtures, penalised fits, selected models.
    /// </summary>
    public bool IsRegular { get; init; } = true;

    /// <summary>Akaike's information criterion.</summary>
    public double Aic => (-2 * LogLik) + (2 * Parameters);

    /// <summary>AIC corrected for small samples; NaN when the sample is too small for the correction.</summary>
    public double Aicc =>
        SampleSize > Parameters + 1 ? Aic + (2 * Parameters * (Parameters + 1) / (SampleSize - Parameters - 1)) : double.NaN;

    /// <summary>The Bayesian information criterion.</summary>
    public double Bic => (-2 * LogLik) + (Parameters * Math.Log(SampleSize));
}

/// <summary>The bases that the bundled models report. A plugin may use one only if it computes exactly that quantity.</summary>
public static class LikelihoodBasis
{
    /// <summary>The sum over animals of log P(history | caught), with no combinatorial constant.</summary>
    public const string Histories = "histories";

    /// <summary>The likelihood that contains N: log N! - log f0! + the sum over all N animals of log P(history).</summary>
    public const string Full = "full";

    /// <summary>The sum over animals of log P(count | caught), factorials included.</summary>
    public const string Counts = "counts";

    /// <summary>The log density of the times of the finds, given at least one for each animal.</summary>
    public const string Events = "events";

    /// <summary>The histories likelihood at each animal's predicted effect; its AIC is the conditional AIC.</summary>
    public const string HLikelihood = "h-likelihood";
}
