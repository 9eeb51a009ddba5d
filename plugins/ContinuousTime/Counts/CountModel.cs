namespace CrWorkbench.ContinuousTime;

/// <summary>
/// What the models of one count per animal share: a log rate that is linear in covariates, and Horvitz-Thompson abundance.
/// </summary>
internal abstract class CountModel : IModel, ISimulatingModel
{
    public abstract ModelInfo Info { get; }

    public FitResult Fit(Survey survey, ModelSpec spec, FitContext context)
    {
        var fit = Maximise(survey, spec, context.Cancellation);
        var result = fit.Likelihood.IsInflated ? OneInflation.Result(fit, spec, context) : Estimate(fit, spec, context);
        result = Explain(result, fit);
        var usable = result.Status != FitStatus.NotConverged && double.IsFinite(fit.Maximum.Value);
        result = result with
        {
            Notes = result.Notes.AddRange(fit.Data.Matrix.Notes).AddRange(DataNotes(survey, fit.Data, spec)),
            Likelihood = usable ? Describe(fit, spec) : null,
        };
        if (result.IsWithheld)
        {
            return result;
        }

        result = Annotate(
            result with { Coefficients = fit.Data.Matrix.Coefficients(fit.Maximum, spec.Level) }, fit, spec, context);
        result = spec.Get(OneInflation.Option) && !fit.Likelihood.IsInflated ? OneInflation.AtZero(result) : result;
        return context.Detail == FitDetail.Full ? WithDetail(result, survey, fit, spec) : result;
    }

    public Func<Random, Survey> Simulator(Survey survey, ModelSpec spec, FitResult fit) =>
        new CountSimulator(
            Maximise(survey, spec, default), Intervals(survey, spec), Edges(survey, spec), spec.Get(Finds.GapOption)).Draw;

    /// <summary>
    /// The fit with equal rates, and one for each of the first few small factors, where finds are not capped by occasions.
    /// </summary>
    protected static IEnumerable<Suggestion> SuggestForFinds(Survey survey, int mostFactors)
    {
        var factors = survey.Covariates
            .Where(column => column is { Scope: CovariateScope.Individual, Levels.Length: 2 or 3 })
            .Where(column => !column.Values.Any(double.IsNaN))
            .Take(mostFactors)
            .Select(column => $"~ {new ColumnName(column.Name).Text}");
        return Finds.AreUncapped(survey) ? factors.Prepend("~ 1").Select(formula => new Suggestion(new ModelSpec(formula))) : [];
    }

    protected abstract CountLaw Law(Survey survey, ModelSpec spec);

    /// <summary>The number of intervals in which an animal can be counted once each; 0 when every find counts.</summary>
    protected virtual int Intervals(Survey survey, ModelSpec spec) => 0;

    /// <summary>The bounds of those intervals in a log; otherwise empty.</summary>
    protected virtual double[] Edges(Survey survey, ModelSpec spec) => [];

    protected virtual CountData Counts(Survey survey, ModelSpec spec)
    {
        var merged = Finds.MergedAsAsked(survey, spec);
        return new CountData(merged, spec, merged.Finds);
    }

    /// <summary>Status, abundance and groups of a fit without false singletons.</summary>
    protected virtual FitResult Estimate(CountFit fit, ModelSpec spec, FitContext context) =>
        Rates.Reworded(ConditionalFit.Result(fit.Likelihood, fit.Maximum, fit.Likelihood.Start(), spec, context));

    /// <summary>Replaces a general reason for a status with the model's own, where it has one.</summary>
    protected virtual FitResult Explain(FitResult result, CountFit fit) => result;

    protected virtual Likelihood Describe(CountFit fit, ModelSpec spec)
    {
        var bounded = (fit.Likelihood.Law.IsDispersed ? 1 : 0) + (spec.Get(OneInflation.Option) ? 1 : 0);
        return new Likelihood(
            LikelihoodBasis.Counts, fit.Maximum.Value, fit.Data.Matrix.Columns + bounded, fit.Data.Survey.Observed)
        {
            BoundedParameters = bounded,
            Variant = Finds.Variant(spec),
        };
    }

    /// <summary>Adds the rate, when all animals share one, to a result that has an estimate.</summary>
    protected virtual FitResult Annotate(FitResult result, CountFit fit, ModelSpec spec, FitContext context)
    {
        var (matrix, law) = (fit.Data.Matrix, fit.Likelihood.Law);
        var rates = Rates.Table(matrix, fit.Maximum, spec.Level, "lambda", law.RateScale);
        result = result with { Parameters = [.. rates, .. result.Parameters] };
        if (!matrix.Variables.IsEmpty)
        {
            return result;
        }

        var lambda = law.RateScale * Math.Exp(fit.Point[0]);
        var information = 1 / (lambda * lambda * fit.Likelihood.Variance(fit.Maximum, 0));
        result = result.WithStatistic("lambda", lambda);
        return double.IsFinite(information) ? result.WithStatistic("information", information) : result;
    }

    private CountFit Maximise(Survey survey, ModelSpec spec, CancellationToken cancellation)
    {
        var inflated = spec.Get(OneInflation.Option);
        return inflated && spec.Get(ConditionalFit.IntervalOption) == "profile"
            ? throw new InputException(
                "A one-inflated fit has no profile interval. Leave out interval=profile, or use crw bootstrap.")
            : CountFit.Of(Counts(survey, spec), Law(survey, spec), inflated, cancellation);
    }

    private IEnumerable<Note> DataNotes(Survey survey, CountData data, ModelSpec spec) =>
        Intervals(survey, spec) == 0 && !Finds.AreUncapped(survey)
            ? [Finds.CappedCounts]
            : Finds.MergeNotes(survey, data.Survey, spec);

    private FitResult WithDetail(FitResult result, Survey survey, CountFit fit, ModelSpec spec)
    {
        var (data, intervals) = (fit.Data, Intervals(survey, spec));
        var expected = fit.ExpectedFrequencies(Math.Max(intervals, data.Tally[^1].Count));
        var complete = expected.Length >= data.Tally[^1].Count;
        return result with
        {
            ExpectedFrequencies = complete ? expected : [],
            ObservedFrequencies = complete ? data.Frequencies() : [],
            Tables = [CountFit.Frequencies(data, ("expected", expected))],
            Curves = result.Curves.AddRange(
                Rates.Curves(data.Matrix, fit.Maximum, spec.Level, "finds per animal", fit.Likelihood.Law.RateScale)),
        };
    }
}
