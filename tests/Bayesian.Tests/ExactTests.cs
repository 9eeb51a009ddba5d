using MathNet.Numerics.Distributions;
using static CrWorkbench.Bayesian.Tests.ExactPosterior;

namespace CrWorkbench.Bayesian.Tests;

/// <summary>The draws against posteriors found without them. Tolerances are four Monte Carlo errors.</summary>
public class ExactTests
{
    [Theory]
    [InlineData("inverse", 0, 10)]
    [InlineData("uniform", 0, 10)]
    [InlineData("inverse", -2, 0.1)]
    public void M0_MatchesTheGrid(string priorN, double mean, double variance)
    {
        var exact = new ExactPosterior(20, 3000, priorN == "uniform");
        foreach (var logit in Grid(-7, 2, 0.02))
        {
            var p = Special.Logistic(logit);
            var prior = Normal.PDF(mean, Math.Sqrt(variance), logit);
            exact.Add(prior * Math.Pow(p, 30) * Math.Pow(1 - p, 50), Math.Pow(1 - p, 4), p);
        }

        var spec = new ModelSpec("M0").With("priorN", priorN).With("interceptMean", mean).With("interceptVariance", variance);
        var fit = Fitting.Run(new Bayes(), Survey.FromCounts([1, 2, 3], 4, new() { Frequencies = [12, 6, 2] }), spec);
        Agree(exact, fit);
        Agree(exact.Other, fit.Probabilities.Single(), fit);
        var curve = fit.Curves.Single(curve => curve.Name == Curve.Posterior);
        var width = curve.X[1] - curve.X[0];
        Assert.All(curve.X.Zip(curve.Y), bin => Assert.Equal(
            exact.Below(bin.First + (width / 2)) - exact.Below(bin.First - (width / 2)), bin.Second * width, 0.012));
    }

    [Theory]
    [InlineData(1, 4, 3)]
    [InlineData(2, 4, 3)]
    [InlineData(3, 3, 0.5)]
    public void Mh_MatchesTheGrid(long seed, double shape, double scale)
    {
        var (survey, exact) = (Surveys.Mice(), new ExactPosterior(38, 600));
        foreach (var (logit, sigma) in Grid(-5, 2, 0.1).SelectMany(logit => Grid(0.1, 4, 0.05).Select(sigma => (logit, sigma))))
        {
            var nodes = Grid(-6, 6, 0.25)
                .Select(z => (P: Special.Logistic(logit + (sigma * z)), Share: 0.25 * Normal.PDF(0, 1, z))).ToArray();
            double History(int captures) =>
                nodes.Sum(node => node.Share * Math.Pow(node.P, captures) * Math.Pow(1 - node.P, 6 - captures));
            var prior = Normal.PDF(0, Math.Sqrt(10), logit) * InverseGamma.PDF(shape, scale, sigma * sigma) * sigma;
            var histories = survey.CaptureFrequencies().Select((f, j) => Math.Pow(History(j + 1), f));
            exact.Add(histories.Aggregate(prior, (a, b) => a * b), History(0), sigma);
        }

        var spec = new ModelSpec("Mh").With("sigmaShape", shape).With("sigmaScale", scale);
        var fit = Fitting.Run(new Bayes(), survey, spec, new() { Seed = seed, Detail = FitDetail.Intervals });
        Agree(exact, fit);
        Agree(exact.Other, fit.Parameters.Single(), fit);
    }

    [Theory] // Nearly all of this variance comes from populations that a run of this length does not draw.
    [InlineData(1)]
    [InlineData(2)]
    public void Mb_MatchesTheGridInItsRemoteTail(long seed)
    {
        // The mice: 38 first captures in 94 chances, and 82 recaptures in 134. Given p, the number unseen is negative binomial.
        double total = 0, sum = 0, squares = 0;
        foreach (var (first, again) in Grid(-25, 2, 0.05).SelectMany(first => Grid(-1, 2, 0.05).Select(again => (first, again))))
        {
            var (p, c) = (Special.Logistic(first), Special.Logistic(again));
            var caught = -Special.Expm1(6 * Special.Log1p(-p));
            var density = Math.Exp(-((first * first) + Math.Pow(again - first, 2)) / 20)
                * Math.Pow(p / caught, 38) * Math.Pow(1 - p, 56) * Math.Pow(c, 82) * Math.Pow(1 - c, 52);
            (total, sum, squares) =
                (total + density, sum + (density * 38 / caught), squares + (density * 38 * (39 - caught) / caught / caught));
        }

        var fit = Fitting.Run(new Bayes(), Surveys.Mice(), new ModelSpec("Mb"), new() { Seed = seed });
        Assert.Equal(sum / total, fit.Abundance.Estimate, 4 * fit.Statistics["mcse"]);
        Verify.Close(Math.Sqrt((squares / total) - Math.Pow(sum / total, 2)), fit.Abundance.Se, 0.06);
        Assert.Equal((FitStatus.Unstable, "long-tail"), (fit.Status, fit.Notes[0].Code));
    }

    [Fact] // The slope's prior is per standard deviation of mass among the animals seen, and each of them stands for 1/pi.
    public void ACovariate_MatchesTheGrid()
    {
        var survey = Surveys.Possums();
        var mass = survey.Covariate("mass").Values;
        var (mean, sd) = (mass.Average(), MathNet.Numerics.Statistics.Statistics.PopulationStandardDeviation(mass));
        var points = Grid(-2.5, 1, 0.05).SelectMany(intercept => Grid(-1.5, 1.5, 0.05).Select(slope =>
        {
            var p = mass.Select(x => Special.Logistic(intercept + (slope * (x - mean) / sd))).ToArray();
            var caught = Array.ConvertAll(p, value => 1 - Math.Pow(1 - value, 5));
            var each = p.Select((value, i) =>
                Math.Pow(value, survey.Captures(i)) * Math.Pow(1 - value, 5 - survey.Captures(i)) / caught[i]).ToArray();
            var density = each.Aggregate(Math.Exp(-((intercept * intercept) + (slope * slope)) / (2 * 0.25)), (a, b) => a * b);
            var heaviest = p[mass.IndexOf(mass.Max())];
            return (Density: density, Size: caught.Sum(pi => 1 / pi), Slope: slope / sd, Heaviest: heaviest, Each: each);
        })).ToList();
        double Expect(Func<int, double> value) =>
            points.Select((point, k) => point.Density * value(k)).Sum() / points.Sum(point => point.Density);
        var waic = -2 * Enumerable.Range(0, 43).Sum(i => Math.Log(Expect(k => points[k].Each[i]))
            - Expect(k => Math.Pow(Math.Log(points[k].Each[i]), 2)) + Math.Pow(Expect(k => Math.Log(points[k].Each[i])), 2));

        var fit = Fitting.Run(new Bayes(), survey, new ModelSpec("~ mass").With("variance", 0.25));
        Assert.Equal(Expect(k => points[k].Size), fit.Abundance.Estimate, 4 * fit.Statistics["mcse"]);
        Agree(Expect(k => points[k].Slope), fit.Coefficients[1], fit);
        Assert.Equal(Expect(k => points[k].Heaviest), fit.Curves.Single(curve => curve.Name == "mass").Y[^1], 0.005);
        Assert.Equal(waic, fit.Statistics["waic"], 0.3);
    }

    // JAGS 4.3.1 with the mice augmented to 110, psi ~ dbeta(0.001, 1), coefficients ~ dnorm(0, 2), 1/sigma^2 ~ dgamma(4, 3) and
    // 20,000 draws. Its Monte Carlo errors, which are the larger, are 0.137, 0.014, 0.011 and 0.007.
    [Fact]
    public void Mtbh_MatchesJags()
    {
        var spec = new ModelSpec("Mtbh").With("variance", 0.5);
        var fit = Fitting.Run(new Bayes(), Surveys.Mice(), spec, new() { Detail = FitDetail.Intervals });
        Assert.Equal(43.987, fit.Abundance.Estimate, 4 * 0.137);
        Assert.Equal(1.178, fit.Statistics["sigma"], 4 * 0.014);
        Assert.Equal(0.377, fit.Coefficients.Single(coefficient => coefficient.Name == "behaviour").Estimate, 4 * 0.011);
        Assert.Equal(0.487, fit.Coefficients[5].Estimate, 4 * 0.007);
    }

    [Fact]
    public void Glides_KeepThePosterior()
    {
        var posterior = Posterior.Of(Surveys.Mice(), new ModelSpec("Mh").With("priorN", "uniform"));
        var approximation = Approximation.AtMode(posterior, posterior.Mode(default));
        void Jump(Chain chain) => chain.Jump(new Proposal(approximation, []), null, 0);
        double MeanLogSigma(Action<Chain> move)
        {
            var chain = new Chain(posterior, approximation, new SeededRandom(1));
            for (var leavingTheStart = 0; leavingTheStart < 20; leavingTheStart++)
            {
                Jump(chain);
            }

            return Enumerable.Range(0, 8000).Average(_ =>
            {
                move(chain);
                return chain.Point[1];
            });
        }

        // Log sigma has a posterior SD of 0.2, and each run is worth some 3,000 draws.
        Assert.Equal(MeanLogSigma(Jump), MeanLogSigma(chain => chain.Glide(approximation, 1)), 0.02);
    }

    private static void Agree(ExactPosterior exact, FitResult fit)
    {
        Assert.InRange(fit.Statistics["mcse"], 0, 0.02 * exact.Sd);
        Assert.Equal(exact.Mean, fit.Abundance.Estimate, 4 * fit.Statistics["mcse"]);
        Verify.Close(exact.Sd, fit.Abundance.Se, 0.05);
        var error = 4 * Math.Sqrt(0.025 * 0.975 / fit.Statistics["ess"]);
        Assert.InRange(0.025, exact.Below(fit.Abundance.Lower - 1) - error, exact.Below(fit.Abundance.Lower) + error);
        Assert.InRange(0.975, exact.Below(fit.Abundance.Upper - 1) - error, exact.Below(fit.Abundance.Upper) + error);
    }

    private static void Agree(double exact, Parameter parameter, FitResult fit) =>
        Assert.Equal(exact, parameter.Estimate, 4 * parameter.Se / Math.Sqrt(fit.Statistics["leastEss"]));
}
