using MathNet.Numerics.RootFinding;

namespace CrWorkbench.HLikelihood;

/// <summary>The estimate of sigma with its interval.</summary>
internal static class SigmaInterval
{
    private const double Horizon = 10;

    /// <summary>
    /// Where the curvature of the adjusted profile separates sigma from 0, the Wald interval on the log scale. Otherwise that
    /// scale is of no use, and the interval runs from 0 to where the adjusted profile has fallen by chi-square(1) / 2.
    /// </summary>
    public static Parameter Of(HlikSearch search, double level, FitContext context)
    {
        var (sigma, z, maximum) = (search.Sigma, Special.NormalCritical(level), search.Maximum);
        var se = sigma > 0 ? Math.Sqrt(maximum.Variance([.. new double[search.Design.Matrix.Columns], 1])) : double.NaN;
        return sigma > z * se
            ? new Parameter("sigma", sigma, se, sigma * Math.Exp(-z * se / sigma), sigma * Math.Exp(z * se / sigma))
            : new Parameter("sigma", sigma, se, 0, context.Detail == FitDetail.Estimates ? double.NaN : UpperEnd(search, z, context));
    }

    private static double UpperEnd(HlikSearch search, double z, FitContext context)
    {
        var held = new HeldSigma(new AdjustedProfile(search.Design, new EffectSolver(search.Design)));
        var (start, known) = (search.Start, new Dictionary<double, double> { [search.Sigma] = -z });
        double Excess(double sigma)
        {
            if (!known.TryGetValue(sigma, out var excess))
            {
                held.Sigma = sigma;
                var best = Newton.Maximise(held, start, context.Cancellation);
                start = best.Reason == StopReason.Converged && best.FlatDirections.IsEmpty ? [.. best.Point] : start;
                known[sigma] = excess = Math.Sqrt(Math.Max(0, 2 * (search.Maximum.Value - best.Value))) - z;
            }

            return excess;
        }

        for (var (near, far) = (search.Sigma, search.Sigma + 0.4); near < Horizon; (near, far) = (far, 1.6 * far))
        {
            if (!(Excess(far) < 0))
            {
                return Excess(far) >= 0 && Brent.TryFindRoot(Excess, near, far, 1e-4, 30, out var end) ? end : double.NaN;
            }
        }

        return double.PositiveInfinity;
    }

    private sealed class HeldSigma(AdjustedProfile profile) : IObjective
    {
        private readonly double[] slopes = new double[profile.Dimension];
        private readonly double[] curvature = new double[profile.Dimension * profile.Dimension];

        public double Sigma { get; set; }

        public int Dimension => profile.Dimension - 1;

        public double Evaluate(ReadOnlySpan<double> point, Span<double> gradient, Span<double> information)
        {
            var value = profile.Evaluate([.. point, Sigma], slopes, curvature);
            slopes.AsSpan(0, gradient.Length).CopyTo(gradient);
            for (var j = 0; j * Dimension < information.Length; j++)
            {
                curvature.AsSpan(j * profile.Dimension, Dimension).CopyTo(information[(j * Dimension)..]);
            }

            return value;
        }
    }
}
