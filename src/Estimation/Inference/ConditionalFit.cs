namespace CrWorkbench.Estimation;

/// <summary>
/// From the maximum of any conditional likelihood to a result with the right status and an interval that is valid for it.
/// </summary>
internal static class ConditionalFit
{
    /// <summary>The option that asks for the profile interval as the headline.</summary>
    public static ModelOption<string> IntervalOption { get; } =
        ModelOption.Choice(
            "interval",
            "The headline interval; profile takes longer, and is always used when N or individual is at a boundary.",
            "lognormal",
            "profile"
        );

    public static HorvitzThompson Sum(IConditionalLikelihood likelihood, ReadOnlySpan<double> point)
    {
        var hazards = new double[likelihood.Classes.Count];
        var gradients = GC.AllocateUninitializedArray<double>(hazards.Length * likelihood.Dimension);
        likelihood.Hazards(point, hazards, gradients);
        return new HorvitzThompson(likelihood.Classes, hazards, gradients);
    }

    /// <summary>
    /// Status, abundance, groups and weights. The profile interval is added when it is asked for or nobody is thought unseen,
    /// and gives a lower bound when there is no estimate.
    /// </summary>
    /// <param name="likelihood">What was maximised.</param>
    /// <param name="maximum">Its maximum.</param>
    /// <param name="start">A moderate point, from which the profile starts when the maximum is at infinity.</param>
    /// <param name="spec">What was asked for.</param>
    /// <param name="context">The fit's circumstances.</param>
    /// <param name="profileOf">The profile to use, when it is not simply that of the likelihood.</param>
    public static FitResult Result(
        IConditionalLikelihood likelihood,
        Maximum maximum,
        ReadOnlySpan<double> start,
        ModelSpec spec,
        FitContext context,
        Func<double, ProfilePoint>? profileOf = null
    )
    {
        var sums = Sum(likelihood, maximum.Point.AsSpan());
        var result = sums.ToResult(maximum, spec, context);
        var wanted = result.IsWithheld
            ? result.Status == FitStatus.NoEstimate
            : sums.Unseen < Diagnosis.NoneUnseen || spec.Get(IntervalOption) == "profile";
        if (wanted && context.Detail != FitDetail.Estimates)
        {
            var from = maximum.FlatDirections.IsEmpty && !result.IsWithheld ? maximum.Point.AsSpan() : start;
            var profile = new ProfileLikelihood(
                profileOf ?? new FullLikelihood(likelihood).Profile(from, context.Cancellation),
                result.Observed,
                result.IsWithheld ? double.PositiveInfinity : sums.Unseen
            );
            result = WithProfile(result, profile, spec, context);
        }

        return result with
        {
            Groups = [.. result.Groups.Select(group => WidenAtBoundary(group, result))],
        };
    }

    /// <summary>
    /// The result of a logit model on a design: that of any conditional likelihood, with the causes of failure that only a design
    /// shows, the <c>histories</c> likelihood, and coefficients.
    /// </summary>
    public static FitResult Result(
        CaptureDesign design,
        IConditionalLikelihood likelihood,
        Maximum maximum,
        ReadOnlySpan<double> start,
        ModelSpec spec,
        FitContext context,
        Func<double, ProfilePoint>? profileOf = null
    )
    {
        var survey = design.Survey;
        var free = design.LeavesFirstCapturesFree();
        var result = free
            ? FitResult.Withheld(FitStatus.NotIdentified, survey, spec, Diagnosis.FreeFirstCaptures) with
            {
                Search = maximum.Record,
            }
            : Result(likelihood, maximum, start, spec, context, profileOf);
        if (
            result.Status == FitStatus.NoEstimate
            && Identification.RestsOnRemovals(design)
            && result.Notes[0].Code != "separation"
        )
        {
            result = result with { Notes = [Diagnosis.RisingRemovals] };
        }

        return result with
        {
            Notes = result.Notes.AddRange(free ? [] : design.Matrix.Notes),
            Coefficients = result.IsWithheld ? [] : design.Matrix.Coefficients(maximum, spec.Level),
            Likelihood =
                result.Status == FitStatus.NotConverged || !double.IsFinite(maximum.Value)
                    ? null
                    : new Likelihood(
                        LikelihoodBasis.Histories,
                        maximum.Value,
                        likelihood.Dimension,
                        (double)survey.Observed * survey.Occasions
                    ),
        };
    }

    /// <summary>Adds a profile's interval as the headline, with its curve; to a withheld result, only its lower bound.</summary>
    public static FitResult WithProfile(FitResult result, ProfileLikelihood profile, ModelSpec spec, FitContext context)
    {
        var interval = profile.Interval(spec.Level);
        if (!double.IsFinite(profile.LogLik + interval.Lower))
        {
            return result.IsWithheld ? result : result with { Notes = result.Notes.Add(Diagnosis.NoProfile) };
        }

        var drawn = context.Detail == FitDetail.Full && !result.IsWithheld;
        return result with
        {
            Abundance = result.IsWithheld
                ? Abundance.Withheld(spec.Level, interval)
                : result.Abundance with
                {
                    Intervals = [interval, .. result.Abundance.Intervals],
                },
            Curves = drawn ? [profile.Curve(interval)] : [],
        };
    }

    /// <summary>Gives a group with nobody thought unseen an interval that is valid there.</summary>
    public static GroupAbundance WidenAtBoundary(GroupAbundance group, FitResult whole) =>
        group.Abundance.Se > 0
            ? group
            : group with
            {
                Abundance = group.Abundance with { Intervals = [Intervals.GroupBound(group.Observed, whole)] },
            };
}
