using CrWorkbench.Host.Analysis;
using CrWorkbench.Host.Output;
using CrWorkbench.Host.Reports;

namespace CrWorkbench.Host.Simulation;

/// <summary>
/// What a simulation study found. Biases, errors and widths are shares of the truth; each <c>Se</c> is a Monte Carlo error.
/// </summary>
public sealed class StudyResult : IPrintable, IPlottable
{
    private readonly StudyOutline study;
    private readonly List<Cell> cells;

    internal StudyResult(StudyOutline study, Tally[] tallies)
    {
        this.study = study;
        cells =
        [
            .. tallies.Select(
                (tally, k) => new Cell(study.Scenarios[k / study.Models.Length], study.Models[k % study.Models.Length], tally)
            ),
        ];
    }

    /// <summary>How many replicates ended in each status, or in an error.</summary>
    public Table Outcomes => Collect("Replicates by status", [.. OutcomeNames], cell => [
                [.. OutcomeNames.Select(name => (object?)(long)cell.Tally.Sum("status", name))],
            ]);

    /// <summary>Bias and root mean square error of abundance, over the replicates that gave an estimate.</summary>
    public Table Abundance => Collect("Abundance", AbundanceColumns, cell => [AbundanceRow(cell)]);

    /// <summary>
    /// Coverage and width of each kind of interval, over the replicates that gave it. The kind <c>headline</c> is over all
    /// replicates, where one without any interval counts as a miss.
    /// </summary>
    public Table Intervals =>
        Collect($"{Text.Percent(study.Level)} intervals", IntervalColumns, cell =>
            cell.Tally.Subjects("interval").Select(kind => IntervalRow(cell.Tally, kind))
        );

    /// <summary>Bias, error and coverage of the other parameters whose truth is known; absolute where that is 0.</summary>
    public Table Parameters => Collect("Parameters", ParameterColumns, ParameterRows);

    internal string Title =>
        $"{study.Name}: {Text.Count(study.Scenarios.Length, "scenario")} x {study.Replicates} replicates x "
        + $"{Text.Count(study.Models.Length, "model")}";

    private static IEnumerable<string> OutcomeNames => [.. Text.Statuses, Replicate.Error];

    private static string[] ErrorColumns => ["estimates", "relativeBias", "biasSe", "relativeRmse", "rmseSe"];

    private static string[] AbundanceColumns => ["population", "meanSeen", .. ErrorColumns, "medianBias"];

    private static string[] IntervalColumns =>
        ["interval", "count", "coverage", "coverageSe", "tooLow", "tooHigh", "unbounded", "meanWidth", "widthSe", "medianWidth"];

    private static string[] ParameterColumns => ["parameter", "truth", .. ErrorColumns, "coverage", "coverageSe"];

    IEnumerable<Table> IPrintable.Tables() =>
        new[] { Outcomes, Abundance, Intervals, Parameters }
            .Where(table => !table.Rows.IsEmpty)
            .Prepend(
                FitTables.Sentences(
                    $"{Title}, seed {study.Seed}",
                    cells
                        .Where(cell => cell.Tally.Error is not null)
                        .DistinctBy(cell => cell.Model)
                        .Select(cell => $"An error of {cell.Model}: {cell.Tally.Error}")
                )
            );

    object IPrintable.ToJson() =>
        new
        {
            name = study.Name,
            seed = study.Seed,
            replicates = study.Replicates,
            level = study.Level,
            results = cells.Select(cell => new
            {
                scenario = cell.Scenario.Name,
                model = cell.Model,
                statuses = new OrderedDictionary<string, long>(
                    OutcomeNames.Select(name => KeyValuePair.Create(name, (long)cell.Tally.Sum("status", name)))
                ),
                error = cell.Tally.Error,
                abundance = new OrderedDictionary<string, object?>(AbundanceColumns.Zip(AbundanceRow(cell), KeyValuePair.Create)),
                intervals = new Table(
                    "",
                    IntervalColumns,
                    cell.Tally.Subjects("interval").Select(kind => IntervalRow(cell.Tally, kind))
                ),
                parameters = new Table("", ParameterColumns, ParameterRows(cell)),
            }),
        };

    IEnumerable<(string Kind, Func<Figure> Draw)> IPlottable.Figures() =>
        [
            ("coverage", () =>
                Draw("Coverage of the headline interval", "coverage", ("nominal", study.Level), cell =>
                    Share(cell.Tally.Sum("interval", Tally.Headline, 1), study.Replicates)
                )
            ),
            ("bias", () =>
                Draw("Relative bias of the median estimate", "relative bias", ("", 0), cell =>
                    (cell.Tally.MedianEstimate() - 1, double.NaN)
                )
            ),
            ("rmse", () =>
                Draw("Relative root mean square error", "relative RMSE", ("", 0), cell =>
                    Errors(cell.Tally, Tally.Abundance).Rmse
                )
            ),
        ];

    private static (double Value, double Se) Share(double count, double of) =>
        (count / of, Math.Sqrt(count / of * (1 - (count / of)) / of));

    private static (double Value, double Se) Mean(double sum, double squares, double count) =>
        (sum / count, Math.Sqrt(Math.Max(0, squares - (sum * sum / count)) / (count * (count - 1))));

    private static (long Count, (double Value, double Se) Bias, (double Value, double Se) Rmse) Errors(
        Tally tally,
        string quantity
    )
    {
        double Power(int power) => tally.Sum("error", quantity, power);
        var square = Mean(Power(2), Power(4), Power(0));
        return (
            (long)Power(0),
            Mean(Power(1), Power(2), Power(0)),
            (Math.Sqrt(square.Value), square.Se / (2 * Math.Sqrt(square.Value)))
        );
    }

    private static object?[] ErrorRow(Tally tally, string quantity) =>
        Errors(tally, quantity) is var (count, bias, rmse) ? [count, bias.Value, bias.Se, rmse.Value, rmse.Se] : [];

    private static object?[] AbundanceRow(Cell cell) =>
        [
            FitTables.Plain(cell.Scenario.Population),
            cell.Tally.Sum("seen", "") / cell.Tally.Sum("interval", Tally.Headline),
            .. ErrorRow(cell.Tally, Tally.Abundance),
            cell.Tally.MedianEstimate() - 1,
        ];

    private static object?[] IntervalRow(Tally tally, string kind)
    {
        double Term(int term) => tally.Sum("interval", kind, term);
        var count = Term(0) + (kind == Tally.Headline ? tally.Sum("status", Replicate.Error) : 0);
        var (coverage, width) = (Share(Term(1), count), Mean(Term(5), Term(6), Term(4)));
        return
        [
            kind,
            (long)count,
            coverage.Value,
            coverage.Se,
            Term(2) / count,
            Term(3) / count,
            (long)(Term(1) + Term(2) + Term(3) - Term(4)),
            width.Value,
            width.Se,
            tally.MedianWidth(kind),
        ];
    }

    private static IEnumerable<object?[]> ParameterRows(Cell cell) =>
        cell
            .Tally.Subjects("parameterCovered")
            .Select(name =>
            {
                var coverage = Share(cell.Tally.Sum("parameterCovered", name, 1), cell.Tally.Sum("parameterCovered", name));
                return (object?[])[name, cell.Scenario.Truth[name], .. ErrorRow(cell.Tally, name), coverage.Value, coverage.Se];
            });

    private Table Collect(string title, string[] columns, Func<Cell, IEnumerable<object?[]>> rows) =>
        new(
            title,
            ["scenario", "model", .. columns],
            cells.SelectMany(cell => rows(cell).Select(row => (object?[])[cell.Scenario.Name, cell.Model, .. row]))
        );

    // Each model sits a little off its scenario's row, with two Monte Carlo errors on either side.
    private Figure Draw(string title, string axis, (string Label, double At) rule, Func<Cell, (double Value, double Se)> measure)
    {
        var chart = new Chart($"{study.Name}: {title}", axis, [.. study.Scenarios.Select(scenario => scenario.Name)]);
        foreach (var (k, model) in study.Models.Index())
        {
            var nudge = 0.6 * (((k + 0.5) / study.Models.Length) - 0.5);
            chart.Points(
                model,
                [
                    .. cells
                        .Where(cell => cell.Model == model)
                        .Select(measure)
                        .Select((m, row) => new Mark("", row + nudge, m.Value, m.Value - (2 * m.Se), m.Value + (2 * m.Se))),
                ]
            );
        }

        return chart.Rule(rule.Label, rule.At, upright: true).Draw();
    }

    private sealed record Cell(ScenarioOutline Scenario, string Model, Tally Tally);
}
