using MathNet.Numerics.Statistics;

namespace CrWorkbench.Estimation.Tests;

public class DrawsTests
{
    private const int Count = 20_000;

    [Theory]
    [InlineData(10, 0.3)]
    [InlineData(500, 0.02)]
    [InlineData(5_000_000_000, 0.7)]
    public void Binomial_HasItsMeanAndVariance(long trials, double p) =>
        HasMoments(random => Draws.Binomial(random, trials, p), trials * p, trials * p * (1 - p));

    [Theory]
    [InlineData(0.5)]
    [InlineData(30)]
    [InlineData(1e7)]
    public void Poisson_HasItsMeanAndVariance(double mean) => HasMoments(random => Draws.Poisson(random, mean), mean, mean);

    [Fact]
    public void Multinomial_SharesOutTheWholeTotal()
    {
        HasMoments(random => Draws.Multinomial(random, 100, [1, 0, 3, 4])[2], 37.5, 100 * 0.375 * 0.625);
        Assert.Equal(1000, Draws.Multinomial(new SeededRandom(1), 1000, [0.1, 0.2, 0.7, 0]).Take(3).Sum());
    }

    [Fact]
    public void Streams_DependOnSeedAndPathAlone()
    {
        Assert.Equal(new SeededRandom(1, 2, 3).NextInt64(), new SeededRandom(1, 2, 3).NextInt64());
        SeededRandom[] others = [new(1, 2, 3), new(1, 3, 2), new(2, 2, 3), new(1, 2), new(1, 2, 3, 0)];
        Assert.Equal(5, others.Select(random => random.NextInt64()).Distinct().Count());
    }

    [Fact]
    public void Special_StaysAccurateNearZero()
    {
        Assert.Equal(1, Special.Log1p(1e-20) / 1e-20);
        Verify.Close(1 + 5e-11, Special.Expm1(1e-10) / 1e-10, 1e-15);
        Verify.Close(1, Special.Softplus(-50) / Math.Exp(-50), 1e-15);
    }

    [Fact]
    public void TheVectorLogistic_AgreesWithTheScalarOne_ToTheLastDigits()
    {
        var logits = Enumerable.Range(-400, 800).Select(k => Math.Pow(k / 47.0, 3)).ToArray();
        var (p, variance, softplus) = (new double[800], new double[800], new double[800]);
        Vectors.Logistic(logits, p, variance, softplus);
        Assert.All(logits, (logit, i) =>
        {
            Verify.Close(1, p[i] / Special.Logistic(logit), 2e-15);
            Verify.Close(1, variance[i] / (Special.Logistic(logit) * Special.Logistic(-logit)), 2e-15);
            Verify.Close(1, softplus[i] / Special.Softplus(logit), 2e-15);
        });
    }

    // Four standard errors of the mean, and about as many of the variance.
    private static void HasMoments(Func<Random, long> draw, double mean, double variance)
    {
        var random = new SeededRandom(4);
        var (sampleMean, sampleVariance) = Enumerable.Range(0, Count).Select(_ => (double)draw(random)).MeanVariance();
        Assert.Equal(mean, sampleMean, 4 * Math.Sqrt(variance / Count));
        Assert.Equal(1, sampleVariance / variance, 0.06);
    }
}
