using CrWorkbench.Estimation;

namespace CrWorkbench.Host.Analysis;

/// <summary>
/// Rounds the covariates that have many distinct values, for a check. A refit costs as much as it has kinds of animal, and the
/// capture frequencies that it expects hardly depend on the last digits.
/// </summary>
internal sealed class RoundedCovariates
{
    private const int MostExactValues = 500;

    // Values are cut into so many ranges of equal width and so many of equal count, so that no range is wide or crowded.
    private const int Ranges = 24;

    private readonly List<(string Name, double[] Cuts, double[] Means)> columns = [];

    public RoundedCovariates(FitResult fit)
    {
        var formula = Formula.Parse(fit.Spec.Formula);
        var isOfNumbers = fit.Survey is { HasSessions: false }
            && !formula.ToString().Contains("factor(", StringComparison.Ordinal);
        foreach (var covariate in isOfNumbers ? formula.Columns.Select(fit.Survey!.FindCovariate).OfType<Covariate>() : [])
        {
            var values = covariate.Values.Distinct().Order().ToArray();
            if (covariate is { IsFactor: false, Scope: CovariateScope.Individual } && values.Length > MostExactValues)
            {
                var cuts = CutsOf(values);
                var within = values.ToLookup(value => RangeOf(cuts, value));
                var means = cuts.Append(values[^1]).Select((end, k) => within[k].DefaultIfEmpty(end).Average());
                columns.Add((covariate.Name, cuts, [.. means]));
            }
        }
    }

    /// <summary>A sentence for the user; empty when nothing is rounded.</summary>
    public string Note => columns.Count == 0
        ? ""
        : $"The refits round {Spelling.List(columns.Select(column => column.Name))} to at most {(2 * Ranges) - 1} values.";

    /// <summary>The survey with each value replaced by the mean of the fitted survey's values in its range.</summary>
    public Survey Apply(Survey exact) => columns.Aggregate(exact, (survey, column) => survey.WithCovariate(
        Covariate.Numeric(column.Name, survey.Covariate(column.Name).Values.Select(x => column.Means[RangeOf(column.Cuts, x)]))));

    private static double[] CutsOf(double[] sorted) =>
    [
        .. Enumerable.Range(1, Ranges - 1)
            .SelectMany(k => new[] { double.Lerp(sorted[0], sorted[^1], (double)k / Ranges), sorted[k * sorted.Length / Ranges] })
            .Distinct()
            .Order(),
    ];

    private static int RangeOf(double[] cuts, double value)
    {
        var at = Array.BinarySearch(cuts, value);
        return at >= 0 ? at : ~at;
    }
}
