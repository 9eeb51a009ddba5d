namespace CrWorkbench.Estimation.Tests;

public class EffectsLikelihoodTests
{
    public static TheoryData<string, int> Models =>
        new()
        {
            { "Mh", 0 },
            { "~ time + behaviour + group * x + individual", 0 },
            { "~ behaviour * x + offset(effort) + individual", 0 },
            { "Mtb", 1 },
            { "Mh", 2 },
            { "~ time + behaviour + x + individual", 2 },
            { "~ trend * x + individual", 3 },
        };

    [Theory]
    [MemberData(nameof(Models))]
    public void Derivatives_MatchFiniteDifferences(string formula, int classes)
    {
        var (likelihood, point) = Model(formula, classes);
        var unseen = Enumerable.Range(0, likelihood.Classes.Count).Select(i => 0.1 * (i % 7)).ToArray();
        Verify.Derivatives(likelihood, point, 1e-5);
        Verify.Derivatives(new Objective(point.Length, (x, g, h) => likelihood.EvaluateTilted(x, -0.3, g, h)), point, 1e-5);
        Verify.Derivatives(new Objective(point.Length, (x, g, h) => likelihood.EvaluateWithUnseen(x, unseen, g, h)), point, 1e-5);
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void HazardGradients_MatchFiniteDifferences(string formula, int classes)
    {
        var (likelihood, point) = Model(formula, classes);
        var count = likelihood.Classes.Count;
        var (above, below, gradients) = (new double[count], new double[count], new double[count * point.Length]);
        likelihood.Hazards(point, above, gradients);
        for (var j = 0; j < point.Length; j++)
        {
            likelihood.Hazards([.. point.Select((x, k) => k == j ? x + 1e-5 : x)], above, []);
            likelihood.Hazards([.. point.Select((x, k) => k == j ? x - 1e-5 : x)], below, []);
            Assert.All(Enumerable.Range(0, count), i =>
                Verify.Close((above[i] - below[i]) / 2e-5, gradients[(i * point.Length) + j])
            );
        }
    }

    [Fact]
    public void SigmaZero_IsTheLikelihoodWithoutEffects()
    {
        var design = CaptureDesign.Build(Surveys.Mice(), new ModelSpec("~ time + behaviour + weight + individual"));
        Verify.Close(
            new HistoriesLikelihood(design).Evaluate(design.Start(), [], []),
            new LogitNormalLikelihood(design).Evaluate([.. design.Start(), 0], [], []),
            1e-12
        );
    }

    [Theory] // Against a plain sum on a far finer and wider grid.
    [InlineData(2)]
    [InlineData(5)]
    [InlineData(12)]
    [InlineData(50)]
    [InlineData(365)]
    public void Quadrature_KeepsEightDigits(int occasions)
    {
        int[] counts = [.. new[] { 1, 2, occasions / 2, occasions }.Distinct()];
        var likelihood = new LogitNormalLikelihood(
            CaptureDesign.Build(Survey.FromCounts(counts, occasions), new ModelSpec("Mh"))
        );
        var (logs, hazards) = (new double[counts.Length], new double[counts.Length]);
        foreach (var sigma in new[] { 0.01, 0.3, 1, 3, 10, 40 })
        {
            foreach (var mean in new[] { -15, -3, -0.2, 1.5 })
            {
                var value = likelihood.EvaluateClasses([mean, sigma], logs, hazards);
                var seen = LogIntegral(mean, sigma, eta => Math.Log(-Special.Expm1(-occasions * Special.Softplus(eta))));
                Assert.Equal(seen, Math.Log(-Special.Expm1(-hazards[0])), 1e-8);
                Assert.Equal(logs.Sum(), value, 1e-9);
                foreach (var (i, count) in counts.Index())
                {
                    Assert.Equal(
                        LogIntegral(mean, sigma, eta => (count * eta) - (occasions * Special.Softplus(eta))) - seen,
                        logs[i],
                        1e-8
                    );
                }
            }
        }
    }

    [Fact] // As sigma grows, half of the animals are always caught and half never.
    public void AnEnormousSigma_SplitsThePopulation()
    {
        var likelihood = new LogitNormalLikelihood(CaptureDesign.Build(Survey.FromCounts([5], 5), new ModelSpec("Mh")));
        var hazards = new double[1];
        Assert.Equal(0, likelihood.EvaluateClasses([-1, 1e12], [], hazards), 1e-9);
        Assert.Equal(Math.Log(2), hazards[0], 1e-9);
        Assert.True(double.IsNaN(likelihood.Evaluate([-1, double.PositiveInfinity], [], [])));
    }

    [Fact]
    public void APooledDesign_IsRefused() =>
        Assert.Throws<ArgumentException>(() =>
            new LogitNormalLikelihood(CaptureDesign.Build(Surveys.Mice(), new ModelSpec("M0")))
        );

    private static double LogIntegral(double mean, double sigma, Func<double, double> logIntegrand)
    {
        var (step, reach) = (Math.Min(0.25, 0.06 / sigma), sigma < 3 ? 60 : 10);
        var logs = Enumerable
            .Range(0, (int)(2 * reach / step))
            .Select(k => (k * step) - reach)
            .Select(z => logIntegrand(mean + (sigma * z)) - (z * z / 2))
            .ToArray();
        var peak = logs.Max();
        return peak + Math.Log(logs.Sum(log => Math.Exp(log - peak)) * step / Math.Sqrt(2 * Math.PI));
    }

    private static (EffectsLikelihood Likelihood, double[] Point) Model(string formula, int classes)
    {
        var design = CaptureDesign.Build(Surveys.Random(4, population: 400, sigma: 1), new ModelSpec(formula));
        var likelihood = new EffectsLikelihood(design, classes == 0 ? new NormalEffects(5) : new MixtureEffects(classes));
        var random = new SeededRandom(2);
        var rest = Enumerable.Range(1, likelihood.Dimension - 1).Select(_ => (1.6 * random.NextDouble()) - 0.4);
        return (likelihood, [-2, .. rest]);
    }

    private sealed class Objective(int dimension, Func<ReadOnlySpan<double>, Span<double>, Span<double>, double> evaluate)
        : IObjective
    {
        public int Dimension => dimension;

        public double Evaluate(ReadOnlySpan<double> point, Span<double> gradient, Span<double> information) =>
            evaluate(point, gradient, information);
    }
}
