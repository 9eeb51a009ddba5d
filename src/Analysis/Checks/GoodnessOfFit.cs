using CrWorkbench.Estimation;

namespace CrWorkbench.Host.Analysis;

/// <summary>Sets a fit's discrepancy from its data against the discrepancies of surveys simulated from it.</summary>
internal static class GoodnessOfFit
{
    private const double LeastExpected = 2;

    // Rows at the end of the frequencies that hold nobody and expect fewer than this are left off.
    private const double LeastShown = 0.05;

    // No cell of Pearson's statistic divides by less than this.
    private const double LeastDivisor = 0.1;

    // A model with a smaller discrepancy than this fits exactly, and leaves nothing to test.
    private const double Exact = 1e-6;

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
        return rows[..(rows.FindLastIndex(row => row.Observed > 0 || row.Expected >= LeastShown) + 1)];
    }

    /// <summary>The test. Its first note says how many surveys were simulated, or why none was.</summary>
    public static Table Test(FitResult fit, GuardedModel model, int replicates, bool mayStopEarly, FitContext context)
    {
        if (replicates == 0)
        {
            return Result([], "Not tested: no replicates were asked for.");
        }

        if (!model.Simulates)
        {
            return Result([], $"Not tested: {model.Name} cannot simulate.");
        }

        var statistics = StatisticsOf(fit).Where(statistic => statistic.Of(fit) > Exact).ToList();
        if (statistics.Count == 0)
        {
            return Result([], "Not tested: the model has so many parameters that no data are left to test it with.");
        }

        var rounded = new RoundedCovariates(fit);
        var simulate = model.Simulator(fit with { Survey = rounded.Apply(fit.Survey!) });
        var results = new List<double>?[Replicates.CheckCount(replicates)];
        var (drawn, finished) = (0, 0);
        void Refit(long index, FitContext single)
        {
            var random = new SeededRandom(context.Seed, (int)index);
            var refit = model.TryFit(
                simulate(random), fit.Spec, single with { Seed = random.NextInt64(), IsForTestOfFit = true });
            results[index] = refit is { IsWithheld: false } ? statistics.ConvertAll(statistic => statistic.Of(refit)) : null;
            context.Progress?.Report((double)Interlocked.Increment(ref finished) / replicates);
        }

        List<double> Simulated(int statistic) => [.. results.OfType<List<double>>().Select(values => values[statistic])];
        bool IsSettled() => SequentialTest.IsSettled([.. statistics.Select((statistic, k) => (statistic.Of(fit), Simulated(k)))]);
        while (drawn < replicates && !IsSettled())
        {
            var end = mayStopEarly ? Math.Min(replicates, drawn + SequentialTest.Batch) : replicates;
            Replicates.For(drawn, end, context with { Progress = null }, Refit);
            drawn = end;
        }

        var usable = Simulated(0).Count;
        var failed = usable < drawn ? $" {drawn - usable} of them gave no estimate, and were left out." : "";
        var stopped = drawn < replicates ? $" The test stopped before the limit of {replicates}, as its verdict was clear." : "";
        return Result(
            usable > 0 ? statistics.Select((statistic, k) => Row(statistic, fit, Simulated(k))) : [],
            $"{drawn} surveys were simulated from the fit, with seed {context.Seed}.{failed}{stopped} {rounded.Note}".TrimEnd(),
            "A small p, or a c-hat well above 1, means that the data vary more than the model allows.");
    }

    private static Table Result(IEnumerable<object?[]> rows, params string[] notes) =>
        new("Goodness of fit", ["statistic", "observed", "simulated mean", "p", "c-hat"], rows) { Notes = [.. notes] };

    private static object?[] Row(Statistic statistic, FitResult fit, List<double> simulated)
    {
        var (observed, mean) = (statistic.Of(fit), simulated.Average());
        var asLarge = SequentialTest.AsLarge(observed, simulated);
        return [statistic.Name, observed, mean, (1.0 + asLarge) / (1 + simulated.Count), observed / mean];
    }

    private static IEnumerable<Statistic> StatisticsOf(FitResult fit)
    {
        var isOfHistories = fit.Likelihood is { Basis: LikelihoodBasis.Histories, Variant: null };
        var parts = fit.Survey!.HasSessions ? fit.Survey.Sessions : [fit.Survey];
        var isPlain =
            parts.All(part => part is { HasUnsampledOccasions: false, HasLosses: false } && part.Has(SurveyViews.Histories));
        if (isOfHistories && isPlain && Classes(fit).Count <= MostClasses * parts.Length)
        {
            yield return new("deviance of histories", Deviance);
        }

        // Removals and strata have no frequencies to test, and their models bring a statistic of their own.
        var own = fit.Survey.Design == SurveyKind.Strata ? "deviance" : "chiSquare";
        if (fit.Survey.Design is SurveyKind.Removals or SurveyKind.Strata && fit.Statistics.ContainsKey(own))
        {
            yield return new("the model's own test", refit => refit.Statistics.GetValueOrDefault(own));
        }

        var discrepancies =
            fit.Statistics.Keys.Where(name => name.EndsWith(FitResult.DiscrepancySuffix, StringComparison.Ordinal));
        foreach (var name in discrepancies.Order(StringComparer.Ordinal))
        {
            yield return new($"discrepancy of {name[..^FitResult.DiscrepancySuffix.Length]}", refit => refit.Statistics[name]);
        }

        var cells = Pool(Frequencies(fit));
        if (cells.Count > 1)
        {
            yield return new("chi-square of frequencies", refit => Pearson(refit, cells));
        }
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
            statistic += Math.Pow(observed - expected, 2) / Math.Max(expected, LeastDivisor);
            (observedLeft, expectedLeft) = (observedLeft - observed, expectedLeft - expected);
        }

        return statistic + (Math.Pow(observedLeft - expectedLeft, 2) / Math.Max(expectedLeft, LeastDivisor));
    }

    // Against a model that gives every history its observed share, within each session and class of covariates.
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
            .Columns.Union(survey.HasSessions ? [Survey.SessionColumn] : [])
            .Select(survey.FindCovariate)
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

    private sealed record Statistic(string Name, Func<FitResult, double> Of);
}
