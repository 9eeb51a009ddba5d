namespace CrWorkbench.Host.Analysis;

/// <summary>The checks of one fit. A table is empty when its check does not apply.</summary>
public sealed class FitCheck
{
    private const int MostRefits = 24;

    private readonly bool isOfOpenModel;

    // A quick check, as in a report, stops simulating once its verdict is clear, and rounds covariates in all its refits.
    internal FitCheck(FitResult fit, GuardedModel model, int replicates, FitContext context, bool isQuick = false)
    {
        if (fit.IsWithheld)
        {
            throw new InputException(
                $"{Text.Label(fit)} gave no estimate ({Text.Of(fit.Status)}), so there is nothing to check."
            );
        }

        Fit = fit;
        isOfOpenModel = model.Info.Features.HasFlag(ModelFeatures.OpenPopulation);
        GoodnessOfFit = Analysis.GoodnessOfFit.Test(fit, model, replicates, mayStopEarly: isQuick, context);
        ByOccasions = Accumulate(fit, model, context, isQuick ? new RoundedCovariates(fit) : null);
    }

    /// <summary>The parametric bootstrap test, with a row for each statistic that applies.</summary>
    public Table GoodnessOfFit { get; }

    /// <summary>The overdispersion of the first of those statistics, for <c>Compare</c>; NaN when there is none.</summary>
    public double CHat => GoodnessOfFit.Numbers("c-hat").FirstOrDefault(double.NaN);

    /// <summary>Expected against observed capture frequencies.</summary>
    public Table Frequencies =>
        new(
            "Capture frequencies",
            ["captures", "observed", "expected"],
            Analysis.GoodnessOfFit.Frequencies(Fit).Select((row, j) => new object?[] { j + 1, row.Observed, row.Expected })
        );

    /// <summary>How many animals each one seen stands for, and its share of the estimate, heaviest first.</summary>
    public Table Shares => SharesOf(int.MaxValue);

    /// <summary>The estimate from the first 2, 3, 4 ... occasions.</summary>
    public Table ByOccasions { get; }

    /// <summary>The survey's tests of closure.</summary>
    public Table Closure => ClosureTests.Of(Fit.Survey!, isOfOpenModel ? null : AdviceIfOpen);

    /// <summary>What to say under a failed test of closure.</summary>
    internal Func<string?>? AdviceIfOpen { get; init; }

    internal FitResult Fit { get; }

    /// <summary>Whether any statistic of the test of fit fails.</summary>
    internal bool FitsPoorly => GoodnessOfFit.Numbers("p").Any(p => p < SequentialTest.FailingLevel);

    internal static Table Accumulate(FitResult fit, GuardedModel model, FitContext context, RoundedCovariates? rounded = null)
    {
        var survey = fit.Survey!;
        var steps = survey.Has(SurveyViews.Catches) ? Math.Min(MostRefits, survey.Occasions - 1) : 0;
        var rows = Replicates.Map(steps, context, (step, single) =>
        {
            // The steps run evenly from two occasions to all of them.
            var leftOut = (steps - 1 - step) * (survey.Occasions - 2) / Math.Max(1, steps - 1);
            var count = survey.Occasions - leftOut;
            var part = survey.FirstOccasions(count);
            var brief = single with { Seed = fit.Seed, Detail = FitDetail.Intervals, IsForAbundance = true };
            var refit = leftOut == 0 ? fit : model.TryFit(rounded?.Apply(part) ?? part, fit.Spec, brief);
            return (object?[])
                [
                    count,
                    part.Observed,
                    refit is null ? "refused" : Text.Of(refit.Status),
                    .. TableCells.Of(refit?.Abundance ?? Abundance.Withheld(fit.Spec.Level)),
                ];
        });
        return new Table(
            "The estimate as occasions accumulate",
            ["occasions", "seen", "status", "estimate", "se", "lower", "upper"],
            rows
        )
        {
            ShortTitle = "by occasions",
            Notes = rounded is { Note.Length: > 0 } ? [rounded.Note] : [],
        };
    }

    internal Table SharesOf(int most)
    {
        var survey = Fit.Survey!;
        var weights = Fit.RecordValues.GetValueOrDefault(FitResult.WeightKey, []);
        return new Table(
            most < weights.Length
                ? $"The {most} animals with the largest share of the estimate"
                : "Each animal's share of the estimate",
            ["record", "animals", "captures", "stands for", "share"],
            Enumerable
                .Range(0, weights.Length)
                .OrderByDescending(record => weights[record])
                .Take(most)
                .Select(record =>
                    new object?[]
                    {
                        (survey.HasSessions ? $"{survey.Sessions[survey.SessionOf(record)].Name}: " : "") + survey.Label(record),
                        survey.Frequencies[record],
                        survey.Captures(record),
                        weights[record],
                        weights[record] / Fit.Abundance.Estimate,
                    }
                )
        )
        {
            ShortTitle = "shares",
        };
    }
}
