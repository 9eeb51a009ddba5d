using MathNet.Numerics;

namespace CrWorkbench.Classical.Frequencies;

/// <summary>The jackknife of Burnham and Overton (1979), interpolated between the two orders at which its test turns.</summary>
internal sealed class Jackknife : FrequencyModel, ISuggestingModel
{
    private const int HighestOrder = 5;
    private const double Critical = 3.84;

    private static readonly Note OrdersExhausted = new(
        "orders-exhausted",
        "Each order of the jackknife differs significantly from the one before, up to the highest that these data allow, so the "
        + "estimate has not settled and its interval may miss N. Compare with chao, or sample on more occasions.");

    private static readonly Note Overshoot = new(
        "first-order",
        "The order that the tests choose gives fewer animals than were seen, as happens when most are caught often, so the "
        + "estimate is that of order 1. It tends to be too high on such data: compare with huggins.");

    public override ModelInfo Info { get; } = new(
        "jackknife", "The interpolated jackknife, for unequal animals.", SurveyViews.Counts)
    {
        Citation = "Burnham, K. P. and Overton, W. S. (1979). Robust estimation of population size when capture probabilities "
            + "vary among animals. Ecology 60, 927-936.",
        Features = ModelFeatures.Groups,
        Examples = ["""Fit(Sample("mice"), "jackknife")"""],
    };

    public IEnumerable<Suggestion> Suggest(Survey survey) => SuggestFrom(survey, 5);

    /// <summary>
    /// How many unseen animals each one caught j times stands for, at an order. No occasions means infinitely many.
    /// </summary>
    public static double Coefficient(int order, int j, int occasions)
    {
        if (j > order || occasions == 0)
        {
            return (j % 2 == 1 ? 1 : -1) * SpecialFunctions.Binomial(order, j);
        }

        // The terms nearly cancel, and as whole numbers they do so exactly.
        long sum = 0;
        for (var left = j; left <= order; left++)
        {
            var ways = (long)(SpecialFunctions.Binomial(order, left) * SpecialFunctions.Binomial(left, j));
            sum += (left % 2 == 1 ? 1 : -1) * ways * (long)Math.Pow(occasions - left, order);
        }

        return sum / (SpecialFunctions.Factorial(order) * SpecialFunctions.Binomial(occasions, j));
    }

    protected override UnseenEstimate Estimate(FrequencyTable f)
    {
        // Order T is the same as order T - 1.
        var highest = f.Occasions == 0 ? HighestOrder : Math.Min(HighestOrder, f.Occasions - 1);
        var tests = Enumerable.Range(0, highest + 1).Select(order => order == highest ? 0 : Test(f, order)).ToArray();
        var chosen = Array.FindIndex(tests, 1, test => test < Critical);
        var (before, after) = (tests[chosen - 1], tests[chosen]);
        var back = before > Critical ? (Critical - after) / (before - after) : 0;
        double Mixed(int j) => double.Lerp(Coefficient(chosen, j, f.Occasions), Coefficient(chosen - 1, j, f.Occasions), back);
        double First(int j) => Coefficient(1, j, f.Occasions);
        var overshoots = f.Sum(Mixed) <= 0;
        Func<int, double> used = overshoots ? First : Mixed;
        return new(f.Sum(used), f.Variance(used))
        {
            Statistics = { ["order"] = overshoots ? 1 : chosen - back },
            Notes = overshoots ? [Overshoot] : chosen == highest && before > Critical ? [OrdersExhausted] : [],
            Tables = [Orders(f, tests)],
        };
    }

    // The chi-square statistic of an order against the next. That of order 0 is the one which program CAPTURE uses.
    private static double Test(FrequencyTable f, int order)
    {
        double Step(int j) => Coefficient(order + 1, j, f.Occasions) - Coefficient(order, j, f.Occasions);
        var (n, difference) = (f.Observed, f.Sum(Step));
        if (order == 0)
        {
            return (n + difference) * f[1] / (n + difference - f[1]);
        }

        var variance = n / (n - 1) * f.Sum(j => Math.Pow(Step(j) - (difference / n), 2));
        return difference == 0 ? 0 : difference * difference / variance;
    }

    private static Table Orders(FrequencyTable f, double[] tests) => new(
        "Jackknife orders",
        ["order", "estimate", "se", "test against the next"],
        Enumerable.Range(1, tests.Length - 1).Select(order => new object?[]
        {
            order,
            f.Observed + f.Sum(j => Coefficient(order, j, f.Occasions)),
            Math.Sqrt(f.Variance(j => Coefficient(order, j, f.Occasions))),
            order < tests.Length - 1 ? tests[order] : null,
        }));
}
