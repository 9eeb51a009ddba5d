using MathNet.Numerics.Differentiation;
using MathNet.Numerics.LinearAlgebra;

namespace CrWorkbench.HLikelihood.Tests;

public class DefinitionTests
{
    private static readonly string[] Histories =
    [
        "11111", "11.11", "10111", "01111", "11110", "11100", "10000", "01000", "0010.", "00010", "00001", "10000",
        "01000", "00100", "1.000", "01010", "11000", "00011", "10110", "00100", "11011", "01000",
    ];

    // Two animals are lost on capture, and three were not looked for on one occasion.
    private static readonly Survey Awkward = Survey.FromHistories(Histories, new()
    {
        Frequencies = [.. Histories.Select((_, i) => i is 5 or 7 ? -1L : 1L)],
        Covariates = [Covariate.Numeric("x", Histories.Select((_, i) => Math.Sin(3.0 * i)))],
    });

    [Theory]
    [InlineData("Mh", 0.8)]
    [InlineData("Mh", 0)]
    [InlineData("Mbh", -1.1)]
    [InlineData("~ time + behaviour * x + individual", 0.6)]
    [InlineData("~ trend * x + offset(x) + individual", 2.5)]
    public void AdjustedProfile_HasTheDerivativesOfItsValue(string formula, double sigma) => Assert.All(
        [Awkward, Surveys.Random(1, population: 450, sigma: 0.7)],
        survey =>
        {
            var design = CaptureDesign.Build(survey, new ModelSpec(formula));
            var point = design.Start().Select((beta, j) => beta + (0.2 * Math.Cos(j)));
            Verify.Derivatives(new AdjustedProfile(design, new EffectSolver(design)), [.. point, sigma], 1e-5);
        });

    [Fact] // The definitions, with dense matrices and numerical derivatives in delta = (beta, v).
    public void AbundanceVarianceAndEdf_MatchTheDenseFormulas()
    {
        var fit = Fitting.Run(new Hlik(), Awkward, new ModelSpec("~ behaviour + x + individual"));
        var (precision, animals) = (Math.Pow(fit.Statistics["sigma"], -2), Enumerable.Range(0, Awkward.Records).ToArray());
        double[] delta = [.. fit.Coefficients.Select(beta => beta.Estimate), .. fit.RecordValues["effect"]];
        double LogLik(double[] at) => animals.Sum(i => Animal(i, at).LogLik);
        double Total(double[] at) => animals.Sum(i => 1 / Animal(i, at).Seen);

        var penalty = Matrix<double>.Build.DenseDiagonal(delta.Length, delta.Length, k => k < 3 ? 0 : precision);
        var (j, h) = (penalty - Hessian(LogLik, delta), Hessian(Total, delta));
        var (c, u) = (j.Inverse(), Matrix<double>.Build.DenseDiagonal(delta.Length, delta.Length, k => k < 3 ? 0 : 1 / j[k, k]));
        var (d, g) =
            (Vector<double>.Build.Dense(delta), Vector<double>.Build.Dense(new NumericalJacobian().Evaluate(Total, delta)));
        var variance = animals.Select(i => Animal(i, delta).Seen).Sum(pi => (1 - pi) / (pi * pi)) + (g * c * g) + (2 * g * u * g)
            + (h * c * h * u).Trace() + (2 * (h * u * h * u).Trace()) + (6 * d * h * u * h * d);
        var aphl = LogLik(delta) - (d * penalty * d / 2) - animals.Sum(i => Math.Log(j[3 + i, 3 + i] / precision) / 2);

        // On these few animals the correction more than doubles the estimate.
        Assert.True((h * u).Trace() > Total(delta));
        Assert.Equal((FitStatus.Unstable, "large-correction"), (fit.Status, fit.Notes[0].Code));
        Verify.Close(Total(delta), fit.Statistics["uncorrectedAbundance"]);
        Verify.Close(Total(delta) + (h * u).Trace(), fit.Abundance.Estimate, 1e-5);
        Verify.Close(Math.Sqrt(variance), fit.Abundance.Se, 1e-4);
        Verify.Close((c * (j - penalty)).Trace(), fit.Statistics["edf"], 1e-5);
        Verify.Close(aphl, fit.Statistics["aphl"], 1e-5);
        Verify.Close((-2 * LogLik(delta)) + (2 * fit.Statistics["edf"]), fit.Statistics["cAIC"]);
    }

    private static (double LogLik, double Seen) Animal(int i, double[] delta)
    {
        var history = Awkward.HistoryText(i);
        var logit = delta[0] + (delta[2] * Awkward.Covariate("x").Values[i]) + delta[3 + i];
        var seen = 1 - Math.Pow(1 - Special.Logistic(logit), history.Count(mark => mark != '.'));
        var logLik = -Math.Log(seen);
        for (var t = 0; t <= (Awkward.IsLost(i) ? history.LastIndexOf('1') : history.Length - 1); t++)
        {
            var p = Special.Logistic(logit + (t > history.IndexOf('1') ? delta[1] : 0));
            logLik += history[t] == '.' ? 0 : Math.Log(history[t] == '1' ? p : 1 - p);
        }

        return (logLik, seen);
    }

    private static Matrix<double> Hessian(Func<double[], double> function, double[] point)
    {
        const double Step = 5e-4;
        double At(int j, int k, int a, int b) =>
            function([.. point.Select((value, i) => value + (Step * ((i == j ? a : 0) + (i == k ? b : 0))))]);
        return Matrix<double>.Build.Dense(point.Length, point.Length, (j, k) =>
            (At(j, k, 1, 1) - At(j, k, 1, -1) - At(j, k, -1, 1) + At(j, k, -1, -1)) / (4 * Step * Step));
    }
}
