using CrWorkbench.Host.Simulation;

namespace CrWorkbench.Benchmarks;

/// <summary>The three studies of Kim (2022), each with its own estimator alone.</summary>
internal static class Studies
{
    public static Table Run(Bench bench)
    {
        static StudyPlan Plan(string name, string model, int replicates)
        {
            var plan = StudyPlan.Read(Repository.Path("scripts", "studies", $"{name}.json"), replicates, null);
            return plan with
            {
                Models = [new ModelChoice(model, new ModelSpec(plan.Models.First(choice => choice.Model == model).Spec.Formula))],
            };
        }

        double Time(StudyPlan plan, int threads) =>
            Bench.Seconds(() =>
                new Workbench(bench.Workbench.Options with { Threads = threads }, bench.Workbench.Terminal).Study(plan)
            );

        var trial = Plan("kim-mtbh", "hlik", 200);
        Time(trial, 2);
        var (one, two) = (Time(trial, 1), Time(trial, 2));
        StudyPlan[] all = [Plan("kim-mh", "hlik", 1000), Plan("kim-mtbh", "hlik", 1000), Plan("kim-spline", "spline", 1000)];
        return new Table(
            "Simulation studies",
            ["work", "measured", "target"],
            [
                ["two threads against one, times as fast", one / two, "1.8 or more"],
                [
                    $"{all.Sum(plan => plan.Scenarios.Count * plan.Replicates)} fits on two threads, seconds",
                    all.Sum(plan => Time(plan, 2)),
                    "under 138",
                ],
            ]
        );
    }
}
