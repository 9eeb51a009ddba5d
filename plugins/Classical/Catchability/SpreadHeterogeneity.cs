namespace CrWorkbench.Classical;

/// <summary>
/// Catchability that follows a continuous law with one parameter, its spread. The likelihood is even in the spread, so 0 is an
/// ordinary stationary point: a search settles there if it is a maximum, and leaves it if it is not.
/// </summary>
internal abstract class SpreadHeterogeneity(CaptureDesign design, ObjectiveOf objectiveOf, FitContext context)
    : Heterogeneity(design, objectiveOf, context)
{
    /// <summary>At this spread, under either law, most animals are all but certain to be caught always or never.</summary>
    protected const double EndlessSpread = 15;

    /// <summary>The standard deviation of the logit from which a search begins.</summary>
    protected const double FirstSd = 0.8;

    // This share of the first spread is near enough to 0 for a profile to start from when the estimate is 0.
    private const double NearZero = 0.05;

    private const double QuadratureErrorPerAnimal = 1e-6;

    // The spreads from which a flat profile looks for other maxima, as multiples of the first.
    private static readonly double[] ScannedShares = [NearZero, 1, 2, 3.5, 6];

    public override EffectsLikelihood Likelihood => field ??= new(Design, Law(1));

    /// <summary>The name under which the spread is reported, which is also in the codes of its notes.</summary>
    protected abstract string SpreadName { get; }

    public override EffectsFit Search(double[] start)
    {
        var plain = Homogeneous(Design, ObjectiveOf, start, Context);
        var best = Maximise(Likelihood, [.. start, FirstSpread(start)]);
        if (best.Reason != StopReason.Converged && Math.Abs(best.Point[^1]) < EndlessSpread)
        {
            var moderate = Design.SettledStart();
            var again = Maximise(Likelihood, [.. moderate, 2 * FirstSpread(moderate)]);
            best = best.Beats(again) ? best : again;
        }

        return best.Beats(plain.Maximum, LeastGain) ? new EffectsFit(Likelihood, best) : plain;
    }

    public override IReadOnlyList<double[]> ProfileStarts(EffectsFit fit, double[] start)
    {
        var isModerate = fit.Maximum.IsProper && Spread(fit) <= EndlessSpread;
        return !isModerate ? [[.. start, FirstSpread(start)]]
            : fit.IsHomogeneous ? [[.. fit.Maximum.Point, NearZero * FirstSpread(start)]]
            : [[.. fit.Maximum.Point]];
    }

    public override Func<double, ProfilePoint> Profile(EffectsFit fit, Baseline baseline)
    {
        var starts = ProfileStarts(fit, baseline.Start);
        var scan = Scan(ConditionalFit.Sum(fit.Likelihood, fit.Maximum.Point.AsSpan()).Unseen, baseline.Start);
        return fit is { IsHomogeneous: true, Maximum.IsProper: true }
            ? new ZeroSpreadProfile(Likelihood, baseline.Likelihood, starts[0], scan, Context.Cancellation).At
            : new FullLikelihood(Likelihood).Profile(starts, scan, Context.Cancellation);
    }

    // Only a flat profile reaches twice its estimate, with most animals unseen. So a survey that says more pays nothing.
    public override SpreadScan Scan(double unseen, double[] start) =>
        new(Math.Max(Design.Survey.Observed, 2 * unseen), Array.ConvertAll(ScannedShares, share => share * FirstSpread(start)));

    protected static double Spread(EffectsFit fit) => fit.IsHomogeneous ? 0 : Math.Abs(fit.Maximum.Point[^1]);

    /// <summary>The law, under a rule that is some times finer than needed.</summary>
    protected abstract Effects Law(double refinement);

    protected abstract double FirstSpread(double[] coefficients);

    /// <summary>
    /// The law's parameters as the user sees them, from the spread's estimate. The first is <see cref="SpreadName"/>.
    /// </summary>
    protected abstract ImmutableArray<Parameter> Report(Parameter spread, EffectsFit fit, double level);

    protected override Likelihood Count(Likelihood likelihood) => likelihood with
    {
        Parameters = Likelihood.Dimension,
        BoundedParameters = 1,
    };

    protected override Trouble? TooFewOccasions() => Design.Survey.Occasions >= 3 ? null : new Trouble(
        FitStatus.NotIdentified,
        "too-few-occasions",
        "With fewer than 3 occasions, the data cannot show both how much animals differ and how many there are, so no estimate "
        + "is given. Leave out individual and use covariates for what differs, or add occasions.");

    protected override Trouble? Failure(FitResult result, EffectsFit fit) =>
        Spread(fit) < EndlessSpread && result.Status != FitStatus.NoEstimate ? null : new Trouble(
            FitStatus.NoEstimate,
            $"endless-{SpreadName}",
            "The more the animals are allowed to differ, the better the model fits, without end, so no estimate exists. "
            + "This happens when nearly every animal is caught either often or just once. Use covariates for what differs, "
            + "or report the lower bound of the model chao.");

    protected override FitResult Describe(FitResult result, EffectsFit fit, double level)
    {
        var se = fit.IsHomogeneous ? double.NaN : Math.Sqrt(fit.Maximum.Variance([.. new double[Likelihood.Dimension - 1], 1]));
        var (lower, upper) = FittedHistories.WantsParameterIntervals(Context)
            ? SpreadInterval(fit, se, level)
            : (double.NaN, double.NaN);
        var parameters = Report(new Parameter(SpreadName, Spread(fit), se, lower, upper), fit, level);
        result = (result with { Parameters = parameters }).WithStatistic(SpreadName, parameters[0].Estimate);
        return !fit.IsHomogeneous ? CheckQuadrature(result, fit) : result.With(new Trouble(
            FitStatus.Boundary,
            $"{SpreadName}-zero",
            $"The captures show no more difference between animals than chance alone would give, so {SpreadName} is 0 and the "
            + "estimate is that of the formula without individual. Read the profile interval, which allows for differences too "
            + "small to show; the standard error does not."));
    }

    // The same point under a rule twice as fine.
    private FitResult CheckQuadrature(FitResult result, EffectsFit fit)
    {
        if (Context.Detail == FitDetail.Estimates)
        {
            return result;
        }

        var point = fit.Maximum.Point.AsSpan();
        var finer = new EffectsLikelihood(Design, Law(2));
        var error = Math.Abs(finer.Evaluate(point, [], []) - Likelihood.Evaluate(point, [], []));
        return error < QuadratureErrorPerAnimal * result.Observed ? result : result.WithNote(
            "quadrature",
            "A finer integration changes the log-likelihood, so the last digits may be wrong. "
                + "Compare with heterogeneity=mixture.");
    }

    private (double Lower, double Upper) SpreadInterval(EffectsFit fit, double se, double level)
    {
        var profile = new SpreadProfile(ObjectiveOf(Likelihood), EndlessSpread, Context.Cancellation);
        var moderate = fit.Maximum.IsProper ? fit.Coefficients.ToArray() : Design.SettledStart();
        return fit.Maximum.IsProper && !fit.IsHomogeneous
            ? profile.Around(fit.Maximum, level)
            : profile.From(Spread(fit), se, fit.Maximum.Value, moderate, level);
    }
}
