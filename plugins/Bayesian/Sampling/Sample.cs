namespace CrWorkbench.Bayesian;

/// <summary>The draws of all chains, one chain after another, and how well they mixed.</summary>
internal sealed class Sample
{
    private readonly Trace[] traces;

    public Sample(Trace[] traces)
    {
        this.traces = traces;
        Parameters = [.. traces[0].Parameters.Select((_, j) => Join(traces.Select(trace => trace.Parameters[j])))];
        MixingOfN = Mixing.Of(traces.Select(trace => trace.Unseen[0]));
        var ofMeans = Mixing.Of(traces.Select(trace => trace.Means[0]));
        var means = Means(0);
        Mcse = Math.Sqrt(Arrays.Covariance(means, means) / ofMeans.Ess);
        Worst = Mixing.Worst([MixingOfN, ofMeans, .. Parameters.Select((_, j) => Mixing.Of(traces.Select(trace => trace.Parameters[j])))]);
    }

    /// <summary>The draws of each parameter.</summary>
    public double[][] Parameters { get; }

    public int Chains => traces.Length;

    public int Count => Parameters[0].Length;

    public Mixing MixingOfN { get; }

    /// <summary>The worst over N and the parameters.</summary>
    public Mixing Worst { get; }

    /// <summary>The Monte Carlo standard error of the posterior mean of N.</summary>
    public double Mcse { get; }

    public static double[] Join(IEnumerable<List<double>> chains) => [.. chains.SelectMany(chain => chain)];

    /// <summary>Draws of the number unseen in the whole population (part 0) or a group.</summary>
    public double[] Unseen(int part) => Join(traces.Select(trace => trace.Unseen[part]));

    /// <summary>Its mean at each draw of the parameters.</summary>
    public double[] Means(int part) => Join(traces.Select(trace => trace.Means[part]));

    /// <summary>The posterior mean, standard deviation and central interval of a part's size.</summary>
    public Abundance Abundance(int part, double seen, double level)
    {
        var (means, drawn) = (Means(part), PosteriorSummary.Of("", Unseen(part), level));
        var variance = Arrays.Covariance(means, means) + (traces.Sum(trace => trace.VarianceSums[part]) / Count);
        return new(seen + means.Average(), Math.Sqrt(variance), level, [new Interval("credible", seen + drawn.Lower, seen + drawn.Upper)]);
    }

    /// <summary>By class, the posterior mean of how many animals each one seen stands for.</summary>
    public double[] Weights() => [.. traces[0].PerAnimalSums.Select((_, k) => 1 + (traces.Sum(trace => trace.PerAnimalSums[k]) / Count))];

    /// <summary>The parameters at no more than <paramref name="most"/> evenly spaced draws.</summary>
    public double[][] Thinned(int most) => Count <= most
        ? Parameters
        : [.. Parameters.Select(column => Enumerable.Range(0, most).Select(k => column[(long)k * Count / most]).ToArray())];
}
