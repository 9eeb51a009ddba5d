namespace CrWorkbench.Data;

/// <summary>
/// Two stratified samples. The usual table has a row for each stratum of release and a column for each of recovery, then a column
/// for those never seen again and a row for those caught unmarked. Each cell becomes a history of two occasions.
/// </summary>
internal static class StrataLayout
{
    private const string Unmarked = "unmarked untagged unclipped unmarkedcatch untaggedcatch u u2 nomark notag";
    private const string Examined = "caught catch examined inspected totalcatch c n2";
    private const string Released = $"{Headings.Marked} {Headings.Released} releases tagsreleased applied n1 m";

    public static bool Matches(Frame frame) =>
        frame.Rows > 1
        && frame.Free is [var labels, _, _, ..] columns
        && Headings.IsOneOf(labels[frame.Rows - 1], Unmarked)
        && labels.IsUnique
        && columns.Skip(1).SkipLast(1).Any(column => Marks.Of(column[frame.Rows - 1]) == Mark.Several)
        && columns.Skip(1).All(column => column.Values.All(cell => Cells.IsMissing(cell) || Numbers.IsNumber(cell)));

    public static Survey Read(Frame frame)
    {
        frame.Context.AllowOnly("a table of releases by recoveries", "freq");
        if (SessionColumns.Of(frame).Count > 0)
        {
            throw frame.Context.Refuse(
                "--design strata reads one survey at a time. Take one with --where in place of --session."
            );
        }

        var cells =
            frame.Find(Survey.ReleaseStratum) is { } release && frame.Find(Survey.RecoveryStratum) is { } recovery
                ? FromRows(frame, release, recovery)
                : FromTable(frame);
        var records = cells.Records;
        return Survey.FromHistories(
            records.Select(cell => $"{(cell.Release is null ? 0 : 1)}{(cell.Recovery is null ? 0 : 1)}"),
            new SurveyDetails
            {
                Name = frame.Context.SurveyName,
                Design = SurveyKind.Strata,
                Frequencies = records.ConvertAll(cell => cell.Animals),
                Lines = records.ConvertAll(cell => frame.Lines[cell.Row]),
                Covariates =
                [
                    Covariate.Factor(
                        Survey.ReleaseStratum,
                        records.Select(cell => cell.Release),
                        cells.Releases,
                        CovariateScope.Individual
                    ),
                    Covariate.Factor(
                        Survey.RecoveryStratum,
                        records.Select(cell => cell.Recovery),
                        cells.Recoveries,
                        CovariateScope.Individual
                    ),
                ],
            }
        );
    }

    private static StrataCells FromRows(Frame frame, Column release, Column recovery)
    {
        var frequency = Records.FrequencyColumn(frame) ?? CatchLayout.Pick(frame, null, "freq", Headings.Frequency);
        var animals = frequency is null ? null : NumberColumn.RequireWhole(frame, frequency, "a number of animals");
        static string? Stratum(string cell) => Cells.IsMissing(cell) || Headings.IsOneOf(cell, $"{Unmarked} never") ? null : cell;
        static List<string> Strata(Column column) => NaturalOrder.Sort([.. column.Values.Select(Stratum).OfType<string>()]);
        frame.Context.Say(
            $"Two stratified samples, with the strata of each row in the columns {release.Name} and {recovery.Name}."
        );
        return new StrataCells(
            Strata(release),
            Strata(recovery),
            [
                .. Enumerable
                    .Range(0, frame.Rows)
                    .Select(row => new Cell(row, Stratum(release[row]), Stratum(recovery[row]), animals?[row] ?? 1)),
            ]
        );
    }

    private static StrataCells FromTable(Frame frame)
    {
        var filters = frame.Options.Where.Select(condition => frame.Find(ConditionText.ColumnOf(condition)));
        var (columns, last) = (frame.Free.Except(filters).OfType<Column>().ToList(), frame.Rows - 1);
        var labels =
            columns.FirstOrDefault() is { } first && !Cells.IsMissing(first[last]) && !Numbers.IsNumber(first[last])
                ? first
                : null;
        columns.RemoveAll(column => column == labels);
        var released = columns.Find(column => column.IsCalled($"{Released} {Headings.Total}"));
        columns.RemoveAll(column => column.IsCalled($"{Released} {Headings.Total} {Headings.Recaptured} recovered"));
        var counts = columns.ConvertAll(column =>
            Array.ConvertAll(NumberColumn.ReadWhole(frame, column, "a number of animals"), count => count ?? 0)
        );
        var hasNever = counts.Count > 0 && counts[^1][last] == 0 && (released is null || AddUpTo(frame, counts, released));
        if (
            last < 1
            || counts.Count < (hasNever ? 2 : 1)
            || (!hasNever && (released is null || released.IsCalled(Headings.Total)))
        )
        {
            throw frame.Refuse(
                last,
                "a table of strata needs a row for each stratum of release and a column for each of recovery, then a last column "
                    + "of those never seen again (or one called released) and a last row of those caught unmarked, "
                    + "with 0 in the corner."
            );
        }

        var strata = counts.Count - (hasNever ? 1 : 0);
        var totals = hasNever ? null : NumberColumn.ReadWhole(frame, released!, "the number released");
        var countsAll = labels is not null && Headings.IsOneOf(labels[last], Examined);
        List<string> releases = [.. Enumerable.Range(0, last).Select(row => labels?[row] ?? $"{row + 1}")];
        List<string> recoveries = [.. columns.Take(strata).Select((column, j) => frame.HasHeader ? column.Name : $"{j + 1}")];
        List<Cell> cells = [];
        for (var row = 0; row < last; row++)
        {
            cells.AddRange(recoveries.Select((name, j) => new Cell(row, releases[row], name, counts[j][row])));
            cells.Add(
                new Cell(
                    row,
                    releases[row],
                    null,
                    hasNever ? counts[^1][row] : (totals![row] ?? 0) - counts.Sum(column => column[row])
                )
            );
        }

        cells.AddRange(
            recoveries.Select(
                (name, j) => new Cell(last, null, name, counts[j][last] - (countsAll ? counts[j][..last].Sum() : 0))
            )
        );
        Check(frame, releases, cells);
        frame.Context.Say(
            $"Two stratified samples: {releases.Count} strata of release by {recoveries.Count} of recovery. "
                + (
                    hasNever
                        ? $"Column {columns[^1].Name} has those never seen again"
                        : $"Column {released!.Name} has all released"
                )
                + $", and the last row has {(countsAll ? "all that were caught" : "those caught unmarked")}."
        );
        return new StrataCells(releases, recoveries, cells);
    }

    private static bool AddUpTo(Frame frame, List<long[]> counts, Column total) =>
        Enumerable.Range(0, frame.Rows - 1).All(row => counts.Sum(column => column[row]) == Numbers.ParseEither(total[row]))
        && Enumerable.Range(0, frame.Rows - 1).Any(row => counts[^1][row] > 0);

    private static void Check(Frame frame, List<string> releases, List<Cell> cells)
    {
        if (cells.Find(cell => cell.Animals < 0) is { } odd)
        {
            throw frame.Refuse(
                odd.Row,
                "more marked animals were recovered than this row says were released or caught. Correct it."
            );
        }

        if (releases.CountBy(name => name).FirstOrDefault(name => name.Value > 1 || name.Key.Length == 0).Key is { } twin)
        {
            throw frame.Refuse(releases.LastIndexOf(twin), $"the stratum {ReadContext.Show(twin)} needs a name of its own.");
        }
    }

    private sealed record Cell(int Row, string? Release, string? Recovery, long Animals);

    private sealed record StrataCells(List<string> Releases, List<string> Recoveries, List<Cell> Records);
}
