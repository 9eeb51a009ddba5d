using System.Globalization;
using CrWorkbench.Estimation;
using CrWorkbench.Host.Output;
using CrWorkbench.Host.Reports;

namespace CrWorkbench.Host.Simulation;

/// <summary>The fewest occasions, or the least effort, with which a survey reaches a wanted precision.</summary>
public sealed class SurveyDesign : IPrintable, IPlottable
{
    private const int MostOccasions = 200;
    private const double EffortStep = 0.05;
    private const int MostEffortSteps = 400;

    // A design in which more replicates than this give no estimate does not count as precise, whatever the rest do.
    private const double MostFailures = 0.02;

    private readonly SortedDictionary<int, Trial> trials = [];
    private readonly string method;
    private readonly double target;

    /// <summary>Searches. With <c>occasions</c> among the settings it varies effort, and without it, occasions.</summary>
    /// <param name="settings">A histories generator's settings.</param>
    /// <param name="target">The wanted root mean square error, as a share of the population.</param>
    /// <param name="simulate">Runs a study of one scenario; null to use the large-sample variance of model M0.</param>
    /// <param name="method">How precision is found, for the reader.</param>
    internal SurveyDesign(
        ImmutableSortedDictionary<string, string> settings,
        double target,
        Func<Scenario, StudyResult>? simulate,
        string method
    )
    {
        (this.method, this.target) = (
            method,
            target is > 0 and < 1
                ? target
                : throw new InputException($"The precision must lie between 0 and 1, such as 0.1 for 10%, not {target}.")
        );
        var given = new GeneratorSettings(settings);
        var (p, population) = (given.Number("p", null, 1e-6, 1 - 1e-6), given.Number("population", null, 1));
        var fixedOccasions = given.Has("occasions") ? given.Whole("occasions", null, 2, Survey.MostOccasions) : (int?)null;
        if (
            simulate is null
            && settings.Keys.Except(["population", "p", "occasions"], StringComparer.OrdinalIgnoreCase).FirstOrDefault()
                is { } extra
        )
        {
            throw new InputException(
                $"The formula for equal catchability cannot allow for '{extra}'. Name a model, and the design is found by "
                    + "simulation."
            );
        }

        Trial Try(int step)
        {
            // Effort e turns the chance of escape on one occasion into its e-th power.
            var (occasions, effort) = fixedOccasions is { } count ? (count, Math.Round(step * EffortStep, 2)) : (step + 1, 1.0);
            var chance = Math.Min(1 - 1e-9, -Special.Expm1(effort * Special.Log1p(-p)));
            var (precision, failures) = simulate is null
                ? (Darroch(population, chance, occasions), 0)
                : Measure(
                    simulate(
                        GeneratorSettings.Build(
                            settings
                                .SetItem("occasions", $"{occasions}")
                                .SetItem("p", chance.ToString("R", CultureInfo.InvariantCulture)),
                            "design"
                        )
                    )
                );
            return trials[step] = new Trial(
                occasions,
                effort,
                chance,
                precision,
                failures,
                precision <= target && failures <= MostFailures
            );
        }

        VariesEffort = fixedOccasions is not null;
        var found = Search(
            step => Try(step).Suffices,
            VariesEffort ? (int)(1 / EffortStep) : 3,
            VariesEffort ? MostEffortSteps : MostOccasions - 1
        );
        (Occasions, Effort, Precision) = found is { } best
            ? (trials[best].Occasions, trials[best].Effort, trials[best].Precision)
            : ((int?)null, double.NaN, double.NaN);
    }

    /// <summary>The occasions needed; null when no design within the limits suffices.</summary>
    public int? Occasions { get; }

    /// <summary>The effort needed on each, as a multiple of the effort that gives the guessed p.</summary>
    public double Effort { get; }

    /// <summary>The root mean square error of that design, as a share of the population.</summary>
    public double Precision { get; }

    /// <summary>Every design that was tried.</summary>
    public Table Tried =>
        new(
            "Designs tried",
            ["occasions", "effort", "p", "precision", "failures", "suffices"],
            trials.Values.Select(trial =>
                new object?[] { trial.Occasions, trial.Effort, trial.P, trial.Precision, trial.Failures, trial.Suffices }
            )
        );

    private bool VariesEffort { get; }

    IEnumerable<Table> IPrintable.Tables() =>
        [
            FitTables.Sentences(
                Occasions is null
                    ? "No design with up to "
                        + (VariesEffort ? $"{MostEffortSteps * EffortStep} times the effort" : $"{MostOccasions} occasions")
                        + $" reaches {Text.Percent(target)}."
                    : $"{Occasions} occasions{(VariesEffort ? $" at {Effort} times the effort" : "")} reach a precision of "
                        + $"{Text.Percent(Math.Round(Precision, 3))}, where {Text.Percent(target)} is wanted.",
                $"Precision is the root mean square error as a share of the population, {method}."
            ),
            Tried,
        ];

    object IPrintable.ToJson() =>
        new
        {
            target,
            occasions = Occasions,
            effort = Effort,
            precision = Precision,
            method,
            tried = Tried,
        };

    IEnumerable<(string Kind, Func<Figure> Draw)> IPlottable.Figures() =>
        [
            ("precision", () =>
                new Chart(
                    "Precision of the designs tried",
                    VariesEffort ? "effort" : "occasions",
                    "relative RMSE",
                    !VariesEffort,
                    fromZero: true
                )
                    .Line(
                        null,
                        [
                            .. trials.Values.Select(trial => new Mark(
                                "",
                                VariesEffort ? trial.Effort : trial.Occasions,
                                trial.Precision
                            )),
                        ],
                        withPoints: true
                    )
                    .Rule("wanted", target)
                    .Draw()
            ),
        ];

    // Darroch (1958): var N = N / (1/q^T + T - 1 - T/q).
    private static double Darroch(double population, double p, int occasions) =>
        1 / Math.Sqrt(population * (Special.Expm1(-occasions * Special.Log1p(-p)) - (occasions * p / (1 - p))));

    private static (double Precision, double Failures) Measure(StudyResult result) =>
        (
            result.Abundance.Numbers("relativeRmse")[0],
            1 - (result.Abundance.Numbers("estimates")[0] / result.Outcomes.Rows[0].OfType<long>().Sum())
        );

    // The first step from 1 that suffices, by doubling and then halving.
    private static int? Search(Func<int, bool> suffices, int start, int most)
    {
        var (fails, works) = (0, start);
        for (; !suffices(works); (fails, works) = (works, Math.Min(2 * works, most)))
        {
            if (works == most)
            {
                return null;
            }
        }

        while (works - fails > 1)
        {
            var middle = (fails + works) / 2;
            (fails, works) = suffices(middle) ? (fails, middle) : (middle, works);
        }

        return works;
    }

    private sealed record Trial(int Occasions, double Effort, double P, double Precision, double Failures, bool Suffices);
}
