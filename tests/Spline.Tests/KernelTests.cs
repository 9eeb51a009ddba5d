namespace CrWorkbench.Spline.Tests;

public class KernelTests
{
    private static ModelSpec Spec(string formula, double? bandwidth = null, int degree = 1) =>
        (bandwidth is null ? new ModelSpec(formula) : new ModelSpec(formula).With("bandwidth", bandwidth)).With("degree", degree);

    private static FitResult Fit(Survey survey, ModelSpec spec) => Fitting.Run(new Kernel(), survey, spec);

    private static SortedAnimals Animals(Survey survey)
    {
        var design = CaptureDesign.Build(survey, new ModelSpec("~ x + individual"));
        return new SortedAnimals(design, design.Matrix.Variables[0]);
    }

    [Fact] // R 4: a weighted fit at each animal, and the variance from the dense 43 x 43 influence matrix.
    public void Possums_MatchADenseFit()
    {
        var fit = Fit(Surveys.Possums(), Spec("~ mass", 8));
        Verify.Close(56.70048986, fit.Abundance.Estimate);
        Verify.Close(11.32095614, fit.Abundance.Se);
        Verify.Close(3.41305619, fit.Statistics["edf"]);
        Verify.Close(43, fit.ExpectedFrequencies.Sum());
        var curve = Assert.Single(fit.Curves);
        Assert.All(curve.Y, (p, k) => Assert.InRange(p, curve.Lower[k] + 0.01, curve.Upper[k] - 0.01));
    }

    [Theory]
    [InlineData(0, "~ 1")]
    [InlineData(1, "~ x")]
    [InlineData(2, "~ x + x^2")]
    public void AnEndlessBandwidth_IsHugginsWithLossesGapsAndGroups(int degree, string polynomial)
    {
        var source = Surveys.Random(1);
        var records = Enumerable.Range(0, source.Records).ToArray();
        var survey = Survey.FromHistories(
            records.Select(i => i % 4 == 0 && source.HistoryText(i) is ['0', .. var rest] ? "." + rest : source.HistoryText(i)),
            source.DetailsOf(records) with { Frequencies = [.. records.Select(i => i % 9 == 0 ? -1L : 1L)] });
        var spec = new ModelSpec(polynomial) { By = "group" };
        var design = CaptureDesign.Build(survey, spec);
        var likelihood = new HistoriesLikelihood(design);
        var huggins = ConditionalFit.Result(likelihood, Newton.Maximise(likelihood, design.Start()), [], spec, new FitContext());

        var fit = Fit(survey, Spec("~ x", 1e6, degree) with { By = "group" });
        Verify.Close(huggins.Abundance.Estimate, fit.Abundance.Estimate);
        Verify.Close(huggins.Abundance.Se, fit.Abundance.Se);
        Verify.Close(huggins.Groups[1].Abundance.Se, fit.Groups[1].Abundance.Se);
        Verify.Close(degree + 1, fit.Statistics["edf"]);
    }

    [Fact]
    public void TheLocalLikelihood_HasTheDerivativesOfItsValue()
    {
        var animals = Animals(Surveys.Random(2));
        var local = new LocalLikelihood(animals, 0.7, 3);
        local.CentreOn(animals.X[20]);
        Verify.Derivatives(local, [-0.5, 0.3, 0.2, -0.4]);
    }

    [Fact]
    public void InterpolatingBetweenAnchors_HardlyMovesTheLogits()
    {
        var animals = Animals(Surveys.Random(3, population: 1000));
        var (exact, anchored) =
            (new KernelSmooth(animals, 0.6, 1, 10_000, default), new KernelSmooth(animals, 0.6, 1, 50, default));
        Assert.InRange(exact.Logits.Zip(anchored.Logits, (a, b) => Math.Abs(a - b)).Max(), 1e-9, 1e-3);
    }

    [Fact]
    public void CrossValidation_FindsABendAndOnlyABend()
    {
        var survey = Surveys.Random(4, population: 1500, occasions: 8);
        var folded = survey.WithCovariate(Covariate.Numeric("x", survey.Covariate("x").Values.Select(x => x < 0 ? x + 2 : x)));
        Assert.InRange(Fit(folded, Spec("~ x")).Statistics["bandwidth"], 0.02, 0.5);
        Assert.InRange(Fit(survey, Spec("~ x")).Statistics["bandwidth"], 0.5, 8);
    }

    [Fact]
    public void AWindowWithoutRecaptures_GivesNoEstimate()
    {
        var fit = Fit(Surveys.Possums(), Spec("~ mass", 1));
        Assert.Equal(FitStatus.NoEstimate, fit.Status);
        Assert.Contains("mass is 31", fit.Notes[0].Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("~ 1")]
    [InlineData("~ age")]
    [InlineData("~ sex + weight")]
    public void AnythingButOneMeasurement_IsSentToSpline(string formula) =>
        Assert.Contains(
            "spline", Assert.Throws<InputException>(() => Fit(Surveys.Mice(), Spec(formula))).Message, StringComparison.Ordinal);

    [Fact]
    public void RandomSurveys_ObeyTheLaws() =>
        Assert.All(Enumerable.Range(1, 3), seed => Verify.Laws(new Kernel(), Surveys.Random(seed, population: 70), Spec("~ x")));

    [Fact]
    public void HardSurveys_EndInAStatus() => Assert.All(
        Enumerable.Range(0, 150).Select(seed => Fit(Surveys.Hard(seed), Spec("~ x", seed % 3 == 0 ? 0.5 : null, seed % 4))),
        fit =>
            Assert.True(fit.IsWithheld || double.IsFinite(fit.Abundance.Se + fit.Curves[0].Y.Sum() + fit.Curves[0].Lower.Sum())));

    [Fact]
    public void SimulatedSurveys_CentreOnTheFit()
    {
        var simulate = new Kernel().Simulator(Surveys.Possums(), Spec("~ mass"), Fit(Surveys.Possums(), Spec("~ mass")));
        Assert.Equal(43, Enumerable.Range(0, 200).Average(replicate => simulate(new SeededRandom(1, replicate)).Observed), 0.8);
    }
}
