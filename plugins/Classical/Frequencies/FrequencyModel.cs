using CrWorkbench.Classical.CatchTables;

namespace CrWorkbench.Classical.Frequencies;

/// <summary>What the estimators that work from capture frequencies share. All let animals differ, in no particular way.</summary>
internal abstract class FrequencyModel : IModel
{
    private static readonly Note NoSingletons = new(
        "no-singletons",
        "Every animal was caught at least twice, and this estimator infers the unseen from those caught once, so the estimate is "
        + "the number seen. Read the upper end of the interval. "
        + "Animals much harder to catch than these would not show in the data.");

    public abstract ModelInfo Info { get; }

    public FitResult Fit(Survey survey, ModelSpec spec, FitContext context)
    {
        var f = new FrequencyTable(survey);
        if (f[1] == f.Observed)
        {
            // Unequal animals are recaptured more often than equal ones, so the bound for equal ones holds for them too.
            var bound = ExactIntervals.Poisson(f.ShareOfPairsApart * f.Observed * f.Observed / 2, 0, spec.Level);
            return new FitResult(FitStatus.NoEstimate, survey.Observed, Abundance.Withheld(spec.Level, bound))
            {
                Notes = [Diagnosis.NoRecaptures],
            };
        }

        var estimate = f[1] == 0 ? new UnseenEstimate(0, 0) : Estimate(f);
        var result = estimate.Unseen > Diagnosis.NoneUnseen
            ? new FitResult(
                FitStatus.Ok,
                survey.Observed,
                Intervals.Abundance(f.Observed, f.Observed + estimate.Unseen, estimate.Se, spec.Level))
            : new FitResult(FitStatus.Boundary, survey.Observed, AtBoundary(f, estimate.Se, spec.Level))
            {
                Notes = [f[1] == 0 ? NoSingletons : NoneUnseen(f.Observed + estimate.Unseen, survey.Observed)],
            };
        result = result with
        {
            Notes = result.Notes.AddRange(estimate.Notes),
            Statistics = result.Statistics.AddRange(estimate.Statistics).Add("f1", f[1]).Add("f2", f[2]),
            Tables = estimate.Tables,
            Probabilities = f.Occasions == 0 ? [] : [MeanProbability(f, result.Abundance)],
        };
        return UnseenShares.Apportion(result, survey, spec, context, record => survey.Captures(record) == 1);
    }

    /// <summary>The plain fit, for a survey that has counts with no gaps and at least some occasions, or none at all.</summary>
    protected static IEnumerable<Suggestion> SuggestFrom(Survey survey, int occasions) =>
        survey.Has(SurveyViews.Counts) && !survey.HasLosses && !survey.HasUnsampledOccasions
        && (survey.Occasions == 0 || survey.Occasions >= occasions) ? [new(new ModelSpec())] : [];

    /// <summary>The estimate as its formula gives it, when some animals were caught once and some more often.</summary>
    protected abstract UnseenEstimate Estimate(FrequencyTable f);

    private static Note NoneUnseen(double estimate, long observed) => new(
        "below-observed",
        FormattableString.Invariant(
            $"The formula gives {estimate:F1}, no more than the {observed} animals seen, so the estimate ")
        + "is the number seen. Too few were caught only once to suggest that any were missed: "
        + "read the upper end of the interval.");

    // The estimators' own variances vanish here. The upper end instead gives each animal the catchability that its count shows.
    private static Abundance AtBoundary(FrequencyTable f, double se, double level)
    {
        double Odds(int j) => 1 / Special.Expm1(f.Occasions == 0 ? j : -f.Occasions * Special.Log1p(-(double)j / f.Occasions));
        var spread = Math.Max(se, Math.Sqrt(f.Variance(Odds)));
        var upper = f.Observed + f.Sum(Odds) + (Special.NormalCritical(level) * spread);
        return new Abundance(f.Observed, se, level, [new Interval("bound", f.Observed, upper)]);
    }

    private static Parameter MeanProbability(FrequencyTable f, Abundance size)
    {
        var meanCatch = f.Captures / f.Occasions;
        var p = meanCatch / size.Estimate;
        var variance = (p * (1 - p) / (size.Estimate * f.Occasions)) + Math.Pow(p * size.Se / size.Estimate, 2);
        return p < 1
            ? Intervals.Probability("mean p", Special.Logit(p), variance / Math.Pow(p * (1 - p), 2), size.Level)
            : new Parameter("mean p", 1, double.NaN, double.NaN, double.NaN);
    }
}

/// <summary>The number of animals never seen, the variance of N, and what else an estimator has to report.</summary>
internal sealed record UnseenEstimate(double Unseen, double Variance)
{
    public double Se => Math.Sqrt(Variance);

    public ImmutableArray<Note> Notes { get; init; } = [];

    public Dictionary<string, double> Statistics { get; } = [];

    public ImmutableArray<Table> Tables { get; init; } = [];
}
