using System.Text.RegularExpressions;

namespace CrWorkbench.Data;

/// <summary>Points out the columns that make it likely that a file holds several populations, which were pooled.</summary>
internal static partial class SeveralPopulations
{
    private const int MostUnnamedValues = 12;
    private const int FewestClashes = 3;
    private const double MostSharedTime = 2.0 / 3;

    // Tags that restart are shared by this share of the animals or more, and begin this near 1 in every place.
    private const double SharedTags = 0.1;
    private const double NearStart = 0.2;

    /// <summary>For a table without a log's ids: by the names of its columns alone.</summary>
    /// <param name="frame">The table.</param>
    /// <param name="headings">The names, besides those of species, that tell surveys apart in this layout.</param>
    public static void Check(Frame frame, string headings) =>
        Warn(
            frame,
            SessionRows.Of(frame, _ => false),
            column =>
                column.Values.Length * 2 <= frame.Rows && (HoldsSpecies(column) || Headings.Names(column.Name, headings))
                    ? Values(column)
                    : null
        );

    public static void Check(Frame frame, LogClock clock, RowAnimals animals, bool areLists)
    {
        int[] rows = [.. Enumerable.Range(0, frame.Rows).Where(row => animals.OfRow[row] >= 0)];
        var isDated = clock.WindowOf(0).Timeline.Start is not null;
        string? Reason(Column column)
        {
            var isPlace = Headings.Names(column.Name, Headings.Place);
            if (
                HoldsSpecies(column)
                || (!areLists && Headings.Names(column.Name, Headings.Season) && (!isDated || AreSeasons(column, clock, rows)))
            )
            {
                return Values(column);
            }

            if (areLists || clock.Occasions == 0 || !(isPlace || CouldBePlace(column)))
            {
                return null;
            }

            if (TagsRestart(column, clock, animals, rows, isPlace))
            {
                return $"the same ids are used for several values of '{column.Name}', even on one occasion";
            }

            return isPlace && WereSampledApart(column, clock, rows)
                ? $"the values of '{column.Name}' were sampled at different times"
                : null;
        }

        Warn(frame, clock.Sessions, Reason);
    }

    private static void Warn(Frame frame, SessionRows sessions, Func<Column, string?> reason)
    {
        bool Varies(Column column) =>
            column.Values.Length > 1
            && sessions.Rows.Any(rows =>
                rows.Select(row => column[row])
                    .Where(cell => !Cells.IsMissing(cell))
                    .Distinct(StringComparer.OrdinalIgnoreCase)
                    .Skip(1)
                    .Any()
            );
        var found = frame.Free.FindAll(column =>
            !SessionColumns.AreDeclined(frame) && Varies(column) && reason(column) is not null);
        if (found.Count > 0)
        {
            frame.Context.Warn(
                found.TrueForAll(column => column.IsCalled(Headings.Season)) ? "several-seasons" : "several-surveys",
                "The file may hold several surveys, which were pooled as one: "
                    + $"{string.Join("; ", found.Select(reason))}. To keep them apart, "
                    + $"{PooledSurveys.Advice(frame, found)}."
                    + (sessions.AreNamed ? "" : " If it is one population, --session none says so.")
            );
        }
    }

    private static string Values(Column column) =>
        $"'{column.Name}' has the values {Spelling.List(column.Values.Where(cell => !Cells.IsMissing(cell)), 4)}";

    private static bool HoldsSpecies(Column column) =>
        Headings.Names(column.Name, Headings.Species)
        || (column.Values.All(cell => Cells.IsMissing(cell) || (HasTwoWords(cell) && ScientificName().IsMatch(cell)))
            && column.Values.Any(LatinEnding().IsMatch));

    // The first use of a pattern takes as long as the rest of a small file's checks, and few files need one.
    private static bool HasTwoWords(string cell) => cell.Contains(' ') || cell.Contains('_');

    [GeneratedRegex(@"^[A-Z]([a-z]{2,}|\.)[ _]([a-z]{2,}(a|ae|i|is|us|um|or|ex|ix|ns|es|ys|o)|spp?\.?)$")]
    private static partial Regex ScientificName();

    [GeneratedRegex("[a-z]{2}(us|um|is|ys|ae)([ _]|$)")]
    private static partial Regex LatinEnding();

    private static bool CouldBePlace(Column column) =>
        column.Values.Length <= MostUnnamedValues
        && !Marks.Fill(column)
        && !column.Values.Any(cell => cell.Contains(':'))
        && !Headings.Names(column.Name, $"{Headings.Visit} trap camera station detector observer")
        && (column.Values.All(Numbers.IsNumber) || !NaturalOrder.IsKnown(column.Values));

    // In a dated log, a session may be one day's work, and a year may change in the middle of a winter's survey.
    private static bool AreSeasons(Column column, LogClock clock, int[] rows)
    {
        var spans = rows.GroupBy(row => (clock.Sessions.OfRow[row], column.Codes[row]), row => clock.Times[row])
            .Select(times => (First: times.Min(), Last: times.Max()))
            .Order()
            .ToList();
        var longest = spans.Max(span => span.Last - span.First);
        return longest >= 1
            && spans.Zip(spans.Skip(1)).Any(pair => pair.Second.First - pair.First.Last > Math.Max(2, longest / 2));
    }

    // One animal may move between places, but it is not in two on the same occasion while never twice in one.
    private static bool TagsRestart(Column column, LogClock clock, RowAnimals animals, int[] rows, bool isPlace)
    {
        var moved = rows.Where(row => column.Codes[row] != column.Codes[animals.FirstRows[animals.OfRow[row]]])
            .Select(row => animals.OfRow[row])
            .ToHashSet();
        if (moved.Count < Math.Max(2, SharedTags * animals.Count))
        {
            return false;
        }

        var cells = rows.Where(row => !Cells.IsMissing(column[row]))
            .GroupBy(row => (animals.OfRow[row], clock.OccasionOf[row]), row => column.Codes[row])
            .Select(codes => (Rows: codes.Count(), Values: codes.Distinct().Count()))
            .ToList();
        var (across, within) = (cells.Count(cell => cell.Values > 1), cells.Count(cell => cell.Rows > cell.Values));
        var isImpossible = across >= FewestClashes && within == 0;
        return isPlace
            ? isImpossible || (across > within && CountFromOne(column, animals, rows))
            : isImpossible && CountFromOne(column, animals, rows);
    }

    private static bool CountFromOne(Column column, RowAnimals animals, int[] rows)
    {
        var numbers = animals.Id!.Spread(Array.ConvertAll(animals.Id.Values, id => NumberedRun.Split(id)?.Number));
        return rows.GroupBy(row => column.Codes[row], row => numbers[row])
            .All(own => own.Min() <= Math.Max(1, NearStart * own.Max() ?? 0));
    }

    // A place whose rows all lie in one part of the occasions, and are too many for that to be chance.
    private static bool WereSampledApart(Column column, LogClock clock, int[] rows) =>
        rows.GroupBy(row => (clock.Sessions.OfRow[row] * (long)column.Values.Length) + column.Codes[row])
            .Any(own =>
            {
                var span = own.Max(row => clock.OccasionOf[row]) - own.Min(row => clock.OccasionOf[row]) + 1.0;
                var share = span / clock.WindowOf(clock.Sessions.OfRow[own.First()]).Occasions;
                return span > 1 && share <= MostSharedTime && own.Count() * -Math.Log(share) >= EmptyOccasions.Implausible;
            });
}
