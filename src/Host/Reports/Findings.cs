using CrWorkbench.Host.Analysis;
using CrWorkbench.Host.Output;

namespace CrWorkbench.Host.Reports;

/// <summary>What a report concludes: the estimate to lead with, why, and what its reader must be warned of.</summary>
internal sealed class Findings : IPrintable
{
    private const double Unusual = 0.05;

    public Findings(IReadOnlyList<(FitResult Fit, Suggestion Suggestion)> proposals, Comparison comparison)
    {
        Comparison = comparison;
        Survey = proposals[0].Fit.Survey!;
        Ranking = comparison.Rankings.FirstOrDefault();

        // Where a model recommends several fits, the data choose among them.
        var recommended = proposals
            .Where(p => p.Suggestion.Recommendation is not null && !p.Fit.IsWithheld)
            .OrderBy(p => p.Fit.Likelihood?.Aicc ?? double.MaxValue)
            .ToList();
        if (recommended is [var (fit, suggestion), ..])
        {
            (Principal, Abundance, Groups, Source) = (
                fit,
                fit.Abundance,
                fit.Groups,
                $"It comes from {Text.Label(fit)}. {suggestion.Recommendation}"
            );
        }
        else if (Ranking is { Fits.Length: > 1 })
        {
            (Principal, Abundance, Groups) = (Ranking.Best, Ranking.Abundance, Ranking.Groups);
            Source =
                $"It is the average of {Ranking.Fits.Length} models, each weighted by how well the data support it (AICc), and "
                + "its interval "
                + $"allows for not knowing which is right. The best supported is {Text.Label(Ranking.Best)}.";
        }
        else
        {
            Principal = Ranking?.Best ?? comparison.Fits.FirstOrDefault(candidate => !candidate.IsWithheld);
            Abundance = Principal?.Abundance ?? Abundance.Withheld(proposals[0].Fit.Abundance.Level);
            Groups = Principal?.Groups ?? [];
            Source = Principal is null
                ? "None of the models could estimate the population from these data."
                : $"It comes from {Text.Label(Principal)}.";
        }
    }

    public Survey Survey { get; }

    public Comparison Comparison { get; }

    public Ranking? Ranking { get; }

    /// <summary>The fit that is checked and drawn; null when no model gave an estimate.</summary>
    public FitResult? Principal { get; }

    public Abundance Abundance { get; }

    public ImmutableArray<GroupAbundance> Groups { get; }

    public string Source { get; }

    public string Headline =>
        Principal is null
            ? $"No estimate. {Whole(Survey.Observed)} were seen, so there are at least that many."
            : $"About {Whole(Abundance.Estimate)}, with a {Text.Percent(Abundance.Level)} interval "
                + (
                    double.IsFinite(Abundance.Upper)
                        ? $"of {Whole(Math.Floor(Abundance.Lower + 1e-6))} to {Whole(Math.Ceiling(Abundance.Upper))}."
                        : $"from {Whole(Math.Floor(Abundance.Lower))} upwards: the data set no upper limit."
                );

    public string Disagreement
    {
        get
        {
            var defensible = Ranking is { Fits.Length: > 1 } ? Ranking.Defensible.ToList() : [];
            var all = Comparison.Fits.Where(fit => !fit.IsWithheld).ToList();
            static string Range(List<FitResult> fits) =>
                $"from {Whole(fits.Min(fit => fit.Abundance.Estimate))} to {Whole(fits.Max(fit => fit.Abundance.Estimate))}";
            return (
                    defensible.Count > 1
                        ? $"The {defensible.Count} models that fit about equally well (within {Ranking.DefensibleDelta} AICc "
                            + $"units of the best) give estimates {Range(defensible)}. "
                    : defensible.Count == 1
                        ? $"One model, {Text.Label(defensible[0])}, fits clearly better than the others that can be ranked "
                            + "with it. "
                    : ""
                )
                + (
                    all.Count > 1
                        ? $"All {all.Count} models that gave an estimate range {Range(all)}."
                        : "There is no second estimate to set against this one."
                );
        }
    }

    public IEnumerable<string> Warnings(FitCheck? check)
    {
        IEnumerable<FitResult> noted = Principal is null ? Comparison.Fits : [Principal];
        var defensible = Ranking?.Defensible.Select(fit => fit.Abundance.Estimate).ToList() ?? [];
        var closure = ClosureTests.Of(Survey);
        return noted
            .SelectMany(fit => fit.Notes)
            .Select(note => note.Message)
            .Distinct()
            .Concat(
                new[]
                {
                    defensible.Count > 1 && defensible.Max() > 1.25 * defensible.Min()
                        ? "Models that fit about equally well disagree by more than a quarter, and these data cannot say which "
                            + "is right. Where overestimating does harm, plan with the lower end of the interval."
                        : null,
                    Abundance.Estimate > 2 * Survey.Observed
                        ? "Fewer than half of the estimated population were seen, so the estimate leans heavily on the "
                            + "assumption that the unseen resemble the seen."
                        : null,
                    closure
                        .Numbers("p")
                        .Where((_, row) => closure[row, "test"] is string name && name[0] != ' ')
                        .Any(p => p < Unusual)
                        ? "A test suggests that individuals arrived or left during the survey, although unequal or changing "
                            + "catchability can also set it off. If they did, the estimate is likely to exceed the number "
                            + "present at any one time."
                        : null,
                    check?.GoodnessOfFit.Numbers("p").Any(p => p < Unusual) == true
                        ? "The model does not describe the data well (see Checks), so the true uncertainty is probably larger "
                            + "than the interval shows."
                        : null,
                }.OfType<string>()
            );
    }

    public IEnumerable<Table> Tables() => [FitTables.Sentences($"{Survey.Name}: {Headline}", Source, Disagreement)];

    public object ToJson() =>
        new
        {
            dataset = Survey.Name,
            observed = Survey.Observed,
            abundance = FitJson.Of(Abundance),
            groups = Groups.Select(FitJson.Of),
            source = Source,
            principal = Principal?.Id,
            comparison = ((IPrintable)Comparison).ToJson(),
        };

    private static string Whole(double value) => FormattableString.Invariant($"{value:N0}");
}
