namespace CrWorkbench.Estimation;

/// <summary>One call of a model, with its result held to the contract.</summary>
internal static class Contract
{
    /// <summary>Fits an admitted specification.</summary>
    /// <exception cref="InvalidOperationException">The model returned a result that breaks the contract.</exception>
    public static FitResult Fit(IModel model, Survey survey, ModelSpec spec, FitContext context)
    {
        context.Cancellation.ThrowIfCancellationRequested();
        if (survey.Observed == 0)
        {
            return Settle(FitResult.Withheld(Troubles.NoAnimals, survey, spec));
        }

        var result = model.Fit(Grouping.WithColumn(survey, spec.By), spec, context);
        return Fault(result, survey) is { } fault
            ? throw new InvalidOperationException($"It returned {fault}.")
            : Settle(Diagnosis.CheckRemovals(Diagnosis.CheckPrecision(result), survey));
    }

    /// <summary>
    /// The result with no number that could be taken for an estimate where it has none, and no headline that starts below the
    /// number seen. A result without an estimate keeps only the groups that have a status of their own.
    /// </summary>
    public static FitResult Settle(FitResult result)
    {
        var total = new Uncertain(Covariance.Total, result.Abundance.Estimate, [0], [result.Abundance.Se]);
        var groups = result.Groups.Where(group => !result.IsWithheld || group.Status is not null);
        return result with
        {
            Abundance = Settle(result.Abundance, result.Observed, result.IsWithheld),
            Groups =
                [.. groups.Select(group => group with { Abundance = Settle(group.Abundance, group.Observed, group.IsWithheld) })],
            Covariance = result.Covariance.Quantities.IsEmpty && !result.IsWithheld ? new Covariance([total]) : result.Covariance,
        };
    }

    private static string? Fault(FitResult? result, Survey survey) =>
        result switch
        {
            null or { Abundance: null or { Intervals.IsDefault: true } } => "no result",
            _ when Lists(result).Any(isDefault => isDefault) || result.Statistics is null || result.Covariance is null
                || result.RecordValues is null =>
                "a list that is null or was never made",
            _ when result.Curves.FirstOrDefault(c =>
                    c.X.IsDefault
                    || c.Y.IsDefault
                    || c.X.Length != c.Y.Length
                    || c.ObservedX.Length != c.ObservedY.Length
                    || c.Lower.Length != c.Upper.Length
                    || (!c.Lower.IsEmpty && c.Lower.Length != c.X.Length)
                )
                    is { } ragged => $"the curve {ragged.Name} with lists of different lengths",
            _ when result.Observed != survey.Observed => $"{result.Observed} as the number seen, which is {survey.Observed}",
            { Status: not FitStatus.Ok, Notes.IsEmpty: true } => $"the status {result.Status} without a note that explains it",
            { IsWithheld: true } => null,
            { Abundance.Estimate: var estimate } when !double.IsFinite(estimate) =>
                $"an estimate of {estimate} with the status {result.Status}",
            { Abundance.Estimate: var estimate } when estimate < survey.Observed * (1 - 1e-9) =>
                $"an estimate of {estimate}, although {survey.Observed} were seen",
            _ when result.Abundance.Intervals.FirstOrDefault(i => !double.IsFinite(i.Lower) || !(i.Lower <= i.Upper))
                    is { } broken => $"a {broken.Kind} interval from {broken.Lower} to {broken.Upper}",
            { Likelihood: { } likelihood } when !double.IsFinite(likelihood.LogLik + likelihood.Parameters) =>
                $"a log-likelihood of {likelihood.LogLik} with {likelihood.Parameters} parameters",
            _ when !AreOneForEachRecord(result.RecordValues, survey) =>
                "record values that are not one for each record",
            _ => null,
        };

    private static bool AreOneForEachRecord(ImmutableDictionary<string, ImmutableArray<double>> columns, Survey survey)
    {
        foreach (var (_, values) in columns)
        {
            if (values.Length != survey.Records)
            {
                return false;
            }
        }

        return true;
    }

    private static bool[] Lists(FitResult result) =>
        [
            result.Groups.IsDefault,
            result.Coefficients.IsDefault,
            result.Predictors.IsDefault,
            result.Probabilities.IsDefault,
            result.Parameters.IsDefault,
            result.Notes.IsDefault,
            result.Curves.IsDefault,
            result.ExpectedFrequencies.IsDefault,
            result.ObservedFrequencies.IsDefault,
            result.Tables.IsDefault,
        ];

    private static Abundance Settle(Abundance abundance, long observed, bool withheld) =>
        abundance with
        {
            Estimate = withheld ? double.NaN : Math.Max(abundance.Estimate, observed),
            Se = withheld ? double.NaN : abundance.Se,
            Intervals = abundance.Intervals.RemoveAll(interval => withheld && !double.IsPositiveInfinity(interval.Upper)),
            Floor = observed,
        };
}
