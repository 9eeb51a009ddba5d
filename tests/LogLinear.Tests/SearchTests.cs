namespace CrWorkbench.LogLinear.Tests;

public class SearchTests
{
    private static readonly LogLinearSearch Model = new();

    [Theory] // The antichains that cover T points number 2, 9, 114 and 6,894 (OEIS A006126); one of them is the saturated model.
    [InlineData(2, 1, 1)]
    [InlineData(3, 2, 8)]
    [InlineData(4, 3, 113)]
    [InlineData(5, 4, 6893)]
    [InlineData(5, 2, 1024)]
    public void Hierarchies_AreAllFound(int lists, int order, int models) =>
        Assert.Equal(models, Hierarchies.All(lists, term => int.PopCount(term) <= order).Count);

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Ranking_OfASparseTable_AgreesWithSingleFits(int seed)
    {
        var survey = Lists.Sparse(new SeededRandom(seed), 4, 0.7);
        var ranking = Fitting.Run(Model, survey, new()).Tables[0];
        Assert.Equal(113, ranking.Rows.Length);
        foreach (var (row, estimate) in ranking.Numbers("estimate").Index())
        {
            var fit = Lists.Fit(survey, (string)ranking[row, "formula"]!, context: Lists.Quick);
            Assert.Equal($"{fit.Status}", ((string)ranking[row, "status"]!).Replace("-", "", StringComparison.Ordinal),
                ignoreCase: true);
            Verify.Close(fit.Statistics["poissonAic"], ranking.Numbers("aic")[row]);
            Verify.Close(fit.IsWithheld ? 0 : fit.Abundance.Estimate, fit.IsWithheld ? 0 : estimate, 1e-5);
            Verify.Close(fit.IsWithheld ? 0 : fit.Abundance.Se, fit.IsWithheld ? 0 : ranking.Numbers("se")[row], 1e-4);
        }
    }

    [Theory]
    [InlineData(3, "none", 1, 95)]
    [InlineData(3, "none", 0.7, 95)]
    [InlineData(3, "any", 0.9, 380)]
    [InlineData(3, "chao", 1, 95)]
    [InlineData(2, "none", 1, 4)]
    public void Ranking_WithStrata_AgreesWithSingleFits(int lists, string heterogeneity, double chance, int models)
    {
        var survey = Lists.Stratified(new SeededRandom(lists), lists, chance, strata: 3);
        var best = Fitting.Run(Model, survey, new ModelSpec { By = "site" }.With("heterogeneity", heterogeneity));
        var ranking = best.Tables[0];
        Assert.Equal(models, ranking.Rows.Length);
        Verify.Close(ranking.Numbers("estimate")[0], best.Groups.Sum(group => group.Abundance.Estimate));
        foreach (var (row, estimate) in ranking.Numbers("estimate").Index())
        {
            var family = heterogeneity == "none" ? null : (string?)ranking[row, "heterogeneity"];
            var fit = Lists.Fit(survey, (string)ranking[row, "formula"]!, family, Lists.Quick);
            Verify.Close(fit.Statistics["poissonAic"], ranking.Numbers("aic")[row]);
            Assert.Equal(fit.IsWithheld, double.IsNaN(estimate));
            Verify.Close(fit.IsWithheld ? 0 : fit.Abundance.Estimate, fit.IsWithheld ? 0 : estimate, 1e-5);
            Verify.Close(fit.IsWithheld ? 0 : fit.Abundance.Se, fit.IsWithheld ? 0 : ranking.Numbers("se")[row], 1e-4);
        }
    }

    [Fact] // In the sample, police finds men more often.
    public void Registers_BySex_FindsTheListThatDiffers()
    {
        var spec = new ModelSpec { By = "sex" }.With("criterion", "bic");
        var formula = (string)Fitting.Run(Model, Lists.Registers(), spec).Tables[0][0, "formula"]!;
        Assert.Equal("~ time + hospital*clinic + police*shelter + police*sex + shelter*prison", formula);
        var pooled = Fitting.Run(Model, Lists.Registers(), spec.With("strata", false).With("order", 2));
        Assert.DoesNotContain("sex", pooled.Note("selected"), StringComparison.Ordinal);
        Assert.Equal(2, pooled.Groups.Length);
    }

    [Fact] // With three lists, every form of heterogeneity adds one free level, and so they all fit alike.
    public void FormsOfHeterogeneityThatTie_MakeTheFitUnstable()
    {
        var survey = Lists.Of(("100", 70), ("010", 60), ("001", 65), ("110", 20), ("101", 19), ("011", 18), ("111", 30));
        var fit = Fitting.Run(Model, survey, new ModelSpec().With("heterogeneity", "any"));
        Assert.Equal(FitStatus.Unstable, fit.Status);
        Assert.Contains("heterogeneity=gamma", fit.Note("tied-models"), StringComparison.Ordinal);
    }

    [Fact]
    public void TooManyGroups_ShareOneModel_AndANoteSaysSo()
    {
        var survey = Lists.Stratified(new SeededRandom(1), 3, 1, strata: 33);
        var fit = Fitting.Run(Model, survey, new ModelSpec { By = "site" });
        Assert.Contains("32 or fewer", fit.Note("strata-not-searched"), StringComparison.Ordinal);
        Assert.Equal(33, fit.Groups.Length);
    }

    [Theory] // Sparse tables and saturated models tie often. Six lists are searched stepwise.
    [InlineData(3, 1, 1, "any")]
    [InlineData(4, 0.5, 1, "none")]
    [InlineData(3, 0.7, 2, "none")]
    [InlineData(6, 0.15, 1, "none")]
    public void TheOrderOfTheLists_ChangesNothing(int lists, double chance, int strata, string heterogeneity)
    {
        for (var seed = 0; seed < 12; seed++)
        {
            var random = new SeededRandom(seed);
            var survey = Lists.Stratified(random, lists, chance, strata);
            var columns = Enumerable.Range(0, lists).OrderBy(_ => random.NextDouble()).ToArray();
            var turned = Survey.FromHistories(
                Enumerable.Range(0, survey.Records).Select(survey.HistoryText)
                    .Select(text => string.Concat(columns.Select(t => text[t]))),
                new() { Frequencies = survey.Frequencies, Covariates = survey.Covariates });
            var spec = new ModelSpec { By = "site" }.With("heterogeneity", heterogeneity);
            var (first, second) = (Fitting.Run(Model, survey, spec).Tables[0], Fitting.Run(Model, turned, spec).Tables[0]);
            Assert.Equal(first.Rows.Select(row => row[1]), second.Rows.Select(row => row[1]));
            foreach (var (a, b) in first.Numbers("estimate").Zip(second.Numbers("estimate")).Where(pair => pair.First > 0))
            {
                Verify.Close(a, b, 1e-5);
            }
        }
    }

    [Fact] // The sample was drawn with these three interactions, from 3,000 people.
    public void Registers_BicFindsTheModelThatMadeThem()
    {
        var fit = Fitting.Run(Model, Lists.Registers(), new ModelSpec().With("criterion", "bic"));
        Assert.Equal("~ time + hospital*clinic + police*shelter + shelter*prison", fit.Tables[0][0, "formula"]);
        Assert.Equal(6893, fit.Tables[0].Rows.Length);
        Assert.InRange(3000, fit.Abundance.Lower, fit.Abundance.Upper);
        Assert.InRange(fit.Abundance.Estimate, fit.Statistics["nearBestLowest"] - 1e-3, fit.Statistics["nearBestHighest"] + 1e-3);
        Assert.Contains("treats the chosen model as certain", fit.Note("selection-ignored"), StringComparison.Ordinal);
        Assert.False(fit.Likelihood!.IsRegular);
    }

    [Fact]
    public void Stepwise_FindsACopiedList_OnAnyNumberOfThreads()
    {
        var (random, source) = (new SeededRandom(1), Surveys.Random(1, 800, 6));
        var survey = Lists.Of([.. Enumerable.Range(0, source.Records).Select(source.HistoryText)
            .Select(history => (history + (random.NextDouble() < (history[0] == '1' ? 0.7 : 0.1) ? '1' : '0'), 1L))]);
        var progress = new Shares();
        var one = Fitting.Run(Model, survey, new ModelSpec().With("criterion", "bic"),
            new() { Threads = 1, Progress = progress });
        var many = Fitting.Run(Model, survey, one.Spec, new() { Threads = 4 });
        Assert.Contains("A*G", (string)one.Tables[0][0, "formula"]!, StringComparison.Ordinal);
        Assert.Equal(one.Tables[0].Rows.SelectMany(row => row), many.Tables[0].Rows.SelectMany(row => row));
        Assert.Equal(progress.Order(), progress);
        Assert.Equal(1, progress[^1]);
    }

    [Theory]
    [InlineData(4, "none", "aic", 30)]
    [InlineData(4, "any", "bic", 10)]
    [InlineData(4, "chao", "aic", 10)]
    [InlineData(5, "none", "aic", 1)]
    public void AReplicate_ChoosesAsTheWholeSearchDoes(int lists, string family, string criterion, int seeds)
    {
        var spec = new ModelSpec().With("heterogeneity", family).With("criterion", criterion);
        var sparse = Enumerable.Range(1, seeds).Select(seed => Lists.Sparse(new SeededRandom(seed), lists, 0.7));
        foreach (var survey in sparse.Concat(Enumerable.Range(1, seeds).Select(seed => Surveys.Random(seed, 300, lists))))
        {
            var whole = Fitting.Run(Model, survey, spec, new() { Detail = FitDetail.Intervals });
            var replicate = Fitting.Run(Model, survey, spec, new() { Detail = FitDetail.Estimates, IsForBootstrap = true });
            Assert.Equal((whole.Status, whole.Abundance.Estimate), (replicate.Status, replicate.Abundance.Estimate));
            Assert.Equal(whole.Coefficients.Select(term => term.Name), replicate.Coefficients.Select(term => term.Name));
        }
    }

    [Fact]
    public void AFitOfEstimatesAlone_KeepsTheStatisticsOfTheSearch()
    {
        var survey = Surveys.Random(1, 300, 4);
        var whole = Fitting.Run(Model, survey, new ModelSpec(), new());
        var brief = Fitting.Run(Model, survey, new ModelSpec(), new() { Detail = FitDetail.Estimates });
        Assert.All(
            ["models", "modelsWithoutEstimate", "nearBestModels", "nearBestLowest", "nearBestHighest"],
            name => Assert.Equal(whole.Statistics[name], brief.Statistics[name]));
    }

    [Fact]
    public void NoOverlapAtAll_GivesNoEstimate()
    {
        var fit = Fitting.Run(Model, Lists.Of(("100", 5), ("010", 6), ("001", 7)), new());
        Assert.Equal((FitStatus.NoEstimate, 8), (fit.Status, fit.Statistics["modelsWithoutEstimate"]));
    }

    [Fact]
    public void Simulator_DrawsFromTheChosenModel()
    {
        var spec = new ModelSpec().With("order", 2);
        var drawn = Model.Simulator(Lists.Registers(), spec,
            Fitting.Run(Model, Lists.Registers(), spec, Lists.Quick))(new SeededRandom(1));
        Assert.DoesNotContain(Enumerable.Range(0, drawn.Records), record =>
            drawn.HistoryText(record).EndsWith("11", StringComparison.Ordinal));
        Assert.InRange(drawn.Observed, Lists.Registers().Observed - 120, Lists.Registers().Observed + 120);
    }

    [Fact]
    public void TooManyLists_AreRefusedWithTheLimit() => Assert.Contains(
        "limit of 16", Assert.Throws<InputException>(() => Fitting.Run(Model, Surveys.Random(1, 20, 17), new())).Message,
            StringComparison.Ordinal);

    [Theory]
    [InlineData(SurveyKind.Lists, 1)]
    [InlineData(SurveyKind.Occasions, 0)]
    public void Suggest_OnlyForLists(SurveyKind design, int suggestions) =>
        Assert.Equal(suggestions, Model.Suggest(Survey.FromHistories(["101"], new() { Design = design })).Count());

    private sealed class Shares : List<double>, IProgress<double>
    {
        public void Report(double value) => Add(value);
    }
}
