using CrWorkbench.Estimation;

namespace CrWorkbench.Host.Analysis;

/// <summary>Asks the models which fits they offer for a survey, fits those, and makes the headline of them.</summary>
internal sealed class HeadlineRule(IReadOnlyList<GuardedModel> models)
{
    /// <summary>The code of the reader's note that the columns could be either lists or occasions.</summary>
    public const string DesignUnsure = "design-unsure";

    /// <summary>
    /// Fits of the whole survey to use in place of the models' offers; empty to take the offers. One is made again only if it has
    /// another level or other groups than are asked for.
    /// </summary>
    public IReadOnlyList<(GuardedModel Model, FitResult Fit)> Chosen { get; init; } = [];

    /// <summary>Takes the new fits of a single survey and gives them back in order, as they are or with their ids.</summary>
    public Func<IReadOnlyList<FitResult>, IReadOnlyList<FitResult>> Store { get; init; } = fits => fits;

    /// <summary>The headline. Of the request, only its groups and its level count.</summary>
    public HeadlineResult Apply(Survey survey, ModelSpec request, FitContext context)
    {
        if (request.Level is not (> 0 and < 1))
        {
            throw new InputException($"The level must lie between 0 and 1, such as 0.95, not {request.Level}.");
        }

        request = request with { By = Grouping.Name(survey, request.By) };
        return survey.HasSessions && Chosen.Count == 0
            ? new SessionHeadlines(models, survey, request).Apply(context)
            : AsOne(survey, request, ModelError.Of(survey.Sessions.MaxBy(session => session.Observed) ?? survey), context);
    }

    /// <summary>The headline from fits of the whole survey, which are joint fits if it has sessions.</summary>
    public HeadlineResult AsOne(Survey survey, ModelSpec request, ModelError error, FitContext context)
    {
        List<Note> failures = [];
        var fits = FitOffers(survey, request, context, failures);
        var counted = fits.Where(entry => entry.Weight > 0).ToList();
        var estimates = counted.ConvertAll(entry => new WeightedEstimate(entry.Fit.Abundance, entry.Weight));
        var whole = counted.Count == 0
            ? Bound(survey, fits, request.Level)
            : Pooling.Join(estimates, survey.Observed, request.Level, error);
        var groups = GroupsOf(counted, whole, error);
        return new HeadlineResult(survey, error, whole, fits)
        {
            IsOfChosenFits = Chosen.Count > 0,
            PooledGroups = groups,
            Groups = [.. groups.Select(group => group.ToAbundance())],
            OtherReading = OtherReading(survey, request, context),
            Warnings = [.. survey.Notes, .. failures, .. HeadlineWarnings.Of(survey, error, whole, fits, models)],
        };
    }

    // With no estimate, the weakest of the lower bounds that the fits give. Those of removals hold only if every pass
    // was equally effective, and catches that do not fall suggest that it was not.
    private static Pooled Bound(Survey survey, IEnumerable<HeadlineFit> fits, double level)
    {
        var bounds = fits.Select(entry => entry.Fit.Abundance.Lower).Where(double.IsFinite).ToList();
        var lower = bounds.Count > 0 && !ModelError.IsRemoval(survey) ? bounds.Min() : survey.Observed;
        return new Pooled(survey.Observed, level) { Lower = lower };
    }

    private static ImmutableArray<PooledGroup> GroupsOf(List<HeadlineFit> counted, Pooled whole, ModelError error)
    {
        var byName = counted
            .SelectMany(entry => entry.Fit.Groups, (entry, group) => (Group: group, entry.Weight))
            .Where(part => double.IsFinite(part.Group.Abundance.Estimate))
            .GroupBy(
                part => (part.Group.Name, part.Group.Observed),
                part => new WeightedEstimate(part.Group.Abundance, part.Weight));
        var groups = byName.Select(parts =>
            new PooledGroup(parts.Key.Name, Pooling.Join([.. parts], parts.Key.Observed, whole.Level, error)));
        return Pooling.AddingUpTo(whole, [.. groups]);
    }

    // A faulty plugin must not cost the others their answer, but neither may the answer change in silence.
    private static T? Attempt<T>(string what, Func<T> work, List<Note> failures)
        where T : class
    {
        try
        {
            return work();
        }
        catch (Exception error) when (error is InputException or PluginException)
        {
            lock (failures)
            {
                failures.Add(new Note("fit-left-out", $"The headline had to do without {what}: {error.Message}"));
                failures.Sort((one, other) => string.CompareOrdinal(one.Message, other.Message));
            }

            return null;
        }
    }

    private HeadlineResult? OtherReading(Survey survey, ModelSpec request, FitContext context)
    {
        if (survey.HasSessions || !survey.Notes.Any(note => note.Code == DesignUnsure))
        {
            return null;
        }

        var other = survey.WithDesign(survey.Design == SurveyKind.Occasions ? SurveyKind.Lists : SurveyKind.Occasions);
        return new HeadlineRule(models)
            .Apply(other.WithNotes([]), request with { By = null }, context with { Detail = FitDetail.Intervals });
    }

    private ImmutableArray<HeadlineFit> FitOffers(Survey survey, ModelSpec request, FitContext context, List<Note> failures)
    {
        var all = Chosen.Count > 0
            ? Chosen.Select(choice => new Offer(choice.Model, new Suggestion(choice.Fit.Spec), request))
            : models.SelectMany(
                model => Attempt(model.Name, () => model.SuggestForHeadline(survey), failures) ?? [],
                (model, suggestion) => new Offer(model, suggestion, request));
        var offers = all.ToList();

        // The ranges are made of the fits' intervals, so these are needed even when the caller wants only the estimate.
        context = context.Detail == FitDetail.Estimates ? context with { Detail = FitDetail.Intervals } : context;
        var known = offers.ConvertAll(offer => Chosen.Select(choice => choice.Fit).FirstOrDefault(offer.IsAnsweredBy));
        var fresh = Replicates.MapModels(offers.ConvertAll(offer => offer.Model.Name), context, (index, single) =>
            known[index] is null ? Attempt(offers[index].Label, () => offers[index].Fit(survey, single), failures) : null);
        var stored = new Queue<FitResult>(Store([.. fresh.OfType<FitResult>()]));
        List<HeadlineFit> fitted = [];
        foreach (var (index, offer) in offers.Index())
        {
            if ((fresh[index] is null ? known[index] : stored.Dequeue()) is { } fit)
            {
                fitted.Add(offer.Describe(fit));
            }
        }

        return Pooling.Weigh(fitted);
    }

    private sealed record Offer(GuardedModel Model, Suggestion Suggestion, ModelSpec Request)
    {
        public string Label => Text.Label(Model.Name, Suggestion.Spec);

        // A model without groups still has its say in the total, which so is the same with groups as without.
        private ModelSpec Spec => Suggestion.Spec with
        {
            By = Model.Info.Features.HasFlag(ModelFeatures.Groups) ? Request.By : null,
            Level = Request.Level,
        };

        public FitResult Fit(Survey survey, FitContext context) => Model.Fit(survey, Spec, context);

        public HeadlineFit Describe(FitResult fit) => new(Suggestion.Title ?? Label, fit, 0)
        {
            Reason = Suggestion.Recommendation,
            IsFragile = Suggestion.IsFragile,
            HasPlainTitle = Suggestion.Title is not null,
        };

        public bool IsAnsweredBy(FitResult fit) => Model.HasMade(fit, Spec);
    }
}
