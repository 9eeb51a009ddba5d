using CrWorkbench.Host.Output;

namespace CrWorkbench.Host.Plugins;

/// <summary>What <c>crw plugins check</c> found.</summary>
internal sealed record ConformanceReport(IReadOnlyList<ConformanceOutcome> Outcomes) : IPrintable
{
    public bool Passed => Outcomes.All(outcome => outcome.Problem is null);

    public IEnumerable<Table> Tables()
    {
        var failures = Outcomes.Where(outcome => outcome.Problem is not null).ToList();
        var checks = Outcomes.Select(outcome => outcome.Check).Distinct().ToList();
        var grid = new Table(
            "",
            ["model", .. checks],
            Outcomes
                .GroupBy(outcome => outcome.Model)
                .Select(model =>
                    checks
                        .Select(check =>
                            model.FirstOrDefault(outcome => outcome.Check == check) is { } outcome
                                ? outcome.Problem is null
                                    ? "pass"
                                    : "FAIL"
                                : null
                        )
                        .Prepend(model.Key)
                )
        )
        {
            Notes = [.. failures.Select(failure => $"{failure.Model}, {failure.Check}: {failure.Problem}")],
        };
        return [grid, FitTables.Sentences($"{Outcomes.Count - failures.Count} passed, {failures.Count} failed")];
    }

    public object ToJson() =>
        new
        {
            passed = Passed,
            checks = Outcomes.Select(outcome => new
            {
                model = outcome.Model,
                check = outcome.Check,
                passed = outcome.Problem is null,
                problem = outcome.Problem,
            }),
        };
}
