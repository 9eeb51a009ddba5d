using static CrWorkbench.ContinuousTime.Tests.Samples;

namespace CrWorkbench.ContinuousTime.Tests;

public class CountModelTests
{
    private static readonly CountModel[] Models =
        [new PoissonModel(), new NegativeBinomialModel(), new ZeltermanModel(), new BinomialModel(), new GeometricModel()];

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Derivatives_MatchFiniteDifferences(bool inflated)
    {
        var log = Log(1, 60, alpha: 0.5);
        var data = new CountData(log, new ModelSpec("~ group + x + offset(x^2)"), log.Finds);
        CountLaw[] laws =
            [new PoissonLaw(), new NegativeBinomialLaw(), new BinomialLaw(_ => 40, 40), new ZeltermanLaw(), new GeometricLaw()];
        foreach (var counts in laws.Select(law => new CountProbabilities(data, law, inflated)))
        {
            var likelihood = new AutomaticLikelihood(counts.Design, counts);
            Verify.Derivatives(likelihood, [.. likelihood.Start.ToArray().Select((value, j) => value + (0.1 * j))]);
        }
    }

    // By hand: given that it is above 0, a count less 1 is geometric with mean lambda, here 100 / 200; N = n (1 + 1 / lambda).
    [Fact]
    public void Geometric_MatchesHandCalculation() =>
        Verify.Close(600, Fit(new GeometricModel(), Counts(130, 45, 20, 5)).Abundance.Estimate);

    [Fact] // Hättestrand (2022), sections 5.1 and 5.2: 1,154 bears with 3,838 finds, and with 2,983 of 11 weeks.
    public void BearTotals_GiveTheThesisFigures()
    {
        var poisson = Fit(new PoissonModel(), Counts(0, 0, 778, 376));
        Assert.Equal(3.189, poisson.Statistics["lambda"], 3);
        Assert.Equal(1204, poisson.Abundance.Estimate, 0);
        Assert.Equal(326, poisson.Statistics["information"], 0);
        var binomial = Fit(new BinomialModel(), Counts(0, 479, 675), "~ 1", ("intervals", 11));
        Assert.Equal(2.728, binomial.Statistics["lambda"], 3);
        Assert.Equal(1235, binomial.Abundance.Estimate, 0);
        Assert.Equal(0.0032004, 1 / binomial.Statistics["information"], 6);
    }

    [Fact] // VGAM 1.1-7: vglm(y ~ 1, posnegbinomial, weights = f).
    public void NegativeBinomial_MatchesVgam()
    {
        var fit = Fit(new NegativeBinomialModel(), Counts(90, 60, 35, 20, 10, 6, 3, 2));
        Verify.Close(-353.003557, fit.Likelihood!.LogLik);
        Verify.Close(318.8275, fit.Abundance.Estimate, 1e-5);
        Verify.Close(226, fit.ExpectedFrequencies.Sum());
    }

    [Fact] // With size 1 and mean 1,000 the law is geometric: P(y | y > 0) = (1/1001) (1000/1001)^(y - 1).
    public void NegativeBinomial_IsExactForHugeCounts()
    {
        var survey = Survey.FromCounts([3, 450, 900_000]);
        var counts =
            new CountProbabilities(new CountData(survey, new ModelSpec(), survey.Finds), new NegativeBinomialLaw(), false);
        var likelihood = new AutomaticLikelihood(counts.Design, counts);
        Verify.Close(
            (-3 * Math.Log(1001)) + (900_450 * Math.Log(1000.0 / 1001)), likelihood.Evaluate([Math.Log(1000), 0], [], []), 1e-9);
    }

    [Fact] // By hand: lambda = 2 * 30 / 100.
    public void Zelterman_MatchesHandCalculation() =>
        Verify.Close(140 / (1 - Math.Exp(-0.6)), Fit(new ZeltermanModel(), Counts(100, 30, 6, 4)).Abundance.Estimate);

    [Fact]
    public void Binomial_IsTheConstantModelOfHistories()
    {
        var design = CaptureDesign.Build(Surveys.Mice(), new ModelSpec("~ age"));
        var fit = Fit(new BinomialModel(), Surveys.Mice(), "~ age");
        Verify.Close(Newton.Maximise(new HistoriesLikelihood(design), design.Start()).Value, fit.Likelihood!.LogLik);
        Assert.Equal((LikelihoodBasis.Histories, null), (fit.Likelihood.Basis, fit.Likelihood.Variant));
        Verify.Close(38, fit.ExpectedFrequencies.Sum());
    }

    [Fact]
    public void OtherIntervalsAndMergedFinds_DoNotRankWithTheSurveysOwn()
    {
        Assert.Null(Fit(new BinomialModel(), Log(1), "~ 1", ("intervals", 4)).Likelihood!.Variant);
        Assert.Equal("9 equal intervals", Fit(new BinomialModel(), Log(1), "~ 1", ("intervals", 9)).Likelihood!.Variant);
        Assert.NotNull(Fit(new PoissonModel(), Log(1), "~ 1", ("gap", 0)).Likelihood!.Variant);
    }

    [Fact]
    public void Frequencies_AreThoseOfTheCountsThatWereFitted()
    {
        var log = Survey.FromEvents([[0.1, 0.1, 0.5], [0.2], [0.3, 1.5], [1.2]], new Timeline(2).Binned("day"));
        Assert.Equal([2, 1, 1], Fit(new PoissonModel(), log).ObservedFrequencies.ToArray());
        Assert.Equal([2, 2], Fit(new PoissonModel(), log, "~ 1", ("gap", 0)).ObservedFrequencies.ToArray());
        Assert.Equal([3, 1], Fit(new BinomialModel(), log).ObservedFrequencies.ToArray());
    }

    [Fact]
    public void ConstantExposure_OnlyRescalesTheRate()
    {
        var log = Log(2);
        var exposed = log.WithCovariate(Covariate.Numeric("days", log.Frequencies.Select(_ => 1e6)));
        Assert.All(Models, model =>
        {
            var (plain, offset) = (Fit(model, log), Fit(model, exposed, "~ offset(log(days))"));
            Verify.Close(plain.Abundance.Estimate, offset.Abundance.Estimate);
            Verify.Close(plain.Coefficients[0].Estimate - Math.Log(1e6), offset.Coefficients[0].Estimate);
        });
    }

    [Fact]
    public void Laws_Hold() =>
        Assert.All(Models, model => Verify.Laws(model, Log(3, alpha: 0.4), new ModelSpec("~ x + group"), 1e-5));

    [Theory]
    [InlineData(1)]
    [InlineData(100_000_000)]
    public void NegativeBinomial_AtEitherEndOfAlpha_SaysSo(long scale)
    {
        var even = Counts(30 * scale, 40 * scale, 20 * scale, 3 * scale);
        var fit = Fit(new NegativeBinomialModel(), even);
        Assert.Equal(
            (FitStatus.Boundary, "no-overdispersion", "profile"), (fit.Status, fit.Notes.Single().Code, fit.Abundance.Interval));
        Verify.Close(Fit(new PoissonModel(), even).Abundance.Estimate, fit.Abundance.Estimate);

        var runaway = Fit(
            new NegativeBinomialModel(), Counts(500 * scale, 30 * scale, 12 * scale, 8 * scale, 5 * scale, 0, 4 * scale));
        Assert.Equal((FitStatus.NoEstimate, "dispersion-runaway"), (runaway.Status, runaway.Notes[0].Code));
    }

    [Fact] // The end was found apart, by SciPy's Nelder-Mead on the empirical likelihood. With alpha held at 0 it is about 30.
    public void NegativeBinomial_AtAlphaZero_LetsAlphaRiseAlongTheProfile()
    {
        var x = Covariate.Numeric("x", [0.85, 0.54, 0.44, 0.17, 0.42, 0.7, 0.42, 0.2]);
        var survey = Survey.FromCounts([2, 1, 2, 1, 1, 3, 2, 2], 0, new() { Covariates = [x] });
        var fit = Fitting.Run(new NegativeBinomialModel(), survey, new ModelSpec("~ x"));
        Assert.Equal(0, fit.Statistics["alpha"]);
        Verify.Close(45.49328, fit.Abundance.Upper, 1e-5);
    }

    [Fact]
    public void NegativeBinomial_WithNoUpperLimit_IsUnstable()
    {
        var fit = Fit(new NegativeBinomialModel(), Counts(30, 12, 6, 3, 1, 1));
        Assert.Equal((FitStatus.Unstable, double.PositiveInfinity), (fit.Status, fit.Abundance.Upper));
    }

    [Fact]
    public void NoRecaptures_GiveNoEstimate() => Assert.All(Models, model =>
    {
        var fit = Fit(model, Survey.FromCounts([1], 20, new() { Frequencies = [40] }));
        Assert.Equal((FitStatus.NoEstimate, "no-recaptures"), (fit.Status, fit.Notes[0].Code));
    });

    [Fact]
    public void Zelterman_WithoutOnesOrTwos_SaysSo()
    {
        Assert.Equal("no-doubletons", Fit(new ZeltermanModel(), Counts(10, 0, 4)).Notes[0].Code);
        var fit = Fit(new ZeltermanModel(), Counts(0, 5, 4));
        Assert.Equal(FitStatus.Boundary, fit.Status);
        Assert.InRange(fit.Abundance.Upper, 10, 12);
    }

    [Fact]
    public void OneInflation_LeavesOutFalseSingletons_WithAnHonestStandardError()
    {
        var context = new FitContext { Detail = FitDetail.Intervals };
        var fits = Enumerable.Range(0, 200).Select(seed =>
            Fitting.Run(
                new PoissonModel(),
                Log(seed, 600, 1.6, ghosts: 80),
                new ModelSpec("~ x").With("inflated", true),
                context)).ToList();
        var real = fits.Select(fit =>
            fit.Parameters.FirstOrDefault(p => p.Name == "real animals")?.Estimate ?? fit.Abundance.Estimate).ToList();
        Verify.Close(600, real.Average(), 0.03);
        Verify.Close(
            Math.Sqrt(real.Average(size => Math.Pow(size - real.Average(), 2))), fits.Average(fit => fit.Abundance.Se), 0.15);
    }

    [Fact]
    public void OneInflation_AtEitherEdge_SaysSo()
    {
        var none = Fit(new PoissonModel(), Counts(20, 40, 20, 10), "~ 1", ("inflated", true));
        Assert.Equal((FitStatus.Boundary, "no-inflation", 2), (none.Status, none.Notes[0].Code, none.Likelihood!.Parameters));
        var many = Fit(new PoissonModel(), Counts(60, 15, 20, 20, 15, 10), "~ 1", ("inflated", true));
        Assert.Equal((FitStatus.Boundary, 140), (many.Status, many.Abundance.Estimate));
        Assert.InRange(many.Parameters.Single(parameter => parameter.Name == "real animals").Estimate, 80, 100);
        Verify.Close(60, many.ExpectedFrequencies[0]);
    }

    [Fact]
    public void UnsuitableData_AreRefusedOrNoted()
    {
        Assert.Contains("changes between occasions",
            Assert.Throws<InputException>(() => Fit(new PoissonModel(), Log(1), "~ effort")).Message);
        Assert.Contains("--occasions", Assert.Throws<InputException>(() => Fit(new BinomialModel(), Counts(4, 3))).Message);
        Assert.Contains(
            "--date", Assert.Throws<InputException>(() => Fit(new PoissonModel(), Counts(4, 3), "~ 1", ("gap", 1))).Message);
        Assert.Contains(Fit(new PoissonModel(), Surveys.Mice()).Notes, note => note.Code == "capped-counts");
        Assert.Empty(new PoissonModel().Suggest(Surveys.Mice()));
        Assert.Equal(["~ 1", "~ group"], new PoissonModel().Suggest(Log(1)).Select(suggestion => suggestion.Spec.Formula));
    }

    [Theory]
    [InlineData(0, "gap", "0.5")]
    [InlineData(0, "inflated", "true")]
    [InlineData(1, "inflated", "false")]
    [InlineData(2, "gap", "0")]
    [InlineData(3, "intervals", "7")]
    [InlineData(3, "intervals", "0")]
    [InlineData(4, "inflated", "false")]
    public void Simulations_CentreOnTheEstimate(int index, string option, string value)
    {
        var (model, log) = (Models[index], Log(4, 800, 1.5, index is 1 or 4 ? 0.4 : 0, ghosts: 90));
        var fit = Fit(model, log, "~ x", (option, value));
        var draw = model.Simulator(log, fit.Spec, fit);
        var context = new FitContext { Detail = FitDetail.Estimates };
        var estimates = Enumerable.Range(0, 61)
            .Select(seed => Fitting.Run(model, draw(new SeededRandom(seed)), fit.Spec, context).Abundance.Estimate);
        Assert.Equal(fit.Abundance.Estimate, estimates.Order().ElementAt(30), 0.5 * fit.Abundance.Se);
    }

    [Fact]
    public void SessionsOfDifferentLengths_ShareARatePerDay_AlsoInSimulations()
    {
        var random = new SeededRandom(1);
        IEnumerable<double> Finds(double days) =>
            [.. Enumerable.Range(0, (int)Draws.Poisson(random, 0.2 * days)).Select(_ => days * random.NextDouble())];
        Survey Session(double days) => Survey
            .FromEvents(Enumerable.Range(0, 2000).Select(_ => Finds(days)), new Timeline(days))
            .WithName(days > 10 ? "long" : "short");
        var model = new PoissonModel();
        var fit = Fit(model, Survey.FromSessions("both", [Session(3), Session(20)]));
        var again = Fit(model, Fitting.Simulator(model, fit)(random));
        Assert.All(fit.Groups.Concat(again.Groups), group => Verify.Close(2000, group.Abundance.Estimate, 0.1));
    }

    [Fact]
    public void SimulatedCounts_HoldBillions()
    {
        var (model, survey) =
            (new NegativeBinomialModel(), Counts(9_000_000_000, 6_000_000_000, 3_500_000_000, 2_000_000_000, 0, 1_000_000_000));
        var fit = Fit(model, survey);
        Verify.Close(
            fit.Abundance.Estimate,
            Fit(model, model.Simulator(survey, fit.Spec, fit)(new SeededRandom(1))).Abundance.Estimate,
            1e-3);
    }

    [Fact]
    public void HardLogs_EndInAStatus()
    {
        List<string> failures = [];
        for (var seed = 0; seed < 100; seed++)
        {
            var random = new SeededRandom(seed, 1);
            var log = Log(
                seed, random.Next(2, 40), Math.Exp((5 * random.NextDouble()) - 2), random.Next(3), ghosts: random.Next(2) * 5);
            var spec = new ModelSpec(seed % 2 == 0 ? "~ 1" : "~ group + x") { By = "group" };
            (IModel Model, ModelSpec Spec)[] fits =
            [
                .. Models.Select(model => ((IModel)model, spec)),
                .. Models[..2].Select(model => ((IModel)model, spec.With("inflated", true))),
                (new ProcessModel(), spec with { Formula = seed % 2 == 0 ? "~ time + behaviour" : "~ behaviour + x" }),
            ];
            foreach (var (model, asked) in fits)
            {
                var fit = Fitting.Run(model, log, asked);
                var size = fit.Abundance;
                if (fit.Status == FitStatus.NotConverged || size.Lower > size.Estimate || size.Upper < size.Estimate)
                {
                    failures.Add($"seed {seed}, {asked.Options.Count} options, n {fit.Observed}: {fit} {fit.Search}");
                }
            }
        }

        Assert.True(failures.Count == 0, string.Join('\n', failures));
    }
}
