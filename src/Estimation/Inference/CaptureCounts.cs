using System.Numerics;

namespace CrWorkbench.Estimation;

/// <summary>The capture frequencies that a logit model expects.</summary>
public static class CaptureCounts
{
    // Two odds within this limit can be multiplied without overflow.
    private const double LargestLogit = 340;

    // A number of captures that is this much rarer than a single capture is never reached.
    private const double NegligibleShare = 1e-30;

    /// <summary>
    /// For <see cref="FitResult.ExpectedFrequencies"/>: how many of the animals seen should have 1, 2, 3 ... captures. Empty when
    /// losses or unsampled occasions give animals different chances.
    /// </summary>
    /// <param name="design">The fitted design.</param>
    /// <param name="coefficients">Its coefficients.</param>
    /// <param name="effects">Shifts of the logit with their shares of the population; none when animals do not differ.</param>
    public static ImmutableArray<double> Expected(
        CaptureDesign design,
        ReadOnlySpan<double> coefficients,
        IReadOnlyList<(double Shift, double Share)>? effects = null
    ) => Expected(design, coefficients, effects, null);

    /// <summary>The same when each animal adds a normal effect to its logits.</summary>
    /// <param name="design">The fitted design.</param>
    /// <param name="coefficients">Its coefficients.</param>
    /// <param name="sigma">The standard deviation of the effects.</param>
    public static ImmutableArray<double> ExpectedLogitNormal(
        CaptureDesign design, ReadOnlySpan<double> coefficients, double sigma) =>
        Expected(new EffectsLikelihood(design, new NormalEffects(design.Survey.Occasions)), [.. coefficients, sigma]);

    /// <summary>The same under any law of effects.</summary>
    internal static ImmutableArray<double> Expected(EffectsLikelihood likelihood, ReadOnlySpan<double> point)
    {
        var (shifts, shares) = likelihood.Support(point);
        var design = likelihood.Design;
        return Expected(design, point, [.. shifts.Zip(shares[0])], design.Shares is null ? null : i => shares[i]);
    }

    // The shares of the effects are given for each class of the design when they differ.
    private static ImmutableArray<double> Expected(
        CaptureDesign design,
        ReadOnlySpan<double> coefficients,
        IReadOnlyList<(double Shift, double Share)>? effects,
        Func<int, double[]>? sharesOfClass
    )
    {
        var (survey, layout) = (design.Survey, design.Layout);
        if (survey.HasLosses || survey.HasUnsampledOccasions)
        {
            return [];
        }

        var byCell = layout.Cells * design.BlockLength;
        var (eta, odds, p) = (new double[byCell], new Vector<double>[layout.Cells], new Vector<double>[layout.Cells]);
        var expected = new double[survey.Occasions];
        var chances = new Vector<double>[survey.Occasions + 1];
        var mixed = new Vector<double>[survey.Occasions];
        var nodes = new Node[effects?.Count ?? 1];
        for (var node = 0; node < nodes.Length; node++)
        {
            var (shift, share) = effects?[node] ?? (0, 1);
            nodes[node] = new Node(Math.Exp(Math.Clamp(shift, -LargestLogit, LargestLogit)), share);
        }

        var limit = new Vector<double>(LargestLogit);
        foreach (var block in design.Blocks)
        {
            block.Predict(coefficients, eta);
            for (var first = 0; first < block.Length; first += Vector<double>.Count)
            {
                for (var cell = 0; cell < odds.Length; cell++)
                {
                    odds[cell] = Vector.Exp(
                        Vector.ClampNative(new Vector<double>(eta, (cell * block.Length) + first), -limit, limit)
                    );
                }

                Array.Clear(mixed);
                var own = sharesOfClass is null ? null : SharesByLane(block, first, sharesOfClass);
                for (var node = 0; node < nodes.Length; node++)
                {
                    var (factor, common) = nodes[node];
                    var share = own?[node] ?? new Vector<double>(common);
                    for (var cell = 0; cell < odds.Length; cell++)
                    {
                        var shifted = layout.TakesEffect(cell) ? odds[cell] * factor : odds[cell];
                        p[cell] = shifted / (Vector<double>.One + shifted);
                    }

                    Convolve(layout, p, chances);
                    for (var j = 0; j < mixed.Length; j++)
                    {
                        mixed[j] += chances[j + 1] * share;
                    }
                }

                AddConditional(mixed, new Vector<double>(block.Frequencies, first), expected);
            }
        }

        return [.. expected];
    }

    private static Vector<double>[] SharesByLane(DesignBlock block, int first, Func<int, double[]> sharesOfClass)
    {
        var lanes = Enumerable.Range(first, Vector<double>.Count)
            .Select(i => sharesOfClass(block.Start + Math.Min(i, block.Count - 1)))
            .ToArray();
        return [.. lanes[0].Select((_, node) => new Vector<double>(Array.ConvertAll(lanes, shares => shares[node])))];
    }

    // The distribution of the number of captures, occasion by occasion. It goes only as high as any animal is likely to.
    private static void Convolve(CellLayout layout, Vector<double>[] p, Vector<double>[] chances)
    {
        Array.Clear(chances);
        chances[0] = Vector<double>.One;
        var most = 0;
        for (var t = 0; t < chances.Length - 1; t++)
        {
            var again = p[layout.CellOf(t, caughtBefore: true)];
            var arriving = chances[0] * p[layout.CellOf(t, caughtBefore: false)];
            chances[0] -= arriving;
            for (var j = 1; j <= most; j++)
            {
                var leaving = chances[j] * again;
                chances[j] = chances[j] - leaving + arriving;
                arriving = leaving;
            }

            if (Vector.GreaterThanAny(arriving, chances[1] * NegligibleShare))
            {
                chances[++most] = arriving;
            }
        }
    }

    private static void AddConditional(Vector<double>[] chances, Vector<double> frequencies, double[] expected)
    {
        var seen = Vector<double>.Zero;
        foreach (var chance in chances)
        {
            seen += chance;
        }

        var animals = frequencies / seen;
        for (var j = 0; j < expected.Length; j++)
        {
            expected[j] += Vector.Dot(chances[j], animals);
        }
    }

    private readonly record struct Node(double OddsFactor, double Share);
}
