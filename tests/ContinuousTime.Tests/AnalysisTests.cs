using static CrWorkbench.ContinuousTime.Tests.Samples;

namespace CrWorkbench.ContinuousTime.Tests;

public class AnalysisTests
{
    [Theory] // Hättestrand (2022), section 5.2: counts hold 12% and 28% more than 11 intervals.
    [InlineData(1, 1.12)]
    [InlineData(5, 1.28)]
    public void ExpectedInformation_MatchesTheThesis(double lambda, double ratio) =>
        Assert.Equal(ratio, Fisher.ExpectedCounts(lambda).Information / Fisher.ExpectedBinned(lambda, 11).Information, 2);

    [Fact]
    public void BinnedInformation_RunsFromNothingToThatOfCounts()
    {
        Assert.Equal(0, Fisher.ExpectedBinned(2, 1).Information, 12);
        Verify.Close(Fisher.ExpectedCounts(2, 50).Information, Fisher.ExpectedBinned(2, 100_000_000, 50).Information);
        Assert.Throws<InputException>(() => Fisher.ExpectedBinned(2, 0));
    }

    [Fact]
    public void ObservedInformation_IsThatOfTheFits()
    {
        var log = Log(1);
        Verify.Close(Fit(new PoissonModel(), log).Statistics["information"], Fisher.ObservedCounts(log).Information);
        Verify.Close(Fit(new BinomialModel(), log).Statistics["information"], Fisher.ObservedBinned(log).Information);
        Verify.Close(
            Fit(new BinomialModel(), log, "~ 1", ("intervals", 9)).Statistics["information"],
            Fisher.ObservedBinned(log, 9).Information);
        Assert.Contains("give lambda", Assert.Throws<InputException>(() => Fisher.ObservedCounts(Counts(9))).Message);
    }

    [Fact]
    public void Merge_ChainsFindsAndKeepsTheFirst()
    {
        var log = Survey.FromEvents([[0.1, 0.1, 1.1, 2.1, 5]], new Timeline(6));
        Assert.Equal([0.1, 1.1, 2.1, 5], Finds.Merge(log, 0).Times(0).ToArray());
        Assert.Equal([0.1, 5], Finds.Merge(log, 1).Times(0).ToArray());
        Assert.Throws<InputException>(() => Finds.Merge(log, -1));
    }

    [Fact]
    public void Merging_TellsClusteredFindsFromUnequalAnimals()
    {
        var (clustered, unequal) = (Log(1, 600, repeats: 0.4), Log(1, 600, alpha: 0.6));
        Assert.InRange(Overdispersion.Test(clustered, "~ x").P, 0, 1e-6);
        Assert.InRange(Overdispersion.Test(Finds.Merge(clustered, 0), "~ x").P, 0.05, 1);
        var test = Overdispersion.Test(Finds.Merge(unequal, 0), "~ x");
        Assert.InRange(test.P, 0, 1e-6);
        Assert.InRange(test.Dispersion, 1.5, 4);
        Assert.All(
            ["observed", "poisson", "negbin"], column => Verify.Close(unequal.Observed, test.Frequencies.Numbers(column).Sum()));
    }

    [Fact]
    public void OverdispersionTest_KeepsItsSize() =>
        Assert.InRange(Enumerable.Range(0, 200).Count(seed => Overdispersion.Test(Log(seed), "~ x").P < 0.05), 2, 18);

    [Fact]
    public void Sweep_RunsFromOneDayToTheSeason_BesideTheContinuousEstimate()
    {
        var table = BinWidths.Sweep(Log(1));
        var (widths, estimates) = (table.Numbers("width"), table.Numbers("estimate"));
        Assert.Equal((1, 28, "continuous"), (widths[0], widths[^2], table.Rows[^1][0]));
        Assert.Equal("not-identified", table[widths.Length - 2, "status"]);
        Verify.Close(Fit(new BinomialModel(), Log(1)).Abundance.Estimate, estimates[widths.IndexOf(7)]);
        Verify.Close(estimates[^1], BinWidths.Sweep(Log(1), widths: [1e-4]).Numbers("estimate")[0], 1e-4);
    }
}
