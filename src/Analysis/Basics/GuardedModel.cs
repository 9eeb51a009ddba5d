using CrWorkbench.Estimation;

namespace CrWorkbench.Host.Analysis;

/// <summary>A plugin's code failed. The message names the plugin, so that the user knows whom to tell.</summary>
internal sealed class PluginException(string message, Exception cause) : Exception(message, cause);

/// <summary>Finds a model by its name, or refuses with an <see cref="InputException"/>.</summary>
internal delegate GuardedModel ModelLookup(string name);

/// <summary>A model with where it came from. Every call into a plugin's code goes through here.</summary>
internal class GuardedModel
{
    private readonly IModel model;

    public GuardedModel(IModel model, string plugin)
    {
        (this.model, Plugin) = (model, plugin);
        Info =
            model.Description() is { Name.Length: > 0 } info
            && info.Name.All(c => char.IsLetterOrDigit(c) || c is '-' or '_' or '.')
                ? info
                : throw new InputException("A model's Info needs a name made of letters, digits and hyphens.");
    }

    public ModelInfo Info { get; }

    public string Name => Info.Name;

    public string Plugin { get; }

    /// <summary>Changes whenever the code does; null for a model written in a script.</summary>
    public Guid? Build => FindBuild();

    /// <summary>How to work out <see cref="Build"/>, which only a study needs.</summary>
    public Func<Guid?> FindBuild { private get; init; } = () => null;

    public bool Simulates => model is ISimulatingModel;

    public FitResult Fit(Survey survey, ModelSpec spec, FitContext context) =>
        Guard(() => Fitting.Run(model, survey, spec, context));

    /// <summary>The fit to a replicate; null when the model refuses it, as when a factor has lost all but one level.</summary>
    public FitResult? TryFit(Survey survey, ModelSpec spec, FitContext context)
    {
        try
        {
            return Fit(survey, spec, context);
        }
        catch (Exception error) when (error is InputException or PluginException)
        {
            return null;
        }
    }

    /// <summary>Whether a fit is this model's answer to a request. A fit holds its formula written out, or else none.</summary>
    public bool HasMade(FitResult fit, ModelSpec spec) => fit.Model == Name && fit.Spec == spec with
    {
        Formula = fit.Spec.Formula is null ? null : Formula.Parse(spec.Formula ?? Info.DefaultFormula).ToString(),
    };

    public IReadOnlyList<Suggestion> Suggest(Survey survey) => Ask(survey, suggesting =>
        survey.HasSessions && !Info.Features.HasFlag(ModelFeatures.LinkedSessions) && suggesting is not ISessionSharingModel
            ? SessionSuggestions.For(Info, survey, suggesting.Suggest)
            : suggesting.Suggest(survey));

    public IReadOnlyList<Suggestion> SuggestForHeadline(Survey survey) =>
        Ask(survey, suggesting => suggesting.SuggestForHeadline(survey));

    public Func<Random, Survey> Simulator(FitResult fit)
    {
        if (model is not ISimulatingModel simulating)
        {
            throw new InputException(
                $"The model {Name} does not say how data arise, so it cannot simulate them. Use the nonparametric bootstrap, "
                    + "or simulate from the fit of a likelihood model."
            );
        }

        if (fit.IsWithheld || fit.Survey is null)
        {
            throw new InputException($"{Text.Label(fit)} gave no estimate, so there is no population to simulate.");
        }

        var draw = Guard(() => Fitting.Simulator(simulating, fit));
        return random => Guard(() => draw(random));
    }

    private List<Suggestion> Ask(Survey survey, Func<ISuggestingModel, IEnumerable<Suggestion>> question) =>
        model is ISuggestingModel suggesting && Admission.Obstacle(Info, survey, Formula.Parse(null), null) is null
            ? Guard(() => question(suggesting).ToList())
            : [];

    private T Guard<T>(Func<T> call)
    {
        try
        {
            return call();
        }
        catch (Exception error) when (error is not (InputException or OperationCanceledException or OutOfMemoryException))
        {
            if (error is AggregateException { InnerException: (OperationCanceledException or InputException) and { } inner })
            {
                throw inner;
            }

            var remedy = error is MissingMemberException or TypeLoadException or FileNotFoundException
                ? "It was built for another crw, or lacks a file: build it again."
                : "This is a fault in the model, not in your data.";
            throw new PluginException(
                $"The model {Name} (from {Plugin}) failed: {error.GetBaseException().Message.Trim()} {remedy}",
                error
            );
        }
    }
}
