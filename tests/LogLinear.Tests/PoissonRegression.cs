using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace CrWorkbench.LogLinear.Tests;

/// <summary>
/// The textbook fit, sharing no code with the plugin: iterated least squares on a dense design of all 2^T - 1 histories.
/// </summary>
internal sealed class PoissonRegression
{
    public PoissonRegression(Survey survey, Func<int[], IEnumerable<double>> terms)
    {
        var lists = survey.Occasions;
        int[][] histories = [.. Enumerable.Range(1, (1 << lists) - 1)
            .Select(mask => Enumerable.Range(0, lists).Select(t => (mask >> t) & 1).ToArray())];
        var counts = Enumerable.Range(0, survey.Records).ToLookup(survey.HistoryText, record => survey.Frequencies[record]);
        var y = Vector<double>.Build.DenseOfEnumerable(histories.Select(history => (double)counts[string.Concat(history)].Sum()));
        var x = Matrix<double>.Build.DenseOfRows(histories.Select(history => terms(history).Prepend(1)));
        var (mu, covariance) = (y + 0.5, Matrix<double>.Build.DenseIdentity(x.ColumnCount));
        for (var (iteration, change) = (0, 1.0); iteration < 50 && change > 1e-10; iteration++)
        {
            var weighted = Matrix<double>.Build.DiagonalOfDiagonalVector(mu) * x;
            covariance = x.TransposeThisAndMultiply(weighted).Inverse();
            Coefficients = covariance * weighted.TransposeThisAndMultiply(mu.PointwiseLog() + (y - mu).PointwiseDivide(mu));
            var next = (x * Coefficients).PointwiseExp();
            (mu, change) = (next, (next - mu).InfinityNorm());
        }

        var unseen = Math.Exp(Coefficients[0]);
        (Estimate, InterceptSe) = (survey.Observed + unseen, Math.Sqrt(covariance[0, 0]));
        Se = Math.Sqrt(unseen + (unseen * unseen * covariance[0, 0]));
        Deviance = 2 * y.Zip(mu, (count, fitted) => (count > 0 ? count * Math.Log(count / fitted) : 0) - count + fitted).Sum();
        Aic = (2 * x.ColumnCount) - (2 * y.Zip(mu, (count, fitted) =>
            (count * Math.Log(fitted)) - fitted - SpecialFunctions.GammaLn(count + 1)).Sum());
        Df = x.RowCount - x.ColumnCount;
        Fitted = histories.Zip(mu).ToDictionary(cell => string.Concat(cell.First), cell => cell.Second);
    }

    public Vector<double> Coefficients { get; } = Vector<double>.Build.Dense(1);

    public double Estimate { get; }

    public double Se { get; }

    public double InterceptSe { get; }

    public double Deviance { get; }

    public double Aic { get; }

    public int Df { get; }

    public Dictionary<string, double> Fitted { get; }

    public void Matches(FitResult fit)
    {
        Verify.Close(Estimate, fit.Abundance.Estimate);
        Verify.Close(Se, fit.Abundance.Se, 1e-5);
        Verify.Close(Deviance, fit.Statistics["deviance"]);
        Verify.Close(Aic, fit.Statistics["poissonAic"]);
        Assert.Equal(Df, fit.Statistics["df"]);
        var observed = fit.Observed;
        Verify.Close(observed + ((Estimate - observed) * Math.Exp(1.959963985 * InterceptSe)),
            fit.Abundance["intercept"].Upper, 1e-5);
        var residuals = Assert.Single(fit.Tables);
        Assert.All(Enumerable.Range(0, Df), row =>
            Verify.Close(Fitted[(string)residuals[row, "history"]!], residuals.Numbers("fitted")[row], 1e-5));
    }
}
