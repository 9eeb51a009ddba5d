using System.Numerics;
using System.Runtime.InteropServices;

namespace CrWorkbench.Benchmarks;

/// <summary>The likelihood kernel beside its floor: each logit needs one exponential and one logarithm.</summary>
internal static class Kernel
{
    public static Table Run(Bench bench)
    {
        var survey = bench.Verbs.Simulate(
            new
            {
                population = 10_000,
                occasions = 8,
                p = 0.2,
                behaviour = 0.5,
                effect = 0.7,
            }
        );
        var (logits, results) = (Enumerable.Range(0, 4096).Select(k => k / -1000.0).ToArray(), new double[4096]);
        var floor = 1e9 * Bench.Warm(() => ExpAndLog(logits, results)) / logits.Length;

        object?[] Row(string formula, bool derivatives)
        {
            var design = CaptureDesign.Build(survey, new ModelSpec(formula));
            var (likelihood, point) = (new HistoriesLikelihood(design), design.Start());
            var size = derivatives ? point.Length : 0;
            var (gradient, information) = (new double[size], new double[size * size]);
            var time =
                1e9 * Bench.Warm(() => likelihood.Evaluate(point, gradient, information)) / (survey.Observed * survey.Occasions);
            return [$"{formula}: {(derivatives ? "value, gradient and information" : "value")}", time, time / floor];
        }

        return new Table(
            "The kernel, for each animal and occasion",
            ["work", "ns", "times the floor"],
            [
                ["one vectorised exp and log", floor, 1.0],
                Row("~ time + x", false),
                Row("~ time + x", true),
                Row("~ time + behaviour + x", true),
            ]
        )
        {
            Notes = ["With behaviour, each animal-occasion has two logits: before and after first capture."],
        };
    }

    private static void ExpAndLog(double[] logits, double[] results)
    {
        var from = MemoryMarshal.Cast<double, Vector<double>>(logits.AsSpan());
        var to = MemoryMarshal.Cast<double, Vector<double>>(results.AsSpan());
        for (var k = 0; k < from.Length; k++)
        {
            to[k] = Vector.Log(Vector<double>.One + Vector.Exp(from[k]));
        }
    }
}
