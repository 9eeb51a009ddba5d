using System.Globalization;

namespace CrWorkbench.Data;

/// <summary>One reading flag. The same table serves the command line, scripts and the project file.</summary>
internal sealed class ReadingFlag(
    string name,
    string label,
    string help,
    Func<ReadOptions, string?> get,
    Func<ReadOptions, string, ReadOptions> set
)
{
    public static IReadOnlyList<ReadingFlag> All { get; } =
    [
        new(
            "design",
            "KIND",
            "What the survey is: occasions (visits in order), lists, removals or strata.",
            o => o.Design?.ToString().ToLowerInvariant(),
            (o, v) => o with { Design = FlagValues.Design(v) }
        ),
        new(
            "session",
            "a,b",
            "The columns that split the file into separate closed surveys, such as site,year; or none.",
            o => Join(o.Session),
            (o, v) => o with { Session = Add(o.Session, v) }
        ),
        new(
            "occasions-per-session",
            "3,3,4",
            "Cut the occasions into sessions of these lengths.",
            o => o.OccasionsPerSession.IsEmpty ? null : FlagValues.Text(o.OccasionsPerSession.Select(count => (double)count)),
            (o, v) => o with { OccasionsPerSession = [.. o.OccasionsPerSession, .. FlagValues.Lengths(v)] }
        ),
        new(
            "intervals",
            "1,1.5",
            "The time from each session to the next or, without sessions, from each occasion to the next.",
            o => o.Intervals.IsEmpty ? null : FlagValues.Text(o.Intervals),
            (o, v) => o with { Intervals = [.. o.Intervals, .. FlagValues.Intervals(v)] }
        ),
        new(
            "columns",
            "a,b,c",
            "The columns that are occasions or lists, in order; y1..y6 is a range.",
            o => Join(o.Columns),
            (o, v) => o with { Columns = Add(o.Columns, v) }
        ),
        new(
            "freq",
            "COL",
            "The column that says how many animals a row stands for, or none.",
            o => o.Freq,
            (o, v) => o with { Freq = v }
        ),
        new(
            "count",
            "COL",
            "The column that says how many times each animal was caught.",
            o => o.Count,
            (o, v) => o with { Count = v }
        ),
        new(
            "occasions",
            "T",
            "The number of occasions, where the file does not show it.",
            o => o.Occasions?.ToString(CultureInfo.InvariantCulture),
            (o, v) => o with { Occasions = ParseOccasions(v) }
        ),
        new(
            "id",
            "COL",
            "The column that identifies the animal, or several that do so together: site,tag.",
            o => o.Id,
            (o, v) => o with { Id = v }
        ),
        new(
            "unmarked",
            "0,-1",
            "Ids that mean no tag. Their rows are left out and counted.",
            o => Join(o.Unmarked),
            (o, v) => o with { Unmarked = Add(o.Unmarked, v) }
        ),
        new(
            "lost",
            "COL=VALUE",
            "The captures after which the animal was not released, such as fate=dead. May be repeated.",
            o => o.Lost.IsEmpty ? null : string.Join(';', o.Lost),
            (o, v) => o with { Lost = [.. o.Lost, .. ConditionText.Split(v, "lost")] }
        ),
        new("occasion", "COL", "In a log: the occasion of each capture.", o => o.Occasion, (o, v) => o with { Occasion = v }),
        new(
            "date",
            "COL",
            "In a log: the date of each capture, in one column or as year,month,day.",
            o => o.Date,
            (o, v) => o with { Date = v }
        ),
        new(
            "day-starts",
            "12:00",
            "In a dated log: the time at which one day ends and the next begins.",
            o => o.DayStarts?.ToString(@"hh\:mm", CultureInfo.InvariantCulture),
            (o, v) => o with { DayStarts = FlagValues.TimeOfDay(v) }
        ),
        new(
            "time",
            "COL",
            "In a log: the time of day beside --date, or else the days since the survey began.",
            o => o.Time,
            (o, v) => o with { Time = v }
        ),
        new(
            "bin",
            "WIDTH",
            "The occasions of a dated log: day (the default), week, month, 3d and so on, or none.",
            o => o.Bin,
            (o, v) => o with { Bin = v }
        ),
        new("from", "START", "The first day (2024-06-01) or occasion of a log.", o => o.From, (o, v) => o with { From = v }),
        new("to", "END", "The last day or occasion of a log.", o => o.To, (o, v) => o with { To = v }),
        new(
            "date-format",
            "dmy|mdy|ymd",
            "The order of day, month and year.",
            o => o.DateFormat,
            (o, v) => o with { DateFormat = ParseDateOrder(v) }
        ),
        new(
            "varying",
            "first|last|mean",
            "In a log: what to keep when an animal has several values of a covariate.",
            o => o.Varying,
            (o, v) => o with { Varying = Choose("varying", v, "first", "last", "mean") }
        ),
        new("caught", "COL", "In a catch or removal table: all caught.", o => o.Caught, (o, v) => o with { Caught = v }),
        new(
            "recaptured",
            "COL",
            "In a catch table: those that were already marked.",
            o => o.Recaptured,
            (o, v) => o with { Recaptured = v }
        ),
        new(
            "released",
            "COL",
            "In a catch table: all that went back alive with a mark.",
            o => o.Released,
            (o, v) => o with { Released = v }
        ),
        new(
            "marked",
            "COL",
            "Where one row holds two samples: the animals marked in the first.",
            o => o.Marked,
            (o, v) => o with { Marked = v }
        ),
        new("effort", "COL", "In removal data: the effort of each pass.", o => o.Effort, (o, v) => o with { Effort = v }),
        new(
            "groups",
            "a,b",
            "In a MARK file: names for the frequency columns.",
            o => Join(o.Groups),
            (o, v) => o with { Groups = Add(o.Groups, v) }
        ),
        new(
            "covariates",
            "x,y",
            "In a MARK or DENSITY file: names for the last columns. Elsewhere: the only covariates to keep.",
            o => Join(o.Covariates),
            (o, v) => o with { Covariates = Add(o.Covariates, v) }
        ),
        new(
            "factors",
            "a,b",
            "Covariates whose values are labels although they look like numbers.",
            o => Join(o.Factors),
            (o, v) => o with { Factors = Add(o.Factors, v) }
        ),
        new(
            "per-occasion",
            "a,b",
            "Covariates in this file that have one value for each occasion.",
            o => Join(o.PerOccasion),
            (o, v) => o with { PerOccasion = Add(o.PerOccasion, v) }
        ),
        new(
            "occasion-data",
            "FILE",
            "A table with one row for each occasion, such as effort and weather.",
            o => o.OccasionData,
            (o, v) => o with { OccasionData = v }
        ),
        new(
            "occasion-sheet",
            "NAME",
            "The sheet that holds the table of occasions.",
            o => o.OccasionSheet,
            (o, v) => o with { OccasionSheet = v }
        ),
        new("drop", "a,b", "Columns to leave out.", o => Join(o.Drop), (o, v) => o with { Drop = Add(o.Drop, v) }),
        new(
            "where",
            "COL=VALUE",
            "Read only these rows; also !=, <, <=, > and >=. May be repeated.",
            o => o.Where.IsEmpty ? null : string.Join(';', o.Where),
            (o, v) => o with { Where = [.. o.Where, .. ConditionText.Split(v, "where")] }
        ),
        new("sheet", "NAME", "The sheet of a workbook.", o => o.Sheet, (o, v) => o with { Sheet = v }),
        new(
            "blanks",
            "missed|unsampled",
            "What blank and NA cells mean in columns of 0 and 1.",
            o => o.Blanks,
            (o, v) => o with { Blanks = Choose("blanks", v, "missed", "unsampled") }
        ),
        new(
            "repeats",
            "once",
            "Count numbers above 1 in occasion columns as one capture.",
            o => o.Repeats,
            (o, v) => o with { Repeats = Choose("repeats", v, "once") }
        ),
        new(
            "separator",
            "NAME",
            "What separates cells: comma, semicolon, tab, bar or blank.",
            o => o.Separator,
            (o, v) => o with { Separator = Choose("separator", v, "comma", "semicolon", "tab", "bar", "blank") }
        ),
        new(
            "decimal",
            "point|comma",
            "The decimal mark.",
            o => o.Decimal,
            (o, v) => o with { Decimal = Choose("decimal", v, "point", "comma") }
        ),
        new(
            "encoding",
            "NAME",
            "The encoding of a text file, such as windows-1250.",
            o => o.Encoding,
            (o, v) => o with { Encoding = v }
        ),
    ];

    /// <summary>The name without its leading dashes.</summary>
    public string Name => name;

    /// <summary>What stands for the value in the help.</summary>
    public string Label => label;

    public string Help => help;

    public static ReadingFlag Named(string typed) =>
        All.FirstOrDefault(flag => Headings.Key(flag.Name) == Headings.Key(typed))
        ?? throw new InputException(
            $"'{typed}' is not a reading option. {Spelling.Suggest(typed, All.Select(flag => flag.Name))}"
        );

    /// <summary>A list as one flag value. Backticks hold together a name that has a comma.</summary>
    public static string? Join(IReadOnlyCollection<string> names) =>
        names.Count == 0 ? null : string.Join(',', names.Select(item => item.Contains(',') ? $"`{item}`" : item));

    /// <summary>The names in a flag's value.</summary>
    public static ImmutableArray<string> Split(string text) => Add([], text);

    /// <summary>The flag's value in some options, or null when it was not given.</summary>
    public string? Text(ReadOptions options) => get(options);

    public ReadOptions Apply(ReadOptions options, string text)
    {
        var value = text == "\t" ? "tab" : text.Trim();
        var changed =
            value.Length > 0 ? set(options, value) : throw new InputException($"--{name} needs a value: --{name} {label}.");
        return Text(options) is { } earlier && earlier != Text(changed) && !label.AsSpan().ContainsAny(',', '=')
            ? throw new InputException($"--{name} was given twice, as '{earlier}' and as '{value}'. Give it once.")
            : changed;
    }

    private static ImmutableArray<string> Add(ImmutableArray<string> names, string text)
    {
        var (start, quoted) = (0, false);
        for (var at = 0; at <= text.Length; at++)
        {
            quoted ^= at < text.Length && text[at] == '`';
            if (at == text.Length || (text[at] == ',' && !quoted))
            {
                var item = text[start..at].Trim().Trim('`');
                (names, start) = (item.Length > 0 ? names.Add(item) : names, at + 1);
            }
        }

        return names;
    }

    private static int ParseOccasions(string text) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var count)
        && count is >= 1 and <= Survey.MostOccasions
            ? count
            : throw new InputException($"--occasions must be a whole number from 1 to {Survey.MostOccasions}, not '{text}'.");

    // Patterns such as dd/MM/yyyy and %d.%m.%Y give their order too.
    private static string ParseDateOrder(string text) =>
        string.Concat(text.ToLowerInvariant().Where("dmy".Contains).Distinct()) is var order and ("dmy" or "mdy" or "ymd")
            ? order
            : throw new InputException($"--date-format must be dmy, mdy or ymd, not '{text}'.");

    private static string Choose(string flag, string text, params string[] choices)
    {
        var word = text switch
        {
            "," => "comma",
            "." => "point",
            ";" => "semicolon",
            "|" => "bar",
            "\\t" => "tab",
            "space" => "blank",
            _ => text.ToLowerInvariant(),
        };
        return choices.Contains(word)
            ? word
            : throw new InputException($"--{flag} must be {string.Join(" or ", choices)}, not '{text}'.");
    }
}
