using MathNet.Numerics;

namespace CrWorkbench.LogLinear.Tests;

public class LogLinearModelTests
{
    private static readonly LogLinearModel Model = new();

    [Theory] // Rcapture 1.4-4 closedpCI.t with h = "Chao", on the mice's first nights.
    [InlineData(5, "Mth", 43.803256)]
    [InlineData(4, "Mh", 48.611873)]
    public void ChaosProfile_MatchesRcapture(int nights, string formula, double upper) =>
        Verify.Close(upper, Lists.Fit(Surveys.Mice().FirstOccasions(nights), formula, "chao").Abundance.Upper, 1e-4);

    [Fact] // Under M0 the best p for a given N is captures / (N T), so the multinomial profile has a closed form.
    public void Profile_IsTheHeadline_AndEndsWhereTheLikelihoodHasFallen()
    {
        var mice = Surveys.Mice();
        var fit = Lists.Fit(mice, "M0");
        var captures = Enumerable.Range(0, mice.Records).Sum(mice.Captures);
        double LogLik(double n) => SpecialFunctions.GammaLn(n + 1) - SpecialFunctions.GammaLn(n - 37)
            + (captures * Math.Log(captures / (6 * n))) + (((6 * n) - captures) * Math.Log(1 - (captures / (6 * n))));
        var peak = Enumerable.Range(0, 2000).Max(i => LogLik(38 + (i / 1000.0)));
        Assert.Equal(["profile", "lognormal", "wald", "intercept"], fit.Abundance.Intervals.Select(interval => interval.Kind));
        Verify.Close(3.841459 / 2, peak - LogLik(fit.Abundance.Upper), 1e-4);
        Assert.Equal(Curve.Profile, Assert.Single(fit.Curves).Name);
        Verify.Close(38, fit.ExpectedFrequencies.Sum());
    }

    [Theory]
    [InlineData("chao")]
    [InlineData("poisson")]
    [InlineData("darroch")]
    [InlineData("gamma")]
    public void SixtyOccasions_FitFromHistoriesOrCountsAlike(string family)
    {
        var survey = Surveys.Random(1, 300, 60, intercept: -3, sigma: 0.7);
        var counts = Survey.FromCounts(Enumerable.Range(0, survey.Records).Select(survey.Captures), 60);
        var (fit, fromCounts, timed) =
            (Lists.Fit(survey, "Mh", family), Lists.Fit(counts, "Mh", family), Lists.Fit(survey, "Mth", family, Lists.Quick));
        Assert.All([fit, fromCounts, timed], each => Assert.Equal(FitStatus.Ok, each.Status));
        Verify.Close(fit.Abundance.Upper, fromCounts.Abundance.Upper);
        Verify.Close(fit.Likelihood!.LogLik, fromCounts.Likelihood!.LogLik);
        Verify.Close(fit.Abundance.Estimate, timed.Abundance.Estimate, 0.02);
        Assert.Equal(59 - fromCounts.Likelihood.Parameters, fromCounts.Statistics["df"]);
        Assert.Equal(100, fit.Tables[0].Rows.Length);
        Assert.Equal(family == "poisson", fit.Notes.Any(note => note.Code == "poisson-tail"));
    }

    [Fact] // With only A and B interacting, their four combinations act as one list beside the fourteen others.
    public void SixteenLists_WithAnInteraction_FitTheirMargins()
    {
        var survey = Lists.Named(Surveys.Random(1, 2000, 16, intercept: -2.5));
        var fit = Lists.Fit(survey, "~ time + A:B", context: Lists.Quick);
        var n = fit.Abundance.Estimate;
        double Count(Func<string, bool> holds) =>
            Enumerable.Range(0, survey.Records).Count(record => holds(survey.HistoryText(record)));
        var missed = Enumerable.Range(2, 14)
            .Aggregate(1 - (Count(h => h[..2] != "00") / n), (q, t) => q * (1 - (Count(h => h[t] == '1') / n)));
        Verify.Close(n - survey.Observed, n * missed);
    }

    [Fact]
    public void Strata_WithTheirOwnTerms_AddUp()
    {
        var registers = Lists.Registers();
        var fit = Fitting.Run(Model, registers, new("~ (time + hospital:clinic) * sex") { By = "sex" });
        foreach (var group in fit.Groups)
        {
            var records = Enumerable.Range(0, registers.Records)
                .Where(record => registers.Covariate("sex").Text(record) == group.Name);
            var alone = Lists.Fit(registers.TakeRecords(records), "~ time + hospital:clinic");
            Verify.Close(alone.Abundance.Estimate, group.Abundance.Estimate);
            Verify.Close(alone.Abundance.Se, group.Abundance.Se);
        }

        Assert.Equal((2, (2 * 31) - 14), (fit.Groups.Length, fit.Statistics["df"]));
        Verify.Close(fit.Abundance.Estimate,
            fit.RecordValues[FitResult.WeightKey].Zip(registers.Frequencies, (w, f) => w * f).Sum());
    }

    [Fact]
    public void FactorBesideNamedLists_ActsOnlyThroughItsInteractions()
    {
        var fit = Lists.Fit(Lists.Registers(), "~ time + hospital:clinic + sex");
        Verify.Close(Lists.Fit(Lists.Registers(), "~ time + hospital:clinic").Abundance.Estimate, fit.Abundance.Estimate);
        Assert.Contains("time * sex", fit.Note("strata-only"), StringComparison.Ordinal);
    }

    [Fact]
    public void FormulaThatIsNotHierarchical_IsCompletedWithANote()
    {
        var fit = Lists.Fit(Lists.Registers(), "~ Hospital:clinic:police");
        var whole = Lists.Fit(Lists.Registers(), "~ time + hospital*clinic*police");
        Assert.Equal(whole.Likelihood, fit.Likelihood);
        Assert.All(["hospital:police", "prison"], term => Assert.Contains(term, fit.Note("completed"), StringComparison.Ordinal));
        Assert.DoesNotContain(whole.Notes, note => note.Code == "completed");
    }

    [Fact]
    public void ModelThatMissesADependence_SaysThatItFitsPoorly()
    {
        Assert.Contains("on 25 df", Lists.Fit(Lists.Registers(), "Mt").Note("poor-fit"), StringComparison.Ordinal);
        var right = Lists.Fit(Lists.Registers(), "~ time + hospital:clinic + police:shelter + shelter:prison");
        Assert.DoesNotContain(right.Notes, note => note.Code == "poor-fit");
    }

    [Fact]
    public void Theta_ChangesTheCurve()
    {
        var survey = Surveys.Random(1, 300, sigma: 1);
        new PoissonRegression(survey, h => [h.Sum(), Math.Pow(1.5, h.Sum()) - 1])
            .Matches(Fitting.Run(Model, survey, new ModelSpec("Mh").With("heterogeneity", "poisson").With("theta", 1.5)));
        new PoissonRegression(survey, h => [h.Sum(), Math.Log(0.5 / (0.5 + h.Sum()))])
            .Matches(Fitting.Run(Model, survey, new ModelSpec("Mh").With("heterogeneity", "gamma").With("theta", 0.5)));
    }

    [Theory]
    [InlineData("~ time + hospitl:clinic", null, "Did you mean 'hospital'")]
    [InlineData("Mtb", null, "huggins")]
    [InlineData("~ 0 + time", null, "intercept")]
    [InlineData("~ log(sex)", null, "lists and factors")]
    [InlineData("Mt", "darroch", "needs 'individual'")]
    [InlineData("Mbh", "darroch", "behaviour")]
    public void BadRequest_IsRefusedWithARemedy(string formula, string? family, string words) => Assert.Contains(
        words, Assert.Throws<InputException>(() => Lists.Fit(Lists.Registers(), formula, family)).Message,
            StringComparison.Ordinal);

    [Fact]
    public void DataThatCannotServe_AreRefused()
    {
        void Refused(Survey survey, string formula, string words) =>
            Assert.Contains(words, Assert.Throws<InputException>(() => Lists.Fit(survey, formula)).Message,
                StringComparison.Ordinal);
        Refused(Surveys.Random(1, 20, 40), "~ time + `1`:`40`", "limit of 20 lists");
        Refused(Surveys.Possums(), "Mt", "histories");
        Refused(Surveys.Mice(), "~ weight", "factor(weight)");
        Refused(Survey.FromCounts([1, 2]), "M0", "--occasions");
    }

    [Theory]
    [InlineData("Mth")]
    [InlineData("~ time * group + `1`:`2`")]
    public void Laws_Hold(string formula) => Verify.Laws(Model, Surveys.Random(7, sigma: 0.8), new(formula));

    [Theory]
    [InlineData("M0")]
    [InlineData("Mb")]
    [InlineData("Mth")]
    [InlineData("~ time + hospital*clinic + police*sex + shelter:prison")]
    public void Simulator_ReproducesTheFittedTable(string formula)
    {
        const int Replicates = 100;
        var survey = formula == "Mb" ? Surveys.Mice() : Lists.Registers();
        var fit = Lists.Fit(survey, formula);
        var draw = Model.Simulator(survey, fit.Spec, fit);
        var counts = Enumerable.Range(0, Replicates).Select(seed => draw(new SeededRandom(seed)))
            .SelectMany(drawn => Enumerable.Range(0, drawn.Records)
            .Select(record => (History: drawn.HistoryText(record), Count: drawn.Frequencies[record])))
            .ToLookup(cell => cell.History, cell => cell.Count);
        var residuals = fit.Tables[0];
        foreach (var cell in residuals.Numbers("fitted").Index()
            .GroupBy(row => (string)residuals[row.Index, "history"]!, row => row.Item))
        {
            Assert.Equal(cell.Sum() * Replicates, counts[cell.Key].Sum(), 4.5 * Math.Sqrt(cell.Sum() * Replicates));
        }
    }

    [Fact]
    public void Suggestions_AllRun()
    {
        Assert.All([Surveys.Mice(), Surveys.Possums()], survey =>
            Assert.Equal(5, Model.Suggest(survey)
                .Count(suggestion => !Fitting.Run(Model, survey, suggestion.Spec, Lists.Quick).IsWithheld)));
        Assert.Empty(Model.Suggest(Survey.FromCounts([1, 2])));
    }
}
