using CrWorkbench.Host.Analysis;
using CrWorkbench.Host.Output;
using CrWorkbench.Host.Projects;
using CrWorkbench.Host.Reports;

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
            .ToLookup(fit => fit.Hash == version!.Hash);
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
            new Bootstrap(Models, replicates, parametric).Of(fit, generator, context)
        );
        return Keep("bootstrap", result.Title, result, generator is null ? [fit] : [fit, generator]);
    }

    public BootstrapResult Bootstrap(Ranking ranking, int replicates, bool parametric, long seed)
    {
        var result = WithProgress("Bootstrap", seed, context =>
            new Bootstrap(Models, replicates, parametric).Of(ranking, context)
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

        return comparison.Rankings is [var only]
            ? only
            : throw new InputException(
                comparison.Rankings.IsEmpty
                    ? "None of these fits has both a likelihood and an estimate, so they cannot be averaged."
                    : "These fits cannot be averaged, because they differ in likelihood basis or in data. Compare them to see "
                        + "which belong together."
            );
    }

    public FitCheck Check(FitResult fit, int replicates, long seed) =>
        Keep(
            "check",
            Text.Label(fit),
            WithProgress("Checking", seed, context => new FitCheck(fit, Models.Get(fit.Model), replicates, context)),
            [fit]
        );

    /// <summary>A figure of a value; <paramref name="kind"/> chooses among those that it has.</summary>
    public Figure Plot(object value, string? kind)
    {
        var figures = Figures.Of(value);
        if (value is FitResult { IsWithheld: false, Survey: { Occasions: > 2 } survey } fit && survey.Has(SurveyViews.Catches))
        {
            figures["occasions"] = () =>
                Figures.Of(
                    WithProgress("Fitting", fit.Seed, context => FitCheck.Accumulate(fit, Models.Get(fit.Model), context))
                );
        }

        return figures.Count == 0 ? throw new InputException("There is nothing to plot in this.")
            : kind is null ? figures.GetAt(0).Value()
            : figures.TryGetValue(kind, out var draw) ? draw()
            : throw new InputException(
                $"There is no plot '{kind}' of this. The choices are: {string.Join(", ", figures.Keys)}."
                    + (kind == Curve.Profile ? " Only a fit with a profile interval has that plot; see the model's options." : "")
            );
    }

    /// <summary>Fits what the installed models propose, and writes the page for a manager or a reviewer.</summary>
    public Findings Report(Survey survey, string path, string? by, double level, int replicates, long seed)
    {
        if (Path.GetExtension(path).ToLowerInvariant() is not (".html" or ".htm"))
        {
            throw new InputException($"A report is a web page, so end the name '{path}' in .html.");
        }

        OutputFile.CheckFolder(path);
        var proposals = FitSuggested(survey, by, level);
        var findings = new Findings(proposals, Compare(proposals.Select(proposal => proposal.Fit), new Criterion()));
        var check = findings.Principal is { } principal ? Attempt("the checks", () => Check(principal, replicates, seed)) : null;
        OutputFile.Write(path, writer => writer.Write(new ReportPage(findings, check, Models).Html()));
        return findings;
    }

    private T Keep<T>(string kind, string title, T result, IEnumerable<FitResult> fits)
        where T : IPrintable
    {
        if (Project.MayWrite)
        {
            Project.Write(database =>
                new AnalysisStore(database).Add(kind, title, result, fits.Select(fit => fit.Id).OfType<long>())
            );
        }

        return result;
    }
}
