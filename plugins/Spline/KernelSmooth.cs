namespace CrWorkbench.Spline;

/// <summary>
/// The local polynomial fits at one bandwidth. They are made at every distinct value of x or, when there are many, at anchors a
/// small part of the bandwidth apart, between which the logit is interpolated. The cost is then linear in animals.
/// </summary>
internal sealed class KernelSmooth
{
    private readonly SortedAnimals animals;
    private readonly LocalLikelihood local;
    private readonly CancellationToken cancellation;
    private readonly double[] anchors;
    private readonly Maximum[] fits;

    public KernelSmooth(
        SortedAnimals animals, double bandwidth, int degree, int anchorsPerBandwidth, CancellationToken cancellation)
    {
        (this.animals, this.cancellation, Bandwidth) = (animals, cancellation, bandwidth);
        local = new LocalLikelihood(animals, bandwidth, degree);
        var range = animals.X[^1] - animals.X[0];
        var fewValues = animals.Rank[^1] < 8 * anchorsPerBandwidth;
        anchors = Anchors(animals.X, fewValues ? 0 : Math.Min(bandwidth, range) / anchorsPerBandwidth);
        fits = new Maximum[anchors.Length];
        for (var a = 0; a < fits.Length; a++)
        {
            local.CentreOn(anchors[a]);
            var warm = a > 0 && fits[a - 1].Point.Length == local.Dimension && IsModerate(fits[a - 1]);
            fits[a] = Newton.Maximise(local, warm ? fits[a - 1].Point.AsSpan() : new double[local.Dimension], cancellation);
        }

        Logits = new double[animals.Capacity];
        for (var i = 0; i < animals.Count; i++)
        {
            Logits[i] = LogitAt(animals.X[i]);
        }
    }

    public double Bandwidth { get; }

    /// <summary>The fitted logit of each class, in sorted order.</summary>
    public double[] Logits { get; }

    public bool Converged => Array.TrueForAll(fits, fit => fit.Reason == StopReason.Converged);

    /// <summary>The values of x at which the data do not determine the logit, with where the search for it ended.</summary>
    public IEnumerable<(double X, double Logit)> Undetermined =>
        anchors.Zip(fits).Where(pair => double.IsNaN(pair.Second.Variance([1])))
            .Select(pair => (pair.First, pair.Second.Point[0]));

    public double LogitAt(double x) => Interpolate(x, fit => fit.Point[0]);

    /// <summary>
    /// The log-likelihood, the effective df, and the leave-one-out log-likelihood, in which each animal is taken out of its own
    /// fit by one Newton step. That is minus infinity when some animal's fit cannot do without it.
    /// </summary>
    public (double LogLik, double Edf, double LeftOut) Criteria()
    {
        var leftOut = new double[Vectors.Pad(animals.Count)];
        var (logLik, edf, fragile) = (Evaluate(Logits), 0.0, false);
        for (var i = 0; i < animals.Count; i++)
        {
            var influence = Interpolate(animals.X[i], fit => fit.Covariance[0]);
            var leverage = influence * animals.Information[i];
            edf += animals.Frequencies[i] * leverage;
            fragile |= !(leverage < 0.999);
            leftOut[i] = Logits[i] - (influence * animals.Score[i] / (1 - leverage));
        }

        return (logLik, edf, fragile ? double.NegativeInfinity : Evaluate(leftOut));
    }

    /// <summary>The variance that the fitted logits bring to the sum of each class's logit times its coefficient.</summary>
    public double Variance(ReadOnlySpan<double> coefficients)
    {
        var (byAnchor, byScore) = (new double[anchors.Length], new double[animals.Count]);
        for (var i = 0; i < animals.Count; i++)
        {
            var (below, above, share) = Locate(animals.X[i]);
            byAnchor[below] += (1 - share) * coefficients[i];
            byAnchor[above] += share * coefficients[i];
        }

        for (var a = 0; a < anchors.Length; a++)
        {
            if (byAnchor[a] != 0)
            {
                var influences = Influences(a);
                Vectors.AddScaled(byAnchor[a], influences, byScore.AsSpan(local.First, local.Count));
            }
        }

        Evaluate(Logits);
        return ScoreVariance(byScore, 0);
    }

    /// <summary>
    /// The capture probability at each anchor, with a pointwise band that is 0 to 1 where the data do not determine it.
    /// </summary>
    public Curve Curve(string covariate, double level)
    {
        Evaluate(Logits);
        double LogitVariance(int a) =>
            double.IsNaN(fits[a].Variance([1])) ? double.PositiveInfinity : ScoreVariance(Influences(a), local.First);
        var points = fits.Select((fit, a) => Intervals.Probability("", fit.Point[0], LogitVariance(a), level)).ToArray();
        return new Curve(
            $"s({covariate})", covariate, "capture probability", [.. anchors], [.. points.Select(point => point.Estimate)])
        {
            Lower = [.. points.Select(point => point.Lower)],
            Upper = [.. points.Select(point => point.Upper)],
        };
    }

    private static bool IsModerate(Maximum fit) =>
        fit.Reason == StopReason.Converged && Vectors.LargestMagnitude(fit.Point.AsSpan()) < 8;

    // The fewest values of x such that any two neighbours with a value between them are at most a spacing apart.
    private static double[] Anchors(double[] x, double spacing)
    {
        List<double> anchors = [x[0]];
        for (var i = 1; i < x.Length; i++)
        {
            if (x[i] > anchors[^1] && (i == x.Length - 1 || x[i + 1] - anchors[^1] > spacing))
            {
                anchors.Add(x[i]);
            }
        }

        return [.. anchors];
    }

    private ReadOnlySpan<double> Influences(int anchor)
    {
        cancellation.ThrowIfCancellationRequested();
        local.CentreOn(anchors[anchor]);
        return local.Influences(fits[anchor]);
    }

    // Animals' scores are independent, and each has its information as its variance.
    private double ScoreVariance(ReadOnlySpan<double> coefficients, int first)
    {
        var variance = 0.0;
        for (var i = 0; i < coefficients.Length; i++)
        {
            variance += animals.Frequencies[first + i] * animals.Information[first + i] * coefficients[i] * coefficients[i];
        }

        return Math.Max(variance, 0);
    }

    private double Evaluate(double[] logits)
    {
        animals.Evaluate(0, logits.AsSpan(0, Vectors.Pad(animals.Count)));
        return Vectors.Dot(animals.Frequencies.AsSpan(0, animals.Count), animals.LogLik);
    }

    private double Interpolate(double x, Func<Maximum, double> value)
    {
        var (below, above, share) = Locate(x);
        return double.Lerp(value(fits[below]), value(fits[above]), share);
    }

    private (int Below, int Above, double Share) Locate(double x)
    {
        var found = anchors.AsSpan().BinarySearch(x);
        return found >= 0
            ? (found, found, 0)
            : (~found - 1, ~found, (x - anchors[~found - 1]) / (anchors[~found] - anchors[~found - 1]));
    }
}
