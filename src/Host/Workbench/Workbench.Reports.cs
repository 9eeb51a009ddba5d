namespace CrWorkbench.Host;

/// <summary>What a report is asked for. The replicates and the seed are those of its checks.</summary>
internal sealed record ReportRequest(string? By, double Level, int Replicates, long Seed)
{
    public TrendOptions Trend { get; init; } = new();

    public string? Title { get; init; }

    /// <summary>What to call those who are counted, in the plural.</summary>
    public string? Noun { get; init; }

    /// <summary>The fits to report; empty for those that the models propose.</summary>
    public IReadOnlyList<FitResult> Fits { get; init; } = [];

    /// <summary>The command or call that makes this report again.</summary>
    public string Command { get; init; } = "";
}

// What a report says.
internal sealed partial class Workbench
{
    /// <summary>The headline, the checks of its heaviest fit, and the other fits that the models propose.</summary>
    public Findings Conclude(Survey survey, ReportRequest request)
    {
        var chosen = ChosenFits(survey, request, request.By);
        var headline = Headline(survey, request.By, request.Level, chosen);
        var known = headline.Fits.Select(entry => entry.Fit).ToList();
        var check = PendingCheck(headline.Principal, request);

        // Neither the check nor the other fits keep every core busy, so where all may be used, they run side by side.
        var ahead = check is not null && Options.Threads >= Math.Max(2, Environment.ProcessorCount)
            ? Task.Factory.StartNew(() => check.Value, TaskCreationOptions.LongRunning)
            : Task.CompletedTask;
        try
        {
            var others = chosen.Count > 0
                ? known
                : FitSuggested(survey, request.By, request.Level, known).Select(offer => offer.Fit);
            return new Findings(headline, Compare(others, new Criterion()), KeepForReport(check));
        }
        finally
        {
            Task.WaitAny(ahead);
        }
    }

    /// <summary>Each session's headline, and the trend through fits of all the sessions.</summary>
    public ProgrammeFindings ConcludeProgramme(Survey survey, ReportRequest request)
    {
        var chosen = ChosenFits(survey, request, by: null);
        var source = chosen.Count > 0 ? TrendSource.Best(chosen) : TrendSourceOf(survey, request.Level, store: true);

        // A fit without a total has no weight in a headline, although the sessions that it does estimate can make a trend.
        var headline = Headline(survey, request.By, request.Level, chosen.FindAll(fit => !fit.IsWithheld));
        var check = KeepForReport(PendingCheck(source.Principal, request));
        var findings = new Findings(headline, new Comparison(source.Fits), check);
        return ProgrammeFindings.Of(findings, source, request.Trend.Area, request.Trend.Time) with { By = request.By };
    }

    private Lazy<FitCheck>? PendingCheck(FitResult? fit, ReportRequest request) => fit is { IsWithheld: false }
        ? new(() => RunCheck(fit, request.Replicates, request.Seed, isQuick: true))
        : null;

    private FitCheck? KeepForReport(Lazy<FitCheck>? check) =>
        check is null ? null : Attempt("the checks", () => Keep(check.Value));

    // Each model once, fitted again where the report asks for another level or other groups.
    private List<FitResult> ChosenFits(Survey survey, ReportRequest request, string? by)
    {
        FitResult AsAsked(FitResult fit)
        {
            if (fit.Survey?.Fingerprint != survey.Fingerprint || fit.Survey.Design != survey.Design)
            {
                throw new InputException(
                    $"The fit {Text.Label(fit)}{(fit.Id is { } id ? $" (number {id})" : "")} is not of these data, or is of an "
                        + $"older version of them. Fit it to '{survey.Name}' first, or leave it out.");
            }

            var groups = Models.Get(fit.Model).Info.Features.HasFlag(ModelFeatures.Groups) ? by : null;
            return fit.Spec.Level == request.Level && string.Equals(fit.Spec.By, groups, StringComparison.OrdinalIgnoreCase)
                ? fit
                : Fit(survey, fit.Model, AtLevel(fit, request.Level) with { By = groups });
        }

        return [.. request.Fits.Select(AsAsked).DistinctBy(Text.Label)];
    }
}
