namespace CrWorkbench.LogLinear.Tests;

public class RegressionTests
{
    public static TheoryData<bool, string?> Models => new()
    {
        { false, null }, { false, "darroch" }, { false, "poisson" }, { false, "gamma" },
        { true, null }, { true, "darroch" }, { true, "poisson" }, { true, "gamma" },
    };

    [Theory]
    [MemberData(nameof(Models))]
    public void WithoutTable_RandomSurveys_MatchesPoissonRegression(bool timed, string? family)
    {
        for (var seed = 0; seed < 8; seed++)
        {
            var survey = Surveys.Random(seed, 200, 3 + (seed % 5), sigma: 0.8);
            new PoissonRegression(survey, h => [.. timed ? h.Select(y => (double)y) : [h.Sum()], .. Shape(family, h.Sum())])
                .Matches(Lists.Fit(survey, (timed ? "Mt" : "M0") + (family is null ? "" : " + individual"), family));
        }
    }

    [Theory]
    [InlineData(null)]
    [InlineData("darroch")]
    [InlineData("gamma")]
    public void Interactions_RandomSurveys_MatchPoissonRegression(string? family)
    {
        for (var seed = 0; seed < 6; seed++)
        {
            var survey = Lists.Named(Surveys.Random(seed, 600, 4 + (seed % 3), sigma: 0.8));
            new PoissonRegression(survey, h =>
                [.. h, h[0] * h[1], h[0] * h[2], h[1] * h[2], h[0] * h[1] * h[2], h[2] * h[3], .. Shape(family, h.Sum())])
                .Matches(Lists.Fit(survey, "~ time + A*B*C + c:d" + (family is null ? "" : " + individual"), family));
        }
    }

    [Theory]
    [InlineData("Mth", false)]
    [InlineData("~ time + A:B + individual", true)]
    public void Chao_RandomSurveys_IsTheBestOfAllSubsetsWithPositiveTerms(string formula, bool interacts)
    {
        for (var seed = 0; seed < 10; seed++)
        {
            var survey = Lists.Named(Surveys.Random(seed, 500, 5, intercept: -0.3, sigma: 0.1 * seed));
            var fixedTerms = interacts ? 7 : 6;
            var subsets = Enumerable.Range(0, 8).Select(subset => new PoissonRegression(survey, h =>
            [
                .. h, .. interacts ? [h[0] * h[1]] : Array.Empty<int>(),
                .. Enumerable.Range(3, 3).Where(j => ((subset >> (j - 3)) & 1) != 0).Select(j => Math.Max(h.Sum() - j + 1, 0)),
            ]));
            var fit = Lists.Fit(survey, formula);
            subsets.Where(model => model.Coefficients.Skip(fixedTerms).All(b => b > 0))
                .MinBy(model => model.Deviance)!.Matches(fit);
            Assert.False(fit.Likelihood!.IsRegular);
        }
    }

    [Fact]
    public void Rasch_GivesTheFitButNoAbundance()
    {
        var survey = Surveys.Random(3, 300, 5, sigma: 1);
        var regression = new PoissonRegression(survey, h => [.. h, .. Enumerable.Range(3, 3).Select(j => h.Sum() == j ? 1 : 0)]);
        var fit = Lists.Fit(survey, "Mth", "rasch");
        Assert.Equal(FitStatus.NotIdentified, fit.Status);
        Assert.Contains("chao", fit.Note("rasch"), StringComparison.Ordinal);
        Verify.Close(regression.Aic, fit.Statistics["poissonAic"]);
        Assert.Equal(regression.Df, fit.Statistics["df"]);
    }

    [Fact]
    public void Behaviour_HasTheDevianceOfItsPoissonRegression()
    {
        var survey = Surveys.Random(5, 300, 6, behaviour: 0.8);
        var regression = new PoissonRegression(survey, h => [Array.IndexOf(h, 1), h.Sum() - 1]);
        var fit = Lists.Fit(survey, "Mb");
        Verify.Close(regression.Aic, fit.Statistics["poissonAic"]);
        Assert.Equal(regression.Df, fit.Statistics["df"]);
        Verify.Close(regression.Fitted["100000"], fit.Tables[0].Numbers("fitted")[0]);

        // A miss before the first capture multiplies a cell by (1 - p) / (1 - c), and the first cell is N p (1 - c)^5.
        var b = regression.Coefficients;
        var missedAgain = 1 / (1 + Math.Exp(b[2]));
        Verify.Close(Math.Exp(b[0]) / (1 - (Math.Exp(b[1]) * missedAgain)) / Math.Pow(missedAgain, 5), fit.Abundance.Estimate);
    }

    [Fact]
    public void Mbh_GivesTheFirstOccasionItsOwnTerm()
    {
        var survey = Surveys.Random(5, 300, 6, behaviour: 0.8, sigma: 1);
        var regression = new PoissonRegression(survey, h => [h[0], Array.IndexOf(h, 1), h.Sum() - 1]);
        var fit = Lists.Fit(survey, "Mbh");
        Verify.Close(regression.Deviance, fit.Statistics["deviance"]);
        Assert.Equal(regression.Df, fit.Statistics["df"]);
    }

    [Theory]
    [InlineData("M0")]
    [InlineData("Mt")]
    [InlineData("Mb")]
    [InlineData("~ group")]
    [InlineData("~ time + group")]
    [InlineData("~ time * group")]
    [InlineData("~ behaviour * group")]
    public void Likelihood_IsThatOfTheLogitModel(string formula)
    {
        var survey = Surveys.Random(2);
        var spec = new ModelSpec(formula).With("interval", "profile");
        var design = CaptureDesign.Build(survey, spec);
        var likelihood = new HistoriesLikelihood(design);
        var huggins =
            ConditionalFit.Result(design, likelihood, Newton.Maximise(likelihood, design.Start()), design.Start(), spec, new());
        var fit = Lists.Fit(survey, formula);
        Assert.Equal(huggins.Likelihood! with { LogLik = 0 }, fit.Likelihood! with { LogLik = 0 });
        Verify.Close(huggins.Likelihood.LogLik, fit.Likelihood.LogLik, 1e-11);
        Verify.Close(huggins.Abundance.Se, fit.Abundance.Se);
        Verify.Close(huggins.Abundance.Upper, fit.Abundance.Upper, 1e-5);
        var probabilities = CaptureProbabilities.Table(design.Matrix, Newton.Maximise(likelihood, design.Start()), 0.95);
        Verify.Close(probabilities.Sum(p => p.Estimate), fit.Probabilities.Sum(p => p.Estimate));
        Verify.Close(probabilities.Sum(p => p.Se), fit.Probabilities.Sum(p => p.Se));
    }

    [Theory]
    [InlineData("~ group", "gamma")]
    [InlineData("~ time + group", "chao")]
    [InlineData("~ time * group", "poisson")]
    [InlineData("~ time + `1`*`2`*group + `2`:`5`", "darroch")]
    public void Derivatives_MatchFiniteDifferences(string formula, string family)
    {
        var random = new SeededRandom(1);
        var likelihood = new TableLikelihood(Lists.DesignOf(Surveys.Random(4), formula, family));
        double[] point = [.. Enumerable.Range(0, likelihood.Dimension).Select(_ => random.NextDouble() - 0.7)];
        Verify.Derivatives(likelihood, point, 1e-5);
        Verify.Derivatives(new Tilted(likelihood), point, 1e-5);
    }

    private static double[] Shape(string? family, int k) => family switch
    {
        "darroch" => [k * k / 2.0],
        "poisson" => [Math.Pow(2, k) - 1],
        "gamma" => [Math.Log(3.5) - Math.Log(3.5 + k)],
        _ => [],
    };

    private sealed class Tilted(TableLikelihood likelihood) : IObjective
    {
        public int Dimension => likelihood.Dimension;

        public double Evaluate(ReadOnlySpan<double> point, Span<double> gradient, Span<double> information) =>
            likelihood.EvaluateTilted(point, -0.3, gradient, information);
    }
}
