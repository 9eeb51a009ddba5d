namespace CrWorkbench.Classical;

/// <summary>
/// The conditional likelihood of Huggins (1989) and Alho (1990), with the Horvitz-Thompson estimate of abundance.
/// </summary>
internal sealed class Huggins : IModel, ISimulatingModel, ISuggestingModel
{
    private static readonly ModelOption<string> Family = Heterogeneity.Option("normal", "mixture", "beta");

    public ModelInfo Info { get; } = new(
        "huggins", "Conditional likelihood with time, behaviour, covariates and unequal catchability.", SurveyViews.Counts)
    {
        Citation = "Huggins, R. M. (1989). On the statistical analysis of capture experiments. Biometrika 76, 133-140.",
        Terms = TermKinds.Time | TermKinds.Trend | TermKinds.Behaviour | TermKinds.Individual | TermKinds.Covariates
            | TermKinds.Interactions | TermKinds.Offsets,
        Features = ModelFeatures.Groups | ModelFeatures.Losses | ModelFeatures.UnsampledOccasions | ModelFeatures.Sessions,
        Options =
        [
            ConditionalFit.IntervalOption, Family, Heterogeneity.ClassesOption, Heterogeneity.RatioOption,
            CaptureFormulas.RecaptureOption, CaptureFormulas.SharesOption, RandomSessions.Option,
        ],
        Examples =
        [
            """Fit(Sample("mice"), "huggins", "~ behaviour + sex + weight")""",
            """Fit(Sample("mice"), "huggins", "Mth", new { interval = "profile" })""",
        ],
    };

    public FitResult Fit(Survey survey, ModelSpec spec, FitContext context)
    {
        context = FittedHistories.ForEstimates(context);
        var design = new CaptureFormulas(spec).Design(survey, spec.By);
        var family = Heterogeneity.Of(design, spec, Family, likelihood => likelihood, context);
        var baseline = new Baseline(design, context.Cancellation);
        var isRandom = RandomSessions.AreAsked(survey, spec, family);
        if (family?.Obstacle(baseline) is { } obstacle)
        {
            return FitResult.Withheld(obstacle, survey, spec);
        }

        // What the sessions cannot tell together, they cannot tell with effects of their own.
        if (isRandom)
        {
            return baseline.Result.IsWithheld
                ? baseline.Describe(spec, context)
                : new RandomSessions(design, baseline, context).Result(spec);
        }

        if (family is null)
        {
            return FitDetails.Add(baseline.Describe(spec, context), design, baseline.Maximum, spec, context);
        }

        var fit = family.Search(baseline.Start);
        var profile = new Lazy<Func<double, ProfilePoint>>(() => family.Profile(fit, baseline));
        var asked = family.IsAtEdge(fit) ? spec.With(ConditionalFit.IntervalOption.Name, "profile") : spec;
        var result = ConditionalFit.Result(design, fit.Likelihood, fit.Maximum, [], asked, context, f0 => profile.Value(f0));
        return FitDetails.Add(family.Explain(result, fit, baseline, spec.Level), family, fit, spec, context);
    }

    public Func<Random, Survey> Simulator(Survey survey, ModelSpec spec, FitResult fit)
    {
        var design = new CaptureFormulas(spec).Design(survey, spec.By);
        var family = Heterogeneity.Of(design, spec, Family, likelihood => likelihood, new FitContext { Seed = fit.Seed });
        var baseline = new Baseline(design, default);
        if (RandomSessions.AreAsked(survey, spec, family))
        {
            return new RandomSessions(design, baseline, new FitContext()).Simulator();
        }

        var found = family?.Search(baseline.Start);
        var point = (found?.Maximum ?? baseline.Maximum).Point.AsSpan();
        var weights = ConditionalFit.Sum(found?.Likelihood ?? baseline.Likelihood, point).Weights;
        var effect = found is { IsHomogeneous: false } ? family!.Sampler(found) : null;
        return new HistorySimulator(design, point, weights) { Effect = effect }.Draw;
    }

    public IEnumerable<Suggestion> Suggest(Survey survey) =>
        survey.Has(SurveyViews.Counts) && Candidates.Suit(survey) ? new Candidates(survey).ForHuggins(Family) : [];

    public IEnumerable<Suggestion> SuggestForHeadline(Survey survey) =>
        survey.Has(SurveyViews.Counts) ? new Candidates(survey).ForHeadline() : [];
}
