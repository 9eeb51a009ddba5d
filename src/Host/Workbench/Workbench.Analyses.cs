using CrWorkbench.Host.Storage;

namespace CrWorkbench.Host;

// From fits to an answer. Each analysis is kept in the project.
internal sealed partial class Workbench
{
    public const int DefaultReplicates = 1000;
    public const int DefaultCheckReplicates = 200;

    public Comparison Compare(IEnumerable<FitResult> fits, Criterion criterion, IEnumerable<UnrankedFit>? setAside = null)
    {
        var comparison = new Comparison(fits, criterion, setAside);
        return comparison.Fits.IsEmpty && comparison.Unranked.IsEmpty
            ? throw new InputException("There are no fits to compare.")
            : Keep(
                "comparison",
                $"{Text.Count(comparison.Fits.Length, "fit")} by {criterion.Title}",
                comparison,
                comparison.Fits
            );
    }

    /// <summary>Compares the stored fits of a survey or, when it has none, the fits that the installed models propose.</summary>
    public Comparison Compare(Survey survey, Criterion criterion, bool suggested = false, string? by = null)
    {
        var version = suggested || !Project.Exists ? null : Project.Read(database => new DatasetStore(database).Holding(survey));
        var sameData = (version is null ? [] : OpenFits(new FitFilter(version.Name)))
            .Where(fit => by is null || by.Equals(fit.Result.Spec.By, StringComparison.OrdinalIgnoreCase))
            .ToLookup(fit => fit.Hash == version!.Hash && fit.Result.Survey!.Design == version.Design);
        var others = sameData[false]
            .Select(fit => new UnrankedFit(fit.Result, $"{(fit.IsStale ? "stale: " : "")}it is of version {fit.Version}"));
        if (sameData[true].Any())
        {
            return Compare(sameData[true].Select(fit => fit.Result), criterion, others);
        }

        if (!suggested)
        {
            Terminal.Note(
                $"No fit of these data{(by is null ? "" : $" by {by}")} is stored, so the installed models propose some."
            );
        }

        return Compare(FitSuggested(survey, by, criterion.Level ?? 0.95).Select(p => p.Fit), criterion, others);
    }

    public BootstrapResult Bootstrap(FitResult fit, int replicates, bool parametric, long seed, FitResult? generator = null)
    {
        var result = WithProgress("Bootstrap", seed, context =>
            new Bootstrap(Models.Get, replicates, parametric).Of(fit, generator, context)
        );
        return Keep("bootstrap", result.Title, result, generator is null ? [fit] : [fit, generator]);
    }

    public BootstrapResult Bootstrap(Ranking ranking, int replicates, bool parametric, long seed)
    {
        var result = WithProgress("Bootstrap", seed, context =>
            new Bootstrap(Models.Get, replicates, parametric).Of(ranking, context)
        );
        return Keep("bootstrap", result.Title, result, ranking.Fits.Select(ranked => ranked.Fit));
    }

    /// <summary>The one ranking that some fits make.</summary>
    public Ranking Average(IEnumerable<FitResult> fits, Criterion criterion)
    {
        var comparison = new Comparison(fits, criterion);
        foreach (var (fit, reason) in comparison.Unranked)
        {
            Terminal.Note($"{Text.Label(fit)} has no weight: {reason}.");
        }

        return comparison.Average();
    }

    public FitCheck Check(FitResult fit, int replicates, long seed) => Keep(RunCheck(fit, replicates, seed, isQuick: false));

    /// <summary>A fit's estimate from the first 2, 3, 4 ... occasions.</summary>
    public Table ByOccasions(FitResult fit) =>
        WithProgress("Fitting", fit.Seed, context => FitCheck.Accumulate(fit, Models.Get(fit.Model), context));

    /// <summary>The headline, from any <paramref name="chosen"/> fits or else from new ones, which are stored.</summary>
    public HeadlineResult Headline(Survey survey, string? by, double level, IReadOnlyList<FitResult>? chosen = null)
    {
        var rule = new HeadlineRule(Models.Models)
        {
            Chosen = [.. (chosen ?? []).Select(fit => (Models.Get(fit.Model), fit))],
            Store = fits => Save(fits),
        };
        var headline = WithProgress("Fitting", DefaultSeed, context =>
            rule.Apply(survey, new ModelSpec { By = by, Level = level }, context));
        return Keep("headline", survey.Name, headline, headline.Fits.Select(entry => entry.Fit));
    }

    private FitCheck RunCheck(FitResult fit, int replicates, long seed, bool isQuick) =>
        WithProgress("Checking", seed, context => new FitCheck(fit, Models.Get(fit.Model), replicates, context, isQuick)
        {
            AdviceIfOpen = () => OpenModels.Advice(Models.Models),
        });

    private FitCheck Keep(FitCheck check) => Keep("check", Text.Label(check.Fit), check, [check.Fit]);

    private T Keep<T>(string kind, string title, T result, IEnumerable<FitResult> fits)
        where T : notnull
    {
        if (Project.MayWrite)
        {
            TryToStore(database =>
                new AnalysisStore(database).Add(kind, title, present(result), fits.Select(fit => fit.Id).OfType<long>())
            );
        }

        return result;
    }
}
