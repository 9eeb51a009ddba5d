using System.Numerics;

namespace CrWorkbench.Estimation;

/// <summary>The capture frequencies that a logit model expects.</summary>
public static class CaptureCounts
{
    /// <summary>
    /// For <see cref="FitResult.ExpectedFrequencies"/>: how many of the animals seen should have 1, 2, 3 ... captures. Empty when
    /// losses or unsampled occasions give animals different chances.
    /// </summary>
    /// <param name="design">The fitted design.</param>
    /// <param name="coefficients">Its coefficients.</param>
    /// <param name="effects">Shifts of the logit with their shares of the population; none when animals do not differ.</param>
    public static ImmutableArray<double> Expected(
        CaptureDesign design, ReadOnlySpan<double> coefficients, IReadOnlyList<(double Shift, double Share)>? effects = null)
    {
        var (survey, layout) = (design.Survey, design.Layout);
        if (survey.HasLosses || survey.HasUnsampledOccasions)
        {
            return [];
        }

        var byCell = layout.Cells * design.BlockLength;
        var (eta, p, unused) = (new double[byCell], new double[byCell], new double[byCell]);
        var expected = new double[survey.Occasions];
        var chances = new Vector<double>[survey.Occasions + 1];
        var mixed = new Vector<double>[design.BlockLength / Vector<double>.Count, survey.Occasions];
        foreach (var block in design.Blocks)
        {
            var lanes = block.Length / Vector<double>.Count;
            Array.Clear(mixed);
            block.Predict(coefficients, eta);
            foreach (var (shift, share) in effects ?? [(0, 1)])
            {
                Array.Fill(p, shift);
                Vectors.AddScaled(1, eta, p);
                Vectors.Logistic(p.AsSpan(0, block.Trials.Length), p, unused, unused);
                for (var k = 0; k < lanes; k++)
                {
                    Convolve(layout, Vectors.Read(p)[k..], lanes, chances);
                    for (var j = 0; j < expected.Length; j++)
                    {
                        mixed[k, j] += chances[j + 1] * share;
                    }
                }
            }

            AddConditional(mixed, Vectors.Read(block.Frequencies), expected);
        }

        return [.. expected];
    }

    // The distribution of the number of captures, occasion by occasion.
    private static void Convolve(CellLayout layout, ReadOnlySpan<Vector<double>> p, int lanes, Vector<double>[] chances)
    {
        Array.Clear(chances);
        chances[0] = Vector<double>.One;
        for (var t = 0; t < chances.Length - 1; t++)
        {
            var (first, again) = (p[layout.CellOf(t, false) * lanes], p[layout.CellOf(t, true) * lanes]);
            for (var j = t; j >= 0; j--)
            {
                var caught = chances[j] * (j == 0 ? first : again);
                chances[j + 1] += caught;
                chances[j] -= caught;
            }
        }
    }

    private static void AddConditional(Vector<double>[,] chances, ReadOnlySpan<Vector<double>> frequencies, double[] expected)
    {
        for (var k = 0; k < frequencies.Length; k++)
        {
            var seen = Vector<double>.Zero;
            for (var j = 0; j < expected.Length; j++)
            {
                seen += chances[k, j];
            }

            var animals = frequencies[k] / seen;
            for (var j = 0; j < expected.Length; j++)
            {
                expected[j] += Vector.Dot(chances[k, j], animals);
            }
        }
    }
}
