using System.Text;

namespace CrWorkbench.LogLinear;

/// <summary>
/// Adds to the chosen fit what the rest of a search says: the ranking, and the range of N among the models near the best.
/// </summary>
internal sealed class SearchReport(ModelSearch search, Candidate[] ranking, double near)
{
    private readonly ListTable table = search.Table;
    private readonly string[] names = [.. search.Table.Survey.OccasionNames.Select(name => new ColumnName(name).Text)];

    private Candidate Best => ranking[0];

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
                $"The search tried {ranking.Length} models and found no estimate. The fit shown is {FormulaOf(Best)}.");
        }

        var close = ranking.Where(candidate => candidate.Criterion - Best.Criterion <= near)
            .ToLookup(candidate => candidate.HasEstimate);
        var (lowest, highest) =
            (close[true].Min(candidate => candidate.Estimate), close[true].Max(candidate => candidate.Estimate));
        var range = close[true].Count() == 1
            ? Invariant($"No other model with an estimate is within {near} of the best {search.CriterionName}.")
            : Invariant($"The {close[true].Count()} models within {near} of the best {search.CriterionName} put N between ")
                + Invariant($"{lowest:F0} and {highest:F0}.");
        result = result
            .WithStatistic("nearBestModels", close[true].Count()).WithStatistic("nearBestLowest", lowest)
            .WithStatistic("nearBestHighest", highest)
            .WithNote("selected", $"{search.CriterionName} chose {FormulaOf(Best)} from " + (search.IsExhaustive
                ? $"all {ranking.Length} hierarchical models."
                : $"the {ranking.Length} models that a stepwise search met, which may have missed a better one."))
            .WithNote(
                "selection-ignored",
                $"The interval ignores the selection, and so is too narrow. {range} A bootstrap repeats the search, and "
                + "allows for it.");
        return failed == 0 ? result : result.WithNote(
            "models-without-estimate",
            $"Empty cells leave {failed} of the models without an estimate; they are at the foot of the ranking."
            + (close[false].FirstOrDefault() is { } rival
                ? $" Of those, {close[false].Count()} fit about as well as the chosen one or better, such as "
                    + $"{FormulaOf(rival)}, so the data may say less about N than this fit suggests. Fit that formula with "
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

    private Table Ranking() => new(
        $"Models by {search.CriterionName}",
        ["formula", "status", "estimate", "se", "deviance", "df", "aic", "bic", "delta"],
        ranking.Select(candidate => new object?[]
        {
            FormulaOf(candidate),
            Word(candidate.Status),
            candidate.Estimate,
            candidate.Se,
            table.Deviance(candidate.LogLik),
            (long)table.DegreesOfFreedom(table.Lists + candidate.Terms.Length),
            table.PoissonAic(candidate.LogLik, table.Lists + candidate.Terms.Length),
            table.PoissonBic(candidate.LogLik, table.Lists + candidate.Terms.Length),
            candidate.Criterion - Best.Criterion,
        }));

    private string FormulaOf(Candidate candidate)
    {
        var text = new StringBuilder("~ time", 80);
        foreach (var term in Hierarchies.Generators(candidate.Terms))
        {
            for (var rest = term; rest != 0; rest &= rest - 1)
            {
                text.Append(rest == term ? " + " : "*").Append(names[int.TrailingZeroCount(rest)]);
            }
        }

        return text.ToString();
    }
}
