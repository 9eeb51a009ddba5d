using CrWorkbench.Estimation;
using CrWorkbench.Host.Output;
using CrWorkbench.Host.Plugins;

namespace CrWorkbench.Host.Analysis;

/// <summary>One replicate's outcome: a status, or <c>error</c>, and the estimates of the whole and of each group.</summary>
internal sealed record Replicate(string Outcome, double Estimate, ImmutableArray<GroupAbundance> Groups)
{
    public const string Error = "error";

    public static Replicate Of(FitResult? fit) =>
        fit is null
            ? new(Error, double.NaN, [])
            : new(
                Text.Of(fit.Status),
                fit.Status == FitStatus.NoEstimate ? double.PositiveInfinity : fit.Abundance.Estimate,
                fit.Groups
            );
}

/// <summary>Repeats a fit, or a whole model average, on surveys drawn afresh.</summary>
internal sealed class Bootstrap(ModelCatalog models, int replicates, bool parametric)
{
    private const int MostReplicates = 1_000_000;

    /// <summary>
    /// A model's fit to a replicate; null when the model refuses it, as when a factor has lost all but one level.
    /// </summary>
    public static FitResult? Refit(InstalledModel model, Survey survey, ModelSpec spec, FitContext context)
    {
        try
        {
            return model.Fit(survey, spec, context);
        }
        catch (Exception error) when (error is InputException or PluginException)
        {
            return null;
        }
    }

    public static int CheckCount(int replicates) =>
        replicates is >= 2 and <= MostReplicates
            ? replicates
            : throw new InputException($"The number of replicates must lie between 2 and {MostReplicates}, not {replicates}.");

    /// <summary>
    /// The bootstrap of one fit. A <paramref name="generator"/> simulates in its place, for a model that cannot.
    /// </summary>
    public BootstrapResult Of(FitResult fit, FitResult? generator, FitContext context)
    {
        if (fit.IsWithheld)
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

        var model = models.Get(fit.Model);
        var draw =
            parametric || generator is not null
                ? models.Get((generator ?? fit).Model).Simulator(generator ?? fit)
                : Resampling.From(fit.Survey!, fit.Abundance.Estimate);
        var outcomes = Run(draw, context, (survey, single) => Replicate.Of(Refit(model, survey, fit.Spec, single)));
        return new BootstrapResult(
            Text.Label(fit) + (generator is null ? "" : $", simulated from {Text.Label(generator)}"),
            fit.Observed,
            fit.Abundance,
            fit.Groups,
            outcomes,
            parametric || generator is not null,
            context.Seed
        );
    }

    /// <summary>The bootstrap of a model average, in which every replicate weighs the models again.</summary>
    public BootstrapResult Of(Ranking ranking, FitContext context)
    {
        var members = ranking.Fits.Select(ranked => (Model: models.Get(ranked.Fit.Model), ranked.Fit.Spec)).ToList();
        var draw = parametric ? Mixture(ranking) : Resampling.From(ranking.Best.Survey!, ranking.Abundance.Estimate);
        var outcomes = Run(draw, context, (survey, single) =>
        {
            var fits = members.Select(member => Refit(member.Model, survey, member.Spec, single)).ToList();
            var rankable = fits.OfType<FitResult>()
                .Where(fit => fit is { IsWithheld: false, Likelihood: { } l } && !double.IsNaN(ranking.Criterion.Of(l)))
                .ToList();
            return rankable.Count > 0 && new Ranking(rankable, ranking.Criterion) is var again
                ? new Replicate(Text.Of(again.Best.Status), again.Abundance.Estimate, again.Groups)
                : Replicate.Of(fits.Find(fit => fit is { IsWithheld: true }));
        });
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

    private Func<Random, Survey> Mixture(Ranking ranking)
    {
        var simulators = ranking
            .Fits.Select(ranked => new Lazy<Func<Random, Survey>>(() => models.Get(ranked.Fit.Model).Simulator(ranked.Fit)))
            .ToList();
        double[] weights = [.. ranking.Fits.Select(ranked => ranked.Weight)];
        return random => simulators[Array.IndexOf(Draws.Multinomial(random, 1, weights), 1L)].Value(random);
    }

    private Replicate[] Run(Func<Random, Survey> draw, FitContext context, Func<Survey, FitContext, Replicate> estimate) =>
        Replicates.Map(CheckCount(replicates), context, (index, single) =>
        {
            var random = new SeededRandom(context.Seed, index);
            return estimate(draw(random), single with { Seed = random.NextInt64(), Detail = FitDetail.Estimates });
        });
}
