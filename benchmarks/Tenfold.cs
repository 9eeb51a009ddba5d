using System.Globalization;

namespace CrWorkbench.Benchmarks;

/// <summary>Every model on ten times the occasions, the levels of a factor and the animals, on one thread.</summary>
internal static class Tenfold
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);

    // A formula for each of the three ways to grow. Empty means none, and null that the model cannot grow that way.
    private static readonly Case[] Cases =
    [
        new("huggins", "Mt", "~ site", "Mtb + x"),
        new("huggins", "Mth", "Mh + site", "Mtbh + x"),
        new("huggins", "Mth", "Mh + site", "Mtbh + x") { Option = "heterogeneity=mixture" },
        new("huggins", "Mth", "Mh + site", "Mtbh + x") { Option = "heterogeneity=beta" },
        new("closed", "Mt", "~ site", "Mtb") { BySite = true },
        new("closed", "Mth", "Mh + site", "Mtbh") { BySite = true },
        new("closed", "Mt", "~ site", "Mtb") { BySite = true, Option = "integer=true" },
        new("hlik", "Mth", "Mh + site", "Mtbh + x"),
        new("spline", "~ s(time)", "~ s(x) + site", "~ s(x) + time"),
        new("kernel", "~ x", null, "~ x"),
        new("bayes", "Mt", "~ site", "~ x"),
        new("bayes", "Mth", null, "Mh + x"),
        new("loglinear", "Mth", "Mt", "Mth") { BySite = true },
        new("loglinear-search", null, null, "") { Occasions = 5 },
        new("graphs", null, null, "") { Occasions = 5 },
        new("latent-class", null, null, ""),
        new("poisson", "", "~ site", "~ x"),
        new("geometric", "", "~ site", "~ x"),
        new("negbin", "", "~ site", "~ x"),
        new("binomial", "", "~ site", "~ x"),
        new("zelterman", "", "~ site", "~ x"),
        new("chao", "", "~ site", "~ x"),
        new("process", "~ trend", "~ site", "~ x") { Kind = Kind.Log },
        new("jackknife", "", "", "") { BySite = true },
        new("coverage", "", "", "") { BySite = true },
        new("schnabel", "", null, ""),
        new("schumacher", "", null, ""),
        new("chapman", null, null, "") { Occasions = 2 },
        new("petersen", null, null, "") { Occasions = 2 },
        new("darroch", null, null, "") { Occasions = 2, Kind = Kind.Strata },
        new("removal", "", "~ site", "~ x") { Kind = Kind.Removals },
        new("leslie", "", null, "") { Kind = Kind.Removals },
        new("delury", "", null, "") { Kind = Kind.Removals },
        new("popan", "~ time", "~ site", "") { BySite = true },
        new("robust", "~ session", null, "~ x") { Kind = Kind.Sessions },
    ];

    private enum Kind
    {
        Histories,
        Log,
        Removals,
        Strata,
        Sessions,
    }

    public static Table Run(Bench bench) => new(
        "Seconds at ten times the size",
        ["model", "occasions", "20", "200", "levels", "100", "1,000", "animals", "3,000", "30,000"],
        Cases.Select(each => (object?[])
        [
            $"{each.Model} {each.Option}".TrimEnd(),
            .. Grow(bench, each, each.OfOccasions, null, times => new Size(380, 20 * times, 0.1 / times, 1)),
            .. Grow(bench, each, each.OfLevels, each.BySite ? "site" : null, times => new(3000 * times, 6, 0.3, 100 * times)),
            .. Grow(bench, each, each.OfAnimals, null, times => new Size(3700 * times, each.Occasions, 0.2, 1)),
        ]));

    private static object?[] Grow(Bench bench, Case work, string? formula, string? by, Func<int, Size> sizeAt)
    {
        if (formula is null)
        {
            return [null, null, null];
        }

        var spec = new ModelSpec(formula.Length == 0 ? null : formula) { By = by };
        spec = work.Option?.Split('=') is [var key, var value] ? spec.With(key, value) : spec;
        var (model, small) = (bench.Workbench.Models.Get(work.Model), Draw(bench, work.Kind, sizeAt(1)));
        Seconds(model, small, spec);
        return [formula, Seconds(model, small, spec), Seconds(model, Draw(bench, work.Kind, sizeAt(10)), spec)];
    }

    private static string Seconds(GuardedModel model, Survey survey, ModelSpec spec)
    {
        using var patience = new CancellationTokenSource(Patience);
        try
        {
            var seconds = Bench.Seconds(() => model.Fit(survey, spec, new() { Threads = 1, Cancellation = patience.Token }));
            return seconds.ToString("F2", CultureInfo.InvariantCulture);
        }
        catch (Exception error) when (error is InputException or OperationCanceledException)
        {
            return error is InputException ? "refused" : $"over {Patience.TotalSeconds}";
        }
    }

    private static Survey Draw(Bench bench, Kind kind, Size size)
    {
        var (population, occasions, p, sites) = size;
        var survey = bench.Verbs.Simulate(kind switch
        {
            Kind.Log => new { generator = "events", population, rate = 2, days = occasions },
            Kind.Sessions => new
            {
                generator = "open-sessions",
                population = population / 2,
                sessions = occasions / 4,
                occasions = 4,
                p = 0.3,
                survival = 0.7,
                effect = 0.5,
            },
            _ => new { population, occasions, p, sigma = 0.6, effect = 0.5 },
        });
        if (kind == Kind.Sessions)
        {
            return survey;
        }

        var random = new SeededRandom(1);
        var records = Enumerable.Range(0, survey.Records).ToList();
        survey = survey.WithCovariate(Covariate.Factor("site", records.Select(record => $"s{record % sites}")));
        return kind switch
        {
            Kind.Log => survey.WithCovariate(Covariate.Numeric("x", records.Select(_ => random.NextDouble()))),
            Kind.Removals => SpecialDesigns.InDesign(survey, SurveyKind.Removals),
            Kind.Strata => SpecialDesigns.InDesign(survey, SurveyKind.Strata),
            _ => survey,
        };
    }

    private sealed record Size(int Population, int Occasions, double P, int Sites);

    private sealed record Case(string Model, string? OfOccasions, string? OfLevels, string? OfAnimals)
    {
        public string? Option { get; init; }

        /// <summary>Whether the levels are groups with an abundance each.</summary>
        public bool BySite { get; init; }

        /// <summary>The occasions when the animals grow.</summary>
        public int Occasions { get; init; } = 8;

        public Kind Kind { get; init; }
    }
}
