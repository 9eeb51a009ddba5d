namespace CrWorkbench.LogLinear;

/// <summary>
/// Adds to the chosen fit what the rest of a search says: the ranking, and the range of N among the models near the best.
/// </summary>
internal sealed class SearchReport(ModelSearch search, Candidate[] ranking, double near)
{
    // Beyond these, the deviance of a saturated model and the gap between tied models are rounding error.
    private const int Decimals = 9;

    private readonly ModelSpace space = search.Space;
    private readonly ListTable table = search.Space.Table;

    private Candidate Best => ranking[0];

    /// <summary>Adds only what needs no more of the ranking than its head.</summary>
    public FitResult AddChoiceTo(FitResult result) => result.IsWithheld || !Best.HasEstimate
        ? result
        : result.With(Ties()).WithNote("selected", $"{search.CriterionName} chose {Describe(Best)}.");

    public FitResult AddTo(FitResult result, FitContext context)
    {
        var failed = ranking.Count(candidate => !candidate.HasEstimate);
        result = result.WithStatistic("models", ranking.Length).WithStatistic("modelsWithoutEstimate", failed) with
        {
            Tables = context.Detail == FitDetail.Full ? [Ranking(), .. result.Tables] : [],
        };
        if (result.IsWithheld || !Best.HasEstimate)
        {
            return result.WithNote("no-model",
                $"The search tried {ranking.Length} models and found no estimate. The fit shown is {Describe(Best)}.");
        }

        var close = ranking.Where(candidate => candidate.Criterion - Best.Criterion <= near)
            .ToLookup(candidate => candidate.HasEstimate);
        var (lowest, highest) =
            (close[true].Min(candidate => candidate.Estimate), close[true].Max(candidate => candidate.Estimate));
        var range = close[true].Count() == 1
            ? Invariant($"No other model with an estimate is within {near} of the best {search.CriterionName}.")
            : Invariant($"The {close[true].Count()} models within {near} of the best {search.CriterionName} put N between ")
                + Invariant($"{lowest:F0} and {highest:F0}.");
        result = result.With(Ties())
            .WithStatistic("nearBestModels", close[true].Count()).WithStatistic("nearBestLowest", lowest)
            .WithStatistic("nearBestHighest", highest)
            .WithNote("selected", $"{search.CriterionName} chose {Describe(Best)} from " + (space.IsSmall
                ? $"all {ranking.Length} hierarchical models."
                : $"the {ranking.Length} models that a stepwise search met, which may have missed a better one."))
            .WithNote(
                "selection-ignored",
                $"The interval treats the chosen model as certain, and so is too narrow. {range} A bootstrap repeats "
                + "the search, and allows for it.");
        return failed == 0 ? result : result.WithNote(
            "models-without-estimate",
            $"Missing overlaps, or more terms than the data can support, leave {failed} of the models without an estimate; "
            + "they come last in the ranking."
            + (close[false].FirstOrDefault() is { } rival
                ? $" Of those, {close[false].Count()} fit about as well as the chosen one or better, such as "
                    + $"{Describe(rival)}, so the data may say less about N than this fit suggests. Fit that formula with "
                    + "loglinear for the reason."
                : ""));
    }

    private static string Invariant(FormattableString text) => FormattableString.Invariant(text);

    private static string Word(FitStatus status) => status switch
    {
        FitStatus.Ok => "ok",
        FitStatus.Boundary => "boundary",
        FitStatus.Unstable => "unstable",
        FitStatus.NotIdentified => "not-identified",
        FitStatus.NoEstimate => "no-estimate",
        _ => "not-converged",
    };

    // The data cannot choose between models that fit equally well. That matters when they differ by over half a standard error.
    private Trouble? Ties()
    {
        var rival = ranking.TakeWhile(Best.IsTiedWith).MaxBy(candidate => Math.Abs(candidate.Estimate - Best.Estimate))!;
        return Math.Abs(rival.Estimate - Best.Estimate) <= Math.Max(1, Best.Se / 2) ? null : new Trouble(
            FitStatus.Unstable,
            "tied-models",
            Invariant($"The model {Describe(rival)} fits exactly as well as the chosen one, and puts N at {rival.Estimate:F0}. ")
            + "These data cannot choose between them, so report both, or choose on other grounds.");
    }

    // The family comes last, so that the other columns keep their places.
    private Table Ranking()
    {
        string[] columns = ["formula", "status", "estimate", "se", "deviance", "df", "aic", "bic", "delta", "heterogeneity"];
        var shown = space.HasFamilies ? columns.Length : columns.Length - 1;
        var rows = ranking.Select(candidate => new object?[]
        {
            space.FormulaOf(candidate.Model),
            Word(candidate.Status),
            candidate.Estimate,
            candidate.Se,
            Math.Round(table.Deviance(candidate.LogLik), Decimals),
            (long)table.DegreesOfFreedom(candidate.Parameters),
            table.PoissonAic(candidate.LogLik, candidate.Parameters),
            table.PoissonBic(candidate.LogLik, candidate.Parameters),
            candidate.IsTiedWith(Best) ? 0 : Math.Round(candidate.Criterion - Best.Criterion, Decimals),
            candidate.Model.Family,
        }.Take(shown));
        return new Table($"Models by {search.CriterionName}", columns[..shown], rows);
    }

    private string Describe(Candidate candidate) =>
        space.FormulaOf(candidate.Model) + (candidate.Model.Family is { } family ? $" (heterogeneity={family})" : "");
}
