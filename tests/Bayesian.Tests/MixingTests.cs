using MathNet.Numerics.Distributions;

namespace CrWorkbench.Bayesian.Tests;

public class MixingTests
{
    [Theory] // An autoregression with correlation r is worth (1 - r)/(1 + r) of its length.
    [InlineData(0)]
    [InlineData(0.8)]
    public void Autoregressions_HaveTheirKnownWorth(double correlation)
    {
        var mixing = Mixing.Of(Enumerable.Range(0, 4).Select(chain => Autoregression(chain, correlation)));
        Verify.Close(40_000 * (1 - correlation) / (1 + correlation), mixing.Ess, 0.1);
        Assert.Equal(1, mixing.Rhat, 0.005);
    }

    [Fact]
    public void ChainsThatHaveNotMet_Show()
    {
        var mixing = Mixing.Of([Autoregression(0, 0), Autoregression(1, 0).ConvertAll(value => value + 2)]);
        Assert.InRange(mixing.Rhat, 1.4, 1.6);
        Assert.InRange(mixing.Ess, 0, 10);
    }

    [Fact]
    public void OneChainThatDrifts_Shows() =>
        Assert.InRange(Mixing.Of([[.. Autoregression(0, 0).Select((value, i) => value + (i / 2500.0))]]).Rhat, 1.1, 2);

    private static List<double> Autoregression(int chain, double correlation)
    {
        var (random, value) = (new SeededRandom(1, chain), 0.0);
        return [.. Enumerable.Range(0, 10_000).Select(_ => value = (correlation * value) + Normal.Sample(random, 0, 1))];
    }
}
