namespace CrWorkbench.Data;

/// <summary>A table of how many times each animal was caught, or of how many animals were caught so many times.</summary>
internal static class CountLayout
{
    private const int MostCaptures = 1_000_000;

    public static Survey Read(Frame frame, Column column)
    {
        frame.Context.AllowOnly("counts per animal", "count", "freq", "id", "unmarked", "occasions", "per-occasion");
        var occasions = frame.Options.Occasions ?? 0;
        var counts = NumberColumn.RequireWhole(frame, frame.Claim(column), "a number of captures");
        if (Array.FindIndex(counts, count => count > (occasions > 0 ? occasions : MostCaptures)) is >= 0 and var row)
        {
            throw frame.Refuse(
                row,
                $"column '{column.Name}' has {counts[row]} captures, "
                    + (
                        occasions > 0
                            ? $"but --occasions says {occasions}. Correct one of them, or leave out --occasions if repeats "
                                + "within an occasion count."
                            : $"and the limit is {MostCaptures:N0}. Check that --count names the right column."
                    )
            );
        }

        frame.Context.Say(
            $"Counts per animal from column {column.Name}, "
                + (occasions > 0 ? $"over {occasions} occasions." : "with no fixed number of occasions (--occasions gives one).")
        );
        var captures = Array.ConvertAll(counts, count => (int)count);
        var details = Records.Details(frame, [column], captures, column.Values.Length, losses: false);
        details = details with { Covariates = CovariateColumns.OfRecords(frame, occasions) };
        SeveralPopulations.Check(frame, "");
        frame.Context.Decide(decided => decided with { Count = column.Name });
        return RecordSurvey.OfCounts(frame, occasions, captures, details);
    }
}
