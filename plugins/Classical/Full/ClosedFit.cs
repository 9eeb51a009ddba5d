using MathNet.Numerics.Distributions;

namespace CrWorkbench.Classical;

/// <summary>One fit of the model <c>closed</c>, from the search to the result.</summary>
internal sealed class ClosedFit
{
    private const int MostProfiledGroups = 24;

    private static readonly Note FaintPeak = new(
        "faint-peak",
        "New animals do not fall from one occasion to the next, so the likelihood's peak is a faint one that would appear "
            + "whatever "
        + "N is. Only the lower end of the interval means anything. Sample for longer or, if recaptures can be trusted, leave "
        + "out "
        + "behaviour.");

    private readonly CaptureDesign design;
    private readonly ModelSpec spec;
    private readonly FitContext context;
    private readonly Heterogeneity? family;
    private readonly Baseline baseline;
    private readonly EffectsFit fit;
    private readonly ClosedLikelihood likelihood;
    private readonly FitStatus status;
    private readonly Note? note;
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
        (status, note) = Diagnose();
        if (status is FitStatus.Ok or FitStatus.Boundary or FitStatus.Unstable && spec.Get(Closed.Integer))
        {
            (unseen, var whole) = WholeNumbers();
            (rounding, fit) = (Math.Max(0, fit.Maximum.Value - whole.Value), fit with { Maximum = fit.Maximum.MovedTo(whole) });
            (status, note) = unseen.Sum() == 0 && status != FitStatus.Unstable
                ? (FitStatus.Boundary, Diagnosis.AllSeen)
                : (status, note);
        }
    }

    private double[] Weights =>
        [
            .. Enumerable.Range(0, design.Classes.Count).Select(design.Classes.GroupOf)
                .Select(g => 1 + (unseen[g] / likelihood.Seen[g])),
        ];

    public FitResult Result()
    {
        var survey = design.Survey;
        var result = new FitResult(status, survey.Observed, Abundance.Withheld(spec.Level))
        {
            Notes = note is null ? [] : [note],
            Search = fit.Maximum.Record,
            Likelihood = status == FitStatus.NotConverged || !double.IsFinite(fit.Maximum.Value) ? null : new Likelihood(
                LikelihoodBasis.Full,
                fit.Maximum.Value + likelihood.Constant,
                likelihood.Dimension,
                (double)survey.Observed * survey.Occasions),
        };
        result = result.IsWithheld ? WithLowerBound(result) : WithEstimates(result);
        result = family?.Explain(result, fit, baseline, spec.Level) ?? result;
        result = result with
        {
            Likelihood = result.Likelihood is not { } counted ? null : counted with
            {
                Parameters = counted.Parameters + unseen.Length,
                Variant = unseen.Length > 1 ? $"by {spec.By}" : null,
            },
        };
        return family is null
            ? FitDetails.Add(result, design, fit.Maximum, spec, context)
            : FitDetails.Add(result, family, fit, spec, context);
    }

    public HistorySimulator Simulator() =>
        new(design, fit.Coefficients, Weights, fit.IsHomogeneous ? null : family!.Sampler(fit));

    // Where the conditional likelihood cannot estimate N, a maximum of the full one comes from the binomial term alone, which
    // favours a small N whatever the data. Individual effects can add information only when there are recaptures.
    private (FitStatus Status, Note? Note) Diagnose()
    {
        var gradient = likelihood.Spread(likelihood.AllGroups).Gradient;
        var own = Diagnosis.Of(fit.Maximum, unseen.Sum(), gradient, Weights.Max(), () => Diagnosis.NoMaximum);
        if (baseline.Result is { Status: FitStatus.NoEstimate or FitStatus.NotIdentified } failed
            && (fit.IsHomogeneous || failed.Status == FitStatus.NotIdentified || !Diagnosis.HasRecaptures(design.Survey)))
        {
            var peaks = failed.Status == FitStatus.NoEstimate && fit.IsHomogeneous && unseen.Min() > Diagnosis.NoneUnseen
                && own.Status is FitStatus.Ok or FitStatus.Boundary && failed.Notes[0] == Diagnosis.RisingRemovals;
            return peaks ? (FitStatus.Unstable, FaintPeak) : (failed.Status, failed.Notes[0]);
        }

        return own;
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

    private FitResult WithLowerBound(FitResult result) =>
        status != FitStatus.NoEstimate || context.Detail == FitDetail.Estimates
        ? result
        : ConditionalFit.WithProfile(result, Profile(likelihood.AllGroups, double.PositiveInfinity), spec, context);

    private FitResult WithEstimates(FitResult result)
    {
        var profile = context.Detail == FitDetail.Estimates ? null : Profile(likelihood.AllGroups, unseen.Sum());
        var abundance = AbundanceOf(likelihood.AllGroups, profile);
        var profiled = abundance.Intervals.FirstOrDefault(interval => interval.Kind == "profile");
        result = result with
        {
            Abundance = abundance,
            Groups = [.. design.Classes.Groups.Select(GroupOf)],
            Coefficients = design.Matrix.Coefficients(fit.Maximum, spec.Level),
            Notes = result.Notes.AddRange(design.Matrix.Notes),
            Curves = context.Detail == FitDetail.Full && profiled is not null ? [profile!.Curve(profiled)] : [],
            RecordValues = context.Detail == FitDetail.Full
                ? result.RecordValues.Add(FitResult.WeightKey, design.Classes.PerRecord(Weights))
                : result.RecordValues,
        };
        result = profile is not null && profiled is null ? result with { Notes = result.Notes.Add(Diagnosis.NoProfile) } : result;
        return Diagnosis.CheckPrecision(WithCompleteGroups(result));
    }

    private FitResult WithCompleteGroups(FitResult result)
    {
        var complete = design.Classes.Groups.Where((_, g) => unseen[g] < Diagnosis.NoneUnseen).ToList();
        if (complete.Count == 0 || complete.Count == unseen.Length)
        {
            return result;
        }

        return (result with { Status = FitStatus.Boundary }).WithNote(
            "group-all-seen",
            $"The best fit is that every animal with {spec.By} = {Spelling.List(complete, 5)} was caught, so for those "
            + "animals the standard error says nothing: read the upper end of the profile interval.");
    }

    private GroupAbundance GroupOf(string name, int group)
    {
        var profiled = context.Detail != FitDetail.Estimates
            && (unseen.Length <= MostProfiledGroups || unseen[group] < Diagnosis.NoneUnseen);
        return new GroupAbundance(
            name, (long)likelihood.Seen[group], AbundanceOf([group], profiled ? Profile([group], unseen[group]) : null));
    }

    private Abundance AbundanceOf(int[] groups, ProfileLikelihood? profile)
    {
        var (seen, missed) = (groups.Sum(g => likelihood.Seen[g]), groups.Sum(g => unseen[g]));
        var (variance, gradient) = likelihood.Spread(groups);
        var abundance =
            Intervals.Abundance(seen, seen + missed, Math.Sqrt(variance + fit.Maximum.CurvedVariance(gradient)), spec.Level);
        if (profile is null || ProfileInterval(profile) is not { Lower: < double.PositiveInfinity } interval)
        {
            return abundance;
        }

        var leads = spec.Get(Closed.Headline) == "profile" || missed < Diagnosis.NoneUnseen || family?.IsReduced(fit) == true;
        return abundance with { Intervals = abundance.Intervals.Insert(leads ? 0 : 1, interval) };
    }

    // A whole N is in the interval when it is within reach of the best whole N, which lies a little below the peak.
    private Interval? ProfileInterval(ProfileLikelihood profile)
    {
        var z = Special.NormalCritical(spec.Level);
        var interval =
            profile.Interval(rounding == 0 ? spec.Level : (2 * Normal.CDF(0, 1, Math.Sqrt((z * z) + (2 * rounding)))) - 1);
        var whole = interval with { Lower = Math.Ceiling(interval.Lower - 1e-6), Upper = Math.Floor(interval.Upper + 1e-6) };
        return !double.IsFinite(profile.LogLik) ? null : spec.Get(Closed.Integer) ? whole : interval;
    }

    private ProfileLikelihood Profile(int[] groups, double guess)
    {
        var proper = fit.Maximum.IsProper && double.IsFinite(guess);
        var starts = family?.ProfileStarts(fit, baseline.Start) ?? [proper ? [.. fit.Maximum.Point] : baseline.Start];
        var profile = new ClosedLikelihood(family?.Likelihood ?? fit.Likelihood).Profile(groups, starts, context.Cancellation);
        return new ProfileLikelihood(profile, groups.Sum(g => likelihood.Seen[g]), guess);
    }
}
