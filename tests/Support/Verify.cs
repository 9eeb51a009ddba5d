using CrWorkbench.Estimation;
using Xunit;

namespace CrWorkbench.Support;

/// <summary>Assertions that the tests of every estimator share.</summary>
public static class Verify
{
    /// <summary>Equal to a tolerance that is relative for large values and absolute for small ones.</summary>
    public static void Close(double expected, double actual, double tolerance = 1e-6) =>
        Assert.Equal(expected, actual, tolerance * Math.Max(1, Math.Abs(expected)));

    /// <summary>The gradient and information agree with central differences.</summary>
    public static void Derivatives(IObjective objective, double[] point, double tolerance = 1e-6)
    {
        const double Step = 1e-5;
        var size = objective.Dimension;
        var (gradient, information) = (new double[size], new double[size * size]);
        Close(objective.Evaluate(point, gradient, information), objective.Evaluate(point, [], []), 1e-12);
        for (var j = 0; j < size; j++)
        {
            var (above, below, up, down) = (point.ToArray(), point.ToArray(), new double[size], new double[size]);
            above[j] += Step;
            below[j] -= Step;
            Close((objective.Evaluate(above, up, []) - objective.Evaluate(below, down, [])) / (2 * Step), gradient[j], tolerance);
            for (var k = 0; k < size; k++)
            {
                Close((down[k] - up[k]) / (2 * Step), information[(j * size) + k], tolerance);
            }
        }
    }

    /// <summary>
    /// The estimate does not change with the order of rows, with repeated rows for frequencies, or with the units of x.
    /// </summary>
    public static void Laws(IModel model, Survey survey, ModelSpec spec, double tolerance = 1e-6)
    {
        void Same(Survey a, Survey b)
        {
            var (first, second) = (Fitting.Run(model, a, spec), Fitting.Run(model, b, spec));
            Assert.Equal(first.Status, second.Status);
            Close(first.IsWithheld ? 0 : first.Abundance.Estimate, second.IsWithheld ? 0 : second.Abundance.Estimate, tolerance);
            Close(first.IsWithheld ? 0 : first.Abundance.Lower, second.IsWithheld ? 0 : second.Abundance.Lower, 10 * tolerance);
        }

        var records = Enumerable.Range(0, survey.Records).ToArray();
        Same(survey, survey.TakeRecords(records.Reverse()));
        Same(survey.TakeRecords([.. records, .. records]), survey.WithFrequencies([.. survey.Frequencies.Select(f => 2 * f)]));
        if (survey.FindCovariate("x") is { } x)
        {
            Same(survey, survey.WithCovariate(Covariate.Numeric("x", x.Values.Select(value => 30_000 + (50 * value)))));
        }
    }
}
