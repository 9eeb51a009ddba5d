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

    /// <summary>The posterior of each probability in <see cref="CaptureProbabilities.Table"/>.</summary>
    public static ImmutableArray<Parameter> Probabilities(DesignMatrix matrix, IReadOnlyList<double[]> draws, double level)
    {
        var probe = new Probe(matrix, draws);
        var tables = probe.Points.Select(point => CaptureProbabilities.Table(matrix, point, level)).ToArray();
        return [.. tables[0].Select((row, r) => Of(row.Name, probe.Draws(k => tables[k][r].Estimate), level))];
    }

    /// <summary>
    /// The posterior mean of each of <see cref="CaptureProbabilities.Curves"/>, with a pointwise credible band.
    /// </summary>
    public static ImmutableArray<Curve> Curves(DesignMatrix matrix, IReadOnlyList<double[]> draws, double level)
    {
        var probe = new Probe(matrix, draws);
        var curves = probe.Points.Select(point => CaptureProbabilities.Curves(matrix, point, level)).ToArray();
        return [.. curves[0].Select((curve, c) =>
        {
            var points = curve.X.Select((_, x) => Of("", probe.Draws(k => curves[k][c].Y[x]), level)).ToArray();
            return curve with
            {
                Y = [.. points.Select(point => point.Estimate)],
                Lower = [.. points.Select(point => point.Lower)],
                Upper = [.. points.Select(point => point.Upper)],
            };
        })];
    }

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

    // A logit is linear in the coefficients, so its values at their mean and one step along each give its value at every draw.
    private sealed class Probe
    {
        private const double Step = 0.125;

        private readonly IReadOnlyList<double[]> draws;
        private readonly double[] centre;

        public Probe(DesignMatrix matrix, IReadOnlyList<double[]> draws)
        {
            (this.draws, centre) = (draws, [.. draws.Take(matrix.Columns).Select(column => column.Average())]);
            Points = Enumerable.Range(-1, centre.Length + 1).Select(moved => new Maximum(
                [.. centre.Select((value, j) => j == moved ? value + Step : value)], 0, [], [], StopReason.NotFinite, 0, 0));
        }

        public IEnumerable<Maximum> Points { get; }

        public double[] Draws(Func<int, double> probabilityAtPoint)
        {
            double Logit(int point) => Special.Logit(Math.Clamp(probabilityAtPoint(point), 1e-300, 1 - 1e-12));
            var row = centre.Select((_, j) => (Logit(j + 1) - Logit(0)) / Step).ToArray();
            return Array.ConvertAll(Combine(Logit(0) - Vectors.Dot(row, centre), row, draws), Special.Logistic);
        }
    }
}
