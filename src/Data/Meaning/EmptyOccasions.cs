namespace CrWorkbench.Data;

/// <summary>
/// A log cannot tell an occasion that caught nothing from one that was never sampled. Empty occasions are kept, and are pointed
/// out where the catches beside them make that hard to believe.
/// </summary>
internal static class EmptyOccasions
{
    /// <summary>Where this many captures are expected, none at all does not happen by chance.</summary>
    public const double Implausible = 12;

    /// <summary>After this many days without a capture, a population is hardly the same.</summary>
    public const int LongestPause = 90;

    // Where fewer are expected, a session may well have gone on and caught nothing.
    private const double Plausible = 3;
    private const double StrayShare = 0.05;
    private const int Neighbours = 3;
    private const int MostStrayRows = 2;

    public static void Check(Frame frame, Survey survey, LogClock clock)
    {
        var sessions = Enumerable.Range(0, clock.Sessions.Count).DistinctBy(clock.Sessions.VisitOf).ToList();
        var catches = new int[clock.Occasions];
        foreach (var (s, session) in survey.Sessions.DefaultIfEmpty(survey).Index())
        {
            foreach (var (t, occasion) in clock.OccasionsOf(s).Index())
            {
                catches[occasion] += (int)Math.Min(session.Catches[t].Caught, Limits.Rows);
            }
        }

        // A row that records an empty trap shows that its occasion was sampled.
        foreach (var occasion in clock.OccasionOf.Where(occasion => occasion >= 0))
        {
            catches[occasion] = Math.Max(1, catches[occasion]);
        }

        var visits = sessions.ConvertAll(session => new Visit(
            clock.Sessions.AreNamed ? clock.Sessions.Names[session] : null,
            clock.WindowOf(session),
            clock.Sessions.Visits[clock.Sessions.VisitOf(session)],
            [.. clock.OccasionsOf(session).Select(t => catches[t])]
        ));
        if (
            !survey.HasSessions
            && survey.Occasions > 0
            && survey.OccasionNames.Where((_, t) => survey.Catches[t].Caught == 0).ToList() is [_, ..] empty
        )
        {
            frame.Context.Say(
                $"Kept {ReadContext.Plural(empty.Count, "occasion")} on which nothing was caught: {Spelling.List(empty, 5)}."
            );
        }

        var doubts = visits.Select(visit => Stray(frame, clock, visit) ?? Pause(frame, clock, visit) ?? Unsampled(frame, visit));
        foreach (var same in doubts.OfType<Note>().GroupBy(note => note.Code))
        {
            var others = same.Count() > 1 ? $" The like holds for {ReadContext.Plural(same.Count() - 1, "more session")}." : "";
            frame.Context.Warn(same.Key, same.First().Message + others);
        }

        WarnOfShortSessions(frame, visits);
    }

    /// <summary>Points out a column of zeros between large catches, as a night with the traps closed is often entered.</summary>
    public static void CheckColumns(Survey survey, ReadContext context)
    {
        var tally = new int[survey.Catches.Length];
        for (var t = 0; t < tally.Length; t++)
        {
            tally[t] = (int)Math.Min(survey.Catches[t].Caught, Limits.Rows);
        }

        bool WasSampled(int t) =>
            Enumerable.Range(0, survey.Records).Any(record => survey.History(record)[t] == Encounter.Missed);
        bool IsOdd(int t) => tally[t] == 0 && Math.Min(Rate(tally, t, -1), Rate(tally, t, 1)) >= Implausible && WasSampled(t);
        if (survey.OccasionNames.Where((_, t) => IsOdd(t)).ToList() is [_, ..] empty)
        {
            context.Warn(
                "empty-occasions",
                $"Nothing was caught on {Spelling.List(empty, 4)}, although many were before and after. That counts as "
                    + "sampled. If nobody sampled then, name the true occasions with --columns."
            );
        }
    }

    // The longest run of empty occasions, if it is long beside the rest and the catches at its ends rule out chance.
    private static Gap? LongestGap(Visit visit)
    {
        var used = Enumerable.Range(0, visit.Tally.Length).Where(t => visit.Tally[t] > 0).ToList();
        if (used.Count < 3)
        {
            return null;
        }

        var gap = used.Zip(used.Skip(1), (before, after) => new Gap(before, after)).MaxBy(each => each.Length)!;
        var rate = Math.Max(Rate(visit.Tally, gap.Before, -1), Rate(visit.Tally, gap.After, 1));
        var rest = used[^1] - used[0] - gap.Length;
        return gap.Length >= Math.Max(2, rest / 2) && gap.Length * (rate - 1) >= Implausible ? gap : null;
    }

    private static Note? Stray(Frame frame, LogClock clock, Visit visit)
    {
        if (LongestGap(visit) is not { } gap)
        {
            return null;
        }

        var (early, late) = (visit.Tally[..gap.After].Sum(), visit.Tally[gap.After..].Sum());
        if (Math.Min(early, late) > Math.Max(MostStrayRows, StrayShare * (early + late)))
        {
            return visit.Window.Timeline.Start is not null
                ? null
                : new Note(
                    "occasion-gap",
                    $"The occasions{visit.Place} go from {visit.Name(gap.Before)} to {visit.Name(gap.After)}, and the "
                        + $"{gap.Length} between count as sampled, which raises the estimate. If they were not, list the true "
                        + "ones in order with --columns, or keep the surveys apart with --session."
                );
        }

        var isLate = late < early;
        var rows = visit.Rows.Where(row =>
            clock.OccasionOf[row] >= 0 && (visit.Window.Timeline.OccasionAt(clock.Times[row]) >= gap.After) == isLate
        );
        return new Note(
            "stray-occasion",
            $"Occasion {visit.Name(isLate ? gap.After : gap.Before)}{visit.Place} ({frame.Places(rows)}) lies far from the "
                + $"others. The {gap.Length} empty occasions between count as sampled, which raises the estimate. If it is a "
                + $"typing error, correct it, or leave it out with {(isLate ? "--to" : "--from")}."
        );
    }

    private static Note? Pause(Frame frame, LogClock clock, Visit visit)
    {
        if (visit.Window.Timeline.Start is not { } start)
        {
            return null;
        }

        var tally = visit.Rows.Select(row => clock.Times[row]).Where(double.IsFinite).CountBy(time => (int)time).ToDictionary();
        var days = tally.Keys.Order().ToList();
        var gaps = days.Zip(days.Skip(1), (before, after) => new Gap(before, after)).ToList();
        var isDaily = gaps.Count(gap => gap.Length == 0) * 2 > gaps.Count;
        bool EndsSurvey(Gap gap) =>
            gap.Length >= LongestPause
            || (isDaily && gap.Length >= SessionColumns.Pause && Math.Min(tally[gap.Before], tally[gap.After]) > Plausible);
        if (gaps.Find(EndsSurvey) is not { } pause)
        {
            return null;
        }

        var (before, later) = (start.AddDays(pause.Before), start.AddDays(pause.After));
        var areYears = gaps.TrueForAll(gap =>
            EndsSurvey(gap) == (start.AddDays(gap.Before).Year < start.AddDays(gap.After).Year)
        );
        var keys = SessionColumns.Of(frame).Select(column => column.Name).Append(areYears ? "year" : SessionColumns.Period);
        return new Note(
            "long-pause",
            $"Nothing was caught{visit.Place} between {DateText.Iso(before)} and {DateText.Iso(later)}. The models assume one "
                + "closed population: check for a mistyped date, keep the seasons apart as in --session "
                + $"{ReadOptions.Quote(ReadingFlag.Join([.. keys])!)}, or take one with --where, or with --from and --to."
        );
    }

    private static Note? Unsampled(Frame frame, Visit visit)
    {
        if (visit.Window.Timeline.Start is null || frame.Options.Bin is not null)
        {
            return null;
        }

        var tally = visit.Tally;
        var empty = Enumerable.Range(0, tally.Length).Where(t => tally[t] == 0).ToList();
        var expected = empty.Select(t => Math.Min(Rate(tally, t, -1), Rate(tally, t, 1))).ToList();
        var isSparse = visit.Session is null && empty.Count * 2 > tally.Length;
        return isSparse || expected.Sum() - empty.Count >= Implausible * Math.Max(1, empty.Count / 4.0)
            ? new Note(
                "empty-occasions",
                $"{empty.Count} of the {tally.Length} days{visit.Place} have no capture "
                    + $"({Spelling.List(empty.Select(visit.Name), 3)}), and count as days of sampling. If nobody sampled then, "
                    + "give the date column as --occasion, which makes each date in it an occasion. Otherwise confirm them "
                    + "with --bin day, or use a wider --bin."
            )
            : null;
    }

    // The mean catch of the nearest occasions in one direction that caught anything.
    private static double Rate(int[] tally, int from, int step)
    {
        var (sum, count) = (0, 0);
        for (var t = from; t >= 0 && t < tally.Length && count < Neighbours; t += step)
        {
            (sum, count) = (sum + tally[t], count + Math.Sign(tally[t]));
        }

        return count == 0 ? 0 : (double)sum / count;
    }

    private static void WarnOfShortSessions(Frame frame, List<Visit> visits)
    {
        var usual = visits.CountBy(visit => visit.Tally.Length).MaxBy(length => (length.Value, length.Key)).Key;
        var brief = visits.FindAll(visit => visit.Tally.Length < usual && visit.Tally.TakeLast(2).Average() <= Plausible);
        if (brief.Count > 0)
        {
            frame.Context.Warn(
                "short-session",
                $"Most sessions have {usual} occasions, but there are fewer, with small catches,"
                    + $" in {Spelling.List(brief.Select(visit => visit.Session!), 4)}. If more were sampled and caught "
                    + $"nothing, the estimate is too low: record each in a row of its own, or give --occasions {usual} for all."
            );
        }
    }

    private sealed record Gap(int Before, int After)
    {
        public int Length => After - Before - 1;
    }

    /// <param name="Session">The name of its first session, or null without sessions.</param>
    /// <param name="Window">Its occasions.</param>
    /// <param name="Rows">Its rows.</param>
    /// <param name="Tally">The catch of each occasion.</param>
    private sealed record Visit(string? Session, LogWindow Window, int[] Rows, int[] Tally)
    {
        public string Place => Session is null ? "" : $" in {Session}";

        public string Name(int occasion) => (Window.Names ?? Window.Timeline.Names)[occasion];
    }
}
