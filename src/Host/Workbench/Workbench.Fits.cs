using System.Globalization;
using CrWorkbench.Estimation;
using CrWorkbench.Host.Plugins;
using CrWorkbench.Host.Storage;

namespace CrWorkbench.Host;

// Fitting, and keeping fits.
internal sealed partial class Workbench
{
    public const long DefaultSeed = 1;

    /// <summary>Fits a model afresh and, unless told otherwise, stores the fit with its data.</summary>
    public FitResult Fit(Survey survey, string model, ModelSpec spec, bool save = true)
    {
        var request = Request(survey, model, spec);
        var fit = WithProgress($"Fitting {request.Model.Name}", request.Seed, context =>
            request.Model.Fit(survey, request.Spec, context)
        );
        return Save([fit], save)[0];
    }

    /// <summary>Fits a set of models in parallel and stores them. One that cannot be fitted stops the call.</summary>
    public IReadOnlyList<FitResult> FitAll(Survey survey, IEnumerable<(string Model, ModelSpec Spec)> models)
    {
        var requests = models.Select(model => Request(survey, model.Model, model.Spec)).ToList();
        return Save(
            WithProgress("Fitting", DefaultSeed, context =>
                Replicates.Map(requests.Count, context, (index, single) =>
                    requests[index].Model.Fit(survey, requests[index].Spec, single with { Seed = requests[index].Seed })
                )
            )
        );
    }

    /// <summary>
    /// Fits and stores what the installed models propose for a survey. One that fails is reported, and the rest go on.
    /// A <paramref name="known"/> fit stands for a proposal of the same model, even one that asks for another kind of interval.
    /// </summary>
    public IReadOnlyList<(FitResult Fit, Suggestion Suggestion)> FitSuggested(
        Survey survey,
        string? by = null,
        double level = 0.95,
        IReadOnlyList<FitResult>? known = null
    )
    {
        known ??= [];
        var proposals = Models
            .Models.SelectMany(model =>
                (Attempt(model.Name, () => model.Suggest(survey)) ?? []).Select(suggestion => new Proposal(model, suggestion))
            )
            .Where(proposal => by is null || proposal.Model.Info.Features.HasFlag(ModelFeatures.Groups))
            .ToList();
        by = by is null ? null : survey.Covariate(by).Name;
        var names = proposals.ConvertAll(proposal => proposal.Model.Name);
        var fits = WithProgress("Fitting", DefaultSeed, context => Replicates.MapModels(names, context, (index, single) =>
            {
                var (model, spec) = (proposals[index].Model, proposals[index].Suggestion.Spec with { By = by, Level = level });
                var plain = spec with { Options = spec.Options.Remove(ConditionalFit.IntervalOption.Name) };
                return known.FirstOrDefault(fit => model.HasMade(fit, plain))
                    ?? Attempt(Text.Label(model.Name, spec), () => model.Fit(survey, spec, single));
            }));

        // Two plugins can propose one model, which must not get twice the weight.
        var fitted = Enumerable
            .Range(0, fits.Length)
            .Where(index =>
                fits[index] is { } fit
                && (
                    proposals[index].Suggestion.Recommendation is not null
                    || !fits[..index].OfType<FitResult>().Any(earlier => Ranking.AreEquivalent(earlier, fit))
                )
            )
            .ToList();
        var fresh = fitted.FindAll(index => !known.Contains(fits[index]));
        var saved = Save(fresh.Select(index => fits[index]!));
        for (var k = 0; k < fresh.Count; k++)
        {
            fits[fresh[k]] = saved[k];
        }

        return fitted.Count > 0
            ? [.. fitted.Select(index => (fits[index]!, proposals[index].Suggestion))]
            : throw new InputException(
                $"No installed model proposes a fit for '{survey.Name}'. Choose one with --model; 'crw models' lists them."
            );
    }

    public StoredFit OpenFit(long id) => Project.Read(database => new FitStore(database).Get(id));

    public IReadOnlyList<StoredFit> OpenFits(FitFilter filter) =>
        Project.Read(database =>
        {
            var store = new FitStore(database);
            return store.Ids(filter).Select(store.Get).ToList();
        });

    /// <summary>Stores fits with any new data in one transaction, which gives them their ids.</summary>
    private List<FitResult> Save(IEnumerable<FitResult> fresh, bool store = true)
    {
        var fits = fresh.ToList();
        if (!store || !Project.MayWrite || fits.Count == 0)
        {
            return fits;
        }

        // What the user is told must wait until the transaction has succeeded.
        List<Action> remarks = [];
        var saved = TryToStore(database =>
        {
            var versions = fits.Select(fit => fit.Survey!)
                .Distinct()
                .ToDictionary(survey => survey, survey => VersionFor(survey, new DatasetStore(database), remarks));
            return fits.ConvertAll(fit =>
            {
                var (survey, version) = (fit.Survey!, versions[fit.Survey!]);
                var model = Models.Get(fit.Model);
                return fit with
                {
                    Id = new FitStore(database).Add(fit, model.Plugin, model.Version, version),
                    Survey = version.Name == survey.Name ? survey : survey.WithName(version.Name),
                };
            });
        });
        if (saved is null)
        {
            return fits;
        }

        remarks.ForEach(remark => remark());
        return saved;
    }

    private T? Attempt<T>(string what, Func<T> work)
        where T : class
    {
        try
        {
            return work();
        }
        catch (Exception error) when (error is InputException or PluginException)
        {
            Terminal.Note($"Left out {what}: {error.Message}");
            return null;
        }
    }

    // Takes the seed, which every model has, out of the options, and names the models that could do what this one cannot.
    private (InstalledModel Model, ModelSpec Spec, long Seed) Request(Survey survey, string name, ModelSpec spec)
    {
        if (survey is null)
        {
            throw new InputException("The survey is null. Import one, or take a Sample.");
        }

        var model = Models.Get(name);
        var misplaced = spec.Options.Keys.Where(key => key is "by" or "level").Except(model.Info.Options.Select(o => o.Name));
        if (misplaced.FirstOrDefault() is { } own)
        {
            throw new InputException(
                $"'{own}' is not among a model's options. Write --{own}, or in a script Fit(..., {own}: ...)."
            );
        }

        var asked = Formula.Parse(spec.Formula);
        var formula = spec.Formula is null ? Formula.Parse(model.Info.DefaultFormula) : asked;
        if (Admission.Obstacle(model.Info, survey, formula, spec.By) is { } obstacle)
        {
            var able = Models.Models.Where(other => Admission.Obstacle(other.Info, survey, asked, spec.By) is null).ToList();
            throw new InputException(
                able.Count == 0 ? obstacle : $"{obstacle} Models that can: {string.Join(", ", able.Select(other => other.Name))}."
            );
        }

        var seed = DefaultSeed;
        return !spec.Options.TryGetValue("seed", out var text) || long.TryParse(text, CultureInfo.InvariantCulture, out seed)
            ? (model, spec with { Options = spec.Options.Remove("seed") }, seed)
            : throw new InputException($"The seed must be a whole number, not '{text}'.");
    }

    private sealed record Proposal(InstalledModel Model, Suggestion Suggestion);
}
