namespace CrWorkbench.Estimation;

/// <summary>Decides how far a fit can be trusted, and words the reason for a biologist.</summary>
internal static class Diagnosis
{
    /// <summary>Fewer unseen animals than this means that N is at its boundary.</summary>
    public const double NoneUnseen = 1e-7;

    // On a flat likelihood, a weight above this shows a detection probability on its way to 0 rather than a ridge.
    private const double RunawayWeight = 1e3;

    public static Note AllSeen { get; } =
        new(
            "all-seen",
            "The best fit is that every animal was caught, so the estimate is the number seen and its standard error says "
                + "nothing: "
                + "read the upper end of the interval. Animals that are much harder to catch than these would not show in the "
                + "data."
        );

    public static Note NotConverged { get; } =
        new("not-converged", "The search for the best fit failed, so no estimate is given. Try a formula with fewer terms.");

    public static Note FreeFirstCaptures { get; } =
        new(
            "first-captures-free",
            "Every occasion has its own first-capture probability, with no link to recaptures, so the last one trades off "
                + "against N "
                + "and any population size fits equally well. Tie them together, as '~ time + behaviour' does (it needs 3 "
                + "occasions), "
                + "or drop one of the two terms."
        );

    public static Note NotIdentified { get; } =
        new(
            "not-identified",
            "Very different population sizes fit these data equally well under this model, so no estimate is given. "
                + "Use a formula with fewer terms, or more occasions."
        );

    public static Note NoRecaptures { get; } =
        new(
            "no-recaptures",
            "No animal was caught twice, so the larger the population, the better it fits, and no estimate exists. "
                + "More occasions or more effort are needed, until marked animals turn up again."
        );

    public static Note NoProfile { get; } = new("no-profile", "The profile interval could not be found for this fit.");

    public static Note NoMaximum { get; } =
        new(
            "no-maximum",
            "Under this model, the larger the population, the better it fits, so no estimate exists. Try a simpler formula."
        );

    public static Note RisingRemovals { get; } =
        new(
            "rising-removals",
            "This model estimates N from the fall in new animals from one occasion to the next, and in these data they do not "
                + "fall, so no estimate exists. Sample for longer, allow for effort, or, if recaptures can be trusted, leave out "
                + "behaviour."
        );

    /// <summary>The status of a conditional fit, before <see cref="CheckStability"/>.</summary>
    public static (FitStatus Status, Note? Note) Of(HorvitzThompson sums, Maximum maximum) =>
        Of(maximum, sums.Unseen, sums.Gradient, Vectors.LargestMagnitude(sums.Weights), () => Runaway(sums));

    /// <summary>The status of any fit.</summary>
    /// <param name="maximum">Where the search ended.</param>
    /// <param name="unseen">The number unseen there.</param>
    /// <param name="gradient">Its gradient in the parameters.</param>
    /// <param name="heaviest">The most animals that any one seen stands for.</param>
    /// <param name="runaway">The reason to give if that number has no end.</param>
    public static (FitStatus Status, Note? Note) Of(
        Maximum maximum,
        double unseen,
        ReadOnlySpan<double> gradient,
        double heaviest,
        Func<Note> runaway
    )
    {
        if (maximum.Reason != StopReason.Converged)
        {
            return maximum.Reason != StopReason.NotFinite && heaviest > 1e12
                ? (FitStatus.NoEstimate, runaway())
                : (FitStatus.NotConverged, NotConverged);
        }

        var slope = maximum.FlatSlope(gradient);
        if (!double.IsFinite(slope + (heaviest * heaviest)) || slope > 1e-4 + (1e-5 * Vectors.LargestMagnitude(gradient)))
        {
            return heaviest < RunawayWeight ? (FitStatus.NotIdentified, NotIdentified) : (FitStatus.NoEstimate, runaway());
        }

        return unseen < NoneUnseen ? (FitStatus.Boundary, AllSeen)
            : maximum.FlatDirections.IsEmpty ? (FitStatus.Ok, null)
            : (
                FitStatus.Boundary,
                new Note(
                    "edge-probability",
                    "A probability is estimated at exactly 0 or 1, as when an occasion caught nothing or a group was caught "
                        + "every time. The coefficients behind it have no standard error; the estimate of abundance does not "
                        + "depend "
                        + "on them."
                )
            );
    }

    /// <summary>
    /// Marks a result unstable when one animal carries over half of the estimate or the standard error exceeds it.
    /// </summary>
    public static FitResult CheckStability(FitResult result, AnimalClasses classes, double[] weights)
    {
        var (estimate, heaviest) = (result.Abundance.Estimate, Vectors.LargestMagnitude(weights));
        if (heaviest <= Math.Max(2, estimate * (0.5 + 1e-9)) && !(result.Abundance.Se > estimate))
        {
            return result;
        }

        var behind = Animals(classes, weights, heaviest / 5);
        if (behind.Count * 2 > classes.Survey.Records && heaviest <= estimate / 2)
        {
            return CheckPrecision(result);
        }

        return (result with { Status = FitStatus.Unstable }).WithNote(
            "few-animals",
            $"The estimate rests on very few animals: {Spelling.List(behind, 5)}. The model makes them almost impossible to "
                + FormattableString.Invariant($"catch, so that one stands for {heaviest:N0} of the {estimate:N0}. ")
                + "Check their covariates, and prefer a simpler or smoother model."
        );
    }

    /// <summary>Marks a result unstable when its standard error exceeds the estimate.</summary>
    public static FitResult CheckPrecision(FitResult result) =>
        result.Status is FitStatus.Ok or FitStatus.Boundary && result.Abundance.Se > result.Abundance.Estimate
            ? (result with { Status = FitStatus.Unstable }).WithNote(
                "imprecise",
                "The standard error is larger than the estimate, so these data say little about N under this model beyond "
                    + "the lower end of the interval. Try a simpler model, or collect more recaptures."
            )
            : result;

    /// <summary>Warns of an estimate from data in which marked animals were released and never seen again.</summary>
    public static FitResult CheckRemovals(FitResult result, Survey survey) =>
        result.IsWithheld || survey.HasLosses || !survey.Has(SurveyViews.Catches) || HasRecaptures(survey)
            ? result
            : result.WithNote(
                "no-recaptures",
                "No marked animal was caught again, so this estimate rests only on catches falling from one occasion to the "
                    + "next. "
                    + "It holds if animals were removed, or shun traps once caught. If not, the population may be far larger."
            );

    public static bool HasRecaptures(Survey survey) =>
        survey.Has(SurveyViews.Counts)
            ? Enumerable.Range(0, survey.Records).Any(record => survey.Captures(record) > 1)
            : survey.Catches.Any(row => row.Recaptured > 0);

    private static Note Runaway(HorvitzThompson sums)
    {
        var survey = sums.Classes.Survey;
        var unseeable = Animals(sums.Classes, sums.Weights.ToArray(), RunawayWeight);
        return !HasRecaptures(survey) ? NoRecaptures
            : unseeable.Count == survey.Records ? NoMaximum
            : new Note(
                "separation",
                $"The model sets some animals apart ({Spelling.List(unseeable, 5)}) about whose chance of capture the data say "
                    + "only "
                    + "that it is low, as when none of a group was recaptured, so there could be any number like them. "
                    + "Merge their group with another, or leave out the term that singles them out."
            );
    }

    // The animals whose weight reaches a threshold, heaviest first.
    private static List<string> Animals(AnimalClasses classes, double[] weights, double threshold) =>
        [
            .. Enumerable
                .Range(0, classes.Survey.Records)
                .Where(record => !(weights[classes.ClassOf(record)] < threshold))
                .OrderByDescending(record => weights[classes.ClassOf(record)])
                .Select(classes.Survey.Label),
        ];
}
