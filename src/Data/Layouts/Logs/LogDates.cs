namespace CrWorkbench.Data;

/// <summary>The clock of a log that has dates, or the days since its survey began.</summary>
internal static class LogDates
{
    public static LogClock FromDates(Frame frame, Column column, SessionRows sessions)
    {
        var (moments, spelling) = DateColumn.Read(frame, column);
        if ((frame.Options.Time ?? TimesOfNights(frame, moments)) is { } name)
        {
            frame.Context.Decide(decided => decided with { Time = name });
            SetTimesOfDay(frame, frame.Claim(name, "time"), moments);
            spelling = spelling.Split(", taken")[0] + $", with times from {name}";
        }

        var dayStarts = Nights.DayStarts(frame, moments, Bound(frame.Options.From, "from", TimeSpan.Zero));
        var from = Bound(frame.Options.From, "from", dayStarts);
        var to = Bound(frame.Options.To, "to", dayStarts + TimeSpan.FromDays(1));
        var times = new double[frame.Rows];
        LogWindow Window(int[] rows)
        {
            var (first, last) = (rows.Min(row => moments[row]), rows.Max(row => moments[row]));
            var start = from ?? (first - dayStarts).Date + dayStarts;
            var end = to ?? (last - dayStarts).Date.AddDays(1) + dayStarts;
            if (end <= start)
            {
                throw frame.Refuse(
                    rows[0],
                    "--from and --to leave no time for the survey, whose dates run from "
                        + $"{DateText.Iso(first)} to {DateText.Iso(last)}."
                );
            }

            if (sessions.AreNamed && frame.Options is { To: null, Bin: null or "day", Occasions: { } days })
            {
                end = end < start.AddDays(days) ? start.AddDays(days) : end;
            }

            foreach (var row in rows)
            {
                times[row] = moments[row] >= start && moments[row] < end ? (moments[row] - start).TotalDays : double.NaN;
            }

            return new LogWindow(new Timeline((end - start).TotalDays, start) { DayStarts = dayStarts });
        }

        var windows = Array.ConvertAll(sessions.Visits, Window);
        var whole = windows[0].Timeline;
        var span =
            windows.Length > 1
                ? "each session from its first day to its last"
                : $"from {DateText.Iso(whole.Start!.Value)} to "
                    + DateText.Iso(whole.Start.Value.AddDays(whole.Length).AddSeconds(-1) - dayStarts);
        frame.Context.Decide(decided => decided with { Date = column.Name });
        return Binned(frame, sessions, windows, times, $"{column.Name} ({spelling}), {span}");
    }

    /// <summary>
    /// Times given as days since the survey began. <c>--from</c> dates that moment, and <c>--to</c> is the length.
    /// </summary>
    public static LogClock FromElapsed(Frame frame, Column column, SessionRows sessions)
    {
        var numbers = NumberColumn.Read(frame, column);
        if (Array.FindIndex(numbers, number => !(number is >= 0 and < 100_000)) is >= 0 and var odd)
        {
            throw frame.Refuse(
                column.FirstRow(odd),
                $"column '{column.Name}' has {ReadContext.Show(column.Values[odd])}, but "
                    + "--time without --date must be the days since the survey began. For dates use --date."
            );
        }

        double? length = null;
        if (frame.Options.To is { } to)
        {
            length = Numbers.Parse(to, '.') is > 0 and <= 100_000 and var days
                ? days
                : throw new InputException($"With --time alone, --to is the survey's length in days, not '{to}'.");
        }

        var times = column.Spread(Array.ConvertAll(numbers, time => time > length ? double.NaN : time));
        var start = Bound(frame.Options.From, "from", TimeSpan.Zero);
        var windows = Array.ConvertAll(
            sessions.Visits,
            rows => new LogWindow(
                new Timeline(length ?? Math.Floor(rows.Max(row => times[row])) + 1, start)
                {
                    DayStarts = frame.Options.DayStarts ?? TimeSpan.Zero,
                }
            )
        );
        return Binned(
            frame,
            sessions,
            windows,
            times,
            $"{column.Name}, over {windows.Max(window => window.Timeline.Length)} days"
        );
    }

    // Times in a column of their own are used unasked only where they decide which night a capture belongs to.
    private static string? TimesOfNights(Frame frame, DateTime[] days)
    {
        if (ClockColumn.Find(frame) is not { } column || days.Any(day => day.TimeOfDay != Nights.Noon))
        {
            return null;
        }

        var moments = days.ToArray();
        SetTimesOfDay(frame, column, moments);
        return frame.Options.DayStarts > TimeSpan.Zero || Nights.AreCutByDates(frame, moments) ? column.Name : null;
    }

    private static LogClock Binned(Frame frame, SessionRows sessions, LogWindow[] windows, double[] times, string account)
    {
        var isLong = windows.Any(window => window.Timeline.Length > Survey.MostOccasions);
        var bin = frame.Options.Bin ?? (isLong ? "none" : "day");
        account += (frame.Options.Bin, bin.ToLowerInvariant()) switch
        {
            (null, "none") => ", not cut into occasions since the days are too many (--bin week or month does so)",
            (null, _) => ", binned by day (--bin sets another width)",
            (_, "none") => ", not cut into occasions",
            _ => $", binned by {bin}",
        };
        frame.Context.Decide(decided => decided with { Bin = bin });
        windows = Headings.Same(bin, "none")
            ? windows
            : Array.ConvertAll(windows, window => new LogWindow(window.Timeline.Binned(bin)));
        return frame.Options.Occasions is { } given && Array.Find(windows, window => window.Occasions != given) is { } odd
            ? throw frame.Context.Refuse(
                $"--occasions says {given}, but the log's times give {odd.Occasions}. Set the window "
                    + "with --from and --to, and the width of an occasion with --bin."
            )
            : new LogClock(sessions, windows, times, account);
    }

    private static void SetTimesOfDay(Frame frame, Column column, DateTime[] moments)
    {
        var hasMinutes = ClockColumn.HasMinutes(column);
        var times = column.Spread([
            .. column.Values.Select(
                (cell, code) =>
                    Cells.IsMissing(cell)
                        ? TimeSpan.FromHours(12)
                        : (hasMinutes ? ClockColumn.Parse(cell) : null)
                            ?? throw frame.Refuse(
                                column.FirstRow(code),
                                $"column '{column.Name}' has {ReadContext.Show(cell)} "
                                    + "where a time of day such as 14:30 is needed."
                            )
            ),
        ]);
        for (var row = 0; row < moments.Length; row++)
        {
            moments[row] = moments[row].Date + times[row];
        }
    }

    private static DateTime? Bound(string? text, string flag, TimeSpan withoutTime)
    {
        if (text is null)
        {
            return null;
        }

        return DateText.Parse(text) is { Order: { } order } date && date.Day(order) is { } day
            ? day + (date.Time ?? withoutTime)
            : throw new InputException($"--{flag} must be a date with the year first, such as 2024-06-01, not '{text}'.");
    }
}
