namespace CrWorkbench.Data;

/// <summary>
/// A row for each handling of an animal with a batch mark, such as a clipped fin, and a column that says whether it had the mark
/// already. No animal can be followed, so the rows add up to a catch table.
/// </summary>
internal static class HandlingLayout
{
    /// <summary>
    /// Whether a column of recaptures stands beside one of occasions, rather than beside the marks of a first sample.
    /// </summary>
    public static bool Matches(Frame frame)
    {
        if (frame.Options.Occasion is not null || Occasion(frame) is not { } occasion)
        {
            return frame.Options.Occasion is not null;
        }

        var recaptured = frame.Called(Headings.Recaptured)!;
        var first = NaturalOrder.IsKnown(occasion.Values) ? NaturalOrder.Sort(occasion.Values)[0] : occasion[0];
        return occasion.RowsWhere(cell => cell == first).All(row => Marks.Of(recaptured[row]) != Mark.Caught);
    }

    public static Survey Read(Frame frame)
    {
        var (context, options) = (frame.Context, frame.Options);
        context.AllowOnly(
            "a row for each handling",
            "occasion",
            "date",
            "recaptured",
            "released",
            "lost",
            "freq",
            "occasions",
            "columns",
            "from",
            "to",
            "date-format",
            "day-starts",
            "blanks"
        );
        var recaptured = CatchLayout.Pick(frame, options.Recaptured, "recaptured", Headings.Recaptured)!;
        var occasion = options.Occasion is { } name ? frame.Claim(name, "occasion") : DateParts.Named(frame) ?? Occasion(frame);
        if (occasion is null || recaptured.Values.Any(cell => Marks.Of(cell) == Mark.Several))
        {
            throw context.Refuse(
                "--recaptured needs --caught COL as well for a catch table, or --occasion COL if each row is one handling of an "
                    + $"animal. The columns are {Frame.Names(frame.Columns)}."
            );
        }

        var sessions = SessionRows.Of(frame);
        var clock = LogOccasions.Read(frame, frame.Claim(occasion), sessions);
        var (hadMark, lost) = (YesOrNo(frame, recaptured), Losses.Of(frame));
        var released = options.Released is { } given ? YesOrNo(frame, frame.Claim(given, "released")) : null;
        var frequency =
            Records.FrequencyColumn(frame)
            ?? (options.Freq is null ? CatchLayout.Pick(frame, null, "freq", Headings.Frequency) : null);
        var animals = frequency is null ? null : NumberColumn.RequireWhole(frame, frequency, "a number of animals");
        context.Decide(decided => decided with { Recaptured = recaptured.Name, Freq = frequency?.Name });
        context.Decide(decided => options.Date is null ? decided : decided with { Occasion = null });
        context.Say(
            $"A row for each handling of {(frequency is null ? "an animal" : $"as many animals as {frequency.Name} says")} with "
                + $"a batch mark: occasions from {clock.Account}, recaptures from {recaptured.Name}. "
                + "They add up to a catch table."
        );
        Survey Session(int session)
        {
            var catches = new OccasionCatch[clock.WindowOf(session).Occasions];
            foreach (var row in sessions.Rows[session].Where(row => clock.OccasionOf[row] >= 0))
            {
                var (t, count) = ((int)clock.Times[row], animals?[row] ?? 1);
                var isAtLarge = lost?[row] != true && (released is null || released[row] || hadMark[row]);
                catches[t] = new OccasionCatch(
                    catches[t].Caught + count,
                    catches[t].Recaptured + (hadMark[row] ? count : 0),
                    catches[t].Released + (isAtLarge ? count : 0)
                );
            }

            return Survey.FromCatches(catches, new SurveyDetails { OccasionNames = clock.WindowOf(session).Names });
        }

        WarnOfUnclipped(frame, clock, hadMark);
        Losses.Check(frame, _ => true);
        SeveralPopulations.Check(frame, $"{Headings.Season} lake pond");
        return sessions.Join(Session, sessions.SharedColumns());
    }

    private static Column? Occasion(Frame frame)
    {
        var named = frame.Free.FindAll(column =>
            column.Values.Length > 1
            && !Marks.Fill(column)
            && Headings.Names(column.Name, $"{Headings.Occasion} {Headings.Date} {Headings.Pass} sample run event period trip")
        );
        return named.MinBy(column => column.Values.Length);
    }

    private static bool[] YesOrNo(Frame frame, Column column)
    {
        var hasNoes = column.Values.Any(cell => Marks.Of(cell) == Mark.Missed);
        static bool SaysUnmarked(string cell) => Headings.IsOneOf(cell, "new u unmarked unclipped none");

        // Beside "none" or a blank, the one other word is the name of the mark, such as AD for a clipped adipose fin.
        var namesMark = column.Values.Length == 2 && column.Values.Any(cell => cell.Length == 0 || SaysUnmarked(cell));
        bool Read(string cell, int code) =>
            Marks.Of(cell) switch
            {
                Mark.Caught => true,
                Mark.Missed => false,
                Mark.Blank when frame.Options.Blanks == "missed" || !hasNoes => false,
                _ when Headings.IsOneOf(cell, $"{Headings.Recaptured} r marked clipped old") => true,
                _ when SaysUnmarked(cell) => false,
                Mark.Other when namesMark => true,
                _ => throw frame.Refuse(
                    column.FirstRow(code),
                    $"column '{column.Name}' has {ReadContext.Show(cell)} where yes or no is needed (or 1 and 0, TRUE and "
                        + "FALSE). Correct the cell or, if blanks mean no, give --blanks missed."
                ),
            };
        return column.Spread([.. column.Values.Select(Read)]);
    }

    private static void WarnOfUnclipped(Frame frame, LogClock clock, bool[] hadMark)
    {
        bool Matters(int row) => !hadMark[row] && clock.Times[row] < clock.WindowOf(clock.Sessions.OfRow[row]).Occasions - 1;
        var column = frame.Free.Find(column =>
            column.IsCalled($"{Headings.Marked} {Headings.Released} clipped clip finclip")
            && Marks.Fill(column)
            && column.RowsWhere(cell => Marks.Of(cell) != Mark.Caught).Any(Matters)
        );
        if (column is not null && frame.Options.Released is null)
        {
            frame.Context.Warn(
                "released-unused",
                $"Every animal counts as marked and released, although column '{column.Name}' says no for some. If those got no "
                    + $"mark, give --released {ReadOptions.Quote(column.Name)}."
            );
        }
    }
}
