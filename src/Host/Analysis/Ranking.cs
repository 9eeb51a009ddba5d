using CrWorkbench.Estimation;
using CrWorkbench.Host.Output;

namespace CrWorkbench.Host.Analysis;

/// <summary>A fit's place in a ranking.</summary>
/// <param name="Fit">The fit.</param>
/// <param name="Criterion">Its information criterion.</param>
/// <param name="Delta">How far that lies above the best.</param>
/// <param name="Weight">Its share of the evidence: exp(-delta / 2), normalised.</param>
public sealed record RankedFit(FitResult Fit, double Criterion, double Delta, double Weight);

/// <summary>Comparable fits, best first, with their model-averaged abundance.</summary>
public sealed class Ranking : IPrintable
{
    /// <summary>Fits this close to the best count as defensible.</summary>
    internal const double DefensibleDelta = 4;

    internal Ranking(IEnumerable<FitResult> fits, Criterion criterion)
    {
        Criterion = criterion;
        var scored = fits.Select(fit => (Fit: fit, Value: criterion.Of(fit.Likelihood!)))
            .OrderBy(entry => Math.Round(entry.Value, 7))
            .ToList();
        var best = scored.Min(entry => entry.Value);
        var total = scored.Sum(entry => Math.Exp((best - entry.Value) / 2));
        Fits =
        [
            .. scored.Select(entry => new RankedFit(
                entry.Fit,
                entry.Value,
                entry.Value - best,
                Math.Exp((best - entry.Value) / 2) / total
            )),
        ];
        Abundance = Average(Best.Observed, fit => fit.Abundance);
        Groups = Fits.All(ranked => ranked.Fit.Spec.By == Best.Spec.By && ranked.Fit.Groups.Length == Best.Groups.Length)
            ?
            [
                .. Best.Groups.Select(group =>
                    group with
                    {
                        Abundance = Average(group.Observed, fit => fit.Groups.First(other => other.Name == group.Name).Abundance),
                    }
                ),
            ]
            : [];
    }

    /// <summary>The fits, best first.</summary>
    public ImmutableArray<RankedFit> Fits { get; }

    /// <summary>The fit with the lowest criterion.</summary>
    public FitResult Best => Fits[0].Fit;

    /// <summary>The weighted average of the estimates, with a standard error that includes their disagreement.</summary>
    public Abundance Abundance { get; }

    /// <summary>The same for each group, when every fit has the same groups.</summary>
    public ImmutableArray<GroupAbundance> Groups { get; }

    internal Criterion Criterion { get; }

    internal IEnumerable<FitResult> Defensible =>
        Fits.Where(ranked => ranked.Delta <= DefensibleDelta).Select(ranked => ranked.Fit);

    /// <summary>What a reader of the average should know.</summary>
    internal IEnumerable<string> Cautions
    {
        get
        {
            var estimates = Defensible.Select(fit => fit.Abundance.Estimate).ToList();
            if (estimates.Count > 1)
            {
                yield return $"The {estimates.Count} models within {DefensibleDelta} of the best give estimates from "
                    + $"{Text.Number(estimates.Min())} to {Text.Number(estimates.Max())}.";
            }

            var unstable = Fits.Where(ranked =>
                    ranked.Fit.Status == FitStatus.Unstable && ranked.Weight * ranked.Fit.Abundance.Se > 0.01 * Abundance.Estimate
                )
                .ToList();
            if (unstable.Count > 0)
            {
                yield return "The average is swayed by an unstable fit: "
                    + $"{Spelling.List(unstable.Select(ranked => Text.Label(ranked.Fit)))}. Consider leaving it out.";
            }

            foreach (var (one, other) in Fits.Zip(Fits.Skip(1)).Where(pair => AreEquivalent(pair.First.Fit, pair.Second.Fit)))
            {
                yield return $"{Text.Label(one.Fit)} and {Text.Label(other.Fit)} are the same model, which so has twice its "
                    + "weight in the average.";
            }
        }
    }

    private string? LevelRemark =>
        Fits.Where(ranked => ranked.Fit.Abundance.Level != Abundance.Level).Select(ranked => ranked.Fit).ToList() is [_, ..] odd
            ? "Each row has the interval that it was fitted with: "
                + Spelling.List(odd.Select(fit => $"{Text.Percent(fit.Abundance.Level)} for {Text.Label(fit)}"))
                + "."
            : null;

    private string? CHatRemark => Criterion.CHat > 1 ? "c-hat widens the average's interval, but not those of the rows." : null;

    /// <summary>Whether two fits are one model under two names.</summary>
    internal static bool AreEquivalent(FitResult a, FitResult b) =>
        (a.Likelihood, b.Likelihood) is ({ } x, { } y)
        && Comparison.Footing(a) == Comparison.Footing(b)
        && x.Parameters == y.Parameters
        && Math.Abs(x.LogLik - y.LogLik) < 1e-6
        && Math.Abs(a.Abundance.Estimate - b.Abundance.Estimate) < 1e-5 * a.Abundance.Estimate
        && a.Status == b.Status
        && (a.Status == FitStatus.Ok || a.Model == b.Model);

    internal IEnumerable<Table> ToTables(string? remark)
    {
        var (likelihood, level) = (Best.Likelihood!, Text.Percent(Abundance.Level));
        yield return new Table(
            $"{Text.Label(Best.Survey)}, by {Criterion.Title} on the likelihood basis {likelihood.Basis}"
                + $"{(likelihood.Variant is { } variant ? $" ({variant})" : "")}"
                + (Criterion.CHat > 1 ? $", with c-hat {Text.Number(Criterion.CHat)}" : ""),
            ["id", "model", "status", "K", Criterion.Title, "delta", "weight", "estimate", "se", "lower", "upper"],
            Fits.Select(ranked =>
                (object?[])
                    [
                        ranked.Fit.Id,
                        Text.Label(ranked.Fit),
                        Text.Of(ranked.Fit.Status),
                        FitTables.Plain(ranked.Fit.Likelihood!.Parameters),
                        ranked.Criterion,
                        Math.Round(ranked.Delta, 4),
                        Math.Round(ranked.Weight, 4),
                        .. FitTables.Cells(ranked.Fit.Abundance),
                    ]
            )
        )
        {
            Notes = [.. new[] { remark, LevelRemark, CHatRemark }.OfType<string>()],
        };
        if (Fits.Length > 1 || Criterion.CHat > 1)
        {
            yield return new Table(
                $"Model average, with {level} interval",
                ["group", "seen", "estimate", "se", "lower", "upper"],
                [
                    [Groups.IsEmpty ? null : "(all)", Best.Observed, .. FitTables.Cells(Abundance)],
                    .. Groups.Select(group => (object?[])[group.Name, group.Observed, .. FitTables.Cells(group.Abundance)]),
                ]
            )
            {
                Notes = [.. Cautions],
            };
        }
    }

    IEnumerable<Table> IPrintable.Tables() => ToTables(null);

    object IPrintable.ToJson() =>
        new
        {
            basis = Best.Likelihood!.Basis,
            variant = Best.Likelihood.Variant,
            dataset = Best.Survey?.Name,
            fits = Fits.Select(ranked => new
            {
                id = ranked.Fit.Id,
                model = ranked.Fit.Model,
                formula = ranked.Fit.Spec.Formula,
                options = ranked.Fit.Spec.Options,
                status = Text.Of(ranked.Fit.Status),
                criterion = ranked.Criterion,
                delta = ranked.Delta,
                weight = ranked.Weight,
                estimate = ranked.Fit.Abundance.Estimate,
                se = ranked.Fit.Abundance.Se,
            }),
            average = FitJson.Of(Abundance),
            groups = Groups.Select(FitJson.Of),
            notes = Cautions,
        };

    private Abundance Average(long observed, Func<FitResult, Abundance> of)
    {
        var parts = Fits.Where(ranked => ranked.Weight > 0).Select(ranked => (ranked.Weight, Abundance: of(ranked.Fit))).ToList();
        var level = Criterion.Level
            ?? (parts.Select(part => part.Abundance.Level).Distinct().ToList() is [var shared] ? shared : 0.95);
        var estimate = Math.Max(observed, parts.Sum(part => part.Weight * part.Abundance.Estimate));

        double Se(Func<Abundance, double> own) =>
            Math.Sqrt(
                parts.Sum(part =>
                    part.Weight
                    * ((Criterion.CHat * Math.Pow(own(part.Abundance), 2)) + Math.Pow(part.Abundance.Estimate - estimate, 2))
                )
            );
        var average = Intervals.Abundance(observed, estimate, Se(a => a.Se > 0 ? a.Se : 0), level);

        // Fits at N = n have no usable standard error, and the lognormal interval closes up there. Their own intervals do not.
        var z = Special.NormalCritical(level);
        var upper = estimate + (z * Se(a => a.Se > 0 ? a.Se : (a.Upper - a.Estimate) / Special.NormalCritical(a.Level)));
        return estimate - observed < 1 && upper > average.Upper
            ? average with
            {
                Intervals = [new Interval("bound", observed, upper)],
            }
            : average;
    }
}
