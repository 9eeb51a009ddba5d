namespace CrWorkbench.Benchmarks;

/// <summary>The commands that users wait for, each beside a small fit in the same run, and beside the last release.</summary>
internal static class Jobs
{
    private const string Release = "e4391bf";
    private const int Runs = 5;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);

    public static Table Run(Bench bench)
    {
        var release = Environment.GetEnvironmentVariable("CRW_RELEASE") is { Length: > 0 } given ? given : BuildRelease(bench);
        var jobs = List(bench);
        Seconds(bench, bench.Crw, jobs[0].Command);

        // The jobs take turns, so that a slow spell of the machine falls on all alike.
        List<double> Round(int _) => jobs.ConvertAll(job => Seconds(bench, bench.Crw, job.Command));
        var rounds = Enumerable.Range(0, Runs).Select(Round).ToList();
        var times = jobs.Select((_, job) => rounds.Select(round => round[job]).Order().ElementAt(Runs / 2)).ToList();
        object?[] Row((string Work, string[] Command) job, double ours)
        {
            var before = Seconds(bench, release, job.Command);
            return double.IsFinite(before)
                ? [job.Work, ours, ours / times[0], before, before / ours]
                : [job.Work, ours, ours / times[0], $"over {Patience.TotalSeconds}", null];
        }

        return new Table(
            "Whole commands",
            ["work", "seconds", "times the small fit", $"{Release} seconds", "times as fast"],
            jobs.Zip(times, Row));
    }

    // The surveys of rabbits and bears are not ours to ship, so these are generated to their size and shape.
    private static List<(string Work, string[] Command)> List(Bench bench)
    {
        string Saved(string name, Survey survey)
        {
            bench.Verbs.Export(survey, bench.Files[name]);
            return name;
        }

        string Simulated(string name, object settings) => Saved(name, bench.Verbs.Simulate(settings, seed: 1));
        string[] Fit(string data, string model, string formula) => ["fit", data, "--model", model, "--formula", formula];
        var rabbits = Simulated("rabbits.csv", new { population = 135, occasions = 18, p = 0.045, sigma = 0.8 });
        var bears = Simulated("bears.csv", new { generator = "events", population = 1300, rate = 3, days = 77, dispersion = 2 });
        var thousands = Simulated("thousands.csv", new { population = 3700, occasions = 8, p = 0.2, effect = 0.5, sigma = 0.4 });
        var alike = Simulated("alike.csv", new { population = 3700, occasions = 8, p = 0.2, effect = 0.5 });
        var year = Simulated("year.csv", new { generator = "events", population = 500, rate = 3, days = 365 });
        var hundred = bench.Verbs.Simulate(new { population = 380, occasions = 100, p = 0.02, sigma = 0.6 }, seed: 1);
        var padded = Survey.FromHistories(
            Enumerable.Range(0, hundred.Records).Select(record => hundred.HistoryText(record) + new string('0', 10)),
            new() { Frequencies = hundred.Frequencies });
        var twoHundred = Simulated("two-hundred.csv", new { population = 380, occasions = 200, p = 0.01, sigma = 0.6 });
        return
        [
            ("the small fit: huggins on the mice", Fit("mice", "huggins", "M0")),
            ("report on the mice", ["report", "mice"]),
            ("report on 18 occasions, like the rabbits", ["report", rabbits]),
            ("report on a log by week, like the bears", ["report", bears, "--bin", "week"]),
            ("report on 3,000 animals with a covariate", ["report", thousands]),
            ("the same where they do not differ otherwise", ["report", alike]),
            ("report on five lists", ["report", "registers"]),
            ("huggins Mth, 200 occasions", Fit(twoHundred, "huggins", "Mth")),
            ("huggins Mth, 100 occasions", Fit(Saved("hundred.csv", hundred), "huggins", "Mth")),
            ("the same with 10 empty occasions added", Fit(Saved("padded.csv", padded), "huggins", "Mth")),
            ("closed Mt on a log of 365 days", Fit(year, "closed", "Mt")),
            ("huggins ~ site, 1,000 sites, some without recaptures", Fit(Saved("sites.csv", Sites()), "huggins", "~ site")),
        ];
    }

    private static Survey Sites()
    {
        const int Count = 1000, Animals = 15, Occasions = 5;
        var random = new SeededRandom(1);
        var sites = Enumerable.Range(0, Count * Animals).Select(animal => $"s{animal / Animals}").ToList();
        var histories = sites.ConvertAll(_ =>
            string.Concat(Enumerable.Range(0, Occasions).Select(_ => random.NextDouble() < 0.22 ? 1 : 0)));
        return Survey.FromHistories(histories, new() { Covariates = [Covariate.Factor("site", sites)] });
    }

    // Each run has a new project, in which it stores its fits as it would for a user. It is infinite if it outlasts our patience.
    private static double Seconds(Bench bench, string crw, string[] command)
    {
        var name = $"{Guid.NewGuid():N}";
        string[] page = command[0] == "report" ? ["--out", $"{name}.html"] : [];
        string[] line = [$"CRW_HOME={bench.Files[$"home-{crw.Length}"]}", crw, .. command, .. page, "--project", $"{name}.crw"];
        var code = 0;
        var seconds = Bench.Seconds(() =>
            code = Processes.Run(bench.Files.Folder, ["timeout", $"{Patience.TotalSeconds}", "env", .. line]).Code);
        return code switch
        {
            0 or 3 => seconds,
            124 => double.PositiveInfinity,
            _ => throw new InvalidOperationException($"'crw {string.Join(' ', command)}' ended with {code}."),
        };
    }

    private static string BuildRelease(Bench bench)
    {
        var (archive, source) = (bench.Files["release.tar"], Directory.CreateDirectory(bench.Files["release"]).FullName);
        Processes.Run(Repository.Root, "git", "archive", "--output", archive, Release).Exits(0);
        System.Formats.Tar.TarFile.ExtractToDirectory(archive, source, overwriteFiles: true);
        Processes.Run(source, "dotnet", "publish", "src/Host", "-c", "Release", "-o", bench.Files["released"]).Exits(0);
        return Path.Combine(bench.Files["released"], "crw");
    }
}
