namespace CrWorkbench.Data;

/// <summary>What the numbers of a catch table can say against the way it is being read.</summary>
internal static class CatchChecks
{
    /// <summary>Checks the catches of one session, which are on the given rows.</summary>
    public static OccasionCatch[] Check(Frame frame, int[] rows, OccasionCatch[] catches)
    {
        if (
            catches is [_, _, _, .., { Caught: > 0 } last]
            && last.Caught == catches[..^1].Sum(row => row.Caught)
            && last.Recaptured == catches[..^1].Sum(row => row.Recaptured)
        )
        {
            throw frame.Refuse(
                rows[^1],
                "this row holds the sums of the rows above it. Remove it, or write Total in its first cell."
            );
        }

        if (!SessionColumns.AreDeclined(frame))
        {
            CheckForFreshStarts(frame, rows, catches);
        }

        CheckMarks(frame, rows, catches);
        return catches;
    }

    // In a new survey no animal is marked yet, so the recaptures fall back to none.
    private static void CheckForFreshStarts(Frame frame, int[] rows, OccasionCatch[] catches)
    {
        var later = Enumerable.Range(1, rows.Length - 1).ToList();
        double Expected(int t) => catches[t].Caught * catches[t - 1].Recaptured / (catches[t - 1].Caught + 1.0);
        bool StartsSurveys(Column column) =>
            Headings.Names(column.Name, $"{Headings.Place} {Headings.Species} {Headings.Season}")
            && later.FindAll(t => column.Codes[rows[t]] != column.Codes[rows[t - 1]]) is [_, ..] changes
            && changes.Count * 2 < rows.Length
            && changes.TrueForAll(t => catches[t].Recaptured == 0)
            && changes.Sum(Expected) >= 2;
        if (frame.Free.FindAll(StartsSurveys) is [_, ..] columns)
        {
            throw frame.Context.Refuse(
                $"the recaptures drop to 0 wherever {Frame.Names(columns)} changes, so the table holds several surveys, which "
                    + $"have no single estimate. To keep them apart, {PooledSurveys.Advice(frame, columns)}. If it is "
                    + "one survey, give --session none."
            );
        }

        if (later.FindAll(t => catches[t].Recaptured == 0 && Expected(t) >= EmptyOccasions.Implausible) is [_, ..] fresh)
        {
            frame.Context.Warn(
                "several-surveys",
                $"Nothing is recaptured on {frame.Places(fresh.Select(t => rows[t]))}, although many were just before. If a new "
                    + "survey begins there, give --session with a column that names the surveys, "
                    + "or --session year if the dates do."
            );
        }
    }

    // A column about marks must agree with the animals released, the new ones among them, or all that are at large.
    private static void CheckMarks(Frame frame, int[] rows, OccasionCatch[] catches)
    {
        bool Agrees(Column column, Func<int, long> count) =>
            Enumerable.Range(0, rows.Length - 1).All(t => (Numbers.ParseEither(column[rows[t]]) ?? count(t)) == count(t));
        long AtLarge(int t) => catches[..t].Sum(row => row.Released - row.Recaptured);
        var column = frame.Free.Find(column =>
            column.IsCalled($"{Headings.Marked} newmarks newlymarked retmark atlarge markedatlarge")
            && !Agrees(column, t => catches[t].Released)
            && !Agrees(column, t => catches[t].Released - catches[t].Recaptured)
            && !Agrees(column, AtLarge)
            && !Agrees(column, t => AtLarge(t + 1))
        );
        if (column is not null && frame.Options.Released is null)
        {
            frame.Context.Warn(
                "released-unused",
                $"Every animal caught counts as marked and released, which does not agree with column '{column.Name}'. Add a "
                    + "column of all that went back alive with a mark, new or old, and name it with --released."
            );
        }
    }
}
