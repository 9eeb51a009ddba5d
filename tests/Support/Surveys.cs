using System.Globalization;
using CrWorkbench.Estimation;

namespace CrWorkbench.Support;

/// <summary>The bundled samples, and seeded random surveys.</summary>
public static class Surveys
{
    /// <summary>38 deer mice on 6 nights, with sex (0/1), age (a/y) and weight.</summary>
    public static Survey Mice()
    {
        var rows = Rows("mice.csv");
        return Survey.FromHistories(
            rows.Select(row => string.Concat(row[..6])),
            new()
            {
                Name = "mice",
                Covariates =
                [
                    Covariate.Numeric("sex", rows.Select(row => Number(row[6]))),
                    Covariate.Factor("age", rows.Select(row => row[7])),
                    Covariate.Numeric("weight", rows.Select(row => Number(row[8]))),
                ],
            }
        );
    }

    /// <summary>43 possums on 5 nights, as counts, with mass.</summary>
    public static Survey Possums()
    {
        var rows = Rows("possums.csv");
        return Survey.FromCounts(
            rows.Select(row => (int)Number(row[0])),
            5,
            new() { Name = "possums", Covariates = [Covariate.Numeric("mass", rows.Select(row => Number(row[1])))] }
        );
    }

    /// <summary>A survey from pairs such as ("110", 4). A negative frequency means lost on capture.</summary>
    public static Survey Of(params (string History, long Frequency)[] records) =>
        Survey.FromHistories(
            records.Select(record => record.History),
            new() { Frequencies = [.. records.Select(record => record.Frequency)] }
        );

    /// <summary>
    /// Histories with logit p = intercept + 0.7 x + 0.4 [group b] + behaviour [caught before] + Normal(0, sigma). The covariates
    /// are x (uniform on -1 to 1), group (a or b) and effort (by occasion, with no effect).
    /// </summary>
    public static Survey Random(
        long seed,
        int population = 150,
        int occasions = 5,
        double intercept = -0.8,
        double behaviour = 0,
        double sigma = 0
    )
    {
        var random = new SeededRandom(seed);
        var x = Enumerable.Range(0, population).Select(_ => (2 * random.NextDouble()) - 1).ToArray();
        var group = Array.ConvertAll(x, _ => random.Next(2) == 0 ? "a" : "b");
        var encounters = new Encounter[population * occasions];
        for (var i = 0; i < population; i++)
        {
            var logit =
                intercept
                + (0.7 * x[i])
                + (group[i] == "b" ? 0.4 : 0)
                + (sigma * MathNet.Numerics.Distributions.Normal.Sample(random, 0, 1));
            var caughtBefore = false;
            for (var t = 0; t < occasions; t++)
            {
                var caught = random.NextDouble() < Special.Logistic(logit + (caughtBefore ? behaviour : 0));
                encounters[(i * occasions) + t] = caught ? Encounter.Caught : Encounter.Missed;
                caughtBefore |= caught;
            }
        }

        var effort = Enumerable.Range(0, occasions).Select(_ => 1 + random.NextDouble());
        return Survey.FromEncounters(
            occasions,
            encounters,
            new()
            {
                Covariates =
                [
                    Covariate.Numeric("x", x),
                    Covariate.Factor("group", group),
                    Covariate.Numeric("effort", effort, CovariateScope.Occasion),
                ],
            }
        );
    }

    /// <summary>
    /// A tiny, sparse or saturated survey like <see cref="Random"/>, whose x may be huge or have only a few values.
    /// </summary>
    public static Survey Hard(long seed)
    {
        var random = new SeededRandom(seed, 1);
        var survey = Random(
            seed,
            random.Next(2, 40),
            random.Next(2, 7),
            (random.NextDouble() * 6) - 3.5,
            random.Next(-2, 3),
            random.Next(3)
        );
        var (levels, shift, scale) = (
            random.Next(3) == 0 ? 1 : 1000,
            random.Next(3) == 0 ? 50_000 : 0,
            Math.Pow(10, random.Next(-3, 5))
        );
        return survey.WithCovariate(
            Covariate.Numeric("x", survey.Covariate("x").Values.Select(x => shift + (scale * Math.Round(x * levels) / levels)))
        );
    }

    private static List<string[]> Rows(string file) =>
        [.. File.ReadLines(Repository.Path("scripts", "samples", file)).Skip(1).Select(line => line.Split(','))];

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
