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
        Assert.Equal(models, Hierarchies.All(lists, order).Count);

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

    [Fact] // The sample was drawn with these three interactions, from 3,000 people.
    public void Registers_BicFindsTheModelThatMadeThem()
    {
        var fit = Fitting.Run(Model, Lists.Registers(), new ModelSpec().With("criterion", "bic"));
        Assert.Equal("~ time + hospital*clinic + police*shelter + shelter*prison", fit.Tables[0][0, "formula"]);
        Assert.Equal(6893, fit.Tables[0].Rows.Length);
        Assert.InRange(3000, fit.Abundance.Lower, fit.Abundance.Upper);
        Assert.InRange(fit.Abundance.Estimate, fit.Statistics["nearBestLowest"] - 1e-3, fit.Statistics["nearBestHighest"] + 1e-3);
        Assert.Contains("ignores the selection", fit.Note("selection-ignored"), StringComparison.Ordinal);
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
    [InlineData("gp,hospital,police", 1)]
    [InlineData("y1,y2,y3", 0)]
    [InlineData("2024-05-01,2024-05-02,2024-05-03", 0)]
    [InlineData("may,June,1 Jul", 0)]
    public void Suggest_OnlyForListsWithNames(string names, int suggestions) =>
        Assert.Equal(suggestions,
            Model.Suggest(Survey.FromHistories(["101"], new() { OccasionNames = names.Split(',') })).Count());

    private sealed class Shares : List<double>, IProgress<double>
    {
        public void Report(double value) => Add(value);
    }
}
