namespace CrWorkbench.Classical.Tests;

/// <summary>
/// Sparse surveys under Mbh, in which both no spread and a wide one are maxima at a large N. The expected values are from direct
/// sums over the effects in R 4, maximised from several spreads at each N.
/// </summary>
public class FlatProfileTests
{
    private static readonly ModelSpec Mbh = new ModelSpec("Mbh").With("heterogeneity", "normal").With("interval", "profile");

    private static Survey Histories(string histories, params long[] frequencies) =>
        Survey.FromHistories(histories.Split(' '), new() { Frequencies = frequencies });

    private static double[] UpperEnds(Survey survey) =>
        [.. new IModel[] { new Huggins(), new Closed() }.Select(model => Fitting.Run(model, survey, Mbh).Abundance.Upper)];

    [Fact]
    public void FromASpreadOfZero_TheIntervalEndsOnTheHigherMaximum() => Assert.All(
        UpperEnds(Histories("0001 0010 0100 0101 0110 1000 1001 1010 1100", 15, 13, 13, 1, 1, 20, 2, 4, 1)),
        upper => Verify.Close(9804.3275, upper, 1e-5));

    [Fact]
    public void AWideSpreadThatFitsAnyN_LeavesNoUpperEnd() => Assert.All(
        UpperEnds(Histories("001 010 100 101 110", 14, 7, 18, 4, 4)),
        upper => Assert.Equal(double.PositiveInfinity, upper));

    [Fact]
    public void TheSameHoldsUnderTheBetaDistribution()
    {
        var survey = Histories("0001 0010 0011 0100 0101 0110 1000 1001 1100", 21, 21, 3, 28, 2, 3, 27, 4, 4);
        Verify.Close(988.9235, Fitting.Run(new Huggins(), survey, Mbh).Abundance.Upper, 1e-3);
        Assert.True(Fitting.Run(new Huggins(), survey, Mbh.With("heterogeneity", "beta")).Abundance.Upper > 10_000);
    }
}
