namespace CrWorkbench.Data;

/// <summary>Finds where a table begins, below any title rows.</summary>
internal static class HeaderRow
{
    private const int Sample = 100;

    /// <summary>The table's first row, and whether that holds names rather than data.</summary>
    public static (int Row, bool IsHeader) Find(Grid grid)
    {
        var rows = Enumerable.Range(0, Math.Min(grid.Rows, Sample)).Where(row => !IsComment(grid, row)).ToList();
        if (rows.Count == 0)
        {
            return (grid.Rows - 1, true);
        }

        if (HistoryHeadings.FindRow(grid) is { } headings)
        {
            return (headings, true);
        }

        var filled = rows.ConvertAll(grid.Filled);
        var sorted = filled.ToArray();
        Array.Sort(sorted);
        var usual = sorted[filled.Count * 3 / 4];
        var first = filled.FindIndex(count => count * 2 > usual);

        if (DensityLayout.AreCaptures(grid, rows[first..]))
        {
            return (rows[first], false);
        }

        // A wide title is followed by something that is still a header; data never are.
        for (var next = first + 1; next < Math.Min(rows.Count - 1, first + 12); next++)
        {
            if (
                filled[next] >= Math.Min(filled[first], usual)
                && IsBetterHeader(grid, rows[next], rows[first], rows[(next + 1)..])
            )
            {
                first = next;
            }
            else if (filled[next] >= usual && filled[first] >= usual)
            {
                break;
            }
        }

        return (rows[first], !IsData(grid, rows[first], rows[(first + 1)..]));
    }

    /// <summary>A row that begins with <c>#</c> and does not have the table's shape.</summary>
    public static bool IsComment(Grid grid, int row) =>
        TextSplitter.StartsComment(grid[row, 0])
        && (
            grid.Filled(row) == 1
            || row + 1 == grid.Rows
            || grid.Written(row) != grid.Written(row + 1)
            || TextSplitter.StartsComment(grid[row + 1, 0])
        );

    /// <summary>
    /// Whether the row under a header gives units: no values of its own, and words over columns of measurements.
    /// </summary>
    public static bool IsUnits(Grid grid, int row)
    {
        var below = Enumerable.Range(row + 1, Math.Min(grid.Rows - row - 1, Sample)).ToList();
        var cells = grid.Cells(row);
        var worded = Enumerable.Range(0, cells.Length).Where(column => !Cells.IsMissing(cells[column])).ToList();
        bool IsWord(int column) =>
            !IsValue(cells[column]) && !cells[column].Any(char.IsAsciiDigit) && !Recurs(grid, column, cells[column], below);
        return worded.TrueForAll(IsWord)
            && worded.Exists(column => HoldsValues(grid, column, below) && !HoldsMarks(grid, column, below));
    }

    private static bool IsBetterHeader(Grid grid, int row, int above, List<int> below)
    {
        var cells = grid.Cells(row);
        var names = cells.Where(cell => cell.Length > 0).ToList();
        if (
            names.Distinct().Count() < names.Count
            || cells.SequenceEqual(grid.Cells(above))
            || cells.Where((cell, column) => cell.Length > 0 && Recurs(grid, column, cell, below)).Count() > 1
        )
        {
            return false;
        }

        // Either this row too has names where the data have values, or it is all words and the row above is too narrow.
        var (alike, unlike) = Likeness(grid, row, below);
        return names.Exists(name => IsValue(name) || char.IsAsciiDigit(name[0]))
            ? unlike > 0 && unlike >= alike && names.Count > grid.Filled(above)
            : !names.Exists(name => name is ['(' or '[', ..]) && (unlike > 0 || names.Count > grid.Filled(above) + 1);
    }

    private static bool Recurs(Grid grid, int column, string cell, List<int> below) =>
        below.Exists(row => grid[row, column] == cell);

    private static bool HoldsMarks(Grid grid, int column, List<int> rows) =>
        rows.Count(row => Marks.Of(grid[row, column]) >= Mark.Several) * 10 < rows.Count;

    private static bool HoldsValues(Grid grid, int column, List<int> rows)
    {
        var cells = rows.Select(row => grid[row, column]).Where(cell => cell.Length > 0).ToList();
        return cells.Count > 0 && cells.Count(IsValue) * 10 >= cells.Count * 9;
    }

    private static bool IsValue(string cell) =>
        Numbers.IsNumber(cell)
        || Cells.IsMissing(cell)
        || DateText.Parse(cell) is not null
        || Marks.IsHistory(cell.Trim('\''))
        || (Marks.Of(cell) != Mark.Other && cell is not ("n" or "N" or "t" or "T" or "y" or "Y" or "f" or "F"));

    private static bool IsData(Grid grid, int row, List<int> below) =>
        Likeness(grid, row, below) is ( > 0 and var alike, 0)
        && !(alike == 1 && grid.Cells(row).Contains("x", StringComparer.OrdinalIgnoreCase));

    // Names may be numbers (1, 2, 3 or years) or dates, but then they stand over marks and are not marks themselves.
    private static (int Alike, int Unlike) Likeness(Grid grid, int row, List<int> below)
    {
        var (alike, unlike, cells) = (0, 0, grid.Cells(row));
        for (var column = 0; column < cells.Length; column++)
        {
            var cell = cells[column];
            if (cell.Length > 0 && HoldsValues(grid, column, below))
            {
                var fits = IsValue(cell) && !(Marks.Of(cell) >= Mark.Several && HoldsMarks(grid, column, below));
                (alike, unlike) = (alike + (fits ? 1 : 0), unlike + (fits ? 0 : 1));
            }
        }

        return (alike, unlike);
    }
}
