using CrWorkbench.Host.Output;

namespace CrWorkbench.Host.Analysis;

/// <summary>A fit that stands beside the rankings.</summary>
/// <param name="Fit">The fit.</param>
/// <param name="Reason">Why it has no weight.</param>
public sealed record UnrankedFit(FitResult Fit, string Reason);

/// <summary>
/// Fits ranked by an information criterion. Only those of one likelihood basis and one version of the data rank together.
/// </summary>
public sealed class Comparison : IPrintable
{
    internal Comparison(IEnumerable<FitResult> fits, Criterion criterion, IEnumerable<UnrankedFit>? setAside = null)
    {
        var all = fits.ToList();
        Criterion = criterion;
        Fits = [.. all];
        var unranked = new List<UnrankedFit>();
        var rankable = new List<FitResult>();
        foreach (var (index, fit) in all.Index())
        {
            var repeat = all.Skip(index + 1).LastOrDefault(later => IsRepeat(fit, later));
            var reason =
                repeat is not null ? $"it is the same model as {(repeat.Id is { } id ? $"fit {id}" : "a later fit")}"
                : fit.IsWithheld ? $"{Text.Of(fit.Status)}: it gives no estimate"
                : fit.Likelihood is null ? "it has no maximised likelihood"
                : double.IsNaN(criterion.Of(fit.Likelihood)) ? "the sample is too small for its AICc"
                : null;
            if (reason is null)
            {
                rankable.Add(fit);
            }
            else
            {
                unranked.Add(new UnrankedFit(fit, reason));
            }
        }

        Rankings =
        [
            .. rankable.GroupBy(Footing).OrderByDescending(group => group.Count()).Select(group => new Ranking(group, criterion)),
        ];
        Unranked = [.. unranked, .. setAside ?? []];
    }

    /// <summary>One ranking for each likelihood basis and version of the data, the one with most fits first.</summary>
    public ImmutableArray<Ranking> Rankings { get; }

    /// <summary>The fits that cannot be ranked.</summary>
    public ImmutableArray<UnrankedFit> Unranked { get; }

    /// <summary>Every fit that was compared, in the order given.</summary>
    public ImmutableArray<FitResult> Fits { get; }

    internal Criterion Criterion { get; }

    /// <summary>What two likelihoods must share to be comparable.</summary>
    internal static (string? Basis, string? Variant, string? Data) Footing(FitResult fit) =>
        (fit.Likelihood?.Basis, fit.Likelihood?.Variant, fit.Survey?.Fingerprint);

    IEnumerable<Table> IPrintable.Tables()
    {
        var tables = Rankings.SelectMany((ranking, k) => ranking.ToTables(k == 0 ? null : WhyApart(ranking))).ToList();
        if (!Unranked.IsEmpty)
        {
            tables.Add(
                new Table(
                    "Not ranked",
                    ["id", "model", "estimate", "se", "lower", "upper", "reason"],
                    Unranked.Select(entry =>
                        (object?[])[entry.Fit.Id, Text.Label(entry.Fit), .. FitTables.Cells(entry.Fit.Abundance), entry.Reason]
                    )
                )
            );
        }

        return tables;
    }

    object IPrintable.ToJson() =>
        new
        {
            criterion = Criterion.Name,
            cHat = Criterion.CHat,
            rankings = Rankings.Select(ranking => ((IPrintable)ranking).ToJson()),
            unranked = Unranked.Select(entry => new
            {
                id = entry.Fit.Id,
                model = entry.Fit.Model,
                formula = entry.Fit.Spec.Formula,
                status = Text.Of(entry.Fit.Status),
                estimate = entry.Fit.Abundance.Estimate,
                reason = entry.Reason,
            }),
        };

    // Counting one model twice would double its weight. The level, the groups shown and options that
    // change nothing are no part of the model.
    private static bool IsRepeat(FitResult a, FitResult b) =>
        a.Model == b.Model
        && Footing(a) == Footing(b)
        && (a.Spec with { By = null, Level = 0 } == b.Spec with { By = null, Level = 0 } || Ranking.AreEquivalent(a, b));

    private string WhyApart(Ranking ranking)
    {
        var (first, other) = (Footing(Rankings[0].Best), Footing(ranking.Best));
        return "These stand apart from the first ranking because "
            + (first.Data != other.Data ? "they are of other data, or other occasions" : "their likelihood is of something else")
            + ", so their criterion says nothing against it.";
    }
}
