namespace CrWorkbench.Host.Import;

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

        var filled = rows.ConvertAll(grid.Filled);
        var usual = filled.Order().ElementAt(filled.Count * 3 / 4);
        var first = filled.FindIndex(count => count * 2 > usual);

        // A wide title is followed by something that is still a header; data never are.
        for (var next = first + 1; next < Math.Min(rows.Count - 1, first + 12); next++)
        {
            if (filled[next] >= filled[first] && IsBetterHeader(grid, rows[next], rows[first], rows[(next + 1)..]))
            {
                first = next;
            }
            else if (filled[next] >= usual)
            {
                break;
            }
        }

        return (rows[first], !IsData(grid, rows[first], rows[(first + 1)..]));
    }

    /// <summary>A row that begins with <c>#</c> and does not have the table's shape.</summary>
    public static bool IsComment(Grid grid, int row) =>
        TextSplitter.StartsComment(grid[row, 0]) && (grid.Filled(row) == 1 || (row + 1 < grid.Rows && grid.Written(row) < grid.Written(row + 1)));

    private static bool IsBetterHeader(Grid grid, int row, int above, List<int> below)
    {
        var cells = grid.Cells(row);
        var names = cells.Where(cell => cell.Length > 0).ToList();
        if (names.Distinct().Count() < names.Count || cells.SequenceEqual(grid.Cells(above)) || IsData(grid, row, below))
        {
            return false;
        }

        // Either the rows above leave columns unnamed, or this row too has words where the data have values.
        var overValues = cells.Index().Count(cell => cell.Item.Length > 0 && !IsValue(cell.Item) && HoldsValues(grid, cell.Index, below));
        var words = names.TrueForAll(name => !IsValue(name));
        return words ? overValues > 0 || (names.Count > grid.Filled(above) + 1 && !Recurs(grid, cells, below))
            : names.Count > grid.Filled(above) && overValues > 0 && !Recurs(grid, cells, below);
    }

    private static bool Recurs(Grid grid, string[] cells, List<int> below) =>
        cells.Index().Count(cell => cell.Item.Length > 0 && below.Exists(row => grid[row, cell.Index] == cell.Item)) > 1;

    private static bool HoldsValues(Grid grid, int column, List<int> rows)
    {
        var cells = rows.Select(row => grid[row, column]).Where(cell => cell.Length > 0).ToList();
        return cells.Count > 0 && cells.Count(IsValue) * 10 >= cells.Count * 9;
    }

    private static bool IsValue(string cell) =>
        Numbers.IsNumber(cell) || Cells.IsMissing(cell) || DateText.Parse(cell) is not null || Marks.IsHistory(cell)
        || (Marks.Of(cell) != Mark.Other && cell is not ("n" or "N" or "t" or "T" or "y" or "Y" or "f" or "F"));

    // Names may be numbers (1, 2, 3 or years) or dates, but then they stand over marks and are not marks themselves.
    private static bool IsData(Grid grid, int row, List<int> below)
    {
        var (alike, unlike) = (0, 0);
        var cells = grid.Cells(row);
        foreach (var (column, cell) in cells.Index())
        {
            if (cell.Length > 0 && HoldsValues(grid, column, below))
            {
                var overMarks = below.Count(other => Marks.Of(grid[other, column]) is Mark.Other or Mark.Several) * 10 < below.Count;
                var fits = IsValue(cell) && !(overMarks && Marks.Of(cell) is Mark.Other or Mark.Several);
                (alike, unlike) = (alike + (fits ? 1 : 0), unlike + (fits ? 0 : 1));
            }
        }

        return unlike == 0 && alike > 0 && !(alike == 1 && cells.Contains("x", StringComparer.OrdinalIgnoreCase));
    }
}
