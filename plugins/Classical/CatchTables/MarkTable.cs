namespace CrWorkbench.Classical.CatchTables;

/// <summary>One occasion of a catch table, in doubles, so that products of large counts cannot overflow.</summary>
/// <param name="Caught">Animals caught, C.</param>
/// <param name="Recaptured">Those among them with a mark, R.</param>
/// <param name="Marked">Marked animals at large just before the occasion, M.</param>
/// <param name="LostBefore">Animals that were not released on earlier occasions.</param>
internal readonly record struct MarkRow(double Caught, double Recaptured, double Marked, double LostBefore);

/// <summary>
/// A catch table with the marked animals at large before each occasion, and what a population size implies for it.
/// </summary>
internal sealed class MarkTable
{
    public MarkTable(Survey survey)
    {
        Survey = survey;
        Rows = new MarkRow[survey.Occasions];
        long marked = 0, lost = 0;
        foreach (var (t, row) in survey.Catches.Index())
        {
            Rows[t] = new MarkRow(row.Caught, row.Recaptured, marked, lost);
            marked += row.Released - row.Recaptured;
            lost += row.Caught - row.Released;
        }
    }

    public Survey Survey { get; }

    public MarkRow[] Rows { get; }

    public double Recaptures => Rows.Sum(row => row.Recaptured);

    /// <summary>The sum of C M. Divided by N, it is the number of recaptures to expect.</summary>
    public double Opportunities => Rows.Sum(row => row.Caught * row.Marked);

    /// <summary>Each occasion's catch as a share of the animals then at large.</summary>
    public double[] Chances(double size) =>
        Array.ConvertAll(Rows, row => row.Caught == 0 ? 0 : Math.Min(1, row.Caught / (size - row.LostBefore)));

    /// <summary>The <see cref="Chances"/>, whose variance is that of a binomial catch plus that which N brings.</summary>
    public ImmutableArray<Parameter> Probabilities(Abundance abundance) =>
    [
        .. Chances(abundance.Estimate).Select((p, t) =>
        {
            var (name, atLarge) = ($"p[{Survey.OccasionNames[t]}]", abundance.Estimate - Rows[t].LostBefore);
            var logitVariance = (1 / (atLarge * p * (1 - p))) + Math.Pow(abundance.Se / atLarge / (1 - p), 2);
            return p is > 0 and < 1
                ? Intervals.Probability(name, Special.Logit(p), logitVariance, abundance.Level)
                : new Parameter(name, p, double.NaN, double.NaN, double.NaN);
        }),
    ];

    public ImmutableArray<double> ExpectedFrequencies(double size)
    {
        if (Survey.HasLosses)
        {
            return [];
        }

        var shares = new double[Rows.Length + 1];
        shares[0] = 1;
        foreach (var (t, p) in Chances(size).Index())
        {
            for (var j = t; j >= 0; j--)
            {
                shares[j + 1] += shares[j] * p;
                shares[j] *= 1 - p;
            }
        }

        var seen = shares.Skip(1).Sum();
        return [.. shares.Skip(1).Select(share => Survey.Observed * share / seen)];
    }

    public Table Fitted(double size) => new(
        "Recaptures by occasion",
        ["occasion", "caught", "marked at large", "recaptured", "expected"],
        Rows.Select((row, t) => new object?[]
        {
            Survey.OccasionNames[t], (long)row.Caught, (long)row.Marked, (long)row.Recaptured, row.Caught * row.Marked / size,
        }));

    /// <summary>
    /// A new catch table from a population of some size, with each occasion's own chances of capture and of loss.
    /// </summary>
    public Survey Draw(Random random, double size)
    {
        if (!(size < 1e18))
        {
            throw new InputException($"A population of {size:G3} animals is too large to simulate. Use the fit's own interval.");
        }

        var (unmarked, marked) = ((long)Math.Round(size), 0L);
        var rows = new OccasionCatch[Rows.Length];
        foreach (var (t, p) in Chances(size).Index())
        {
            var (fresh, again, real) =
                (Draws.Binomial(random, unmarked, p), Draws.Binomial(random, marked, p), Survey.Catches[t]);
            var released = real.Released == real.Caught
                ? fresh + again
                : Draws.Binomial(random, fresh + again, (double)real.Released / real.Caught);
            rows[t] = new OccasionCatch(fresh + again, again, released);
            (unmarked, marked) = (unmarked - fresh, marked + released - again);
        }

        return Survey.FromCatches(rows, Survey.DetailsOf([]));
    }
}
