namespace CrWorkbench.ContinuousTime;

/// <summary>A count likelihood at its maximum, and what can be read from it there.</summary>
internal sealed class CountFit
{
    private const int MostRows = 40;
    private const int MostFrequencies = 10_000;

    private CountFit(CountLikelihood likelihood, CancellationToken cancellation) =>
        (Likelihood, Maximum) = (likelihood, likelihood.Maximise(cancellation));

    public CountLikelihood Likelihood { get; }

    public Maximum Maximum { get; }

    public CountData Data => Likelihood.Data;

    public ReadOnlySpan<double> Point => Maximum.Point.AsSpan();

    /// <summary>
    /// Fits a law. When inflation is asked for and adds nothing, its share is 0 and the fit is that without it.
    /// </summary>
    public static CountFit Of(CountData data, CountLaw law, bool inflated = false, CancellationToken cancellation = default)
    {
        var plain = new CountFit(new CountLikelihood(data, law), cancellation);
        return inflated && new CountFit(new CountLikelihood(data, law, true), cancellation) is var wider && wider.Gain(plain) > 0
            ? wider
            : plain;
    }

    /// <summary>How much higher the log-likelihood is than another fit's; 0 unless that is more than rounding error.</summary>
    public double Gain(CountFit other) =>
        Maximum.Value - other.Maximum.Value is var gain && gain > 1e-7 + (1e-12 * Math.Abs(Maximum.Value)) ? gain : 0;

    /// <summary>
    /// How many of the animals seen should have the counts 1, 2, 3 and so on, for at least <paramref name="length"/> counts.
    /// </summary>
    public ImmutableArray<double> ExpectedFrequencies(int length)
    {
        var omega = Likelihood.Omega(Point);
        var expected = new double[MostFrequencies];
        expected[0] = omega * Data.Survey.Observed;
        for (var i = 0; i < Data.Classes.Count; i++)
        {
            foreach (var (index, chance) in Likelihood.Distribution(i, Point).Chances().Take(expected.Length).Index())
            {
                expected[index] += (1 - omega) * Data.Classes.Frequencies[i] * chance;
            }
        }

        return [.. expected.Take(Math.Max(length, Array.FindLastIndex(expected, animals => animals > 1e-7) + 1))];
    }

    /// <summary>
    /// The observed frequencies beside those that some fits of the same data expect. The last row takes all higher counts.
    /// </summary>
    public static Table Frequencies(CountData data, params (string Name, ImmutableArray<double> Expected)[] fits)
    {
        var last = Math.Min(data.Tally[^1].Count, MostRows);
        var seen = (double)data.Survey.Observed;
        IEnumerable<object?> Row(int count) => count < last
            ? [$"{count}", (long)data.AnimalsWith(count), .. fits.Select(fit => (object)fit.Expected[count - 1])]
            : [$"{count}+", (long)data.Tally.Where(row => row.Count >= count).Sum(row => row.Animals),
                .. fits.Select(fit => (object)Math.Max(0, seen - fit.Expected.Take(count - 1).Sum()))];
        return new Table(
            "Animals by their count",
            ["count", "observed", .. fits.Select(fit => fit.Name)],
            Enumerable.Range(1, last).Select(Row));
    }
}
