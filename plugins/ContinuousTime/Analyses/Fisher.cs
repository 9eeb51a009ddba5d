namespace CrWorkbench.ContinuousTime;

/// <summary>The Fisher information about lambda, the mean number of finds of an animal, under one design.</summary>
/// <param name="Intervals">The number of equal intervals into which finds are binned; null when every find is counted.</param>
/// <param name="Lambda">The rate at which the information is taken.</param>
/// <param name="Animals">The number of animals seen that it is for.</param>
/// <param name="Information">
/// Minus the second derivative of the zero-truncated log-likelihood in lambda, or its expectation.
/// </param>
public sealed record FisherInformation(int? Intervals, double Lambda, long Animals, double Information)
{
    /// <summary>The standard error of lambda that the information implies.</summary>
    public double Se => 1 / Math.Sqrt(Information);
}

/// <summary>How much full counts and binned finds say about the rate, when all animals share one (Hättestrand 2022).</summary>
public static class Fisher
{
    /// <summary>The information to expect from counting every find.</summary>
    /// <param name="lambda">The mean number of finds of an animal over the survey.</param>
    /// <param name="animals">The number of animals seen.</param>
    /// <exception cref="InputException">An argument is not positive.</exception>
    public static FisherInformation ExpectedCounts(double lambda, long animals = 1) =>
        At(null, lambda, animals, lambda / -Special.Expm1(-lambda));

    /// <summary>The information to expect from noting only which intervals hold a find.</summary>
    /// <param name="lambda">The mean number of finds of an animal over the survey.</param>
    /// <param name="intervals">The number of equal intervals.</param>
    /// <param name="animals">The number of animals seen.</param>
    /// <exception cref="InputException">An argument is not positive.</exception>
    public static FisherInformation ExpectedBinned(double lambda, int intervals, long animals = 1) =>
        At(intervals, lambda, animals, intervals * Special.Expm1(-lambda / intervals) / Special.Expm1(-lambda));

    /// <summary>The information in a survey's full counts.</summary>
    /// <param name="survey">A log, or counts.</param>
    /// <param name="lambda">The rate at which to take it; by default the estimate of <c>poisson</c>.</param>
    /// <exception cref="InputException">The survey has no counts, or they give no estimate of the rate.</exception>
    public static FisherInformation ObservedCounts(Survey survey, double? lambda = null) =>
        Observed(new PoissonModel(), survey, new ModelSpec(), null, lambda, survey.Finds);

    /// <summary>The information in a survey's binned finds.</summary>
    /// <param name="survey">A log, histories, or counts of occasions.</param>
    /// <param name="intervals">
    /// The number of equal intervals to cut a log into; by default the survey's own occasions are used.
    /// </param>
    /// <param name="lambda">The rate at which to take it; by default the estimate of <c>binomial</c>.</param>
    /// <exception cref="InputException">The survey cannot be binned so, or gives no estimate of the rate.</exception>
    public static FisherInformation ObservedBinned(Survey survey, int? intervals = null, double? lambda = null)
    {
        var asked = intervals ?? 0;
        var spec = new ModelSpec().With(BinomialModel.IntervalsOption.Name, asked);
        return Observed(
            new BinomialModel(),
            survey,
            spec,
            BinomialModel.Intervals(survey, asked),
            lambda,
            BinomialModel.CountsOf(survey, asked));
    }

    private static FisherInformation Observed(
        IModel model, Survey survey, ModelSpec spec, int? intervals, double? lambda, Func<int, int> countOf)
    {
        var fit = Fitting.Run(model, survey, spec, new FitContext { Detail = FitDetail.Estimates });
        var rate = lambda ?? (fit.Statistics.ContainsKey("information") ? fit.Statistics["lambda"] : throw new InputException(
            $"'{survey.Name}' gives no estimate of the rate, so give lambda. {fit.Notes[0].Message}"));
        var total = Enumerable.Range(0, survey.Records).Sum(record => (double)countOf(record) * survey.Frequencies[record]);
        return At(intervals, rate, survey.Observed, total / survey.Observed);
    }

    private static FisherInformation At(int? intervals, double lambda, long animals, double meanCount)
    {
        if (!(lambda > 0 && double.IsFinite(lambda)) || intervals < 1 || animals < 1)
        {
            throw new InputException(
                "The rate lambda must be above 0, and the numbers of intervals and of animals must be 1 or more.");
        }

        // Minus the second derivative of log(1 - exp(-lambda / m)).
        double Curvature(double m) => Math.Pow(2 * m * Math.Sinh(lambda / (2 * m)), -2);
        var perCount = intervals is { } bins ? Curvature(bins) : 1 / (lambda * lambda);
        return new FisherInformation(intervals, lambda, animals, animals * ((meanCount * perCount) - Curvature(1)));
    }
}
