namespace CrWorkbench.Estimation.Tests;

public class EffectsLikelihoodTests
{
    public static TheoryData<string, string, string?, string?> Models =>
        new()
        {
            { "Mh", "normal", null, null },
            { "~ time + behaviour + group * x + individual", "normal", null, null },
            { "~ behaviour * x + offset(effort) + individual", "normal", null, null },
            { "~ x + individual", "normal", "~ time + offset(effort)", null },
            { "Mtb", "equal", null, null },
            { "Mh", "two classes", null, null },
            { "~ time + behaviour + x + individual", "two classes", null, null },
            { "~ trend + individual", "two classes", "~ x + individual", "~ group" },
            { "~ trend * x + individual", "three classes", null, null },
            { "~ behaviour + individual", "three limited classes", null, "~ group + x" },
            { "Mh", "beta", null, null },
            { "~ time + behaviour + x + offset(effort) + individual", "beta", null, null },
            { "~ group + individual", "beta", "~ trend", null },
        };

    [Theory]
    [MemberData(nameof(Models))]
    public void Derivatives_MatchFiniteDifferences(string formula, string law, string? recapture, string? shares)
    {
        var (likelihood, point) = Model(formula, law, recapture, shares);
        static UnseenTerm Quadratic(int stratum, double hazard) => new((hazard * hazard) - hazard, 1 - (2 * hazard), 2);
        Verify.Derivatives(likelihood, point, 1e-5);
        Verify.Derivatives(new Objective(point.Length, (x, g, h) => likelihood.EvaluateTilted(x, -0.3, g, h)), point, 1e-5);
        Verify.Derivatives(new Objective(point.Length, (x, g, h) => likelihood.Evaluate(x, Quadratic, g, h)), point, 1e-5);
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void TheValue_IsThatOfTheDefinition(string formula, string law, string? recapture, string? shares)
    {
        var (likelihood, point) = Model(formula, law, recapture, shares);
        var (matrix, survey) = (likelihood.Design.Matrix, likelihood.Design.Survey);
        var (shifts, sharesOfClass) = likelihood.Support(point);
        var row = new double[matrix.Columns];
        double Probability(int record, Encounter[] history, double shift)
        {
            var (product, before) = (1.0, false);
            for (var t = 0; t < history.Length; t++)
            {
                var own = before && recapture?.Contains("individual", StringComparison.Ordinal) == false ? 0 : shift;
                var logit = matrix.Row(record, t, before, row) + Vectors.Dot(row, point) + own;
                product *= Special.Logistic(history[t] == Encounter.Caught ? logit : -logit);
                before |= history[t] == Encounter.Caught;
            }

            return product;
        }

        var expected = Enumerable.Range(0, survey.Records).Sum(record =>
        {
            var own = sharesOfClass[likelihood.Classes.ClassOf(record)];
            double Mean(Encounter[] history) =>
                shifts.Zip(own, (shift, share) => share * Probability(record, history, shift)).Sum();
            return Math.Log(Mean([.. survey.History(record)]) / (1 - Mean(new Encounter[survey.Occasions])));
        });
        Verify.Close(expected, likelihood.Evaluate(point, [], []), 1e-8);
    }

    [Theory] // P(history) = B(a + k, b + T - k) / B(a, b), written as rising products.
    [InlineData(3)]
    [InlineData(7)]
    [InlineData(40)]
    [InlineData(365)]
    public void BetaEffects_MatchTheClosedForm(int occasions)
    {
        int[] counts = [.. new[] { 1, 2, occasions / 2, occasions }.Distinct()];
        var design = CaptureDesign.Build(Survey.FromCounts(counts, occasions), new ModelSpec("Mh"));
        var (likelihood, logs) = (new EffectsLikelihood(design, new BetaEffects(occasions)), new double[counts.Length]);
        static double Rising(double x, int terms) => Enumerable.Range(0, terms).Sum(j => Math.Log(x + j));
        foreach (var spread in new[] { 1e-7, 2e-4, 1e-3, 0.03, 0.3, 1, 4, 25 })
        {
            foreach (var mean in new[] { -25, -6, -2, -0.2, 1.5 })
            {
                var (a, b) = BetaEffects.Shapes(spread, mean);
                var hazard = Enumerable.Range(0, occasions).Sum(j => Special.Log1p(a / (b + j)));
                likelihood.EvaluateClasses([mean, spread], logs, []);
                foreach (var (i, k) in counts.Index())
                {
                    var history = Rising(a, k) + Rising(b, occasions - k) - Rising(a + b, occasions);
                    Assert.Equal(history - Math.Log(-Special.Expm1(-hazard)), logs[i], 1e-7);
                }
            }
        }
    }

    [Fact] // Small values of sigma have rules of their own, which meet at 0.0175, 0.1, 0.2 and 0.3.
    public void NormalEffects_AreSmoothFromRuleToRule()
    {
        var (likelihood, _) = Model("~ x + individual", "normal", null, null);
        foreach (var sigma in new[] { 0, 0.0175, 0.05, 0.1, 0.2, -0.25, 0.3 })
        {
            Verify.Derivatives(likelihood, [-1, 0.3, sigma], 1e-5);
        }
    }

    [Fact]
    public void BetaEffects_AreSmoothThroughEqualAnimals()
    {
        var (likelihood, _) = Model("~ x + individual", "beta", null, null);
        foreach (var spread in new[] { 0, 1e-4, 4e-4, 2e-3 })
        {
            Verify.Derivatives(likelihood, [-1, 0.3, spread], 1e-4);
        }
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void HazardGradients_MatchFiniteDifferences(string formula, string law, string? recapture, string? shares)
    {
        var (likelihood, point) = Model(formula, law, recapture, shares);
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
        double[] endsOfShortRules = [.. new[] { 0.1399, 0.7999, 1.5999, 2.3999 }.Select(end => end / Math.Max(occasions, 8))];
        foreach (var sigma in endsOfShortRules.Concat([0.01, 0.3, 1, 3, 10, 40]))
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

    private static (EffectsLikelihood Likelihood, double[] Point) Model(
        string formula, string law, string? recapture, string? shares)
    {
        var survey = Surveys.Random(4, population: 200, sigma: 1);
        var matrix = DesignMatrix.Build(Formula.Parse(formula), survey);
        var design = new CaptureDesign(
            recapture is null ? matrix : matrix.WithRecapture(Formula.Parse(recapture)),
            shares is null ? null : DesignMatrix.Build(Formula.Parse(shares), survey),
            null,
            law == "equal" ? Pooling.ByCovariates : Pooling.ByTotals);
        var likelihood = new EffectsLikelihood(design, law switch
        {
            "normal" => new NormalEffects(5),
            "beta" => new BetaEffects(5),
            "equal" => new MixtureEffects(1),
            "two classes" => new MixtureEffects(2),
            "three classes" => new MixtureEffects(3),
            _ => new MixtureEffects(3, 2.5),
        });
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
