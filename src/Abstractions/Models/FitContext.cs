namespace CrWorkbench;

/// <summary>The circumstances of one fit, which never change what is being estimated.</summary>
public sealed record FitContext
{
    /// <summary>The source of all randomness in the fit: the same seed gives the same result.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>Cancelled when the user stops the fit. Check it in every loop that can run long.</summary>
    public CancellationToken Cancellation { get; init; }

    /// <summary>Takes the share of a long fit that is done, from 0 to 1, from any thread.</summary>
    public IProgress<double>? Progress { get; init; }

    /// <summary>
    /// How much of the result the caller will read. A model may leave the rest out, and is free to ignore this.
    /// </summary>
    public FitDetail Detail { get; init; }

    /// <summary>
    /// Whether the caller, a test of fit, reads only the estimates, the likelihood and the expected frequencies. The detail is
    /// then <see cref="FitDetail.Full"/>, since that is when any model gives those frequencies.
    /// </summary>
    internal bool IsForTestOfFit { get; init; }

    /// <summary>Whether the caller, a bootstrap, reads no statistics.</summary>
    internal bool IsForBootstrap { get; init; }

    /// <summary>Whether the caller reads no interval but those of abundance.</summary>
    internal bool IsForAbundance { get; init; }

    /// <summary>The most threads that the fit may use. The result must not depend on it.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;
}

/// <summary>How much of a <see cref="FitResult"/> is wanted.</summary>
public enum FitDetail
{
    /// <summary>All of it.</summary>
    Full,

    /// <summary>No curves, tables, probabilities or values per record: for simulation studies.</summary>
    Intervals,

    /// <summary>Nor any interval that is costly, such as a profile: for bootstrap replicates.</summary>
    Estimates,
}
