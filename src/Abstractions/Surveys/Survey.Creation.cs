using System.Globalization;
using System.Runtime.InteropServices;

namespace CrWorkbench;

// The ways to make a survey. All check their input, and leave out records that were never caught or have frequency 0.
public sealed partial class Survey
{
    private const long MostAnimals = 1_000_000_000_000;
    private const int MostCaptures = 1_000_000;

    private Survey(SurveyViews views, int occasions, int records, SurveyDetails details)
    {
        if (occasions is < 0 or > MostOccasions)
        {
            throw new InputException($"A survey can have up to {MostOccasions} occasions, not {occasions}.");
        }

        Name = details.Name;
        Design = details.Design;
        Notes = [.. details.Notes];
        Intervals = CheckedIntervals(details.Intervals, occasions, "occasions");
        Views = views;
        OccasionNames =
        [
            .. details.OccasionNames ?? Enumerable.Range(1, occasions).Select(t => t.ToString(CultureInfo.InvariantCulture)),
        ];
        Covariates = [.. details.Covariates];
        CheckLength("occasion names", OccasionNames.Length, occasions);
        CheckLength("frequencies", details.Frequencies?.Count, records);
        CheckLength("ids", details.Ids?.Count, records);
        CheckLength("line numbers", details.Lines?.Count, records);
        foreach (var covariate in Covariates)
        {
            if (covariate.Scope == CovariateScope.Session)
            {
                throw new InputException($"'{covariate.Name}' has a value for each session, but this survey has no sessions.");
            }

            var needed = ValuesNeeded(covariate.Scope, records, occasions);
            CheckLength($"values of '{covariate.Name}'", covariate.Values.Length, needed);
            if (FindCovariate(covariate.Name) != covariate)
            {
                throw new InputException($"Two covariates are called '{covariate.Name}'. Rename one of them.");
            }
        }
    }

    private Survey(
        SurveyViews views,
        int occasions,
        int[] counts,
        Encounter[]? cells,
        double[][]? finds,
        Timeline? timeline,
        SurveyDetails details
    )
        : this(views, occasions, counts.Length, details)
    {
        var signed = details.Frequencies ?? Array.ConvertAll(counts, _ => 1L);
        var (records, animals) = (new List<int>(counts.Length), 0.0);
        for (var record = 0; record < counts.Length; record++)
        {
            if (counts[record] > 0 && signed[record] != 0)
            {
                records.Add(record);
                animals += Math.Abs((double)signed[record]);
            }
        }

        var kept = records.ToArray();
        if (animals > MostAnimals)
        {
            throw new InputException(
                $"The frequencies add up to more than {MostAnimals:N0} animals. Check the frequency column."
            );
        }

        HasLosses = Array.Exists(kept, record => signed[record] < 0);
        if (HasLosses && views != (SurveyViews.Histories | SurveyViews.Counts | SurveyViews.Catches))
        {
            throw new InputException("A negative frequency means lost on capture, which only a capture history can show.");
        }

        Frequencies = ImmutableCollectionsMarshal.AsImmutableArray(Array.ConvertAll(kept, record => Math.Abs(signed[record])));
        Observed = (long)animals;
        captures = Array.ConvertAll(kept, record => counts[record]);
        lost = HasLosses ? Array.ConvertAll(kept, record => signed[record] < 0) : null;
        ids = details.Ids is { } allIds ? Array.ConvertAll(kept, record => allIds[record]) : null;
        lines = details.Lines is { } allLines ? Array.ConvertAll(kept, record => allLines[record]) : null;
        Timeline = timeline;
        if (kept.Length < counts.Length)
        {
            Covariates = TakeCovariates(kept, [.. Enumerable.Range(0, occasions)]);
        }

        if (cells is not null)
        {
            encounters = kept.Length == counts.Length ? cells : TakeRows(cells, occasions, kept);
            HasUnsampledOccasions = encounters.AsSpan().Contains(Encounter.NotSampled);
        }

        if (finds is not null)
        {
            times = [.. kept.SelectMany(record => finds[record])];
            timeStarts = new int[kept.Length + 1];
            for (var record = 0; record < kept.Length; record++)
            {
                timeStarts[record + 1] = timeStarts[record] + finds[kept[record]].Length;
            }
        }
    }

    private Survey(ImmutableArray<OccasionCatch> table, SurveyDetails details)
        : this(SurveyViews.Catches, table.Length, 0, details)
    {
        long marked = 0;
        foreach (var (t, row) in table.Index())
        {
            var fault =
                row.Recaptured < 0 || row.Released < 0 || row.Caught is < 0 or > MostAnimals ? "a count is out of range"
                : row.Recaptured > row.Caught ? $"{row.Recaptured} were recaptured but only {row.Caught} caught"
                : row.Released > row.Caught ? $"{row.Released} were released but only {row.Caught} caught"
                : row.Recaptured > marked ? $"{row.Recaptured} were recaptured but only {marked} marked animals were at large"
                : null;
            if (fault is not null)
            {
                throw new InputException($"On occasion {OccasionNames[t]} of the catch table, {fault}. Correct that row.");
            }

            marked += row.Released - row.Recaptured;
        }

        catches = table;
        Observed = table.Sum(row => row.Unmarked);
        HasLosses = table.SkipLast(1).Any(row => row.Released < row.Caught);
    }

    /// <summary>A survey from histories such as <c>"1010"</c>, with <c>.</c> for an occasion that was not sampled.</summary>
    public static Survey FromHistories(IEnumerable<string> histories, SurveyDetails? details = null)
    {
        var rows = histories.ToList();
        var occasions = rows.Count > 0 ? rows[0].Length : details?.OccasionNames?.Count ?? 0;
        if (rows.Find(row => row.Length != occasions || row.AsSpan().ContainsAnyExcept("01.")) is { } odd)
        {
            throw new InputException($"'{odd}' is not a history of {occasions} occasions written with 0, 1 and dots.");
        }

        return FromEncounters(
            occasions,
            [.. rows.SelectMany(row => row).Select(symbol => (Encounter)"01.".IndexOf(symbol))],
            details
        );
    }

    /// <summary>A survey from encounters laid out record after record.</summary>
    public static Survey FromEncounters(int occasions, ReadOnlySpan<Encounter> encounters, SurveyDetails? details = null)
    {
        if (occasions < 1 || encounters.Length % occasions != 0)
        {
            throw new InputException($"{encounters.Length} encounters do not make whole histories of {occasions} occasions.");
        }

        var counts = new int[encounters.Length / occasions];
        for (var record = 0; record < counts.Length; record++)
        {
            counts[record] = encounters.Slice(record * occasions, occasions).Count(Encounter.Caught);
        }

        const SurveyViews Views = SurveyViews.Histories | SurveyViews.Counts | SurveyViews.Catches;
        return new Survey(Views, occasions, counts, encounters.ToArray(), null, null, details ?? new());
    }

    /// <summary>A survey from the number of times each record was caught.</summary>
    /// <param name="counts">One count for each record.</param>
    /// <param name="occasions">The number of occasions, or 0 for captures in continuous time.</param>
    /// <param name="details">Frequencies, covariates and names.</param>
    public static Survey FromCounts(IEnumerable<int> counts, int occasions = 0, SurveyDetails? details = null)
    {
        var all = counts.ToArray();
        var most = occasions > 0 ? occasions : MostCaptures;
        var odd = Array.FindIndex(all, count => count < 0 || count > most);
        return odd < 0
            ? new Survey(SurveyViews.Counts, occasions, all, null, null, null, details ?? new())
            : throw new InputException(
                $"Record {odd + 1} was caught {all[odd]} times, but a count must lie between 0 and {most}."
            );
    }

    /// <summary>A survey from the times of each record's finds. It has histories when the timeline is binned.</summary>
    public static Survey FromEvents(IEnumerable<IEnumerable<double>> times, Timeline timeline, SurveyDetails? details = null)
    {
        var finds = times.Select(record => record.Order().ToArray()).ToArray();
        if (Array.Exists(finds, record => record.Length > 0 && !(record[0] >= 0 && record[^1] <= timeline.Length)))
        {
            throw new InputException($"A find lies outside the survey window, which runs from 0 to {timeline.Length}.");
        }

        details ??= new();
        var views = SurveyViews.Events | SurveyViews.Counts;
        var counts = Array.ConvertAll(finds, record => record.Length);
        var occasions = timeline.Names.Length;
        if (occasions == 0)
        {
            return new Survey(views, 0, counts, null, finds, timeline, details);
        }

        if ((long)finds.Length * occasions > Array.MaxLength)
        {
            throw new InputException(
                $"{finds.Length} animals on {occasions} occasions are too many histories. Use a wider --bin."
            );
        }

        var cells = new Encounter[finds.Length * occasions];
        for (var record = 0; record < finds.Length; record++)
        {
            var history = cells.AsSpan(record * occasions, occasions);
            foreach (var time in finds[record])
            {
                history[timeline.OccasionAt(time)] = Encounter.Caught;
            }

            counts[record] = history.Count(Encounter.Caught);
        }

        details = details with { OccasionNames = details.OccasionNames ?? timeline.Names };
        return new Survey(
            views | SurveyViews.Histories | SurveyViews.Catches,
            occasions,
            counts,
            cells,
            finds,
            timeline,
            details
        );
    }

    /// <summary>A survey from a catch table, which has no records of single animals.</summary>
    public static Survey FromCatches(IEnumerable<OccasionCatch> catches, SurveyDetails? details = null) =>
        new([.. catches], details ?? new());

    private static long ValuesNeeded(CovariateScope scope, int records, int occasions) => scope switch
    {
        CovariateScope.Individual => records,
        CovariateScope.Occasion => occasions,
        _ => (long)records * occasions,
    };

    private static void CheckLength(string what, int? given, long needed)
    {
        if (given is not null && given != needed)
        {
            throw new InputException($"The survey needs {needed} {what}, but has {given}.");
        }
    }

    private static ImmutableArray<double> CheckedIntervals(IReadOnlyList<double> intervals, int steps, string what)
    {
        if (intervals.Count > 0 && intervals.Count != steps - 1)
        {
            throw new InputException(
                $"Between {steps} {what} there are {Math.Max(0, steps - 1)} intervals, but {intervals.Count} were given.");
        }

        return intervals.All(interval => interval > 0 && double.IsFinite(interval))
            ? [.. intervals]
            : throw new InputException($"Every interval between {what} must be a number above 0.");
    }

    private static Encounter[] TakeRows(Encounter[] cells, int occasions, int[] records)
    {
        var taken = new Encounter[records.Length * occasions];
        for (var row = 0; row < records.Length; row++)
        {
            Array.Copy(cells, records[row] * occasions, taken, row * occasions, occasions);
        }

        return taken;
    }
}
