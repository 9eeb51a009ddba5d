using MathNet.Numerics.Statistics;

namespace CrWorkbench.Estimation;

/// <summary>
/// The parts of a <see cref="FitResult"/> from posterior draws, under the names that fits by maximum likelihood give them. Draws
/// come as one array for each parameter, the design's first and in its scaled units.
/// </summary>
public static class PosteriorSummary
{
    /// <summary>
    /// The mean, standard deviation and central interval of some draws. The interval's ends are among the draws.
    /// </summary>
    public static Parameter Of(string name, ReadOnlySpan<double> draws, double level)
    {
        var values = draws.ToArray();
        var (mean, sd) = ArrayStatistics.MeanStandardDeviation(values);
        double Quantile(double share) => ArrayStatistics.QuantileCustomInplace(values, share, QuantileDefinition.EmpiricalInvCDF);
        return new Parameter(name, mean, sd, Quantile((1 - level) / 2), Quantile((1 + level) / 2));
    }

    /// <summary>The coefficients in the user's units.</summary>
    public static ImmutableArray<Parameter> Coefficients(DesignMatrix matrix, IReadOnlyList<double[]> draws, double level) =>
        [.. matrix.Contrasts().Select(contrast => Of(contrast.Name, Combine(0, contrast.Weights, draws), level))];

    /// <summary>The posterior of each probability of capture and recapture.</summary>
    public static ImmutableArray<Parameter> Probabilities(DesignMatrix matrix, IReadOnlyList<double[]> draws, double level) =>
        CaptureProbabilities.Table(matrix, Posterior(draws, level));

    /// <summary>The posterior mean of each curve of capture probability, with a pointwise credible band.</summary>
    public static ImmutableArray<Curve> Curves(DesignMatrix matrix, IReadOnlyList<double[]> draws, double level) =>
        CaptureProbabilities.Curves(matrix, Posterior(draws, level));

    private static CaptureProbabilities.Summary Posterior(IReadOnlyList<double[]> draws, double level) =>
        (name, offset, row) => Of(name, Array.ConvertAll(Combine(offset, row, draws), Special.Logistic), level);

    private static double[] Combine(double constant, double[] weights, IReadOnlyList<double[]> draws)
    {
        var values = new double[draws[0].Length];
        Array.Fill(values, constant);
        for (var j = 0; j < weights.Length; j++)
        {
            if (weights[j] != 0)
            {
                Vectors.AddScaled(weights[j], draws[j], values);
            }
        }

        return values;
    }
}
