using MathNet.Numerics.Distributions;

namespace CrWorkbench.Classical;

/// <summary>
/// Logit-normal catchability. The likelihood is even in sigma, so 0 is an ordinary stationary point: a search settles there if it
/// is a maximum, and leaves it if it is not.
/// </summary>
internal sealed class NormalHeterogeneity(CaptureDesign design, ObjectiveOf objectiveOf, FitContext context)
    : Heterogeneity(design, objectiveOf, context)
{
    private const double FirstSigma = 0.8;

    // At this sigma, four animals in five are all but certain to be caught always or never.
    private const double EndlessSigma = 15;

    public override EffectsLikelihood Likelihood { get; } =
        new(design, new NormalEffects(design.Survey.Occasions) { MostSigma = 2 * EndlessSigma });

    public override EffectsFit Search(double[] start)
    {
        var plain = Homogeneous(Design, ObjectiveOf, start, Context);
        var best = Maximise(Likelihood, [.. start, FirstSigma]);
        if (best.Reason != StopReason.Converged && Math.Abs(best.Point[^1]) < EndlessSigma)
        {
            var again = Maximise(Likelihood, [.. Design.Start(), 2 * FirstSigma]);
            best = best.Beats(again) ? best : again;
        }

        return best.Beats(plain.Maximum, LeastGain) ? new EffectsFit(Likelihood, best) : plain;
    }

    public override IReadOnlyList<double[]> ProfileStarts(EffectsFit fit, double[] start) =>
        [
            fit.IsHomogeneous || !fit.Maximum.IsProper || Sigma(fit) > EndlessSigma
                ? [.. start, FirstSigma]
                : [.. fit.Maximum.Point],
        ];

    public override Func<Random, double> Sampler(EffectsFit fit)
    {
        var sigma = Sigma(fit);
        return random => Normal.Sample(random, 0, sigma);
    }

    protected override Likelihood Count(Likelihood likelihood) => likelihood with
    {
        Parameters = Likelihood.Dimension,
        BoundedParameters = 1,
    };

    protected override Note? TooFewOccasions() => Design.Survey.Occasions >= 3 ? null : new Note(
        "too-few-occasions",
        "With fewer than 3 occasions, differences between animals cannot be told from the size of the population, so no "
        + "estimate is given. Leave out individual and use covariates for what differs, or add occasions.");

    protected override (FitStatus Status, Note Note)? Failure(FitResult result, EffectsFit fit) =>
        Sigma(fit) < EndlessSigma && result.Status != FitStatus.NoEstimate ? null : (FitStatus.NoEstimate, new Note(
            "endless-sigma",
            "The more the animals are allowed to differ, the better the model fits, without end, so no estimate exists. "
            + "This happens when nearly every animal is caught either often or just once. Use covariates for what differs, "
            + "or report the lower bound of the model chao."));

    protected override FitResult Describe(FitResult result, EffectsFit fit, double level)
    {
        var sigma = Sigma(fit);
        var se = fit.IsHomogeneous ? double.NaN : Math.Sqrt(fit.Maximum.Variance([.. new double[Likelihood.Dimension - 1], 1]));
        var (lower, upper) = Context.Detail == FitDetail.Estimates ? (double.NaN, double.NaN) : SigmaInterval(fit, level);
        result = (result with { Parameters = [new Parameter("sigma", sigma, se, lower, upper)] }).WithStatistic("sigma", sigma);
        return !fit.IsHomogeneous ? CheckQuadrature(result, fit) : AtBoundary(
            result,
            "sigma-zero",
            "The captures show no more difference between animals than chance gives, so sigma is 0 and the estimate is "
            + "that of the formula without individual. Read the profile interval, which allows for differences too small to "
            + "show; the standard error does not.");
    }

    private static double Sigma(EffectsFit fit) => fit.IsHomogeneous ? 0 : Math.Abs(fit.Maximum.Point[^1]);

    // The same point under a rule twice as fine.
    private FitResult CheckQuadrature(FitResult result, EffectsFit fit)
    {
        var (point, finer) = (fit.Maximum.Point, new EffectsLikelihood(Design, new NormalEffects(Design.Survey.Occasions, 2)));
        var error = Math.Abs(finer.EvaluateClasses(point.AsSpan(), [], []) - Likelihood.EvaluateClasses(point.AsSpan(), [], []));
        return error < 1e-6 * result.Observed ? result : result.WithNote(
            "quadrature",
            "A finer integration changes the log-likelihood, so the last digits may be off. Compare with heterogeneity=mixture.");
    }

    private (double Lower, double Upper) SigmaInterval(EffectsFit fit, double level)
    {
        var held = new HeldSigma(ObjectiveOf(Likelihood));
        var search =
            new WarmSearch(held, [fit.Maximum.IsProper ? fit.Coefficients.ToArray() : Design.Start()], Context.Cancellation);

        // A profile is of the excess over a number seen, for which 1 stands here.
        var interval = new ProfileLikelihood(
            sigma =>
            {
                held.Sigma = Math.Min(sigma, EndlessSigma);
                return held.ProfileAt(search.Maximise(held.Sigma).Point.AsSpan());
            },
            1,
            Sigma(fit)).Interval(level);
        return (interval.Lower - 1, interval.Upper - 1);
    }

    /// <summary>An objective with its last parameter held.</summary>
    private sealed class HeldSigma(IObjective whole) : IObjective
    {
        private readonly double[] wholePoint = new double[whole.Dimension];
        private readonly double[] wholeGradient = new double[whole.Dimension];
        private readonly double[] wholeInformation = new double[whole.Dimension * whole.Dimension];

        public double Sigma { get; set; }

        public int Dimension => whole.Dimension - 1;

        public ProfilePoint ProfileAt(ReadOnlySpan<double> point) => new(Evaluate(point, [], []), wholeGradient[^1]);

        public double Evaluate(ReadOnlySpan<double> point, Span<double> gradient, Span<double> information)
        {
            point.CopyTo(wholePoint);
            wholePoint[^1] = Sigma;
            var value = whole.Evaluate(wholePoint, wholeGradient, wholeInformation);
            wholeGradient.AsSpan(0, gradient.Length).CopyTo(gradient);
            for (var j = 0; j < information.Length / Dimension; j++)
            {
                wholeInformation.AsSpan(j * whole.Dimension, Dimension).CopyTo(information[(j * Dimension)..]);
            }

            return value;
        }
    }
}
