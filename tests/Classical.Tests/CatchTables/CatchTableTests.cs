using CrWorkbench.Classical.CatchTables;

namespace CrWorkbench.Classical.Tests.CatchTables;

public class CatchTableTests
{
    private static readonly CatchTableModel[] Models = [new Petersen(), new Chapman(), new Schnabel(), new Schumacher()];

    private static FitResult Fit(IModel model, Survey survey, string? by = null) =>
        Fitting.Run(model, survey, new ModelSpec { By = by });

    private static Survey Catches(params (long Caught, long Recaptured, long Released)[] rows) =>
        Survey.FromCatches(rows.Select(row => new OccasionCatch(row.Caught, row.Recaptured, row.Released)));

    private static Survey TwoSamples(long marked, long caught, long recaptured) =>
        Catches((marked, 0, marked), (caught, recaptured, caught));

    private static Survey WithLosses() => Catches((120, 0, 120), (150, 18, 148), (90, 21, 90), (140, 44, 0));

    [Fact] // By hand: 60 * 50 / 20, and 61 * 51 / 21 - 1 with variance 61 * 51 * 40 * 30 / (21^2 * 22).
    public void TwoSamples_MatchHandCalculation()
    {
        Verify.Close(150, Fit(new Petersen(), TwoSamples(60, 50, 20)).Abundance.Estimate);
        var fit = Fit(new Chapman(), TwoSamples(60, 50, 20));
        Verify.Close(147.142857, fit.Abundance.Estimate);
        Verify.Close(Math.Sqrt(61.0 * 51 * 40 * 30 / (441 * 22)), fit.Abundance.Se);
    }

    [Theory] // R 4: the range of N for which both tails of phyper exceed 0.025.
    [InlineData(60, 50, 20, 117, 214)]
    [InlineData(10, 10, 10, 10, 11)]
    [InlineData(30, 25, 1, 158, 29650)]
    [InlineData(20, 20, 0, 129, double.PositiveInfinity)]
    public void FewRecaptures_GiveTheHypergeometricInterval(
        long marked, long caught, long recaptured, double lower, double upper) =>
        Assert.Equal(
            new Interval("exact", lower, upper),
            Fit(new Chapman(), TwoSamples(marked, caught, recaptured)).Abundance.Intervals[0]);

    [Fact] // R 4: 1725 / (qchisq(c(0.975, 0.025), c(28, 26)) / 2).
    public void FewRecaptures_GiveThePoissonInterval()
    {
        var abundance = Fit(new Schnabel(), Catches((20, 0, 20), (30, 5, 30), (25, 8, 25))).Abundance;
        Verify.Close(77.59645876, abundance.Lower);
        Verify.Close(249.20714238, abundance.Upper);
    }

    [Fact] // By hand: (150 * 120 + 90 * 250 + 140 * 319) / 83. R 4: lm(R/C ~ 0 + M, weights = C) and confint.
    public void Losses_AreLeftOutOfTheMarksAtLarge()
    {
        var schnabel = Fit(new Schnabel(), WithLosses());
        Verify.Close(85160.0 / 83, schnabel.Abundance.Estimate);
        Assert.Equal(("inverse", "losses"), (schnabel.Abundance.Interval, schnabel.Notes[0].Code));
        var schumacher = Fit(new Schumacher(), WithLosses()).Abundance;
        Verify.Close(1027.302994, schumacher.Estimate);
        Verify.Close(955.9911764, schumacher.Lower);
        Verify.Close(1110.111349, schumacher.Upper);
    }

    [Fact]
    public void Petersen_WithLosses_AgreesWithHuggins()
    {
        var survey = Surveys.Of(("10", 30), ("10", -7), ("11", 12), ("01", 25));
        var (petersen, huggins) = (Fit(new Petersen(), survey), Fitting.Run(new Huggins(), survey, new ModelSpec("Mt")));
        Verify.Close(huggins.Abundance.Estimate, petersen.Abundance.Estimate);
        Verify.Close(12.0 / 42, petersen.Probabilities[1].Estimate);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(1_000_000_000)]
    [InlineData(3_999_999_998)]
    public void CountsInTheBillions_DoNotOverflow(long recaptured) => Assert.All(Models, model =>
    {
        var abundance = Fit(model, TwoSamples(5_000_000_000, 4_000_000_000, recaptured)).Abundance;
        Verify.Close(2e19 / (recaptured + (model is Chapman ? 1 : 0)), abundance.Estimate);
        Assert.InRange(abundance.Estimate, abundance.Lower, abundance.Upper);
        Assert.True(double.IsFinite(abundance.Upper));
    });

    [Fact]
    public void NoRecaptures_GiveOnlyALowerBound() => Assert.All(Models, model =>
    {
        var fit = Fit(model, TwoSamples(40, 30, 0));
        Assert.Equal((FitStatus.NoEstimate, "no-recaptures"), (fit.Status, fit.Notes[0].Code));
        Assert.InRange(fit.Abundance.Lower, 300, 400);
    });

    [Fact]
    public void EveryoneCaught_IsABoundaryWithAnUpperEnd() => Assert.All(Models, model =>
    {
        var fit = Fit(model, TwoSamples(10, 10, 10));
        Assert.Equal((FitStatus.Boundary, 10, 10), (fit.Status, fit.Abundance.Estimate, fit.Abundance.Lower));
        Assert.True(fit.Abundance.Upper > 10);
    });

    [Fact] // By hand: (12 * 10 + 40 * 12) / 22 = 27.3, with 40 seen.
    public void EstimateBelowTheNumberSeen_IsRaisedToIt()
    {
        var fit = Fit(new Schnabel(), Catches((10, 0, 10), (12, 10, 12), (40, 12, 5)));
        Assert.Equal((FitStatus.Boundary, 40), (fit.Status, fit.Abundance.Estimate));
        Assert.Equal("below-observed", fit.Notes[0].Code);
        Assert.True(fit.Abundance.Upper > 40);
    }

    [Fact]
    public void ThreeOccasions_AreRefusedByTwoSampleModels() =>
        Assert.Matches("--columns.*schnabel", Assert.Throws<InputException>(() => Fit(new Chapman(), Surveys.Mice())).Message);

    [Fact]
    public void Groups_AddUpToAnUnchangedTotal()
    {
        var (whole, split) = (Fit(new Schnabel(), Surveys.Random(1)), Fit(new Schnabel(), Surveys.Random(1), "group"));
        Assert.Equal(whole.Abundance.Estimate, split.Abundance.Estimate);
        Verify.Close(whole.Abundance.Estimate, split.Groups.Sum(group => group.Abundance.Estimate));
        Verify.Close(whole.Observed, whole.ExpectedFrequencies.Sum());
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Simulations_CentreOnTheEstimate(bool histories)
    {
        var (model, survey, by) =
            (new Schnabel(), histories ? Surveys.Random(2, 800, 4, -2) : WithLosses(), histories ? "group" : null);
        var fit = Fit(model, survey, by);
        var draw = model.Simulator(survey, fit.Spec, fit);
        var mean = Enumerable.Range(0, 200).Average(seed => Fit(model, draw(new SeededRandom(seed)), by).Abundance.Estimate);
        Verify.Close(fit.Abundance.Estimate, mean, 0.03);
    }

    [Fact]
    public void HardSurveys_EndInAStatus()
    {
        foreach (var survey in Enumerable.Range(0, 300).Select(seed => Surveys.Hard(seed)))
        {
            Assert.All(Models, model =>
            {
                var fit = Fit(model, model is TwoSampleModel ? survey.FirstOccasions(2) : survey, "group");
                var size = fit.Abundance;
                Assert.True(fit.IsWithheld || (size.Lower <= size.Estimate && size.Estimate <= size.Upper));
            });
        }
    }
}
