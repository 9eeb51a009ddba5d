using CrWorkbench.Estimation;
using CrWorkbench.Host.Plugins;

namespace CrWorkbench.Host.Analysis;

/// <summary>Sets a fit's discrepancy from its data against the discrepancies of surveys simulated from it.</summary>
internal static class GoodnessOfFit
{
    private const double LeastExpected = 2;

    // With more classes of covariates than this, nearly every animal is its own cell and the deviance measures nothing.
    private const int MostClasses = 8;

    /// <summary>Observed and expected numbers of animals for 1, 2, 3 ... captures; empty when the fit expects none.</summary>
    public static List<(long Observed, double Expected)> Frequencies(FitResult fit)
    {
        if (fit.ExpectedFrequencies.IsEmpty || fit.Survey?.Has(SurveyViews.Counts) != true)
        {
            return [];
        }

        var observed = fit.ObservedFrequencies.IsEmpty ? fit.Survey.CaptureFrequencies() : fit.ObservedFrequencies;
        var rows = Enumerable
            .Range(0, Math.Max(observed.Length, fit.ExpectedFrequencies.Length))
            .Select(j => (Observed: observed.ElementAtOrDefault(j), Expected: fit.ExpectedFrequencies.ElementAtOrDefault(j)))
            .ToList();
        return rows[..(rows.FindLastIndex(row => row.Observed > 0 || row.Expected >= 0.05) + 1)];
    }

    public static Table Test(FitResult fit, InstalledModel model, int replicates, FitContext context)
    {
        var cells = Pool(Frequencies(fit));
        List<(string Name, Func<FitResult, double> Of)> statistics = [];
        if (
            fit.Likelihood is { Basis: LikelihoodBasis.Histories, Variant: null }
            && fit.Survey is { HasUnsampledOccasions: false, HasLosses: false } survey
            && survey.Has(SurveyViews.Histories)
            && Classes(fit).Count <= MostClasses
            && Deviance(fit) > 1e-6
        )
        {
            statistics.Add(("deviance of histories", Deviance));
        }

        if (cells.Count > 1 && Pearson(fit, cells) > 1e-6)
        {
            statistics.Add(("chi-square of frequencies", refit => Pearson(refit, cells)));
        }

        string[] columns = ["statistic", "observed", "simulated mean", "p", "c-hat"];
        if (statistics.Count == 0 || !model.Simulates || replicates == 0)
        {
            var cause =
                replicates == 0 ? "no replicates were asked for"
                : model.Simulates ? "the model leaves nothing over to test it with"
                : $"{model.Name} cannot simulate";
            return new Table("Goodness of fit", columns, []) { Notes = [$"Not tested: {cause}."] };
        }

        var simulate = model.Simulator(fit);
        var simulated = Replicates
            .Map(Bootstrap.CheckCount(replicates), context, (index, single) =>
            {
                var random = new SeededRandom(context.Seed, index);
                var refit = Bootstrap.Refit(model, simulate(random), fit.Spec, single with { Seed = random.NextInt64() });
                return refit is { IsWithheld: false } ? statistics.ConvertAll(statistic => statistic.Of(refit)) : null;
            })
            .OfType<List<double>>()
            .ToList();
        return new Table(
            "Goodness of fit",
            columns,
            statistics
                .Where(_ => simulated.Count > 0)
                .Select(
                    (statistic, k) =>
                    {
                        var (observed, mean) = (statistic.Of(fit), simulated.Average(values => values[k]));
                        return new object?[]
                        {
                            statistic.Name,
                            observed,
                            mean,
                            (1.0 + simulated.Count(values => values[k] >= observed - 1e-9)) / (1 + simulated.Count),
                            observed / mean,
                        };
                    }
                )
        )
        {
            Notes =
            [
                $"From {simulated.Count} surveys simulated from the fit, with seed {context.Seed}; "
                    + $"{replicates - simulated.Count} more gave no estimate. "
                    + "A small p, or a c-hat well above 1, means that the data vary more than the model allows.",
            ],
        };
    }

    // Where each cell starts, so that each expects enough animals; the last takes the whole tail.
    private static List<int> Pool(List<(long Observed, double Expected)> rows)
    {
        var (starts, filled, left) = (new List<int> { 0 }, 0.0, rows.Sum(row => row.Expected));
        for (var j = 0; j < rows.Count; j++)
        {
            (filled, left) = (filled + rows[j].Expected, left - rows[j].Expected);
            if (filled >= LeastExpected && left >= LeastExpected)
            {
                starts.Add(j + 1);
                filled = 0;
            }
        }

        return starts;
    }

    private static double Pearson(FitResult fit, List<int> starts)
    {
        var rows = Frequencies(fit);
        var (statistic, observedLeft, expectedLeft) = (0.0, (double)fit.Observed, (double)fit.Observed);
        foreach (var (start, end) in starts.Zip(starts.Skip(1)))
        {
            var cell = rows.Take(start..end).ToList();
            var (observed, expected) = (cell.Sum(row => row.Observed), cell.Sum(row => row.Expected));
            statistic += Math.Pow(observed - expected, 2) / Math.Max(expected, 0.1);
            (observedLeft, expectedLeft) = (observedLeft - observed, expectedLeft - expected);
        }

        return statistic + (Math.Pow(observedLeft - expectedLeft, 2) / Math.Max(expectedLeft, 0.1));
    }

    // Against a model that gives every history its observed share, within each class of covariates.
    private static double Deviance(FitResult fit)
    {
        var (survey, classes) = (fit.Survey!, Classes(fit));
        var saturated = Enumerable
            .Range(0, survey.Records)
            .AggregateBy(
                record => (Class: classes.ClassOf(record), survey.HistoryText(record)),
                0.0,
                (sum, record) => sum + survey.Frequencies[record]
            )
            .Sum(cell => cell.Value * Math.Log(cell.Value / classes.Frequencies[cell.Key.Class]));
        return 2 * (saturated - fit.Likelihood!.LogLik);
    }

    private static AnimalClasses Classes(FitResult fit)
    {
        var survey = fit.Survey!;
        var used = Formula
            .Parse(fit.Spec.Formula)
            .Columns.Select(survey.FindCovariate)
            .OfType<Covariate>()
            .Where(c => c.Scope != CovariateScope.Occasion)
            .ToList();
        return AnimalClasses.Collapse(survey, null, used.Count, (record, key) =>
        {
            for (var k = 0; k < key.Length; k++)
            {
                key[k] = used[k].Scope == CovariateScope.Individual ? used[k].Values[record] : record;
            }
        });
    }
}
