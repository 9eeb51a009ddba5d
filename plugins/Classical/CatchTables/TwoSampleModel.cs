namespace CrWorkbench.Classical.CatchTables;

/// <summary>
/// An estimator from one marking and one recapture sample. Animals lost in the first are added to its estimate.
/// </summary>
internal abstract class TwoSampleModel : CatchTableModel
{
    /// <summary>The estimated number never seen, and the variance of N, given one recapture or more.</summary>
    protected abstract (double Unseen, double Variance) Estimate(double marked, double caught, double recaptured);

    protected override Abundance Estimate(MarkTable table, double level)
    {
        var survey = table.Survey;
        if (table.Rows is not [_, var row])
        {
            throw new InputException(
                $"The model {Info.Name} takes exactly two occasions, and '{survey.Name}' has {survey.Occasions}. "
                + (survey.Occasions > 2
                    ? "Choose two with --columns, or use schnabel, which takes them all."
                    : "Add a second sample."));
        }

        Interval Exact()
        {
            var atLarge = ExactIntervals.Hypergeometric(row, level);
            return atLarge with { Lower = atLarge.Lower + row.LostBefore, Upper = atLarge.Upper + row.LostBefore };
        }

        if (row.Recaptured == 0)
        {
            return Abundance.Withheld(level, Exact());
        }

        var (unseen, variance) = Estimate(row.Marked, row.Caught, row.Recaptured);
        var abundance = Intervals.Abundance(survey.Observed, survey.Observed + unseen, Math.Sqrt(variance), level);

        // The law is as far from normal when nearly all of a sample is recaptured as when hardly any is.
        return Math.Min(row.Recaptured, Math.Min(row.Marked, row.Caught) - row.Recaptured) < FewRecaptures
            ? abundance with { Intervals = [Exact().Including(abundance.Estimate), .. abundance.Intervals] }
            : abundance;
    }

    protected override string DescribeLosses(MarkTable table) =>
        "Animals that were not released are counted in the estimate, which is the population before the first sample.";
}
