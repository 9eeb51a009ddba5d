namespace CrWorkbench.Data;

/// <summary>A table with one row for each animal or history, and one column of marks for each occasion or list.</summary>
internal static class WideLayout
{
    public static Survey Read(Frame frame, List<Column> columns)
    {
        var context = frame.Context;
        context.AllowOnly(
            "a column for each occasion",
            "columns",
            "freq",
            "id",
            "unmarked",
            "lost",
            "occasions",
            "blanks",
            "repeats",
            "date-format",
            "per-occasion"
        );
        columns = frame.Options.Columns.IsEmpty ? InDateOrder(frame, columns) : columns;
        Limits.CheckOccasions(context, columns.Count, frame.Rows);
        if (frame.Options.Occasions is { } given && given != columns.Count)
        {
            throw context.Refuse(
                $"--occasions says {given}, but there are {columns.Count} columns of captures "
                    + $"({Frame.Names(columns)}). Choose among them with --columns, or add a column of zeros for an occasion "
                    + "that caught nothing."
            );
        }

        var run = NumberedRun.Among(frame.Columns).Find(run => columns.TrueForAll(run.Columns.Contains));
        var unused =
            run is null || !frame.HasHeader
                ? []
                : run.Columns.FindAll(column =>
                    !columns.Contains(column)
                    && frame.Free.Contains(column)
                    && !frame.Options.Covariates.Any(name => frame.Find(name) == column)
                );
        unused.Concat(columns).ToList().ForEach(column => frame.Claim(column));
        context.Say(
            $"Histories over {columns.Count} occasions, from the columns {Frame.Names(columns)}"
                + (unused.Count > 0 ? $"; not used: {Frame.Names(unused)}." : ".")
        );

        var (encounters, captures) = Encounters(frame, columns);
        if (frame.Options is { Repeats: not null, Design: null } && PassColumns.LookLikeCatches(columns))
        {
            context.Warn(
                "catches-as-repeats",
                "--repeats once made one animal of each row, but the numbers are large enough to be catches. If they are those "
                    + "of a removal study, give --design removals instead. "
                    + "If each row is one animal, --design occasions says so."
            );
        }

        var details = Records.Details(frame, columns, captures, Math.Pow(2, columns.Count) - 1, losses: true);
        var names = columns.ConvertAll(column => column.Name);
        var areVisits = (frame.Options.Design ?? DesignChoice.FromNames(names).Design) == SurveyKind.Occasions;
        if (areVisits)
        {
            Records.CheckMeaning(frame);
        }

        context.Decide(decided => decided with { Columns = [.. columns.Select(column => column.Name)] });
        var survey = RecordSurvey.OfHistories(
            frame,
            columns.Count,
            encounters,
            details with
            {
                OccasionNames = names,
                Covariates = CovariateColumns.OfRecords(frame, columns.Count, run, columns),
            }
        );
        if (areVisits && frame.Options.Columns.IsEmpty)
        {
            WarnOfOrder(context, names);

            // A table that gives the effort says for itself which occasions were sampled.
            if (!survey.HasSessions && survey.Covariates.All(covariate => covariate.Scope == CovariateScope.Individual))
            {
                EmptyOccasions.CheckColumns(survey, context);
            }
        }

        return survey;
    }

    // Months and weekdays come round, so they may go back once. A pivot table sorts them as words.
    private static void WarnOfOrder(ReadContext context, List<string> names)
    {
        var sorted = NaturalOrder.IsKnown(names) ? NaturalOrder.Sort(names) : names;
        bool StepsBack(string name, int k) => sorted.IndexOf(names[(k + 1) % names.Count]) < sorted.IndexOf(name);
        if (names.Where(StepsBack).Count() > 1)
        {
            context.Warn(
                "occasion-order",
                $"The columns {Spelling.List(names, 5)} were taken in the order of the file, which is not the usual order of "
                    + $"those names. If they belong in that order, give --columns "
                    + $"{ReadOptions.Quote(ReadingFlag.Join([.. sorted])!)}."
            );
        }
    }

    private static List<Column> InDateOrder(Frame frame, List<Column> columns)
    {
        if (
            NaturalOrder.Dates(columns.ConvertAll(column => column.Name), frame.Options.DateFormat) is not { } dates
            || dates.SequenceEqual(dates.Order())
        )
        {
            return columns;
        }

        var sorted = columns.Index().OrderBy(column => dates[column.Index]).Select(column => column.Item).ToList();
        frame.Context.Warn(
            "occasion-order",
            $"The columns were put in the order of their dates, {Frame.Names(sorted)}, which is not their order in the file. "
                + "--columns sets another order."
        );
        return sorted;
    }

    private static (Encounter[] Encounters, int[] Captures) Encounters(Frame frame, List<Column> columns)
    {
        var zero = Zero(columns);
        var (encounters, captures) = (new Encounter[frame.Rows * columns.Count], new int[frame.Rows]);
        var sessions = SessionRows.Of(frame);
        var leavesBlanks = sessions.AreNamed && frame.Options.Blanks is null && Marks.Of(zero ?? "") == Mark.Missed;
        foreach (var (t, column) in columns.Index())
        {
            var meanings = new Encounter?[column.Values.Length];
            foreach (var rows in sessions.Rows)
            {
                // A session with fewer occasions than the others leaves the spare columns blank.
                var isSpare = leavesBlanks && Array.TrueForAll(rows, row => Cells.IsMissing(column[row]));
                foreach (var row in rows)
                {
                    var code = column.Codes[row];
                    var encounter = isSpare ? Encounter.NotSampled : meanings[code] ??= Meaning(frame, column, code, zero);
                    encounters[(row * columns.Count) + t] = encounter;
                    captures[row] += encounter == Encounter.Caught ? 1 : 0;
                }
            }
        }

        if (zero is not null && Marks.Of(zero) == Mark.Blank)
        {
            frame.Context.Say($"The table has no zeros, so {ReadContext.Show(zero)} means not caught.");
        }

        return (encounters, captures);
    }

    // What stands for "not caught". In a table of ticks that is an empty cell or else the one way in which it leaves cells blank.
    private static string? Zero(List<Column> columns)
    {
        var cells = columns.SelectMany(column => column.Whole.Values).Distinct().Where(cell => !Cells.IsError(cell)).ToList();
        return cells.Find(cell => Marks.Of(cell) == Mark.Missed)
            ?? (
                cells.Contains("") ? ""
                : cells.FindAll(cell => Marks.Of(cell) == Mark.Blank) is [not "?" and var only] ? only
                : null
            );
    }

    private static Encounter Meaning(Frame frame, Column column, int code, string? zero)
    {
        InputException Refuse(string rest) =>
            frame.Refuse(column.FirstRow(code), $"column '{column.Name}' has {ReadContext.Show(column.Values[code])}{rest}");

        return (Marks.Of(column.Values[code]), frame.Options.Blanks) switch
        {
            (_, not "unsampled") when Cells.IsError(column.Values[code]) => throw Refuse(Cells.ErrorAdvice(column.Values[code])),
            (Mark.Caught, _) => Encounter.Caught,
            (Mark.Missed, _) => Encounter.Missed,
            (Mark.Dot, _) when zero is not null && Marks.Of(zero) == Mark.Missed => Encounter.NotSampled,
            (Mark.Blank, _) when column.Values[code] == zero => Encounter.Missed,
            (Mark.Blank or Mark.Dot, "missed") => Encounter.Missed,
            (Mark.Blank or Mark.Dot, "unsampled") => Encounter.NotSampled,
            (Mark.Blank or Mark.Dot, _) => throw Refuse(
                ", which could mean not caught or not sampled. Fill in 0 or 1, "
                    + "or give --blanks missed or --blanks unsampled."
            ),
            (Mark.Several, _) when frame.Options.Repeats is not null => Encounter.Caught,
            (Mark.Several, _) when PassColumns.LookLikeCatches([column]) => throw Refuse(
                " where 0 or 1 is expected. If the cells are the catches of the passes of a removal study, give --design "
                    + "removals. Only if each row is one animal, and the cells count its captures within an occasion, give "
                    + "--repeats once."
            ),
            (Mark.Several, _) => throw Refuse(
                " where 0 or 1 is expected. If each row is one animal and the cells count its captures within an occasion, give "
                    + "--repeats once; if this is a typing error or a row of totals, correct or remove it."
            ),
            _ => throw Refuse(
                " where 0 or 1 is expected (or x and blank, yes and no, TRUE and FALSE). Correct the cell, "
                    + "or name the columns of captures with --columns."
            ),
        };
    }
}
