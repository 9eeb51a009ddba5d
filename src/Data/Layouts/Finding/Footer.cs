namespace CrWorkbench.Data;

/// <summary>Finds what people write under a table: notes, a key, the weather, statistics.</summary>
internal sealed class Footer(Grid grid, int start, int width)
{
    private const int MostRows = 60;
    private const int Sample = 100;

    private const string Topics =
        "note notes nb comment comments remark remarks key legend source weather temp temperature rain rainfall moon wind cloud "
        + "effort traps nets observer observers date max maximum min minimum sd stdev se wetter väder météo tiempo";

    private enum Kind
    {
        Blank,
        Mark,
        Number,
        Date,
        Word,
    }

    /// <summary>The row at which the table's body ends.</summary>
    public int Find()
    {
        var above = Enumerable.Range(start, Math.Min(Sample, (grid.Rows - start + 1) / 2)).ToList();
        var kinds = UsualKinds(above);
        var hasCodes = above.Count(row => grid[row, 0].Any(char.IsAsciiDigit)) * 2 > above.Count;
        var end = grid.Rows;
        for (var row = grid.Rows - 1; row > start && row >= grid.Rows - MostRows && width > 1; row--)
        {
            var (text, misfits) = (grid.Cells(row).First(cell => cell.Length > 0), Misfits(row, kinds));
            var followsGap = grid.Line(row) > grid.Line(row - 1) + 1;
            var isTopic =
                Headings.Words(text) is [var word, ..]
                && Headings.IsOneOf(word, Topics)
                && (hasCodes || misfits)
                && !char.IsAsciiDigit(text[^1])
                && !above.Exists(other => grid[other, 0] == text);
            var isProse = text.Count(char.IsLetter) > 3 && (text.Count(' ') > 1 || text.Contains(':') || followsGap);
            var isLabelled = followsGap && hasCodes && !grid[row, 0].Any(char.IsAsciiDigit) && kinds.Contains(Kind.Mark);
            if (
                isTopic
                || isLabelled
                || (isProse && (misfits || grid.Filled(row) == 1))
                || (followsGap && misfits && row < grid.Rows - 1)
            )
            {
                end = row;
            }
            else if (!misfits)
            {
                break;
            }
        }

        return end;
    }

    private static Kind KindOf(string cell) =>
        Marks.Of(cell) switch
        {
            Mark.Blank or Mark.Dot => Kind.Blank,
            Mark.Caught or Mark.Missed => Kind.Mark,
            _ when Numbers.IsNumber(cell) => Kind.Number,
            _ => DateText.Parse(cell) is null ? Kind.Word : Kind.Date,
        };

    // The widest kind in a column, as a column of numbers may hold 0 and 1.
    private Kind[] UsualKinds(List<int> rows)
    {
        var kinds = new Kind[width];
        foreach (var row in rows)
        {
            for (var column = 0; column < width; column++)
            {
                var kind = KindOf(grid[row, column]);
                kinds[column] = kind > kinds[column] ? kind : kinds[column];
            }
        }

        return kinds;
    }

    // A slip spoils one cell of a row. A row that is not data has nothing, or the wrong thing, in most columns of values.
    private bool Misfits(int row, Kind[] kinds)
    {
        var (ofValues, filled, fitting) = (0, 0, 0);
        for (var column = 0; column < width; column++)
        {
            if (kinds[column] is not (Kind.Word or Kind.Blank))
            {
                var (usual, own) = (kinds[column], KindOf(grid[row, column]));
                ofValues++;
                filled += own == Kind.Blank ? 0 : 1;
                fitting += own == usual || (usual, own) is (Kind.Number, Kind.Mark) ? 1 : 0;
            }
        }

        return ofValues > 0 && fitting * 2 < Math.Max(1, filled);
    }
}
