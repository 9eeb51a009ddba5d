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

    // Past this many occasions, a coefficient for each is slow beside behaviour or individual effects.
    private const int ManyOccasions = 30;

    private static readonly string[] LabelWords =
        ["id", "tag", "ring", "band", "no", "nr", "number", "name", "code", "index", "row"];

    private readonly int occasions = survey.Occasions;
    private readonly bool timed = survey.Has(SurveyViews.Catches);
    private readonly bool recaptured = survey.Occasions > 0 && Diagnosis.HasRecaptures(survey);
    private readonly double size = (double)survey.Records * survey.Occasions;

    private bool AllowsEffects => recaptured && occasions >= 3 && survey.Has(SurveyViews.Counts);

    public IEnumerable<ModelSpec> ForHuggins(ModelOption family)
    {
        var formulas = Basic().Concat(Offer(
            ("Mtb", timed && recaptured && occasions is >= 3 and <= ManyOccasions && size < Huge),
            ("Mh", AllowsEffects),
            ("Mth", AllowsEffects && timed && occasions <= ManyOccasions && size < Huge),
            ("Mbh", AllowsEffects && timed && size < Huge)));
        var mixtures = Offer(("Mh", AllowsEffects && occasions >= 4))
            .Select(formula => new ModelSpec(formula).With(family.Name, "mixture"));
        return
        [
            .. formulas.Select(formula => new ModelSpec(formula)),
            .. mixtures,
            .. WithCovariates().Select(formula => new ModelSpec(formula)),
        ];
    }

    public IEnumerable<ModelSpec> ForClosed() =>
        Basic().Concat(Offer(("Mh", AllowsEffects && occasions >= 4))).Select(formula => new ModelSpec(formula));

    private static IEnumerable<string> Offer(params (string Formula, bool Suits)[] offers) =>
        offers.Where(offer => offer.Suits).Select(offer => offer.Formula);

    private static bool IsNamedAsLabel(string name) =>
        name.EndsWith("ID", StringComparison.Ordinal) || name.EndsWith("Id", StringComparison.Ordinal)
        || LabelWords.Contains(name.TrimEnd('.').Split('_', ' ', '.', '-')[^1], StringComparer.OrdinalIgnoreCase);

    // Where no marked animal was ever at large, as in a removal study, behaviour is the same model as a constant.
    private IEnumerable<string> Basic() => occasions < 2 ? [] : Offer(
        ("M0", true),
        ("Mt", timed && recaptured && occasions <= 10 * ManyOccasions),
        ("Mb", timed && survey.Catches.SkipLast(1).Any(row => row.Released > 0)));

    private IEnumerable<string> WithCovariates()
    {
        if (occasions < 2 || size >= Huge)
        {
            return [];
        }

        var usable = survey.Covariates.Where(IsUsable).OrderBy(covariate => covariate.Scope != CovariateScope.Occasion)
            .Take(MostCovariates).ToList();
        string Sum(IEnumerable<Covariate> covariates) =>
            string.Join(" + ", covariates.Select(covariate => new ColumnName(covariate.Name).Text));
        var together =
            usable.Sum(covariate => Math.Max(1, covariate.Levels.Length - 1)) * AnimalsPerCoefficient <= survey.Observed;
        var (all, ofAnimals) = (Sum(usable), Sum(usable.Where(covariate => covariate.Scope != CovariateScope.Occasion)));
        return usable.Count == 0 ? [] : usable.Select(covariate => $"~ {Sum([covariate])}").Concat(Offer(
            ($"~ {all}", together && usable.Count > 1),
            ($"~ time + {ofAnimals}", together && timed && recaptured && ofAnimals.Length > 0 && occasions <= ManyOccasions),
            ($"~ behaviour + {all}", together && timed && recaptured && occasions >= 3),
            ($"~ {all} + individual", together && AllowsEffects && size < Large && occasions <= ManyOccasions)));
    }

    private bool IsUsable(Covariate covariate)
    {
        if (covariate.Values.Any(double.IsNaN) || IsNamedAsLabel(covariate.Name)
            || (covariate.Scope != CovariateScope.Individual && !timed))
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
