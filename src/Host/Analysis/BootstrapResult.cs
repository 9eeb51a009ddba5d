using CrWorkbench.Host.Output;
using MathNet.Numerics.Statistics;

namespace CrWorkbench.Host.Analysis;

/// <summary>An estimate with the standard error and percentile interval of its bootstrap.</summary>
public sealed class BootstrapResult : IPrintable
{
    private readonly long observed;
    private readonly bool parametric;
    private readonly long seed;

    internal BootstrapResult(
        string subject,
        long observed,
        Abundance original,
        ImmutableArray<GroupAbundance> groups,
        Replicate[] replicates,
        bool parametric,
        long seed
    )
    {
        (this.observed, this.parametric, this.seed) = (observed, parametric, seed);
        Title = $"{(parametric ? "Parametric" : "Nonparametric")} bootstrap of {subject}";
        Estimates = [.. replicates.Select(replicate => replicate.Estimate)];
        Outcomes = replicates.CountBy(replicate => replicate.Outcome).ToImmutableSortedDictionary(StringComparer.Ordinal);
        Abundance = Summarise(original, observed, Estimates);
        Groups =
        [
            .. groups.Select(group =>
                group with
                {
                    // A group of which a replicate saw nobody is estimated at 0 there.
                    Abundance = Summarise(
                        group.Abundance,
                        group.Observed,
                        replicates.Select(replicate =>
                            double.IsFinite(replicate.Estimate)
                                ? replicate.Groups.FirstOrDefault(other => other.Name == group.Name)?.Abundance.Estimate ?? 0
                                : replicate.Estimate
                        )
                    ),
                }
            ),
        ];
    }

    /// <summary>The original estimate, with the replicates' standard deviation and their percentile interval.</summary>
    public Abundance Abundance { get; }

    /// <summary>The same for each group.</summary>
    public ImmutableArray<GroupAbundance> Groups { get; }

    /// <summary>Each replicate's estimate: infinite when its likelihood rose without end, NaN when it failed otherwise.</summary>
    public ImmutableArray<double> Estimates { get; }

    /// <summary>How many replicates ended in each status, or in <c>error</c>.</summary>
    public ImmutableSortedDictionary<string, int> Outcomes { get; }

    /// <summary>How many replicates gave no estimate.</summary>
    public int Failed => Estimates.Count(estimate => !double.IsFinite(estimate));

    internal string Title { get; }

    private double Bias => Estimates.Where(double.IsFinite).Mean() - Abundance.Estimate;

    private IEnumerable<string> Notes =>
        new[]
        {
            $"{Estimates.Length} replicates with seed {seed}: "
                + $"{string.Join(", ", Outcomes.Select(outcome => $"{outcome.Value} {outcome.Key}"))}.",
            Failed == 0
                ? null
                : $"{Failed} gave no estimate. Those with no-estimate count as infinitely large in the interval; the standard "
                    + "error "
                    + "leaves them all out, and so is too small.",
            Abundance.Estimate - observed >= 1
                ? null
                : "The fit leaves less than one animal unseen, so its replicates vary too little. Prefer a profile interval.",
        }.OfType<string>();

    IEnumerable<Table> IPrintable.Tables() =>
        [
            new(
                $"{Title}, with {Text.Percent(Abundance.Level)} percentile intervals",
                ["group", "seen", "estimate", "se", "lower", "upper", "bias"],
                [
                    [Groups.IsEmpty ? null : "(all)", observed, .. FitTables.Cells(Abundance), Bias],
                    .. Groups.Select(group => (object?[])[group.Name, group.Observed, .. FitTables.Cells(group.Abundance), null]),
                ]
            )
            {
                Notes = [.. Notes],
            },
        ];

    object IPrintable.ToJson() =>
        new
        {
            parametric,
            seed,
            replicates = Estimates.Length,
            failed = Failed,
            outcomes = Outcomes,
            observed,
            abundance = FitJson.Of(Abundance),
            bias = Bias,
            groups = Groups.Select(FitJson.Of),
            notes = Notes,
        };

    private static Abundance Summarise(Abundance original, long observed, IEnumerable<double> replicates)
    {
        var sorted = replicates.Where(estimate => !double.IsNaN(estimate)).Order().ToArray();
        double Percentile(double share) =>
            Math.Max(observed, sorted[Math.Clamp((int)Math.Round(share * (sorted.Length + 1)) - 1, 0, sorted.Length - 1)]);
        var tail = (1 - original.Level) / 2;
        return original with
        {
            Se = sorted.Where(double.IsFinite).StandardDeviation(),
            Intervals = sorted.Length == 0 ? [] : [new Interval("percentile", Percentile(tail), Percentile(1 - tail))],
        };
    }
}
