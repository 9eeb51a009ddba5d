namespace CrWorkbench.Data;

/// <summary>
/// A table whose columns are headed by histories, such as 100, 010 and 110 or n10, n01 and n11, and count the animals that had
/// each. A row is a stratum. It is read as the table with a row for each stratum and history.
/// </summary>
internal static class HistoryHeadings
{
    private const int FewestHistories = 3;
    private const int MostTitleRows = 20;

    /// <summary>The row of such headings, which would otherwise pass for a row of numbers; null if there is none.</summary>
    public static int? FindRow(Grid grid)
    {
        for (var row = 0; row < Math.Min(grid.Rows - 1, MostTitleRows); row++)
        {
            var cells = grid.Cells(row);
            var histories = Histories(cells);
            var others = cells.Where((_, column) => !histories.ContainsKey(column));

            // Under a full row of names, numbers such as 1, 10 and 0 are data.
            var followsNames = row > 0 && grid.Filled(row - 1) >= grid.Filled(row);
            if (histories.Count > 0 && !followsNames && !others.Any(Numbers.IsNumber))
            {
                var below = Enumerable.Range(row + 1, Math.Min(grid.Rows - row - 1, MostTitleRows));
                return AreCounts(below.SelectMany(next => histories.Keys.Select(column => grid[next, column]))) ? row : null;
            }

            if (cells.Count(Numbers.IsNumber) >= FewestHistories)
            {
                break;
            }
        }

        return null;
    }

    /// <summary>The table with the columns <c>ch</c> and <c>freq</c> in place of such columns, if it has any.</summary>
    public static Frame Unfold(Frame frame)
    {
        var histories = Histories([.. frame.Columns.Select(column => column.Name)]);
        var counts = histories.Keys.Select(index => frame.Columns[index]).ToList();
        var isOverruled = frame.Options is not { Columns: [] or ["ch"], Freq: null or "freq", Count: null, Repeats: null }
            || frame.Find("ch") is not null;
        if (!frame.HasHeader || isOverruled || !AreCounts(counts.SelectMany(column => column.Values)))
        {
            return frame;
        }

        CheckNeighbours(frame, counts, histories.Values.First().Length);
        frame.Context.Say($"The columns {Frame.Names(counts)} count the animals with each history: read as ch and freq.");
        DesignChoice.WarnOfUnnamed(frame.Context, histories.Values.First().Length);
        var cells = (from column in histories
                     let animals = Count(frame, frame.Columns[column.Key], column.Value)
                     from row in Enumerable.Range(0, frame.Rows)
                     where animals[row] != 0
                     select (Row: row, History: column.Value, Animals: $"{animals[row]}")).OrderBy(cell => cell.Row).ToList();
        var rows = cells.Select(cell => cell.Row).ToArray();
        List<Column> columns =
        [
            Column.Of("ch", frame.Columns[^1].Position + 1, cells.ConvertAll(cell => cell.History)),
            Column.Of("freq", frame.Columns[^1].Position + 2, cells.ConvertAll(cell => cell.Animals)),
        ];
        var strata = frame.Columns.Except(counts).Where(column => !column.IsCalled($"{Headings.Total} {Headings.Frequency}"));

        // A row is no animal, so its label is no id.
        var labels = strata.Select(column => column.IsCalled(Headings.Id) ? column.Renamed("stratum") : column);
        var lines = Array.ConvertAll(rows, row => frame.Lines[row]);
        return new Frame(frame.Context, [.. labels.Select(column => column.Take(rows)), .. columns], lines, frame.Separator);
    }

    // A mistyped heading would make a label of its column, and its animals would be lost.
    private static void CheckNeighbours(Frame frame, List<Column> counts, int occasions)
    {
        var options = frame.Options;
        var named = options.Covariates.Concat(options.Factors).Concat(options.Drop).Concat(options.Session).Select(frame.Find);
        var doubtful = frame.Columns.Except(counts).Except(named.OfType<Column>()).FirstOrDefault(column =>
            column.Position >= counts[0].Position - 1
            && column.Position <= counts[^1].Position + 1
            && column.Values.All(cell => cell.All(char.IsAsciiDigit))
            && !column.IsBlank
            && !column.IsCalled($"{Headings.Total} {Headings.Frequency} {Headings.Season} {Headings.Trait} {Headings.Id}"));
        if (doubtful is not null && counts.Count(column => column.Name.Contains('1')) < Math.Pow(2, occasions) - 1)
        {
            throw frame.Context.Refuse(
                $"column '{doubtful.Name}' has whole numbers like {Frame.Names(counts)}, but its name is no history. Correct the "
                    + $"name or, if it describes the rows, give --factors {ReadOptions.Quote(doubtful.Name)}.");
        }
    }

    // Nobody can count those who were never caught. Elsewhere a blank is none, as in a pivot table, but NA may hide some.
    private static long[] Count(Frame frame, Column column, string history)
    {
        bool IsNone(string cell) => cell is "" or "-" || (!history.Contains('1') && Cells.IsMissing(cell));
        var values = Array.ConvertAll(column.Values, cell => IsNone(cell) ? "0" : cell);
        var filled = new Column(column.Name, column.Position, values, column.Codes);
        return NumberColumn.RequireWhole(frame, filled, "a number of animals");
    }

    // Under occasions that happen to be called 01, 10 and 11 there are marks.
    private static bool AreCounts(IEnumerable<string> cells) => cells.Any(cell => Marks.Of(cell) == Mark.Several);

    /// <summary>By position, the histories among some names: all the names with one stem, if each goes on with one.</summary>
    private static Dictionary<int, string> Histories(string[] names)
    {
        var parts = names.Select((name, index) => Split(name.Trim('\''), index)).Where(name => name.Digits.Length > 0);
        var areLikely = parts.Any(name => Marks.IsHistory(name.Digits));
        foreach (var run in areLikely ? parts.GroupBy(name => name.Stem) : [])
        {
            var length = run.Max(name => name.Digits.Length);
            var histories = run.ToDictionary(name => name.Index, name => name.Digits.PadLeft(length, '0'));

            // A spreadsheet takes the zeros off 001, so unequal lengths pass if most of the possible histories are there.
            var isWhole = run.All(name => name.Digits.Length == length) || histories.Count * 2 > Math.Pow(2, length);
            if (isWhole
                && histories.Count >= FewestHistories
                && histories.Values.All(Marks.IsHistory)
                && histories.Values.Distinct().Count() == histories.Count)
            {
                return histories;
            }
        }

        return [];
    }

    private static Heading Split(string name, int index)
    {
        name = name.EndsWith(".0", StringComparison.Ordinal) ? name[..^2] : name;
        var start = name.AsSpan().LastIndexOfAnyExceptInRange('0', '9') + 1;
        return new Heading(index, name[..start], name[..start].Any(char.IsAsciiDigit) ? "" : name[start..]);
    }

    private sealed record Heading(int Index, string Stem, string Digits);
}
