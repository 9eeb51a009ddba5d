namespace CrWorkbench.LogLinear;

/// <summary>Shares out some animals that were seen among histories, and passes on each history that gets any.</summary>
internal delegate void HistorySampler(Random random, long animals, Action<Encounter[], long> take);

/// <summary>Sums over the observable histories of one stratum. An instance belongs to one thread.</summary>
internal interface IHistorySums
{
    /// <summary>After <see cref="Moments"/>: the share of the animals seen that have 0, 1, 2 ... captures.</summary>
    double[] CaptureShares();

    /// <summary>After <see cref="Moments"/>: a sampler that later calls leave alone, and that threads may share.</summary>
    HistorySampler Sampler();

    /// <summary>The log of the odds of being seen, which is the sum of exp(eta) over histories.</summary>
    /// <param name="stratum">The stratum.</param>
    /// <param name="coefficients">The coefficient of each of the design's effects there.</param>
    /// <param name="means">Overwritten with each effect's mean among the animals seen.</param>
    /// <param name="products">Its lower triangle, row after row, is overwritten with the mean products of effects.</param>
    double Moments(int stratum, ReadOnlySpan<double> coefficients, Span<double> means, Span<double> products);
}

internal static class CaptureMoments
{
    /// <summary>Fills in the means and mutual products of the effects that depend only on the number of captures.</summary>
    public static void Fill(Design design, ReadOnlySpan<double> shares, Span<double> means, Span<double> products)
    {
        var effects = design.Effects;
        Span<double> weighted = stackalloc double[shares.Length];
        for (var e = design.ListEffects; e < effects.Length; e++)
        {
            var shape = effects[e].ByCaptures!;
            for (var k = 0; k < weighted.Length; k++)
            {
                weighted[k] = shares[k] * shape[k];
            }

            means[e] = Vectors.Dot(shares, shape);
            for (var other = design.ListEffects; other <= e; other++)
            {
                products[(e * effects.Length) + other] = Vectors.Dot(weighted, effects[other].ByCaptures);
            }
        }
    }
}
