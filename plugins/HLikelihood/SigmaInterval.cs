using MathNet.Numerics.RootFinding;

namespace CrWorkbench.HLikelihood;

/// <summary>The estimate of sigma with its interval.</summary>
internal static class SigmaInterval
{
    private const double Horizon = 10;
    private const double FirstStride = 0.4;
    private const double Growth = 1.6;
    private const double Accuracy = 1e-4;
    private const int MostSteps = 30;

    /// <summary>
    /// Where the curvature of the adjusted profile separates sigma from 0, the Wald interval on the log scale. Otherwise that
    /// scale is of no use, and the interval runs from 0 to where the adjusted profile has fallen by chi-square(1) / 2.
    /// </summary>
    public static Parameter Of(HlikSearch search, double level, FitContext context)
    {
        var (sigma, z, maximum) = (search.Sigma, Special.NormalCritical(level), search.Maximum);
        var se = sigma > 0 ? Math.Sqrt(maximum.Variance([.. new double[search.Design.Matrix.Columns], 1])) : double.NaN;
        if (sigma > z * se)
        {
            var factor = Math.Exp(z * se / sigma);
            return new Parameter("sigma", sigma, se, sigma / factor, sigma * factor);
        }

        var upper = context.Detail == FitDetail.Estimates ? double.NaN : UpperEnd(search, z, context);
        return new Parameter("sigma", sigma, se, 0, upper);
    }

    private static double UpperEnd(HlikSearch search, double z, FitContext context)
    {
        var held = new LastParameterHeld(new AdjustedProfile(search.Design, new EffectSolver(search.Design)));
        var (start, known) = (search.Start, new Dictionary<double, double> { [search.Sigma] = -z });
        double Excess(double sigma)
        {
            if (!known.TryGetValue(sigma, out var excess))
            {
                held.Value = sigma;
                var best = Newton.Approach(held, start, context.Cancellation);
                start = best.IsProper ? [.. best.Point] : start;
                known[sigma] = excess = Math.Sqrt(Math.Max(0, 2 * (search.Maximum.Value - best.Value))) - z;
            }

            return excess;
        }

        for (var (near, far) = (search.Sigma, search.Sigma + FirstStride); near < Horizon; (near, far) = (far, Growth * far))
        {
            if (!(Excess(far) < 0))
            {
                var crosses = Excess(far) >= 0;
                return crosses && Brent.TryFindRoot(Excess, near, far, Accuracy, MostSteps, out var end) ? end : double.NaN;
            }
        }

        return double.PositiveInfinity;
    }
}
