using System.Runtime.InteropServices;

namespace CrWorkbench.Estimation;

/// <summary>
/// Adds to a result what its logit model expects of the histories: the capture frequencies, and each record's probability given
/// that it was seen. For a count, that is the probability of any one history with so many captures.
/// </summary>
internal static class FittedHistories
{
    /// <summary>The context for all of a fit but these details. A test of fit needs no costly interval.</summary>
    public static FitContext ForEstimates(FitContext context) =>
        context.IsForTestOfFit ? context with { Detail = FitDetail.Estimates } : context;

    /// <summary>Whether the expected frequencies are wanted, and no other detail.</summary>
    public static bool WantsOnlyFrequencies(FitContext context) => context.IsForTestOfFit;

    /// <summary>Whether anybody will read the costly interval of a parameter such as sigma.</summary>
    public static bool WantsParameterIntervals(FitContext context) =>
        context is { Detail: not FitDetail.Estimates, IsForAbundance: false };

    /// <summary>For a model without individual effects.</summary>
    public static FitResult Add(FitResult result, CaptureDesign design, ReadOnlySpan<double> coefficients) =>
        Add(result, CaptureCounts.Expected(design, coefficients), Probabilities(design, coefficients));

    /// <summary>For a model with effects, over which the probabilities are averaged.</summary>
    public static FitResult Add(FitResult result, EffectsLikelihood likelihood, ReadOnlySpan<double> point)
    {
        var ofClass = new double[likelihood.Classes.Count];
        likelihood.EvaluateClasses(point, ofClass, []);
        return Add(result, CaptureCounts.Expected(likelihood, point), Probabilities(likelihood.Design, point, ofClass));
    }

    public static FitResult Add(FitResult result, ImmutableArray<double> expected, ImmutableArray<double> probabilities) =>
        result with
        {
            ExpectedFrequencies = expected,
            RecordValues = result.RecordValues.Add(FitResult.ProbabilityKey, probabilities),
        };

    /// <summary>Each record's probability, as that of its class's mean history and its own difference from that.</summary>
    /// <param name="design">The fitted design.</param>
    /// <param name="point">Its coefficients first.</param>
    /// <param name="withEffects">
    /// Each class's log probability under a model with effects, whose histories then differ only in the logits at their captures.
    /// </param>
    public static ImmutableArray<double> Probabilities(
        CaptureDesign design, ReadOnlySpan<double> point, double[]? withEffects = null)
    {
        var (classes, cells, tally) = (design.Classes, design.Layout.Cells, new CaptureTally(design.Survey, design.Layout));
        var size = cells * design.BlockLength;
        var (logits, hazards, unused) = (new double[size], new double[size], new double[size]);
        var (trials, captures) = (new double[cells], new double[cells]);
        var (next, probabilities) = (NextOfSameClass(classes), new double[design.Survey.Records]);
        foreach (var block in design.Blocks)
        {
            block.Predict(point, logits);
            Vectors.Logistic(logits.AsSpan(0, withEffects is null ? cells * block.Length : 0), unused, unused, hazards);
            for (var i = 0; i < block.Count; i++)
            {
                var first = classes.Representative(block.Start + i);
                var mean = withEffects?[block.Start + i] ?? LogProbability(block, i, logits, hazards);
                var isAlone = next[first] < 0;
                for (var record = first; record >= 0; record = next[record])
                {
                    probabilities[record] = Math.Exp(isAlone ? mean : mean + Difference(block, i, record));
                }
            }
        }

        return ImmutableCollectionsMarshal.AsImmutableArray(probabilities);

        double Difference(DesignBlock block, int i, int record)
        {
            Array.Clear(trials);
            Array.Clear(captures);
            tally.AddTrials(record, 1, trials, captures, 1);
            var sum = 0.0;
            for (int cell = 0, at = i; cell < cells; cell++, at += block.Length)
            {
                sum += ((captures[cell] - block.Captures[at]) * logits[at]) - ((trials[cell] - block.Trials[at]) * hazards[at]);
            }

            return sum;
        }
    }

    private static double LogProbability(DesignBlock block, int i, double[] logits, double[] hazards)
    {
        double sum = 0, hazard = 0;
        for (var at = i; at < block.Trials.Length; at += block.Length)
        {
            sum += (block.Captures[at] * logits[at]) - (block.Trials[at] * hazards[at]);
            hazard += at < block.Exposures.Length ? block.Exposures[at] * hazards[at] : 0;
        }

        return sum - Math.Log(-Special.Expm1(-hazard));
    }

    // For each record, the next of its class, or -1.
    private static int[] NextOfSameClass(AnimalClasses classes)
    {
        var (next, later) = (new int[classes.Survey.Records], new int[classes.Count]);
        Array.Fill(later, -1);
        for (var record = next.Length - 1; record >= 0; record--)
        {
            next[record] = later[classes.ClassOf(record)];
            later[classes.ClassOf(record)] = record;
        }

        return next;
    }
}
