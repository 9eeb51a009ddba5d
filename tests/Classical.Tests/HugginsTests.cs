namespace CrWorkbench.Classical.Tests;

public class HugginsTests
{
    private static FitResult Fit(Survey survey, string formula, string? by = null) =>
        Fitting.Run(new Huggins(), survey, new ModelSpec(formula) { By = by });

    [Theory] // VGAM 1.1-7, posbernoulli.t and posbernoulli.b.
    [InlineData("~ time + sex + weight", 38.970303, -145.919651)]
    [InlineData("~ behaviour + sex + weight + age", 47.144844, -139.54429)]
    public void DeerMice_MatchVgam(string formula, double abundance, double logLik)
    {
        var fit = Fit(Surveys.Mice(), formula);
        Assert.Equal(FitStatus.Ok, fit.Status);
        Verify.Close(abundance, fit.Abundance.Estimate, 1e-5);
        Verify.Close(logLik, fit.Likelihood!.LogLik);
        Verify.Close(38, fit.ExpectedFrequencies.Sum());
    }

    [Fact] // VGAM 1.1-7 posbinomial; Kim (2022), table 4.3, prints 49.0.
    public void PossumCounts_MatchVgam()
    {
        var fit = Fit(Surveys.Possums(), "~ mass");
        Verify.Close(49.02511, fit.Abundance.Estimate);
        Verify.Close(3.464184, fit.Abundance.Se, 1e-5);
    }

    [Fact] // Two occasions with time is Petersen: 3,000,000 * 2,000,000 / 1,000,000.
    public void CountsInTheMillions_GivePetersen() =>
        Verify.Close(6e6, Fit(Surveys.Of(("10", 2_000_000), ("01", 1_000_000), ("11", 1_000_000)), "Mt").Abundance.Estimate);

    [Theory]
    [InlineData(10)]
    [InlineData(10_000_000)]
    public void NoRecaptures_GiveOnlyALowerBound(long animals)
    {
        var fit = Fit(Surveys.Of(("100", animals), ("010", animals), ("001", animals)), "M0");
        Assert.Equal((FitStatus.NoEstimate, "no-recaptures"), (fit.Status, fit.Notes[0].Code));
        Assert.InRange(fit.Abundance.Lower, 3.0 * animals, double.MaxValue);
        Assert.Equal(double.PositiveInfinity, fit.Abundance.Upper);
    }

    [Theory]
    [InlineData(5, 10, 20)]
    [InlineData(10, 10, 10)]
    public void RemovalsThatDoNotFall_GiveNoEstimate(long first, long second, long third)
    {
        var fit = Fit(Surveys.Of(("110", first), ("010", second), ("001", third)), "Mb");
        Assert.Equal((FitStatus.NoEstimate, "rising-removals"), (fit.Status, fit.Notes[0].Code));
    }

    [Fact] // Seber's two-pass removal estimate: 60^2 / (60 - 20).
    public void AnimalsLostOnCapture_MakeARemovalModel() =>
        Verify.Close(90, Fit(Surveys.Of(("10", -60), ("01", -20)), "M0").Abundance.Estimate);

    [Fact]
    public void EveryoneCaught_IsABoundaryWithAProfileInterval()
    {
        var fit = Fit(Surveys.Of(("111", 4), ("110", 3), ("100", 5)), "Mt");
        Assert.Equal((FitStatus.Boundary, 12.0, "profile"), (fit.Status, fit.Abundance.Estimate, fit.Abundance.Interval));
        Assert.InRange(fit.Abundance.Upper, 12.1, 14);
    }

    [Fact]
    public void AnEmptyOccasion_LeavesTheEstimateAlone()
    {
        var with = Fit(Surveys.Of(("100", 20), ("001", 15), ("101", 10)), "Mt");
        var without = Fit(Surveys.Of(("10", 20), ("01", 15), ("11", 10)), "Mt");
        Assert.Equal(FitStatus.Boundary, with.Status);
        Verify.Close(without.Abundance.Estimate, with.Abundance.Estimate);
        Verify.Close(without.Abundance.Se, with.Abundance.Se);
    }

    [Fact]
    public void AnOccasionNobodySampled_DropsOut() => Verify.Close(
        Fit(Surveys.Of(("10", 20), ("01", 15), ("11", 10)), "M0").Abundance.Estimate,
        Fit(Surveys.Of(("1.0", 20), ("0.1", 15), ("1.1", 10)), "M0").Abundance.Estimate);

    [Fact]
    public void UnconstrainedTimeAndBehaviour_IsNotIdentified()
    {
        var fit = Fit(Surveys.Mice(), "~ time * behaviour");
        Assert.Equal(FitStatus.NotIdentified, fit.Status);
        Assert.True(double.IsNaN(fit.Abundance.Estimate));
        Assert.NotNull(fit.Likelihood);
    }

    [Fact]
    public void AGroupNeverRecaptured_IsNamed()
    {
        var survey = Survey.FromHistories(
            ["110", "101", "010", "011", "100", "001"],
            new() { Ids = ["a", "b", "c", "d", "shy1", "shy2"], Covariates = [Covariate.Numeric("shy", [0, 0, 0, 0, 1, 1])] });
        var fit = Fit(survey, "~ shy");
        Assert.Equal(FitStatus.NoEstimate, fit.Status);
        Assert.Contains("shy1, shy2", fit.Notes[0].Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Groups_AddUpToTheWhole()
    {
        var fit = Fit(Surveys.Mice(), "~ behaviour + weight", by: "sex");
        Assert.Equal(["0", "1"], fit.Groups.Select(group => group.Name));
        Verify.Close(fit.Abundance.Estimate, fit.Groups.Sum(group => group.Abundance.Estimate));
    }

    [Fact]
    public void Coefficients_AreInTheUsersUnits()
    {
        var fit = Fit(Surveys.Mice(), "~ sex * weight + weight^2");
        var b = fit.Coefficients.ToDictionary(coefficient => coefficient.Name, coefficient => coefficient.Estimate);

        // The second mouse has sex 1 and weight 15.
        var p = Special.Logistic(b["intercept"] + b["sex"] + (15 * (b["weight"] + b["sex:weight"])) + (225 * b["weight^2"]));
        Verify.Close(1 / (1 - Math.Pow(1 - p, 6)), fit.RecordValues[FitResult.WeightKey][1]);
    }

    [Fact]
    public void RandomSurveys_ObeyTheLaws() => Assert.All(
        Enumerable.Range(1, 20),
        seed => Verify.Laws(new Huggins(), Surveys.Random(seed), new ModelSpec("~ time + behaviour + group * x + x^2")));

    [Fact]
    public void HardSurveys_EndInAStatus()
    {
        string[] formulas = ["M0", "Mt", "Mb", "Mtb", "~ x", "~ group * x", "~ behaviour + effort + x + x^2", "~ time * group"];
        var statuses = Enumerable.Range(0, 3000).Select(seed => Fit(Surveys.Hard(seed), formulas[seed % formulas.Length]).Status)
            .ToList();
        Assert.Equal(0, statuses.Count(status => status == FitStatus.NotConverged));
        Assert.Equal(5, statuses.Distinct().Count());
    }

    [Fact]
    public void SimulatedSurveys_CentreOnTheFit()
    {
        var (survey, spec) = (Surveys.Random(3, population: 400, behaviour: 0.5), new ModelSpec("~ behaviour + x"));
        var simulate = new Huggins().Simulator(survey, spec, Fit(survey, spec.Formula!));
        var seen = Enumerable.Range(0, 200).Select(replicate => simulate(new SeededRandom(1, replicate)).Observed).ToList();
        Assert.Equal(survey.Observed, seen.Average(), 2.5);
        Assert.True(seen.Distinct().Count() > 10);
    }
}
