using CrWorkbench.Estimation;

namespace CrWorkbench.Host.Analysis;

/// <summary>Repeats a fit, or a whole model average, on surveys drawn afresh.</summary>
internal sealed class Bootstrap(ModelLookup models, int replicates, bool parametric)
{
    /// <summary>
    /// The bootstrap of one fit. A <paramref name="generator"/> simulates in its place, for a model that cannot.
    /// </summary>
    public BootstrapResult Of(FitResult fit, FitResult? generator, FitContext context)
    {
        if (fit.IsWithheld && fit.Groups.All(group => group.IsWithheld))
        {
            throw new InputException(
                $"{Text.Label(fit)} gave no estimate ({Text.Of(fit.Status)}), so there is nothing to bootstrap."
            );
        }

        if (generator is not null && generator.Survey?.Fingerprint != fit.Survey?.Fingerprint)
        {
            throw new InputException(
                $"The fit to simulate from is of other data ({generator.Survey}) than the fit to bootstrap ({fit.Survey}). "
                    + "Choose a fit of the same survey."
            );
        }

        var model = models(fit.Model);
        var (simulates, source) = (parametric || generator is not null, generator ?? fit);
        var draw = simulates ? models(source.Model).Simulator(source) : Resampler(fit, fit.Abundance, fit.Groups, context);
        var outcomes = Run(draw, context, (survey, single) => Replicate.Of(model.TryFit(survey, fit.Spec, single)));
        return new BootstrapResult(
            Text.Label(fit) + (generator is null ? "" : $", simulated from {Text.Label(generator)}"),
            fit.Observed,
            fit.Abundance,
            fit.Groups,
            outcomes,
            simulates,
            context.Seed
        );
    }

    /// <summary>The bootstrap of a model average, in which every replicate weighs the models again.</summary>
    public BootstrapResult Of(Ranking ranking, FitContext context)
    {
        var members = ranking.Fits.Select(ranked => (Model: models(ranked.Fit.Model), ranked.Fit.Spec)).ToList();
        var draw = parametric ? Mixture(ranking) : Resampler(ranking.Best, ranking.Abundance, ranking.Groups, context);
        var outcomes = Run(draw, context, (survey, single) =>
            Average([.. members.Select(member => member.Model.TryFit(survey, member.Spec, single))], ranking.Criterion)
        );
        return new BootstrapResult(
            $"the average of {Text.Count(members.Count, "model")}",
            ranking.Best.Observed,
            ranking.Abundance,
            ranking.Groups,
            outcomes,
            parametric,
            context.Seed
        );
    }

    private static Replicate Average(List<FitResult?> fits, Criterion criterion)
    {
        var rankable = fits.OfType<FitResult>().Where(fit => criterion.Obstacle(fit) is null).ToList();
        if (rankable.Count == 0)
        {
            return Replicate.Of(fits.Find(fit => fit is { IsWithheld: true }));
        }

        var ranking = new Ranking(rankable, criterion);
        return new Replicate(Text.Of(ranking.Best.Status), ranking.Abundance.Estimate, ranking.Groups);
    }

    // Animals are drawn within their sessions, each from a population of its own estimated size.
    private Func<Random, Survey> Resampler(
        FitResult fit, Abundance total, ImmutableArray<GroupAbundance> groups, FitContext context)
    {
        var survey = fit.Survey!;
        if (!survey.HasSessions)
        {
            return Resampling.From(survey, total.Estimate);
        }

        var model = models(fit.Model);
        if (model.Info.Features.HasFlag(ModelFeatures.LinkedSessions))
        {
            throw new InputException(
                $"The model {model.Name} follows animals from session to session, which resampling would "
                    + "undo. Add --parametric.");
        }

        var quick = context with { Seed = fit.Seed, Detail = FitDetail.Estimates, Progress = null };
        var sessions = fit.Spec.By is null && !groups.IsEmpty
            ? groups
            : model.Fit(survey, fit.Spec with { By = null }, quick).Groups;
        var sizes = sessions.ToDictionary(session => session.Name, session => session.Abundance.Estimate);
        var draws = survey.Sessions
            .Select(session => sizes.GetValueOrDefault(session.Name) is > 0 and var size ? Resampling.From(session, size) : null)
            .ToList();
        return random => survey.MapSessions((session, s) => draws[s]?.Invoke(random) ?? session);
    }

    private Func<Random, Survey> Mixture(Ranking ranking)
    {
        var simulators = ranking
            .Fits.Select(ranked => new Lazy<Func<Random, Survey>>(() => models(ranked.Fit.Model).Simulator(ranked.Fit)))
            .ToList();
        double[] weights = [.. ranking.Fits.Select(ranked => ranked.Weight)];
        return random => simulators[Array.IndexOf(Draws.Multinomial(random, 1, weights), 1L)].Value(random);
    }

    private Replicate[] Run(Func<Random, Survey> draw, FitContext context, Func<Survey, FitContext, Replicate> estimate) =>
        Replicates.Map(Replicates.CheckCount(replicates), context, (index, single) =>
        {
            var random = new SeededRandom(context.Seed, index);
            return estimate(
                draw(random), single with { Seed = random.NextInt64(), Detail = FitDetail.Estimates, IsForBootstrap = true });
        });
}
