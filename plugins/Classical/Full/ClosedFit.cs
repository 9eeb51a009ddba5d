using MathNet.Numerics.Distributions;

namespace CrWorkbench.Classical;

/// <summary>One fit of the model <c>closed</c>, from the search to the result.</summary>
internal sealed class ClosedFit
{
    // From this many groups on, a total that lies this share, or a standard error, under the conditional one gets a note.
    private const int SeveralGroups = 3;
    private const double NotableShortfall = 0.05;

    private readonly CaptureDesign design;
    private readonly ModelSpec spec;
    private readonly FitContext context;
    private readonly Heterogeneity? family;
    private readonly Baseline baseline;
    private readonly EffectsFit fit;
    private readonly ClosedLikelihood likelihood;
    private readonly Trouble? trouble;
    private readonly double[] unseen;

    // How much log-likelihood it cost to make N whole.
    private readonly double rounding;

    public ClosedFit(CaptureDesign design, ModelSpec spec, FitContext context)
    {
        (this.design, this.spec, this.context) = (design, spec, context);
        ObjectiveOf objectiveOf = histories => new ClosedLikelihood(histories);
        family = Heterogeneity.Of(design, spec, Closed.Family, objectiveOf, context);
        baseline = new Baseline(design, context.Cancellation);
        fit = family?.Search(baseline.Start) ?? Heterogeneity.Homogeneous(design, objectiveOf, baseline.Start, context);
        likelihood = new ClosedLikelihood(fit.Likelihood);
        likelihood.MoveTo(fit.Maximum.Point.AsSpan());
        unseen = [.. likelihood.Unseen];
        trouble = Diagnose();
        if (trouble is not { Withholds: true } && spec.Get(Closed.Integer))
        {
            (unseen, var whole) = WholeNumbers();
            (rounding, fit) = (Math.Max(0, fit.Maximum.Value - whole.Value), fit with { Maximum = fit.Maximum.MovedTo(whole) });
            trouble = unseen.Sum() == 0 && trouble != FullFit.FaintPeak ? Troubles.AllSeen : trouble;
        }
    }

    private FullFit Full => new(likelihood, fit.Maximum, unseen, Profile)
    {
        NeedsProfile = family?.IsAtEdge(fit) == true,
        IntervalOf = ProfileInterval,
    };

    public FitResult Result()
    {
        var result = Full.Result(trouble, spec, context);
        result = Coefficients.Add(result, CaptureProbabilities.Predictor, design.Matrix, fit.Maximum);
        result = result.IsWithheld ? result : result with { Notes = result.Notes.AddRange(design.Matrix.Notes) };
        result = Full.CountingUnseen(family?.Explain(result, fit, baseline, spec.Level) ?? result, spec);
        result = ManyGroups(result) is { } note ? result with { Notes = result.Notes.Add(note) } : result;
        return family is null
            ? FitDetails.Add(result, design, fit.Maximum, spec, context)
            : FitDetails.Add(result, family, fit, spec, context);
    }

    public HistorySimulator Simulator() =>
        new(design, fit.Coefficients, Full.Weights) { Effect = fit.IsHomogeneous ? null : family!.Sampler(fit) };

    // Individual effects can add information to the conditional fit without them, but only when there are recaptures.
    private Trouble? Diagnose()
    {
        var effectsMayHelp = baseline.Result.Status != FitStatus.NotIdentified && Diagnosis.HasRecaptures(design.Survey);
        var found = Full.Diagnose(!fit.IsHomogeneous && effectsMayHelp ? null : baseline.Result);
        return found == FullFit.FaintPeak && !fit.IsHomogeneous ? Troubles.RisingRemovals : found;
    }

    // Maximising over a group's own f0 lowers it by half an animal or more, whatever its size. Over many groups that adds up, and
    // the conditional likelihood, which has no f0, shows by how much.
    private Note? ManyGroups(FitResult result)
    {
        if (result.IsWithheld || unseen.Length < SeveralGroups || context.Detail == FitDetail.Estimates)
        {
            return null;
        }

        var conditional = Newton.Maximise(fit.Likelihood, fit.Maximum.Point.AsSpan(), context.Cancellation);
        var sums = ConditionalFit.Sum(fit.Likelihood, conditional.Point.AsSpan());
        var (total, other) = (result.Abundance.Estimate, result.Observed + sums.Unseen);
        var isNotable = other - total > Math.Min(NotableShortfall * other, result.Abundance.Se);
        return !isNotable || Diagnosis.Of(sums, conditional) is { Withholds: true } ? null : new Note(
            "many-groups",
            FormattableString.Invariant($"""
                The model closed estimates each of the {unseen.Length} groups a little too low, and in the total that adds up.
                The model huggins does not have this fault, and with the same formula it gives {other:F0} in place of {total:F0}.
                Use huggins for the total and for small groups.
                """).ReplaceLineEndings(" "));
    }

    // From the nearest whole numbers, moves one group's by one for as long as that gains.
    private (double[] Unseen, Maximum Maximum) WholeNumbers()
    {
        var held = new ClosedLikelihood(fit.Likelihood);
        Maximum At(double[] numbers)
        {
            held.Held = [.. numbers.Select((number, g) => new UnseenTotal([g], number))];
            return Newton.Maximise(held, fit.Maximum.Point.AsSpan(), context.Cancellation);
        }

        var best = Array.ConvertAll(unseen, Math.Round);
        var maximum = At(best);
        for (var (moved, sweep) = (true, 0); moved && sweep < 20; sweep++)
        {
            moved = false;
            foreach (var (g, step) in likelihood.AllGroups.SelectMany(g => new[] { (g, -1), (g, 1) }))
            {
                double[] next = [.. best[..g], best[g] + step, .. best[(g + 1)..]];
                if (next[g] >= 0 && At(next) is var rival && rival.Beats(maximum))
                {
                    (best, maximum, moved) = (next, rival, true);
                }
            }
        }

        return (best, maximum);
    }

    // A whole N is in the interval when it is within reach of the best whole N, which lies a little below the peak.
    private Interval ProfileInterval(ProfileLikelihood profile, double level)
    {
        var z = Special.NormalCritical(level);
        var interval = profile.Interval(rounding == 0 ? level : (2 * Normal.CDF(0, 1, Math.Sqrt((z * z) + (2 * rounding)))) - 1);
        var whole = interval with { Lower = Math.Ceiling(interval.Lower - 1e-6), Upper = Math.Floor(interval.Upper + 1e-6) };
        return spec.Get(Closed.Integer) ? whole : interval;
    }

    private Func<double, ProfilePoint> Profile(int[] groups)
    {
        var proper = fit.Maximum.IsProper && trouble is not { Withholds: true };
        var starts = family?.ProfileStarts(fit, baseline.Start) ?? [proper ? [.. fit.Maximum.Point] : baseline.Start];
        var scan = family?.Scan(groups.Sum(g => unseen[g]), baseline.Start);
        return new ClosedLikelihood(family?.Likelihood ?? fit.Likelihood).Profile(groups, starts, scan, context.Cancellation);
    }
}
