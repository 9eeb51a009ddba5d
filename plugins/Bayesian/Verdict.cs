using static System.FormattableString;

namespace CrWorkbench.Bayesian;

/// <summary>
/// The status and notes of a fit. With normal priors every posterior is proper and gives a number, so it takes checks to tell
/// when that number comes from the prior, from a few remote draws or from chains that have not met.
/// </summary>
internal static class Verdict
{
    private static readonly Mixing Poor = new(Rhat: 1.02, Ess: 200);
    private static readonly Mixing Failed = new(Rhat: 1.1, Ess: 40);

    public static Note CannotStart { get; } = new(
        "not-converged",
        "No parameter values were found at which both the priors and the data are possible, so no estimate is given. "
        + "Check the priors and any offset, or try a formula with fewer terms.");

    /// <summary>A result for data that leave N to the prior, when the user has not chosen that prior.</summary>
    public static FitResult Withhold(FitResult result, FitStatus status, Note reason)
    {
        var lower = result.Abundance.Lower;
        var bound = status == FitStatus.NoEstimate && double.IsFinite(lower) ? new Interval("credible", lower, double.PositiveInfinity) : null;
        return Emptied(result, status, bound) with
        {
            Notes =
            [
                reason,
                new Note(
                    "prior-driven",
                    "The posterior mean of N would be set by the prior and not by the data, so it is withheld. If you know the capture "
                    + "probability from elsewhere, say so with interceptMean and a variance or interceptVariance under 10."),
            ],
        };
    }

    /// <summary>Judges a sampled result. <paramref name="dataFailure"/> is why the data alone do not determine N, if they do not.</summary>
    public static FitResult Judge(FitResult result, Posterior posterior, Sample sample, Note? dataFailure)
    {
        var mixing = sample.Worst;
        var chains = Invariant($"(R-hat {mixing.Rhat:F3}, and {sample.Count} draws worth {mixing.Ess:F0} independent ones)");
        const string Remedy = "Raise the option draws, or try a simpler formula or narrower priors.";
        if (!IsBetter(mixing, Failed))
        {
            return Emptied(result, FitStatus.NotConverged, null)
                .WithNote("poor-mixing", $"The chains have not explored the posterior {chains}, so no estimate is given. {Remedy}");
        }

        var unseen = sample.Means(0);
        var tail = TailIndex(unseen);
        Note?[] doubts =
        [
            IsBetter(mixing, Poor) ? null : new("poor-mixing", $"The chains mixed poorly {chains}, so another seed may give other numbers. {Remedy}"),
            dataFailure is null ? CoefficientPrior(result, posterior, sample, unseen) : LeftToThePrior(dataFailure),
            tail > 0.7 ? LongTail(result, "its mean and standard deviation rest") : null,
            OneAnimal(result, posterior.Design.Classes, sample.Weights()),
        ];
        Note?[] remarks =
        [
            tail is > 0.45 and <= 0.7 ? LongTail(result, "its standard deviation, which may well be larger than shown, rests") : null,
            IsBetter(mixing, Poor) && mixing.Ess < Schedule.WantedEss
                ? new("monte-carlo-error", $"The Monte Carlo error can exceed 2% of the posterior SD {chains}. More draws reduce it.")
                : null,
            posterior.HasSigma ? SigmaPrior(result, posterior.Priors, sample, unseen) : null,
            result.Abundance.Upper == result.Observed ? AllSeen : null,
        ];
        return result with
        {
            Status = doubts.Any(note => note is not null) ? FitStatus.Unstable : remarks.Contains(AllSeen) ? FitStatus.Boundary : FitStatus.Ok,
            Notes = [.. doubts.OfType<Note>(), .. remarks.OfType<Note>(), .. posterior.Design.Matrix.Notes],
        };
    }

    private static Note AllSeen { get; } = new(
        "all-seen",
        "Under this model it is nearly certain that every animal was caught. "
        + "Animals that are much harder to catch than these would not show in the data.");

    private static bool IsBetter(Mixing mixing, Mixing limit) => mixing.Rhat <= limit.Rhat && mixing.Ess >= limit.Ess;

    private static FitResult Emptied(FitResult result, FitStatus status, Interval? bound) =>
        new(status, result.Observed, Abundance.Withheld(result.Abundance.Level, bound))
        {
            Statistics = result.Statistics.RemoveRange(["median", "mcse", "sigma"]),
        };

    // Hill's (1975) estimate from the largest draws. A power tail of index k has no variance from k = 0.5 and no mean from k = 1.
    private static double TailIndex(double[] unseen)
    {
        var count = (int)Math.Min(unseen.Length / 5.0, 3 * Math.Sqrt(unseen.Length));
        var largest = unseen.OrderDescending().Take(count + 1).ToArray();
        return largest.Sum(value => Math.Log((1 + value) / (1 + largest[^1]))) / count;
    }

    private static Note LongTail(FitResult result, string what) => new("long-tail", Invariant(
        $"The data hardly rule out a far larger population. The posterior of N has so long a tail that {what} on a few draws and on ")
        + Invariant($"the prior. Quote the median, {result.Statistics["median"]:F0}, and the interval, or try a simpler formula."));

    private static Note LeftToThePrior(Note dataFailure) => new(
        "prior-driven", $"This estimate comes from your prior, and is only as good as that is. Without it: {dataFailure.Message}");

    // The derivative of a posterior mean in a prior's setting is its covariance with the derivative of the log prior.
    private static Note? CoefficientPrior(FitResult result, Posterior posterior, Sample sample, double[] unseen)
    {
        var change = Math.Log(2) * Enumerable.Range(0, posterior.Columns)
            .Sum(j => Arrays.Covariance(unseen, Array.ConvertAll(sample.Parameters[j], value => posterior.Priors.Penalty(j, value))));
        return Math.Abs(change) <= 0.1 * result.Abundance.Estimate ? null : new Note("prior-driven", Invariant(
            $"The estimate leans on the prior of the coefficients: doubling its variance would move it by roughly {change:+0;-0}. ")
            + "Set priors that you can defend, try a simpler formula, or collect more recaptures.");
    }

    private static Note? SigmaPrior(FitResult result, Priors priors, Sample sample, double[] unseen)
    {
        var precisions = Array.ConvertAll(sample.Parameters[^1], logSigma => Math.Exp(-2 * logSigma));
        var change = -Math.Log(2) * priors.SigmaScale * Arrays.Covariance(unseen, precisions);
        return Math.Abs(change) <= Math.Max(result.Abundance.Se / 2, result.Abundance.Estimate / 20) ? null : new Note("sigma-prior", Invariant(
            $"The prior of sigma, the spread among animals, matters here: doubling sigmaScale would move the estimate by roughly {change:+0;-0}. ")
            + "Try other values, and report the range.");
    }

    private static Note? OneAnimal(FitResult result, AnimalClasses classes, double[] weights)
    {
        var (heaviest, estimate) = (weights.Max(), result.Abundance.Estimate);
        var animal = classes.Survey.Label(classes.Representative(Array.IndexOf(weights, heaviest)));
        return heaviest <= Math.Max(2, 0.500001 * estimate) ? null : new Note("few-animals", Invariant(
            $"One animal ({animal}) stands for {heaviest:N0} of the {estimate:N0}, because the model makes it almost impossible to catch. ")
            + "Check its covariates, and prefer a simpler model.");
    }
}
