using MathNet.Numerics.Distributions;

namespace CrWorkbench.ContinuousTime.Tests;

internal static class Samples
{
    public static FitResult Fit(
        IModel model, Survey survey, string formula = "~ 1", params (string Key, object Value)[] options) =>
        Fitting.Run(
            model, survey, options.Aggregate(new ModelSpec(formula), (spec, option) => spec.With(option.Key, option.Value)));

    /// <summary>Counts without occasions, from the numbers of animals found once, twice and so on.</summary>
    public static Survey Counts(params long[] frequencies) =>
        Survey.FromCounts(Enumerable.Range(1, frequencies.Length), 0, new() { Frequencies = frequencies });

    /// <summary>
    /// A log of 28 days in four weeks, with lambda exp(0.4 x) finds per animal times a gamma effect of variance alpha. Each
    /// find is repeated at the same instant with chance <paramref name="repeats"/>; <paramref name="ghosts"/> false animals
    /// have one find each. The covariates group and effort have no effect.
    /// </summary>
    public static Survey Log(
        long seed, int population = 300, double lambda = 2, double alpha = 0, double repeats = 0, int ghosts = 0)
    {
        var random = new SeededRandom(seed);
        var x = Enumerable.Range(0, population + ghosts).Select(_ => random.Next(-2, 3) / 2.0).ToArray();
        double[] Times(int i)
        {
            var rate = lambda * Math.Exp(0.4 * x[i]) * (alpha > 0 ? Gamma.Sample(random, 1 / alpha, 1 / alpha) : 1);
            return i >= population ? [28 * random.NextDouble()] : [.. Enumerable.Range(0, (int)Draws.Poisson(random, rate))
                .SelectMany(_ => Enumerable.Repeat(28 * random.NextDouble(), random.NextDouble() < repeats ? 3 : 1))];
        }

        var weeks = new Timeline(28, new DateTime(2024, 9, 2)).Binned("week");
        return Survey.FromEvents([.. Enumerable.Range(0, x.Length).Select(Times)], weeks, new()
        {
            Covariates =
            [
                Covariate.Numeric("x", x),
                Covariate.Factor("group", x.Select(_ => random.Next(2) == 0 ? "a" : "b")),
                Covariate.Numeric("effort", [1, 2, 4, 3], CovariateScope.Occasion),
            ],
        });
    }
}
