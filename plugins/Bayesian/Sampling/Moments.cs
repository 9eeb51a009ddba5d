namespace CrWorkbench.Bayesian;

/// <summary>Posterior means, variances and covariances of the number unseen, from the weighted points of all chains.</summary>
internal sealed class Moments
{
    private readonly Trace[] traces;
    private readonly double total;
    private readonly double[] shares;

    public Moments(Trace[] traces)
    {
        var weights = Trace.Join(traces.Select(trace => trace.Weights));
        (this.traces, total) = (traces, weights.Sum());
        shares = Array.ConvertAll(weights, weight => weight / total);
    }

    /// <summary>How many equally weighted points the weights are worth.</summary>
    public double Worth => 1 / Arrays.Dot(shares, shares);

    /// <summary>The standard error of the mean of N, if the points are independent.</summary>
    public double ErrorOfMean => Math.Sqrt(Terms(0).Sum(term => term * term));

    public double Mean(int part) => Arrays.Dot(shares, Means(part));

    public double Variance(int part) =>
        Arrays.Dot(Terms(part), Means(part)) + (traces.Sum(trace => trace.VarianceSums[part]) / total);

    /// <summary>The covariance of N with a function of one parameter.</summary>
    public double Covariance(int parameter, Func<double, double> function) =>
        Arrays.Dot(Terms(0), [.. traces.SelectMany(trace => trace.Parameters[parameter]).Select(function)]);

    /// <summary>By class, the posterior mean of how many animals each one seen stands for.</summary>
    public double[] AnimalWeights() =>
        [.. traces[0].PerAnimalSums.Select((_, k) => 1 + (traces.Sum(trace => trace.PerAnimalSums[k]) / total))];

    private double[] Means(int part) => Trace.Join(traces.Select(trace => trace.Means[part]));

    // Each point's share times its distance from the mean.
    private double[] Terms(int part)
    {
        var terms = Means(part);
        var mean = Arrays.Dot(shares, terms);
        for (var i = 0; i < terms.Length; i++)
        {
            terms[i] = shares[i] * (terms[i] - mean);
        }

        return terms;
    }
}
