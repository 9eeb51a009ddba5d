using MathNet.Numerics.Distributions;

namespace CrWorkbench.Classical.CatchTables;

/// <summary>Intervals for N that invert two one-sided tests of the number of recaptures, with no normal approximation.</summary>
internal static class ExactIntervals
{
    private const string Kind = "exact";

    /// <summary>From recaptures that are Poisson with mean <paramref name="opportunities"/> / N (Garwood's limits).</summary>
    public static Interval Poisson(double opportunities, double recaptures, double level)
    {
        var tail = (1 - level) / 2;
        return new Interval(
            Kind,
            opportunities / Gamma.InvCDF(recaptures + 1, 1, 1 - tail),
            recaptures == 0 ? double.PositiveInfinity : opportunities / Gamma.InvCDF(recaptures, 1, tail));
    }

    /// <summary>
    /// The whole numbers N that neither tail of the hypergeometric law rejects. The cost grows with the root of the smallest
    /// of R, M - R and C - R, and not with the other counts.
    /// </summary>
    public static Interval Hypergeometric(MarkRow row, double level)
    {
        var (tail, seen) = ((1 - level) / 2, row.Marked + row.Caught - row.Recaptured);
        var lower = First(seen, size => Tails(row, size).AtMost > tail);
        var upper = row.Recaptured == 0 ? double.PositiveInfinity : First(lower, size => Tails(row, size).AtLeast <= tail) - 1;
        return new Interval(Kind, lower, Math.Max(lower, upper));
    }

    /// <summary>An interval stretched, if need be, to hold an estimate.</summary>
    public static Interval Including(this Interval interval, double estimate) =>
        interval with { Lower = Math.Min(interval.Lower, estimate), Upper = Math.Max(interval.Upper, estimate) };

    // The first whole number, from a start, at which a condition that then stays true holds.
    private static double First(double start, Func<double, bool> holds)
    {
        var (below, above) = (start - 1, start);
        while (!holds(above))
        {
            (below, above) = (above, (2 * above) + 1);
        }

        while (above - below > Math.Max(1, 1e-13 * above))
        {
            var middle = Math.Floor((below + above) / 2);
            (below, above) = holds(middle) ? (below, middle) : (middle, above);
        }

        return above;
    }

    // Probabilities relative to that of the observed count need no factorials, which would cancel for counts in the billions.
    private static (double AtMost, double AtLeast) Tails(MarkRow row, double size)
    {
        var (marked, caught, rest) = (row.Marked, row.Caught, size - row.Marked - row.Caught);
        var below = Series(row.Recaptured, -1, k => k * (rest + k) / ((marked - k + 1) * (caught - k + 1)));
        var above = Series(row.Recaptured, 1, k => (marked - k) * (caught - k) / ((k + 1) * (rest + k + 1)));
        return ((1 + below) / (1 + below + above), (1 + above) / (1 + below + above));
    }

    private static double Series(double from, int step, Func<double, double> ratio)
    {
        double sum = 0, term = 1;
        for (var k = from; term > 1e-17 * sum && sum < 1e100; k += step)
        {
            sum += term *= ratio(k);
        }

        return sum;
    }
}
