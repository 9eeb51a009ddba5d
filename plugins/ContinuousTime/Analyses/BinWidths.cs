namespace CrWorkbench.ContinuousTime;

/// <summary>Shows what the choice of occasions does to the estimate from a log.</summary>
public static class BinWidths
{
    private static readonly double[] UsualWidths = [1, 2, 3, 5, 7, 10, 14, 21, 30, 45, 60, 90, 180, 365];

    /// <summary>
    /// The estimate of <c>binomial</c> at each bin width, from one day to the whole season, and in a last row that of
    /// <c>poisson</c>, which counts every find. Widths are adjusted so that the window holds a whole number of equal intervals.
    /// </summary>
    /// <param name="log">A survey with capture times.</param>
    /// <param name="formula">The covariates of the rate.</param>
    /// <param name="widths">The widths to try, in days; by default a dozen or so.</param>
    /// <param name="level">The confidence level of the intervals.</param>
    /// <returns>A table with the columns width, intervals, lambda, estimate, se, lower, upper and status.</returns>
    /// <exception cref="InputException">
    /// The survey is not a log or cannot support the formula, or a width is not positive.
    /// </exception>
    public static Table Sweep(Survey log, string formula = "~ 1", IEnumerable<double>? widths = null, double level = 0.95)
    {
        var length = Finds.TimelineOf(log, "Comparing bin widths").Length;
        var spec = new ModelSpec(formula) { Level = level };
        var counts = (widths ?? [.. UsualWidths, length / 4, length / 3, length / 2, length])
            .Where(width => widths is not null || width >= Math.Min(1, length))
            .Select(width => IntervalsOf(width, length)).Distinct().OrderDescending().ToList();
        return new Table(
            $"Abundance of {log.Name} by bin width in {(log.Timeline!.Start is null ? "occasions" : "days")}",
            ["width", "intervals", "lambda", "estimate", "se", "lower", "upper", "status"],
            [
                .. counts.Select(m =>
                    Row(length / m, m, new BinomialModel(), log, spec.With(BinomialModel.IntervalsOption.Name, m))),
                Row("continuous", null, new PoissonModel(), log, spec),
            ])
        {
            Notes =
            [
                "If finds are independent and come at a steady rate, every width estimates the same N and wider bins only lose "
                + "precision. An estimate that climbs with the width points to clustered finds, "
                + "or to effort that is uneven in time.",
                "One interval for the whole season holds no recaptures, and so gives no estimate.",
            ],
        };
    }

    private static int IntervalsOf(double width, double length) => width > 0 && length / width <= BinomialModel.MostIntervals
        ? (int)Math.Max(1, Math.Round(length / width))
        : throw new InputException(FormattableString.Invariant(
            $"A bin width of {width} must be positive, and give at most {BinomialModel.MostIntervals} intervals."));

    private static object?[] Row(object width, int? intervals, IModel model, Survey log, ModelSpec spec)
    {
        var fit = Fitting.Run(model, log, spec, new FitContext { Detail = FitDetail.Intervals });
        var (size, lambda) = (fit.Abundance, fit.Statistics.GetValueOrDefault("lambda", double.NaN));
        var status = System.Text.Json.JsonNamingPolicy.KebabCaseLower.ConvertName(fit.Status.ToString());
        return [width, intervals, lambda, size.Estimate, size.Se, size.Lower, size.Upper, status];
    }
}
