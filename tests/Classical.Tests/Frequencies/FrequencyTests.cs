using CrWorkbench.Classical.Frequencies;

namespace CrWorkbench.Classical.Tests.Frequencies;

public class FrequencyTests
{
    private static readonly IModel[] Models = [new Chao(), new Jackknife(), new Coverage()];

    private static FitResult Fit(IModel model, Survey survey, string? by = null) =>
        Fitting.Run(model, survey, new ModelSpec { By = by });

    private static Survey Counts(int occasions, params long[] frequencies) =>
        Survey.FromCounts(Enumerable.Range(1, frequencies.Length), occasions, new() { Frequencies = frequencies });

    [Theory] // By hand. 35 + 400 / 20, variance 10 (4 + 8 + 2). 9 + 6 * 5 / 2, variance 15 + 6 * 121 / 4 - 1296 / 96.
    [InlineData(20, 10, 5, 55, 140)]
    [InlineData(6, 0, 3, 24, 183)]
    public void Chao_MatchesHandCalculation(long f1, long f2, long f3, double estimate, double variance)
    {
        var fit = Fit(new Chao(), Counts(6, f1, f2, f3));
        Verify.Close(estimate, fit.Abundance.Estimate);
        Verify.Close(Math.Sqrt(variance), fit.Abundance.Se);
        Assert.Equal(f2 == 0, fit.Notes.Any(note => note.Code == "no-doubletons"));
    }

    [Theory] // The closed forms of Burnham and Overton (1979).
    [InlineData(6)]
    [InlineData(1000)]
    public void JackknifeCoefficients_MatchTheirClosedForms(double t)
    {
        Verify.Close((t - 1) / t, Jackknife.Coefficient(1, 1, (int)t), 1e-12);
        Verify.Close(-(t - 2) * (t - 2) / (t * (t - 1)), Jackknife.Coefficient(2, 2, (int)t), 1e-12);
        Verify.Close(-((3 * t * t) - (15 * t) + 19) / (t * (t - 1)), Jackknife.Coefficient(3, 2, (int)t), 1e-12);
        Verify.Close(((5 * t) - 15) / t, Jackknife.Coefficient(5, 1, (int)t), 1e-12);
        Assert.Equal(Jackknife.Coefficient(5, 3, 0), Jackknife.Coefficient(5, 3, 1000), 0.2);
    }

    [Fact] // By hand: without occasions N1 = 60 and N2 = 60, so order 1 has statistic 0, and order 0 has 60 * 20 / 40 = 30.
    public void Jackknife_InterpolatesFromOrderZero() =>
        Verify.Close(60 - (20 * 3.84 / 30), Fit(new Jackknife(), Counts(0, 20, 20)).Abundance.Estimate);

    [Fact] // By hand: 42 captures, c = 5/7, catches 18, 12 and 12, and sum j (j - 1) f_j = 60.
    public void Coverage_MatchesHandCalculation()
    {
        var survey = Surveys.Of(("100", 8), ("010", 2), ("001", 2), ("111", 10));
        Verify.Close(30.8 + (16.8 * ((30.8 * 60 / 1152) - 1)), Fit(new Coverage(), survey).Abundance.Estimate);
    }

    [Fact]
    public void CoverageVariance_MatchesFiniteDifferences()
    {
        long[] f = [40_000_000, 15_000_000, 9_000_000, 6_000_000, 3_000_000];
        var fit = Fit(new Coverage(), Counts(6, f)).Abundance;
        double Slope(int j) =>
            (Fit(new Coverage(), Counts(6, [.. f.Select((n, k) => k == j ? n + 1 : n)])).Abundance.Estimate - fit.Estimate);
        Verify.Close(f.Select((n, j) => n * Math.Pow(Slope(j), 2)).Sum() - fit.Estimate, fit.Se * fit.Se, 1e-5);
    }

    [Fact] // By hand: 300 pairs of captures on different occasions, over -log(0.025).
    public void NoRecaptures_GiveOnlyALowerBound() => Assert.All(Models, model =>
    {
        var fit = Fit(model, Surveys.Of(("100", 10), ("010", 10), ("001", 10)));
        Assert.Equal((FitStatus.NoEstimate, "no-recaptures"), (fit.Status, fit.Notes[0].Code));
        Verify.Close(300 / -Math.Log(0.025), fit.Abundance.Lower);
    });

    [Fact]
    public void NoSingletons_IsABoundaryWithAnUpperEnd() => Assert.All(Models, model =>
    {
        var fit = Fit(model, Counts(5, 0, 12, 8));
        Assert.Equal((FitStatus.Boundary, 20, "no-singletons"), (fit.Status, fit.Abundance.Estimate, fit.Notes[0].Code));
        Assert.InRange(fit.Abundance.Upper, 21, 30);
    });

    [Fact] // By hand: 452 + 2 * 5 / 6.
    public void JackknifeBelowTheNumberSeen_FallsBackOnTheFirstOrder()
    {
        var fit = Fit(new Jackknife(), Counts(6, 2, 400, 50));
        Assert.Equal("first-order", fit.Notes[0].Code);
        Verify.Close(452 + (10 / 6.0), fit.Abundance.Estimate);
    }

    [Fact]
    public void CountsInTheBillions_DoNotOverflow() => Assert.All(Models, model =>
        Assert.InRange(Fit(model, Counts(8, 40_000_000_000, 20_000_000_000, 5_000_000_000)).Abundance.Estimate, 7e10, 2e11));

    [Fact]
    public void Groups_AddUpToAnUnchangedTotal() => Assert.All(Models, model =>
    {
        Verify.Laws(model, Surveys.Random(3, sigma: 1), new ModelSpec());
        var fit = Fit(model, Surveys.Mice(), "sex");
        Verify.Close(Fit(model, Surveys.Mice()).Abundance.Estimate, fit.Groups.Sum(group => group.Abundance.Estimate));
        Verify.Close(fit.Abundance.Estimate, fit.RecordValues[FitResult.WeightKey].Sum());
    });

    [Fact]
    public void HardSurveys_EndInAStatus()
    {
        foreach (var survey in Enumerable.Range(0, 300).Select(seed => Surveys.Hard(seed)))
        {
            Assert.All(Models, model =>
            {
                var fit = Fit(model, survey, "group");
                var size = fit.Abundance;
                Assert.True(fit.IsWithheld || (size.Lower <= size.Estimate && size.Estimate <= size.Upper));
            });
        }
    }
}
