namespace CrWorkbench.LogLinear;

/// <summary>Chooses the interactions of lists by an information criterion, and fits the model that wins.</summary>
internal sealed class LogLinearSearch : IModel, ISimulatingModel, ISuggestingModel
{
    private const int MostLists = 16;

    // So many strata of so many lists still fit in a table.
    private const int MostStrata = 32;

    // With fewer than this on three lists or more, a term of three lists fits single individuals and can multiply N by thirty.
    private const int FewOnThreeLists = 20;

    private static readonly ModelOption<string> Criterion = ModelOption.Choice(
        "criterion", "What ranks the models; bic uses the log of the number seen, and chooses fewer interactions.", "aic", "bic");

    private static readonly ModelOption<int> Order = ModelOption.WholeNumber(
        "order", "The most lists in one interaction; never all of them.", MostLists - 1, 1, MostLists);

    private static readonly ModelOption<double> Near = ModelOption.Number(
        "near", "How far behind the best a model may be and still count towards the range of N.", 4, above: 0);

    private static readonly ModelOption<string> Family = ModelOption.Choice(
        "heterogeneity",
        "A form of individual that every model has; any lets the search choose among none, poisson, darroch and gamma.",
        ["none", "any", "poisson", "darroch", "gamma", "chao"]);

    private static readonly ModelOption<bool> WithStrata = ModelOption.Flag(
        "strata", "Whether the groups of --by may interact with the lists; if not, all groups share one model.", true);

    public ModelInfo Info { get; } = new(
        "loglinear-search", "Searches the log-linear models of overlapping lists, and fits the best.", SurveyViews.Histories)
    {
        Citation = "Fienberg, S. E. (1972). The multiple recapture census for closed populations and incomplete 2^k contingency "
            + "tables. Biometrika 59, 591-603. Chan, L., Silverman, B. W. and Vincent, K. (2021). Multiple systems "
            + "estimation for sparse capture data. Journal of the American Statistical Association 116, 1297-1306.",
        Features = ModelFeatures.Groups,
        Options = [Criterion, Order, Near, Family, Heterogeneity.Theta, WithStrata],
        Examples =
        [
            """Fit(Sample("registers"), "loglinear-search")""",
            """Fit(Sample("registers"), "loglinear-search", null, new { heterogeneity = "any" }, by: "sex")""",
        ],
    };

    public FitResult Fit(Survey survey, ModelSpec spec, FitContext context)
    {
        // A replicate of a bootstrap or of a test of fit needs only the winner.
        var isReplicate = context.IsForBootstrap || context.IsForTestOfFit;
        var search = Search(survey, spec);
        var ranking = isReplicate ? search.Contenders(context) : search.Run(context);
        var result = Chosen(search, ranking, spec, context.Cancellation).Result(context with { Progress = null });
        var report = new SearchReport(search, ranking, spec.Get(Near));
        return isReplicate ? report.AddChoiceTo(result) : report.AddTo(result, context);
    }

    public Func<Random, Survey> Simulator(Survey survey, ModelSpec spec, FitResult fit)
    {
        var search = Search(survey, spec);
        return Chosen(search, search.Contenders(new FitContext()), spec, default).Simulator();
    }

    public IEnumerable<Suggestion> Suggest(Survey survey) =>
        survey is { Occasions: >= 3 and <= 6, HasUnsampledOccasions: false, Design: SurveyKind.Lists }
            ?
            [
                new Suggestion(new ModelSpec())
                {
                    Title = "Some lists depend on each other",
                    Recommendation = "Lists often depend on each other, so the data were searched for which of them do.",
                },
            ]
            : [];

    // Groups stay out of the model, so that the headline's total is the same with them as without.
    public IEnumerable<Suggestion> SuggestForHeadline(Survey survey) => Suggest(survey).Select(suggestion =>
    {
        var spec = suggestion.Spec.With(WithStrata.Name, false);
        var isSparse = survey.CaptureFrequencies().Skip(2).Sum() < FewOnThreeLists;
        return suggestion with { Spec = isSparse ? spec.With(Order.Name, 2) : spec };
    });

    private static ModelSearch Search(Survey survey, ModelSpec spec)
    {
        Requests.RequireFewLists(survey, MostLists, "A search needs");
        if (survey.Occasions < 2)
        {
            throw new InputException(
                $"A search needs 2 lists or more, and '{survey.Name}' has 1. Name the lists with --columns.");
        }

        var factor = WantedFactor(survey, spec) is { } wanted && Groups(survey, wanted.Name) <= MostStrata ? wanted : null;
        var table = new ListTable(survey, new Strata(survey, factor is null ? [] : [factor]));
        var space = new ModelSpace(table, spec.Get(Order), Families(spec), spec);
        return new ModelSearch(space, byBic: spec.Get(Criterion) == "bic");
    }

    private static string?[] Families(ModelSpec spec)
    {
        var family = spec.Get(Family);
        Heterogeneity.RequireUseOfTheta(family, spec);
        return family switch
        {
            "none" => [null],
            "any" => [null, "poisson", "darroch", "gamma"],
            _ => [family],
        };
    }

    // The factor that the user wants searched. One group alone makes no strata.
    private static Covariate? WantedFactor(Survey survey, ModelSpec spec) =>
        spec.By is { } by && spec.Get(WithStrata) && Groups(survey, by) > 1 ? survey.Covariate(by).AsFactor() : null;

    private static int Groups(Survey survey, string by) => AnimalClasses.Collapse(survey, by, 1, (_, key) => key[0] = 0).Count;

    private static TableFit Chosen(ModelSearch search, Candidate[] ranking, ModelSpec spec, CancellationToken cancellation)
    {
        var (model, table) = (ranking[0].Model, search.Space.Table);
        var design = search.Space.DesignOf(model.Terms);
        Note[] pooled = table.Strata.Count == 1 && WantedFactor(table.Survey, spec) is { } factor
            ?
            [
                new Note(
                    "strata-not-searched",
                    $"'{factor.Name}' makes too many groups to search their interactions with the lists, so every list is taken "
                    + $"to cover all groups alike. Merge them into {MostStrata} or fewer, or search each alone with --where."),
            ]
            : [];
        return new TableFit(design, model.Family, spec, cancellation)
        {
            Notes = [.. pooled, .. SparseNotes.UnmodelledGaps(design)],
            IsRegular = false,
        };
    }
}
