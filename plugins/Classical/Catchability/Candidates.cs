namespace CrWorkbench.Classical;

/// <summary>
/// The logit models that are worth trying on a survey: those that its occasions can identify, and that are quick at its size.
/// </summary>
internal sealed class Candidates(Survey survey)
{
    private const int MostCovariates = 3;
    private const int MostLevels = 6;
    private const int AnimalsPerCoefficient = 8;

    // Records times occasions. Past the first, individual effects are slow beside time or covariates; past the second, all but
    // the basics.
    private const double Large = 1e5;
    private const double Huge = 2e6;

    // Past this size a profile with covariates takes seconds, and is all but the same as the lognormal interval.
    private const double SlowToProfile = 5e3;

    // Past this many occasions, the log-linear models offer the headline nothing.
    private const int ManyOccasions = 30;

    // Time with individual effects costs the square of the occasions for each kind of animal, and with behaviour or covariates
    // nearly every record is a kind. Past this product, time and effects are tried only without those.
    private const double SlowBesideTime = 2e7;

    private readonly int occasions = survey.Occasions;
    private readonly bool timed = survey.Has(SurveyViews.Catches);
    private readonly bool recaptured = survey.Occasions > 0 && Diagnosis.HasRecaptures(survey);
    private readonly bool lists = survey.Design == SurveyKind.Lists;
    private readonly double size = (double)survey.Records * survey.Occasions;

    private bool AllowsEffects => recaptured && occasions >= 3 && survey.Has(SurveyViews.Counts);

    private bool AllowsTime => timed && recaptured && size < Huge;

    private bool AllowsTimeWithAll => AllowsTime && (occasions <= ManyOccasions || size * occasions < SlowBesideTime);

    // Lists have no "before". Without recaptures or removals, behaviour would read any chance fall in catches as depletion.
    private bool AllowsBehaviour => timed && !lists && (recaptured || survey.HasLosses);

    /// <summary>False for removals and strata, which have models of their own.</summary>
    public static bool Suit(Survey survey) => survey.Design is SurveyKind.Occasions or SurveyKind.Lists;

    /// <summary>
    /// The fullest fits have normal effects, a profile interval and the covariates, with and without time and behaviour.
    /// </summary>
    public IEnumerable<Suggestion> ForHuggins(ModelOption family)
    {
        var usable = UsableCovariates();
        var adjusted = WithCovariatesAndEffects(usable).ToList();
        var plain = !AllowsEffects ? [] : Offer(
            ("Mh", true),
            ("Mth", AllowsTime && (adjusted.Count == 0 || BesideTime(usable).Length > 0)),
            ("Mbh", AllowsBehaviour && size < Huge),
            ("Mtbh", AllowsTimeWithAll && AllowsBehaviour && occasions >= 4 && adjusted.Count == 0));
        var simple = Basic().Concat(Offer(("Mtb", AllowsTime && AllowsBehaviour && occasions >= 3)));
        return
        [
            .. simple.Select(formula => Propose(formula, false)),
            .. plain.Select(formula => Propose(formula, adjusted.Count == 0)),
            .. Offer(("Mh", AllowsEffects && occasions >= 4))
                .Select(formula => new Suggestion(new ModelSpec(formula).With(family.Name, "mixture"))),
            .. WithCovariates(usable).Select(formula => Propose(formula, false)),
            .. adjusted.Select(formula => Propose(formula, size < SlowToProfile)),
        ];
    }

    /// <summary>
    /// What only this model can allow for: a response to capture, covariates, losses and occasions that were not sampled.
    /// </summary>
    public IEnumerable<Suggestion> ForHeadline()
    {
        if (survey.HasSessions)
        {
            var informative = occasions >= 2 && (recaptured || survey.HasLosses);
            return informative ? [Titled(AllowsEffects ? "Mh" : "M0", "The same chances of capture in every session")] : [];
        }

        if (!AllowsEffects)
        {
            // Two complete samples, and data without recaptures, have estimators of their own.
            var needed = recaptured && (!timed || survey.HasUnsampledOccasions);
            return needed ? [Titled(AllowsTime ? "Mt" : "M0", "Equal individuals")] : [];
        }

        var usable = lists ? [] : UsableCovariates();
        usable = WithCovariatesAndEffects(usable).Any() ? usable : [];
        var incomplete = survey.HasLosses || survey.HasUnsampledOccasions;
        var (steady, changing) = (string.Concat(usable.Select(covariate => $" + {Sum([covariate])}")), BesideTime(usable));
        var differ = usable.Count == 0 ? "Unequal individuals" : "Unequal individuals, covariates";
        List<Suggestion> offers = [];
        if (usable.Count > 0 || incomplete || occasions > ManyOccasions)
        {
            offers.Add(AllowsTimeWithAll
                ? Titled($"~ time{changing} + individual", $"{differ}, time")
                : Titled($"~ individual{steady}", differ));
            offers.AddRange(AllowsTime && !AllowsTimeWithAll ? [Titled("Mth", "Unequal individuals, time")] : []);
        }

        if (AllowsBehaviour && size < Huge)
        {
            offers.Add(Titled($"~ behaviour{steady} + individual", $"{differ}, reaction to capture"));
        }

        if (AllowsBehaviour && AllowsTimeWithAll && occasions >= 4)
        {
            // Only the logit's additivity tells a reaction from time, and animals that come and go can pass for a strong one.
            var both = Titled($"~ time + behaviour{changing} + individual", $"{differ}, reaction to capture, time");
            offers.Add(both with { IsFragile = true });
        }

        var omitted = LeftOutForSpeed();
        return offers.Select(offer => offer with { Recommendation = omitted });
    }

    public IEnumerable<ModelSpec> ForClosed() =>
        Basic().Concat(Offer(("Mh", AllowsEffects && occasions >= 4))).Select(formula => new ModelSpec(formula));

    private static IEnumerable<string> Offer(params (string Formula, bool Suits)[] offers) =>
        offers.Where(offer => offer.Suits).Select(offer => offer.Formula);

    private static string Sum(IEnumerable<Covariate> covariates) =>
        string.Join(" + ", covariates.Select(covariate => new ColumnName(covariate.Name).Text));

    // Time leaves a covariate of the occasions nothing to explain.
    private static string BesideTime(List<Covariate> covariates) =>
        string.Concat(covariates.Where(covariate => covariate.Scope != CovariateScope.Occasion)
            .Select(covariate => $" + {Sum([covariate])}"));

    private static Suggestion Titled(string formula, string title) => new(new ModelSpec(formula)) { Title = title };

    // The sentence that tells the reader what the size of the survey has cost; null if nothing.
    private string? LeftOutForSpeed()
    {
        var omitted = Offer(
            ("the covariates", size >= Large && !lists && survey.Covariates.Any(IsUsable)),
            ("a reaction to capture", size >= Huge && AllowsBehaviour),
            ("time", size >= Huge && timed),
            ("time together with covariates or a reaction to capture", AllowsTime && !AllowsTimeWithAll)).ToList();
        return omitted.Count == 0 ? null : $"""
            This survey is so large that, to save time, the fits with unequal individuals by huggins leave out
            {Spelling.List(omitted)}. To allow for more, make the fits yourself and name them in 'crw report --fits'.
            """.ReplaceLineEndings(" ");
    }

    private Suggestion Propose(string formula, bool profiled)
    {
        var spec = new ModelSpec(formula);
        return new(profiled && !lists && size < Huge ? spec.With(ConditionalFit.IntervalOption.Name, "profile") : spec);
    }

    private List<Covariate> UsableCovariates() => occasions < 2 || size >= Huge ? [] :
    [
        .. survey.Covariates.Where(IsUsable).OrderBy(covariate => covariate.Scope != CovariateScope.Occasion)
            .Take(MostCovariates),
    ];

    // Where no marked animal was ever at large, as in a removal study, behaviour is the same model as a constant.
    private IEnumerable<string> Basic() => occasions < 2 ? [] : Offer(
        ("M0", true),
        ("Mt", timed && recaptured),
        ("Mb", AllowsBehaviour && survey.Catches.SkipLast(1).Any(row => row.Released > 0)));

    private bool FitTogether(List<Covariate> covariates) => covariates.Count > 0
        && covariates.Sum(covariate => Math.Max(1, covariate.Levels.Length - 1)) * AnimalsPerCoefficient <= survey.Observed;

    private IEnumerable<string> WithCovariates(List<Covariate> usable) =>
        usable.Select(covariate => $"~ {Sum([covariate])}").Concat(!FitTogether(usable) ? [] : Offer(
            ($"~ {Sum(usable)}", usable.Count > 1),
            ($"~ time{BesideTime(usable)}", AllowsTime && BesideTime(usable).Length > 0),
            ($"~ behaviour + {Sum(usable)}", AllowsBehaviour && recaptured && occasions >= 3)));

    private IEnumerable<string> WithCovariatesAndEffects(List<Covariate> usable) =>
        !FitTogether(usable) || !AllowsEffects || size >= Large ? [] : Offer(
            ($"~ {Sum(usable)} + individual", true),
            ($"~ time{BesideTime(usable)} + individual", AllowsTimeWithAll),
            ($"~ behaviour + {Sum(usable)} + individual", AllowsBehaviour),
            ($"~ time + behaviour{BesideTime(usable)} + individual", AllowsTimeWithAll && AllowsBehaviour && occasions >= 4));

    private bool IsUsable(Covariate covariate)
    {
        if (covariate.Values.Any(double.IsNaN) || (covariate.Scope != CovariateScope.Individual && !timed))
        {
            return false;
        }

        var values = covariate.Values.Distinct().Order().ToList();
        if (values.Count < 2 || (covariate.IsFactor && values.Count > MostLevels))
        {
            return false;
        }

        // A covariate of the occasions must leave them something to differ in, or it is time by another name.
        return covariate.Scope switch
        {
            CovariateScope.Occasion => (covariate.IsFactor ? values.Count : 2) < occasions,
            CovariateScope.Individual => survey.Observed >= AnimalsPerCoefficient
                && !IsSerial(values) && !RestatesCaptures(covariate)
                && ((!covariate.IsFactor && values.Count > 2) || values.TrueForAll(value => AnimalsWith(covariate, value) >= 3)),
            _ => true,
        };
    }

    // Whole numbers that lie this close together and yet never repeat are labels.
    private bool IsSerial(List<double> values) =>
        values.Count == survey.Records && values.Count > 5 && values.TrueForAll(double.IsInteger)
            && values[^1] - values[0] < 2 * values.Count;

    // A column of row totals would explain the captures by themselves.
    private bool RestatesCaptures(Covariate covariate) => !covariate.IsFactor
        && Enumerable.Range(0, survey.Records)
            .All(r => covariate.Values[r] - survey.Captures(r) == covariate.Values[0] - survey.Captures(0));

    private long AnimalsWith(Covariate covariate, double value) =>
        Enumerable.Range(0, survey.Records).Where(record => covariate.Values[record] == value)
            .Sum(record => survey.Frequencies[record]);
}
