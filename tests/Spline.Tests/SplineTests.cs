namespace CrWorkbench.Spline.Tests;

public class SplineTests
{
    private static FitResult Fit(Survey survey, string formula, string smoothing = "hlik", string? by = null) =>
        Fitting.Run(new PenalisedSpline(), survey, new ModelSpec(formula) { By = by }.With("smoothing", smoothing));

    [Fact] // Kim (2022), table 4.3, prints 52.9, (46, 76) and (40, 66).
    public void Possums_MatchTheThesis()
    {
        var fit = Fit(Surveys.Possums(), "~ s(mass)");
        Assert.Equal((FitStatus.Ok, 52.9), (fit.Status, Math.Round(fit.Abundance.Estimate, 1)));
        Assert.Equal(
            [46, 76, 40, 66], fit.Abundance.Intervals.SelectMany(i => new[] { Math.Round(i.Lower), Math.Round(i.Upper) }));
        var curve = Assert.Single(fit.Curves);
        Assert.Equal(("s(mass)", 31, 49), (curve.Name, curve.X[0], curve.X[^1]));
        Assert.All(curve.Y, (p, k) => Assert.InRange(p, curve.Lower[k], curve.Upper[k]));
    }

    [Fact] // R 4: splineDesign, dense difference penalties, and 3,000 rounds of the plain iteration for the lambdas.
    public void TwoSmoothsWithBehaviour_MatchADenseFit()
    {
        var fit = Fit(Surveys.Mice(), "~ behaviour + s(weight) + s(time)");
        Verify.Close(43.717809949, fit.Abundance.Estimate);
        Verify.Close(5.655062229, fit.Abundance.Se, 1e-5);
        Verify.Close(9.102627024, fit.Likelihood!.Parameters, 1e-5);
        Verify.Close(-133.413737537, fit.Likelihood.LogLik);
        Verify.Close(0.400903381, fit.Tables[0].Numbers("lambda")[0], 1e-4);
        Verify.Close(1206.085330157, fit.Tables[0].Numbers("lambda")[1], 1e-4);
        Assert.Equal(["s(weight)", "s(time)"], fit.Curves.Select(curve => curve.Name));
    }

    [Theory]
    [InlineData("hlik")]
    [InlineData("gcv")]
    public void AFixedDf_IsMetBesideAFreeSmooth(string smoothing)
    {
        var fit = Fit(Surveys.Mice(), "~ sex + s(weight, df=2.5) + s(time)", smoothing);
        Verify.Close(2.5, fit.Tables[0].Numbers("edf")[0], 1e-5);
        Verify.Close(2 + fit.Tables[0].Numbers("edf").Sum(), fit.Statistics["edf"]);
    }

    [Fact] // VGAM 1.1-7 posbinomial, linear in mass.
    public void OneDf_IsTheLinearFit() => Verify.Close(49.02511, Fit(Surveys.Possums(), "~ s(mass, df=1)").Abundance.Estimate);

    [Fact]
    public void DataWithoutABend_GiveExactlyTheLine()
    {
        var pairs = Enumerable.Range(1, 8).Select(seed => Surveys.Random(seed))
            .Select(survey => (Smooth: Fit(survey, "~ s(x)"), Line: Fit(survey, "~ s(x, df=1)")))
            .Where(pair => pair.Smooth.Notes.Any(note => note.Code == "straight-line")).ToList();
        Assert.NotEmpty(pairs);
        Assert.All(pairs, pair => Assert.Equal(
            (FitStatus.Ok, pair.Line.Abundance.Se, 2.0),
            (pair.Smooth.Status, pair.Smooth.Abundance.Se, pair.Smooth.Statistics["edf"])));
    }

    [Fact]
    public void Gcv_BeatsEveryOtherDf()
    {
        static double Gcv(FitResult fit) =>
            -fit.Likelihood!.LogLik / Math.Pow(fit.Likelihood.SampleSize - fit.Likelihood.Parameters, 2);
        var chosen = Gcv(Fit(Surveys.Possums(), "~ s(mass)", "gcv"));
        Assert.All(
            ["1", "2", "2.1", "2.25", "3", "5"], df => Assert.True(chosen < Gcv(Fit(Surveys.Possums(), $"~ s(mass, df={df})"))));
    }

    [Theory]
    [InlineData(9)]
    [InlineData(12)]
    public void AnOverfit_IsUnstableAndNamesTheAnimals(int df)
    {
        var fit = Fit(Surveys.Possums(), $"~ s(mass, df={df})");
        var weights = fit.RecordValues[FitResult.WeightKey];
        Assert.Equal(FitStatus.Unstable, fit.Status);
        Assert.InRange(fit.Abundance.Estimate, 1000, double.MaxValue);
        Assert.Contains($"record {weights.IndexOf(weights.Max()) + 1}", fit.Notes[0].Message, StringComparison.Ordinal);
    }

    [Fact]
    public void AnOverfitWhoseVarianceOverflows_GivesNoEstimate() =>
        Assert.Equal(FitStatus.NoEstimate, Fit(Surveys.Hard(4043), "~ s(x)", "gcv").Status);

    [Fact]
    public void FewDistinctValues_LimitTheSmooth()
    {
        Assert.Equal("few-values", Fit(Surveys.Mice(), "~ s(sex)").Notes[0].Code);
        var survey = Surveys.Random(1);
        survey = survey.WithCovariate(Covariate.Numeric("x", survey.Covariate("x").Values.Select(x => Math.Round(x))));
        var fit = Fit(survey, "~ s(x, df=5)");
        Assert.Equal("df-not-reached", fit.Notes[0].Code);
        Verify.Close(3, fit.Statistics["edf"], 1e-3);
    }

    [Fact]
    public void ACovariateOfEachAnimalOnEachOccasion_IsSmoothedLikeTheOthers()
    {
        var mice = Surveys.Mice();
        var repeated = mice.Covariate("weight").Values.SelectMany(weight => Enumerable.Repeat(weight, mice.Occasions));
        mice = mice.WithCovariate(Covariate.Numeric("nightly", repeated, CovariateScope.IndividualByOccasion));
        Verify.Close(Fit(mice, "~ time + s(weight)").Abundance.Se, Fit(mice, "~ time + s(nightly)").Abundance.Se);
    }

    [Fact]
    public void TermsThatRepeatTheLine_ChangeNothing()
    {
        var fit = Fit(Surveys.Mice(), "~ weight + s(weight)", by: "sex");
        Assert.Empty(fit.Notes);
        Verify.Close(Fit(Surveys.Mice(), "~ s(weight)").Abundance.Estimate, fit.Groups.Sum(group => group.Abundance.Estimate));
        Assert.Equal(FitStatus.NotIdentified, Fit(Surveys.Mice(), "~ time * behaviour + s(weight)").Status);
    }

    [Theory]
    [InlineData("~ weight", "huggins")]
    [InlineData("~ s(age)", "holds text")]
    [InlineData("~ s(weight, segments=3, df=6)", "raise segments")]
    [InlineData("~ s(weight) + s(weight, df=2)", "Keep one")]
    public void AFormulaThatCannotBeSmoothed_IsRefused(string formula, string remedy) =>
        Assert.Contains(
            remedy, Assert.Throws<InputException>(() => Fit(Surveys.Mice(), formula)).Message, StringComparison.Ordinal);

    [Fact]
    public void ThePenalisedLikelihood_HasTheDerivativesOfItsValue()
    {
        var search = new SplineFit(
            Surveys.Mice(), new ModelSpec("~ behaviour + s(weight) + s(time, df=3)"), false, default).Search;
        Verify.Derivatives(search.Likelihood, [.. search.Start.Select((beta, j) => beta + (0.05 * Math.Cos(j)))], 1e-5);
    }

    [Theory]
    [InlineData("~ behaviour + s(x) + s(effort)", "hlik")]
    [InlineData("~ time + group + s(x, df=3)", "hlik")]
    [InlineData("~ s(x)", "gcv")]
    public void RandomSurveys_ObeyTheLaws(string formula, string smoothing) => Assert.All(Enumerable.Range(1, 5), seed =>
        Verify.Laws(new PenalisedSpline(), Surveys.Random(seed), new ModelSpec(formula).With("smoothing", smoothing), 1e-5));

    [Fact]
    public void HardSurveys_EndInAStatus()
    {
        string[] formulas = ["~ s(x)", "~ Mtb + s(x)", "~ s(x, df=4)", "~ group + s(x) + s(time)", "~ time + s(x, df=9)"];
        var fits = Enumerable.Range(0, 200)
            .Select(seed => Fit(Surveys.Hard(seed), formulas[seed % 5], seed % 13 == 0 ? "gcv" : "hlik")).ToList();
        Assert.All(fits.Where(fit => !fit.IsWithheld), fit =>
            Assert.True(double.IsFinite(fit.Abundance.Se + fit.Statistics["edf"] + fit.Curves.Sum(curve => curve.Y.Sum()))));
        Assert.DoesNotContain(fits, fit => fit.Status == FitStatus.NotConverged);
    }

    [Fact]
    public void SimulatedSurveys_CentreOnTheFit()
    {
        var simulate = new PenalisedSpline().Simulator(
            Surveys.Possums(), new ModelSpec("~ s(mass)"), Fit(Surveys.Possums(), "~ s(mass)"));
        Assert.Equal(43, Enumerable.Range(0, 200).Average(replicate => simulate(new SeededRandom(1, replicate)).Observed), 0.8);
    }
}
