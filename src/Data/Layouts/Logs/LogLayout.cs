namespace CrWorkbench.Data;

/// <summary>A log: one row for each capture, with the animal's id and a date, a time or an occasion.</summary>
internal sealed class LogLayout
{
    /// <summary>The id of a row that only records an occasion on which nothing was caught, as in secr.</summary>
    public const string Nobody = "NONE";

    private readonly Frame frame;
    private readonly Column id;
    private readonly LogClock clock;

    private readonly RowAnimals animals;

    // For each row, how many finds it stands for and whether it ended in a loss.
    private readonly long[]? finds;
    private readonly bool[]? lost;

    private LogLayout(Frame frame, Column id, LogClock clock, Func<int, bool> holdsAnimal)
    {
        (this.frame, this.id, this.clock) = (frame, id, clock);
        finds = frame.Options.Count is { } name ? Absences.Finds(frame, frame.Claim(name, "count")) : null;
        lost = Losses.Of(frame) ?? clock.Lost;
        animals = new RowAnimals(clock.Sessions, id, row => holdsAnimal(row) && !double.IsNaN(clock.Times[row]));
        animals.FirstRows.ForEach(CheckId);
    }

    public static Survey Read(Frame frame, Column id, Column? date, Column? occasion, bool density = false)
    {
        string[] shared =
        [
            "id",
            "unmarked",
            "lost",
            "count",
            "occasions",
            "from",
            "to",
            "date-format",
            "day-starts",
            "varying",
            "per-occasion",
        ];
        frame.Context.AllowOnly(
            occasion is null ? "a log by date" : "a log by occasion",
            occasion is null ? [.. shared, "date", "time", "bin"] : [.. shared, "occasion", "columns"]
        );
        frame.Claim(id);
        frame.Context.Decide(decided => decided with { Id = id.Name });
        var keepsIds = !Selection.IsDropped(frame, id);
        id = Lookalikes.Merged(frame, id);
        var unmarked = Identifiers.Unmarked(frame, id);
        var isNobody = id.Spread(Array.ConvertAll(id.Values, cell => Headings.Same(cell, Nobody)));
        bool HoldsAnimal(int row) => !isNobody[row] && unmarked?[row] != true;

        var sessions = SessionRows.Of(frame, HoldsAnimal);
        var clock = (occasion, date) switch
        {
            ({ } numbered, _) => LogOccasions.Read(frame, frame.Claim(numbered), sessions, density),
            (_, { } dated) => LogDates.FromDates(frame, frame.Claim(dated), sessions),
            _ => LogDates.FromElapsed(frame, frame.Claim(frame.Options.Time!, "time"), sessions),
        };
        frame.Context.Say(
            $"A log of captures: animals from column {id.Name}, {(occasion is null ? "times" : "occasions")} from "
                + $"{clock.Account}."
        );
        Identifiers.ReportUnmarked(frame, unmarked);
        var areLists = occasion is not null && LogOccasions.DesignOf(frame, occasion) == SurveyKind.Lists;
        var survey = new LogLayout(frame, id, clock, HoldsAnimal).Build(areLists, keepsIds);
        return areLists && !survey.HasLosses ? survey.WithDesign(SurveyKind.Lists) : survey;
    }

    private Survey Build(bool areLists, bool keepsIds)
    {
        var times = TimesByAnimal();
        CheckMeaning(times, areLists);
        var losses = LostAnimals(times);
        var covariates = new RowCovariates(frame, clock, animals);
        Survey Session(int session)
        {
            var (window, own) = (clock.WindowOf(session), animals.Of(session).ToList());
            Limits.CheckOccasions(frame.Context, window.Occasions, own.Count);
            var survey = Survey.FromEvents(
                own.Select(animal => times[animal]),
                window.Timeline,
                new SurveyDetails
                {
                    Ids = keepsIds ? own.ConvertAll(animal => id[animals.FirstRows[animal]]) : null,
                    Lines = own.ConvertAll(animal => frame.Lines[animals.FirstRows[animal]]),
                    OccasionNames = window.Names,
                    Covariates = covariates.Of(session),
                }
            );
            return losses.Count == 0 ? survey : WithLosses(survey, own.FindAll(animal => times[animal].Length > 0), losses);
        }

        var whole = clock.Sessions.Join(Session, covariates.OfSessions);
        Report(whole, times);
        return whole;
    }

    private void CheckMeaning(double[][] times, bool areLists)
    {
        Lookalikes.Check(frame, id);
        Placeholders.Check(frame, id, clock, animals);
        SeveralPopulations.Check(frame, clock, animals, areLists);
        if (clock.WindowOf(0).Timeline.Start is not null)
        {
            MergedLists.Check(frame, clock, animals);
        }

        if (finds is null)
        {
            Absences.Check(frame, clock, animals);
            RepeatedRows.Check(frame, clock, animals, times);
        }

        if (lost is null && !areLists)
        {
            Losses.Check(
                frame,
                row => animals.OfRow[row] >= 0 && Array.TrueForAll(times[animals.OfRow[row]], time => time <= clock.Times[row])
            );
        }
    }

    private void CheckId(int row)
    {
        if (Cells.IsMissing(id[row]))
        {
            throw frame.Refuse(
                row,
                $"column '{id.Name}' has {ReadContext.Show(id[row])} where an id is needed "
                    + $"({frame.Places(id.RowsWhere(Cells.IsMissing))}). Fill it in, also where it is the animal of the row "
                    + $"above, or write {Nobody} if nothing was caught. "
                    + "Only if those animals had no tag, leave them out with --unmarked NA."
            );
        }

        if (id[row] is [_, '.' or ',', .., 'E', '+', _, _] and { Length: < 15 })
        {
            throw frame.Refuse(
                row,
                $"the id '{id[row]}' is a long number that a spreadsheet has rounded, so different animals "
                    + "may share it. Export the column again as text."
            );
        }
    }

    private double[][] TimesByAnimal()
    {
        var (counts, animalOf) = (new int[animals.Count], animals.OfRow);
        var rows = Enumerable.Range(0, frame.Rows).Where(row => animalOf[row] >= 0);
        foreach (var row in rows)
        {
            counts[animalOf[row]] += (int)(finds?[row] ?? 1);
        }

        var times = Array.ConvertAll(counts, count => new double[count]);
        foreach (var row in rows)
        {
            var count = (int)(finds?[row] ?? 1);
            times[animalOf[row]].AsSpan(counts[animalOf[row]] -= count, count).Fill(clock.Times[row]);
        }

        return times;
    }

    private void Report(Survey survey, double[][] times)
    {
        var (context, total) = (frame.Context, times.Sum(animal => (long)animal.Length));
        var repeats = total - Enumerable.Range(0, survey.Records).Sum(record => (long)survey.Captures(record));
        var outside = clock.Times.Count(double.IsNaN);
        context.Say(
            $"{ReadContext.Plural(total, "find")}"
                + (repeats > 0 ? $"; repeats within an occasion ({repeats}) count once in histories" : "")
                + (outside > 0 ? $"; left out {ReadContext.Plural(outside, "row")} outside --from and --to." : ".")
        );
        var uncaught = animals.FirstRows.Where((_, animal) => times[animal].Length == 0).Select(row => frame.Lines[row]).ToList();
        Records.WarnOfUncaught(context, uncaught, uncaught.Count);
        EmptyOccasions.Check(frame, survey, clock);
    }

    private HashSet<int> LostAnimals(double[][] times)
    {
        var rows = Enumerable.Range(0, lost?.Length ?? 0).Where(row => lost![row] && animals.OfRow[row] >= 0).ToList();
        if (rows.Count > 0 && clock.Occasions == 0)
        {
            throw frame.Context.Refuse("only a capture history can record a loss, so --lost needs occasions. Give --bin.");
        }

        foreach (var row in rows)
        {
            var timeline = clock.WindowOf(clock.Sessions.OfRow[row]).Timeline;
            if (times[animals.OfRow[row]].Any(time => timeline.OccasionAt(time) > timeline.OccasionAt(clock.Times[row])))
            {
                throw frame.Refuse(
                    row,
                    $"{(clock.Lost is null ? "--lost" : "a negative occasion")} says that {ReadContext.Show(id[row])} was not "
                        + "released, but it was caught again later. Correct one of its rows."
                );
            }
        }

        return [.. rows.Select(row => animals.OfRow[row])];
    }

    // Only histories can hold a loss, so the times are given up.
    private static Survey WithLosses(Survey survey, List<int> animalOfRecord, HashSet<int> losses) =>
        SurveyParts.OnOccasions(
            survey,
            [.. Enumerable.Range(0, survey.Occasions)],
            details => details with { Frequencies = animalOfRecord.ConvertAll(animal => losses.Contains(animal) ? -1L : 1) }
        );
}
