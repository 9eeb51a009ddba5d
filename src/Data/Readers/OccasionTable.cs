namespace CrWorkbench.Data;

/// <summary>A second table, with one row for each occasion, whose columns become occasion covariates.</summary>
internal sealed class OccasionTable
{
    private readonly Frame frame;

    // Whether rows for no occasion are worth a word, which they are not in a table that also serves other sessions.
    private readonly bool isOwn = true;

    private OccasionTable(Frame part, bool isOwn) => (frame, this.isOwn) = (part, isOwn);

    private OccasionTable(Frame whole, ReadOptions options)
    {
        bool IsHere(string name) => whole.Find(name) is not null;
        var own = whole.Options with
        {
            Factors = options.Factors.RemoveAll(name => !IsHere(name)),
            Drop = options.Drop.RemoveAll(name => !IsHere(name)),
            Where = options.Where.RemoveAll(condition => !IsHere(ConditionText.ColumnOf(condition))),
        };
        frame = Preparation.Apply(new Frame(whole.Context.With(own), whole.Columns, whole.Lines, whole.Separator));
    }

    /// <summary>The table that the options name, or null. Without a file of its own it is a sheet beside the captures.</summary>
    public static OccasionTable? Open(string capturesPath, ReadOptions options)
    {
        if ((options.OccasionData ?? options.OccasionSheet) is null)
        {
            return null;
        }

        var path = options.OccasionData ?? capturesPath;
        var context = new ReadContext(
            path,
            new()
            {
                DateFormat = options.DateFormat,
                Decimal = options.Decimal,
                Encoding = options.Encoding,
            }
        );
        var bytes = SourceFile.Load(path, context);
        var (grid, container) =
            SourceFile.IsWorkbook(bytes) ? FromWorkbook(bytes, options.OccasionSheet, context)
            : options.OccasionSheet is null ? FromText(bytes, context)
            : throw context.Refuse(
                "--occasion-sheet is for workbooks, and this is a text file. Name the table with --occasion-data."
            );
        var frame = new FrameFinder(grid, context).Find(container);
        return frame.HasHeader
            ? new OccasionTable(frame, options)
            : throw frame.Refuse(0, "the table of occasions needs a header that names its columns, such as occasion,effort.");
    }

    /// <summary>Whether a name in --drop or --factors belongs to this table, so that the captures need not have it.</summary>
    public bool Has(string column) => frame.Find(column) is not null;

    public Survey AddTo(Survey survey, ReadContext context)
    {
        var result = survey.HasSessions ? AddToSessions(survey, context) : AddToSingle(survey, context);
        context.Absorb(frame.Context);
        return result;
    }

    private Survey AddToSessions(Survey survey, ReadContext context)
    {
        var table = new SessionTable(frame, survey);
        return table.HasRowPerSession
            ? table.AddColumns()
            : survey.MapSessions(
                (session, s) => new OccasionTable(table.Part(s), table.NamesSessions).AddToSingle(session, context)
            );
    }

    private Survey AddToSingle(Survey survey, ReadContext context)
    {
        if (survey.Occasions == 0)
        {
            throw context.Refuse(
                "a table of occasions needs a survey that has occasions. Give --occasions for counts, or --bin for a log."
            );
        }

        var (key, occasionOf) = Match(survey);
        var ordered = frame.Take(RowForEach(survey, occasionOf));
        var columns = CovariateColumns
            .Wanted(frame)
            .FindAll(column =>
                column != key && !frame.Options.Where.Any(condition => frame.Find(ConditionText.ColumnOf(condition)) == column)
            );
        foreach (
            var column in columns.Count > 0 ? columns : throw frame.Context.Refuse("it has no column of values, such as effort.")
        )
        {
            survey = survey.FindCovariate(column.Name) is null
                ? survey.WithCovariate(
                    ColumnValues.Read(ordered, ordered.Find(column.Name)!).ToCovariate(CovariateScope.Occasion)
                )
                : throw frame.Context.Refuse(
                    $"'{column.Name}' is also a column of {context.FileName}. Rename one of them, "
                        + $"or leave out both with --drop {ReadOptions.Quote(column.Name)}."
                );
        }

        frame.Context.Say(
            $"Its rows were matched to the occasions {(key is null ? "in order, from the top" : $"by column {key.Name}")}."
        );
        return survey;
    }

    private static (Grid Grid, string Container) FromText(byte[] bytes, ReadContext context)
    {
        var (text, encoding) = TextDecoder.Decode(bytes, context);
        var grid = DelimitedText.Read(text, context);
        return (grid, DelimitedText.Describe(grid.Separator!.Value, encoding));
    }

    private static (Grid Grid, string Container) FromWorkbook(byte[] bytes, string? name, ReadContext context)
    {
        var sheets = Workbook.Read(bytes, name, "occasion-sheet", context);
        return sheets is [var only]
            ? (only.Grid, $"sheet '{only.Name}'")
            : throw context.Refuse(
                $"it has the sheets {Spelling.List(sheets.Select(sheet => sheet.Name))}. Name the one with the occasions with "
                    + "--occasion-sheet."
            );
    }

    /// <summary>The column that names the occasions, if there is one, and each row's occasion; -1 for none.</summary>
    private (Column? Key, int[] Occasions) Match(Survey survey)
    {
        var names = survey.OccasionNames;
        int[] ByName(Column column) =>
            column.Spread(Array.ConvertAll(column.Values, cell => names.IndexOf(cell, 0, StringComparer.OrdinalIgnoreCase)));
        var labels = frame.Free.FindAll(column => column.IsCalled($"{Headings.Occasion} month session sample list t time"));
        labels.AddRange(
            frame.Free.Take(frame.Free.Count > 1 ? 1 : 0).Where(column => !ByName(column).Contains(-1) && column.IsUnique)
        );
        if (
            labels
                .Concat(frame.Free.Where(column => !column.Values.Any(Numbers.IsNumber)))
                .FirstOrDefault(column => ByName(column).Where(t => t >= 0).Distinct().Count() == names.Length) is
            { } named
        )
        {
            return (named, ByName(named));
        }

        var dated = frame.Free.Find(column => DateColumn.HoldsDates(column) || column.IsCalled(Headings.Date));
        if (dated is not null && ByDate(survey, dated) is { } byDate)
        {
            return (dated, byDate);
        }

        if (labels.Find(column => column.Values.All(cell => NumberedRun.Split(cell) is not null)) is { } numbered)
        {
            return (numbered, ByNumber(survey, numbered));
        }

        if (labels.Find(column => ByName(column).Any(t => t >= 0)) is { } partial)
        {
            return (partial, ByName(partial));
        }

        if (frame.Rows != survey.Occasions)
        {
            throw frame.Context.Refuse(
                $"it has {ReadContext.Plural(frame.Rows, "row")}, but the survey has {survey.Occasions} "
                    + "occasions. Give it one row for each, in order, "
                    + "or a column called occasion or date that says which is which."
            );
        }

        var moments = dated is null ? [] : DateColumn.Read(frame, dated).Moments;
        return moments.SequenceEqual(moments.Order())
            ? (null, [.. Enumerable.Range(0, frame.Rows)])
            : throw frame.Context.Refuse(
                $"its rows are not in the order of '{dated!.Name}'. Sort them, or number them in a column called occasion."
            );
    }

    private int[]? ByDate(Survey survey, Column column)
    {
        if (survey.Timeline is { Start: { } start } timeline)
        {
            // A date without a time is read as noon, and names the occasion that begins on that day.
            var noon = TimeSpan.FromHours(12);
            return
            [
                .. DateColumn
                    .Read(frame, column)
                    .Moments.Select(moment =>
                        (moment + (moment.TimeOfDay == noon ? timeline.DayStarts : default) - start).TotalDays
                    )
                    .Select(time => time >= 0 && time < timeline.Length ? timeline.OccasionAt(time) : -1),
            ];
        }

        var days = survey
            .OccasionNames.Select(name => DateText.Parse(name) is { Order: { } order } date ? date.Day(order) : null)
            .ToList();
        return days.Contains(null)
            ? null
            : [.. DateColumn.Read(frame, column).Moments.Select(moment => days.IndexOf(moment.Date))];
    }

    // The 3 of a table is y3 or week 3 where the occasions have such numbers, and else the third occasion.
    private static int[] ByNumber(Survey survey, Column column)
    {
        var wanted = column.Spread(Array.ConvertAll(column.Values, cell => NumberedRun.Split(cell)!.Number));
        var own = survey
            .OccasionNames.Select(name => DateText.Parse(name) is null ? NumberedRun.Split(name)?.Number : null)
            .ToList();
        var isNumbered = !own.Contains(null) && own.Distinct().Count() == own.Count;
        var countsFromOne = wanted.Order().SequenceEqual(Enumerable.Range(1, survey.Occasions));
        return isNumbered && (!countsFromOne || own.TrueForAll(number => wanted.Contains(number!.Value)))
            ? Array.ConvertAll(wanted, number => own.IndexOf(number))
            : Array.ConvertAll(wanted, number => number <= survey.Occasions ? number - 1 : -1);
    }

    private int[] RowForEach(Survey survey, int[] occasionOf)
    {
        var rows = Enumerable.Repeat(-1, survey.Occasions).ToArray();
        foreach (var (row, t) in occasionOf.Index().Where(pair => pair.Item >= 0))
        {
            rows[t] =
                rows[t] < 0
                    ? row
                    : throw frame.Refuse(
                        row,
                        $"this row and {frame.Places([rows[t]])} both belong to "
                            + $"occasion {survey.OccasionNames[t]}. Combine them into one (a sum for effort, a mean for "
                            + "weather), or change --bin."
                    );
        }

        if (rows.Contains(-1))
        {
            throw frame.Context.Refuse(
                "it has no row for occasion "
                    + $"{Spelling.List(survey.OccasionNames.Where((_, t) => rows[t] < 0))}. Add a row for every occasion, with "
                    + "blank cells for what is unknown."
            );
        }

        var spare = Enumerable.Range(0, frame.Rows).Where(row => occasionOf[row] < 0).ToList();
        if (spare.Count > 0 && isOwn)
        {
            frame.Context.Warn(
                "spare-occasions",
                $"{frame.Context.FileName} has rows for no occasion of the survey "
                    + $"({frame.Places(spare)}), which were not used. If they were sampled and caught nothing, they count: add "
                    + "them to a log with --from and --to."
            );
        }

        return rows;
    }
}
